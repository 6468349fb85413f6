//! Keeps small the code that every program which sorts must carry.

use alloc::vec::Vec;
use core::ops::{Index, IndexMut, Range, RangeFrom, RangeTo};

/// Keeps the optimiser from unrolling a loop that is seldom hot, which would triple its code.
#[inline(always)]
pub fn keep_rolled() {
    core::hint::black_box(());
}

/// The same for a loop of a constant `count`, which would be written out in full.
#[inline(always)]
pub fn rolled(count: usize) -> Range<usize> {
    0..core::hint::black_box(count)
}

/// `Vec::resize`, which is also large when inlined. Only labels are so many as to need vectors.
#[inline(never)]
pub fn pad<I: Copy>(vec: &mut Vec<I>, len: usize, item: I) {
    vec.resize_with(len, || {
        if size_of::<I>() > size_of::<u16>() {
            keep_rolled();
        }
        item
    });
}

/// `Vec::push`, which links code to grow a vector of each type. This shares one for all types.
#[inline(always)]
pub fn push<I>(vec: &mut Vec<I>, item: I) {
    vec.extend(core::iter::once(item));
}

/// A closure whose type is erased. A `dyn FnMut` would also link a copy of it that is called by value.
pub trait Callback<A, R> {
    fn call(&mut self, argument: A) -> R;
}

impl<A, R, F: FnMut(A) -> R> Callback<A, R> for F {
    #[inline(always)]
    fn call(&mut self, argument: A) -> R {
        self(argument)
    }
}

/// Each word of a sorted sample, and how often it occurs. `chunk_by` keeps a panic of its own.
#[inline(always)]
pub fn counted(mut sorted: &[u64]) -> impl Iterator<Item = (u64, usize)> {
    core::iter::from_fn(move || {
        let &word = sorted.first()?;
        let count = sorted.iter().take_while(|&&other| other == word).count();
        sorted = &sorted[At(count..)];
        Some((word, count))
    })
}

/// A `count` below 2⁶³ as a float. Converting an unsigned one takes a branch, and five times the code.
#[inline(always)]
pub fn float(count: u64) -> f32 {
    count as i64 as f32
}

/// Division by what is not a constant. Each `/` keeps its own panic, and on x86 its own shortcut for
/// small numbers.
#[inline(never)]
pub fn divide(dividend: usize, divisor: usize) -> usize {
    dividend.checked_div(divisor).unwrap_or_else(|| fail("a divisor is zero"))
}

/// The square root, rounded down, by Newton's method. `isqrt` adds a kilobyte to a program.
#[inline(never)]
pub fn root(square: usize) -> usize {
    let mut root: usize = 1 << (square | 1).ilog2().midpoint(2);
    while root.saturating_mul(root) > square {
        root = root.midpoint(divide(square, root));
    }
    root
}

/// The four bytes before `end`, the first lowest. The optimiser sees that an end which is clamped to the length
/// needs no check, but not the same of a start.
#[inline(always)]
pub fn four_before(bytes: &[u8], end: usize) -> u32 {
    // An unoptimised build indexes without a call, where it would make several to take a slice.
    if cfg!(debug_assertions) {
        let low = bytes[end - 4] as u32 | (bytes[end - 3] as u32) << 8;
        return low | (bytes[end - 2] as u32) << 16 | (bytes[end - 1] as u32) << 24;
    }
    let Some(&four) = bytes[At(..end)].last_chunk() else { out_of_bounds() };
    u32::from_le_bytes(four)
}

/// A 1 in each byte.
pub const ONES: u64 = u64::MAX / 0xff;

/// The same in each byte that is not zero.
#[inline(always)]
pub fn nonzero_bytes(bytes: u64) -> u64 {
    (((bytes & (ONES * 0x7f)) + ONES * 0x7f) | bytes) >> 7 & ONES
}

/// Unlike `min`, this makes no call in an unoptimised build.
#[inline(always)]
pub fn least(a: usize, b: usize) -> usize {
    if a < b { a } else { b }
}

/// An index or a range, checked like any other, for where the optimiser cannot remove the check.
///
/// A plain index keeps its own call and source position for the panic, which in all would be an
/// eighth of the crate's code. These share one, unless the build has debug assertions.
#[derive(Clone, Copy, Debug)]
pub struct At<I>(pub I);

