//! The calls that are raced.
//!
//! Both sides of a race take one function item, not a closure each. A hand-over then runs the very
//! machine code that it is compared with. Two copies of one loop can differ twofold by alignment.

/// `hop_sort_by_key` against `sort_by_key`.
macro_rules! by_key {
    ($name:expr, $element:ty, $key:ty, |$row:ident| $body:expr) => {{
        fn key($row: &$element) -> $key {
            $body
        }
        Call::<$element>::new($name.into(), |v| v.hop_sort_by_key(key), |v| v.sort_by_key(key))
    }};
}

/// `hop_sort_by` against `sort_by`.
macro_rules! by {
    ($name:expr, $element:ty, |$a:ident, $b:ident| $body:expr) => {{
        fn compare($a: &$element, $b: &$element) -> std::cmp::Ordering {
            $body
        }
        Call::<$element>::new($name.into(), |v| v.hop_sort_by(compare), |v| v.sort_by(compare))
    }};
}

mod general;
#[cfg(feature = "rayon")]
pub mod parallel;
pub mod tables;

pub use general::*;
