//! Counts values that lie in a narrow range by direct index.

use bumpalo::Bump;

use crate::arch::prefetch;
use crate::arena::zeros;
use crate::key::Number;

/// Counters for each value, used in turn so that neighbouring increments do not wait for each other.
const WAYS: usize = 4;

/// The widest range, whose counters fill a first-level cache.
const MAX_WIDTH: usize = 2048;

/// Counts for the words from `low` up.
#[derive(Debug)]
pub struct Histogram<'a> {
    low: u64,
    counters: &'a mut [[u32; WAYS]],
}

/// The least word and the width of a histogram for `len` values, if their sorted `sample` is narrow.
pub fn span(sample: &[u64], len: usize) -> Option<(u64, usize)> {
    let (low, high) = (*sample.first()?, *sample.last()?);
    // The sample will have missed the extremes, so leave a margin on both sides.
    let width = usize::try_from(high - low).ok()?.saturating_add(1);
    let margin = width / 4 + 4;
    let width = width.saturating_add(2 * margin);
    (width <= MAX_WIDTH.min(len / 8) && u32::try_from(len).is_ok())
        .then_some((low.wrapping_sub(margin as u64), width))
}

/// The bytes of arena that a histogram over a [`span`] takes.
pub fn room((_, width): (u64, usize)) -> usize {
    width * size_of::<[u32; WAYS]>()
}

impl<'a> Histogram<'a> {
    pub fn over((low, width): (u64, usize), arena: &'a Bump) -> Self {
        Self { low, counters: zeros(arena, width) }
    }

    /// Counts values from the front of `block`, stopping at or before any that is out of range,
    /// and says how many. It prefetches as many from `next`.
    #[inline(never)]
    pub fn count<T>(&mut self, block: &[T], next: *const T) -> usize {
        let Some(number) = Number::<T>::recognise() else { return 0 };
        let (low, counters) = (self.low, &mut *self.counters);
        let (rows, _) = block.as_chunks::<{ 2 * WAYS }>();
        let ahead = next.addr().wrapping_sub(block.as_ptr().addr());
        for (rows_done, row) in rows.iter().enumerate() {
            prefetch(row.as_ptr().cast::<u8>().wrapping_add(ahead));
            for (at, value) in row.iter().enumerate() {
                let offset =
                    usize::try_from(number.word(value).wrapping_sub(low)).unwrap_or(usize::MAX);
                let Some(counters) = counters.get_mut(offset) else {
                    return rows_done * row.len() + at;
                };
                counters[at % WAYS] += 1;
            }
        }
        rows.as_flattened().len()
    }

    /// Each word that occurred, and how often.
    pub fn tally(&self) -> impl Iterator<Item = (u64, usize)> {
        let totals = self.counters.iter().map(|ways| ways.iter().sum::<u32>() as usize);
        (0..)
            .map(|offset| self.low.wrapping_add(offset))
            .zip(totals)
            .filter(|&(_, count)| count > 0)
    }
}