macro_rules! index_at {
    ($($index:ty => $output:ty, |$at:ident| $plain:expr $(, $first:ident)?;)+) => {$(
        index_at!([T], $index, $output, $at, $plain, $($first)?);
        index_at!(Vec<T>, $index, $output, $at, $plain, $($first)?);
    )+};
    ($items:ty, $index:ty, $output:ty, $at:ident, $plain:expr, $($first:ident)?) => {
        impl<T> Index<At<$index>> for $items {
            type Output = $output;

            #[inline(always)]
            fn index(&self, At($at): At<$index>) -> &$output {
                #[cfg(debug_assertions)]
                return &self[$plain];
                #[cfg(not(debug_assertions))]
                self.get($($first)?($plain)).unwrap_or_else(|| out_of_bounds())
            }
        }

        impl<T> IndexMut<At<$index>> for $items {
            #[inline(always)]
            fn index_mut(&mut self, At($at): At<$index>) -> &mut $output {
                #[cfg(debug_assertions)]
                return &mut self[$plain];
                #[cfg(not(debug_assertions))]
                self.get_mut($($first)?($plain)).unwrap_or_else(|| out_of_bounds())
            }
        }
    };
}

index_at! {
    usize => T, |at| at;
    u32 => T, |at| at as usize;
    u16 => T, |at| at as usize;
    Range<usize> => [T], |range| range, ordered;
    RangeFrom<usize> => [T], |range| range;
    RangeTo<usize> => [T], |range| range;
}

/// Left to `get`, both tests of a range become flags that are tested again, in three times the code.
#[cfg(not(debug_assertions))]
#[inline(always)]
fn ordered(range: Range<usize>) -> Range<usize> {
    if range.start > range.end {
        out_of_bounds();
    }
    range
}

#[inline(always)]
#[cfg_attr(debug_assertions, track_caller)]
fn out_of_bounds() -> ! {
    fail("an index is out of bounds")
}

/// `split_at_mut`, with its source position kept only as for [`At`].
#[inline(always)]
#[cfg_attr(debug_assertions, track_caller)]
pub fn split<I>(items: &mut [I], at: usize) -> (&mut [I], &mut [I]) {
    let Some(halves) = items.split_at_mut_checked(at) else { out_of_bounds() };
    halves
}

/// `assert!`, with its source position and its message kept only as for [`At`].
#[inline(always)]
#[cfg_attr(debug_assertions, track_caller)]
pub fn ensure(holds: bool, fault: &'static str) {
    if !holds {
        fail(fault);
    }
}

/// The same for `panic!`.
#[inline(always)]
#[cfg_attr(debug_assertions, track_caller)]
pub fn fail(fault: &'static str) -> ! {
    if cfg!(any(debug_assertions, test)) { fail_with(fault) } else { fail_briefly() }
}

#[cold]
#[inline(never)]
#[track_caller]
fn fail_with(fault: &'static str) -> ! {
    panic!("hopsort: {fault}")
}

#[cold]
#[inline(never)]
fn fail_briefly() -> ! {
    panic!("hopsort: a check failed; a build with debug assertions says which")
}

#[cfg(test)]
mod tests {
    extern crate std;

    use alloc::vec;
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::*;

    #[test]
    fn roots_agree_with_the_standard_ones() {
        for square in (0..5000).chain((1..1500).flat_map(|side| [side * side - 1, side * side])) {
            assert_eq!(root(square), square.isqrt());
        }
    }

    #[test]
    fn every_kind_of_index_is_checked() {
        let mut v = vec![5, 6, 7];
        assert_eq!([v[At(2_usize)], v[At(1_u32)], v[At(0_u16)]], [7, 6, 5]);
        assert_eq!([&v[At(1..2)], &v[At(3..)], &v[At(..2)]], [&[6][..], &[], &[5, 6]]);
        let faults: [fn(&mut Vec<u8>); 7] = [
            |v| split(v, 4).0.fill(0),
            |v| v[At(3_usize)] = 0,
            |v| v[0] = v[At(3_u32)],
            |v| v[..2][At(2_u16)] = 0,
            |v| v[At(2..4)].fill(0),
            |v| v[At(4..)].fill(0),
            |v| v[0] = v[..2][At(..3)][0],
        ];
        assert!(
            faults.iter().all(|fault| catch_unwind(AssertUnwindSafe(|| fault(&mut v))).is_err())
        );
    }
}
