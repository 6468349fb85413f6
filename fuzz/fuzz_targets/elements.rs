//! What is sorted: plain values, and rows that hold a key.

use std::{cmp::Ordering, path::PathBuf};

use hopsort::Total;

use crate::dice::scramble;
use crate::keys::{Contrary, Key, Style};

pub trait Element: Send + Sync {
    fn new(value: u64, id: usize, style: Style) -> Self;

    /// The same for two elements only if nothing can tell them apart.
    fn identity(&self) -> u128;
}

/// An element that a comparator can put in several orders.
pub trait Ranked: Element {
    fn natural(&self, other: &Self) -> Ordering;

    /// Never falls as the natural order rises, but may tie where that does not.
    fn rank(&self) -> u64;
}

/// Takes `PADDING` words more than its key and its id.
pub struct Row<K, const PADDING: usize> {
    pub key: K,
    pub id: usize,
    padding: [usize; PADDING],
}

impl<K: Key, const PADDING: usize> Element for Row<K, PADDING> {
    fn new(value: u64, id: usize, style: Style) -> Self {
        Self { key: K::new(value, style), id, padding: [id; PADDING] }
    }

    fn identity(&self) -> u128 {
        assert!(self.padding == [self.id; PADDING], "a row is torn");
        self.id as u128
    }
}

macro_rules! plain {
    (|$element:ident| $($key:ty => $identity:expr,)+) => {$(
        impl Element for $key {
            fn new(value: u64, _: usize, style: Style) -> Self {
                Key::new(value, style)
            }

            fn identity(&self) -> u128 {
                let $element = self;
                $identity as u128
            }
        }
    )+};
}

plain! { |element|
    u8 => *element,
    i32 => *element,
    u64 => *element,
    i128 => *element,
    Contrary => element.0,
    String => element.as_ptr().addr(),
    PathBuf => element.as_os_str().as_encoded_bytes().as_ptr().addr(),
}

impl Element for f64 {
    fn new(value: u64, _: usize, style: Style) -> Self {
        <Total<f64> as Key>::new(value, style).0
    }

    fn identity(&self) -> u128 {
        self.to_bits().into()
    }
}

impl Ranked for f64 {
    fn natural(&self, other: &Self) -> Ordering {
        self.total_cmp(other)
    }

    /// The two zeros tie, as they do under `partial_cmp`.
    fn rank(&self) -> u64 {
        let bits = if *self == 0.0 { 0 } else { self.to_bits() };
        if bits >> 63 == 1 { !bits } else { bits | 1 << 63 }
    }
}

/// An id, which repeats at times, and a score.
impl Element for (u32, f64) {
    fn new(value: u64, id: usize, style: Style) -> Self {
        (scramble(id as u64) as u32 % 1000, Element::new(value, id, style))
    }

    fn identity(&self) -> u128 {
        u128::from(self.0) << 64 | self.1.identity()
    }
}

impl Ranked for (u32, f64) {
    fn natural(&self, other: &Self) -> Ordering {
        self.1.natural(&other.1)
    }

    fn rank(&self) -> u64 {
        self.1.rank()
    }
}

/// A word and its count. The style says which of them matters first, and the count's lowest bit shows that.
impl Element for (String, u32) {
    fn new(value: u64, id: usize, style: Style) -> Self {
        let (high, low) = <(u64, u64) as Key>::new(value, style);
        match style.low_bits {
            true => (Key::new(low, style), (high >> 32 | high) as u32 | 1),
            false => (Key::new(high, style), scramble(id as u64) as u32 % 7 * 2),
        }
    }

    fn identity(&self) -> u128 {
        u128::from(self.1) << 64 | self.0.identity()
    }
}

impl Ranked for (String, u32) {
    fn natural(&self, other: &Self) -> Ordering {
        if self.1 % 2 == 1 {
            self.1.cmp(&other.1).then(other.0.cmp(&self.0))
        } else {
            self.cmp(other)
        }
    }

    fn rank(&self) -> u64 {
        if self.1 % 2 == 1 { self.1.into() } else { self.0.rank() }
    }
}

impl Ranked for i32 {
    fn natural(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }

    fn rank(&self) -> u64 {
        u64::from(self.abs_diff(i32::MIN)) << 32
    }
}

impl Ranked for String {
    fn natural(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }

    fn rank(&self) -> u64 {
        u64::from_be_bytes(std::array::from_fn(|at| self.as_bytes().get(at).copied().unwrap_or(0)))
    }
}

impl<const PADDING: usize> Ranked for Row<u64, PADDING> {
    fn natural(&self, other: &Self) -> Ordering {
        self.key.cmp(&other.key)
    }

    fn rank(&self) -> u64 {
        self.key
    }
}
