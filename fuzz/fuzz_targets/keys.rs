//! Keys of each kind, made from a value. Most keep the values' order, and so the input's shape.

use std::cmp::{Ordering, Reverse};
use std::{path::PathBuf, time::Duration};

use hopsort::Total;

use crate::dice::Dice;

/// How all the keys of one input are spelt.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// Whether a narrow key takes the value's low bits, and not its high ones.
    pub low_bits: bool,
    shared_prefix: usize,
    /// Dropping trailing zeros makes strings prefixes of one another.
    trimmed: bool,
}

impl Style {
    pub fn new(dice: &mut Dice<'_>) -> Self {
        Self { low_bits: dice.flip(), shared_prefix: dice.below(40), trimmed: dice.flip() }
    }

    fn bits(self, value: u64, bits: u32) -> u64 {
        if self.low_bits { value } else { value >> (64 - bits) }
    }

    /// The shared prefix, then two bits of the value for each letter.
    fn spell(self, value: u64, alphabet: [u8; 4]) -> Vec<u8> {
        let len = if self.trimmed { 32 - value.trailing_zeros() / 2 } else { 32 };
        let letters = (0..len).map(|at| alphabet[(value << (2 * at) >> 62) as usize]);
        std::iter::repeat_n(alphabet[3], self.shared_prefix).chain(letters).collect()
    }

    fn text(self, value: u64, alphabet: [u8; 4]) -> String {
        String::from_utf8(self.spell(value, alphabet)).expect("the alphabet is ASCII")
    }
}

pub trait Key: Ord + Clone + Send + Sync {
    fn new(value: u64, style: Style) -> Self;
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    Start,
    Step(u8),
    Pause,
    Stop { code: u64 },
}

/// A newtype whose `cmp` is the reverse of its `lt`.
#[derive(Clone, PartialEq, Eq, PartialOrd)]
pub struct Contrary(pub u64);

#[allow(clippy::derive_ord_xor_partial_ord, reason = "the two are meant to disagree")]
impl Ord for Contrary {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.cmp(&self.0)
    }
}

macro_rules! keys {
    (|$value:ident, $style:ident| $($key:ty => $new:expr,)+) => {$(
        impl Key for $key {
            #[allow(unused_variables, reason = "some keys have only one style")]
            fn new($value: u64, $style: Style) -> Self {
                $new
            }
        }
    )+};
}

keys! { |value, style|
    u8 => style.bits(value, 8) as u8,
    i32 => style.bits(value, 32) as i32 ^ i32::MIN,
    u64 => value,
    // Its halves are next to each other, or up to 64 bits apart.
    u128 => u128::from(value >> 32) << (32 + 64.min(2 * style.shared_prefix)) | u128::from(value as u32),
    i128 => u128::new(value, style) as i128 ^ i128::MIN,
    // The middle of the values gives both zeros, and their ends give NaNs.
    Total<f64> => Total(f64::from_bits(if value >> 63 == 1 { value ^ 1 << 63 } else { !value })),
    Duration => Duration::new(value >> 29 << 29, (value % (1 << 29)) as u32),
    [u8; 11] => std::array::from_fn(|at| (value << (6 * at) >> 56) as u8),
    Vec<u8> => style.spell(value, [0, 1, 0xfe, 0xff]),
    String => style.text(value, *b"\0\x01a\x7f"),
    PathBuf => style.text(value, *b"/-.a").into(),
    Contrary => Contrary(value),
    Event => match style.bits(value, 2) % 4 {
        0 => Event::Start,
        1 => Event::Step((value >> 4) as u8 % 4),
        2 => Event::Pause,
        _ => Event::Stop { code: value },
    },
}

impl<K: Key> Key for Option<K> {
    fn new(value: u64, style: Style) -> Self {
        (value % 7 != 1).then(|| K::new(value, style))
    }
}

/// The first field has only some of the value's leading bits, so that the second matters.
impl<A: Key, B: Key> Key for (A, B) {
    fn new(value: u64, style: Style) -> Self {
        let low = u64::MAX >> style.shared_prefix;
        let first = if style.trimmed { value >> low.count_ones().min(63) } else { value & !low };
        (A::new(first, style), B::new(value << style.shared_prefix, style))
    }
}

impl<K: Key> Key for Reverse<K> {
    fn new(value: u64, style: Style) -> Self {
        Reverse(K::new(value, style))
    }
}
