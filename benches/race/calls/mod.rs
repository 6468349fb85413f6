//! The calls that are raced.
//!
//! Both sides of a race take one function item, not a closure each. A key function is also lent to
//! the standard sort in the same way, so a hand-over runs the very machine code that it is compared
//! with. Two copies of one loop can differ twofold by alignment. A comparator is not lent, as that
//! can change how it is compiled.

use std::cmp::Ordering;

fn std_by<T>(v: &mut [T], compare: impl FnMut(&T, &T) -> Ordering) {
    v.sort_by(compare);
}

fn std_by_key<T, K: Ord>(v: &mut [T], mut key: impl FnMut(&T) -> K) {
    v.sort_by_key(&mut key);
}

fn std_by_cached_key<T, K: Ord>(v: &mut [T], mut key: impl FnMut(&T) -> K) {
    v.sort_by_cached_key(&mut key);
}

/// `hop_sort_by_key` against `sort_by_key`.
macro_rules! by_key {
    ($name:expr, $element:ty, $key:ty, |$row:ident| $body:expr) => {{
        fn key($row: &$element) -> $key {
            $body
        }
        Call::<$element>::new($name.into(), |v| v.hop_sort_by_key(key), |v| std_by_key(v, key))
    }};
}

/// `hop_sort_by` against `sort_by`.
macro_rules! by {
    ($name:expr, $element:ty, |$a:ident, $b:ident| $body:expr) => {{
        fn compare($a: &$element, $b: &$element) -> std::cmp::Ordering {
            $body
        }
        Call::<$element>::new($name.into(), |v| v.hop_sort_by(compare), |v| std_by(v, compare))
    }};
}

mod general;
#[cfg(feature = "rayon")]
pub mod parallel;
pub mod tables;

pub use general::*;
