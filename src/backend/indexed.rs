//! The rules and thresholds for the index sort, which takes keys that show nothing.

use core::mem::needs_drop;

use super::call::{Call, OWNED_BYTES, SPLIT_MIN_SIZE};
use super::probe::{Sample, Shape};
use crate::kernel::quick;
use crate::lean::{At, divide, float, keep_rolled, root};
use crate::look::{Keys, merge};
use crate::tuning::or_tiny;

/// The shortest slice, and its fewest bytes. Below either, the probes would be a noticeable part of the
/// sort of a slice that fails them.
const MIN_LEN: usize = or_tiny(128, 32);
const MIN_BYTES: usize = or_tiny(12 << 10, 0);

/// It sorts a whole slice of up to these bytes, counting `OWNED_BYTES` more for a costly element. An argsort
/// of plain elements moves none, and beats splitters for as long as a last-level cache holds them.
const MAX_BYTES: usize = or_tiny(1 << 20, 4 << 10);
const MAX_ARGSORT_BYTES: usize = or_tiny(12 << 20, 12 << 10);

/// The longest argsort whose working memory keeps the promise for few keys.
const MAX_ARGSORT_LEN: usize = 7 << 17;
const _: () = assert!(MAX_ARGSORT_LEN <= merge::MAX_LEN);

/// In a slice that is long enough to fold, costly elements need this size.
const COSTLY_SIZE: usize = 40;

/// It is slower than the standard sort at setting equal keys aside, most of all if they are strings. So a key
/// may have only so many elements, unless their moves make up for it or nothing moves.
const FEWEST_REPEATS: u8 = 3;
const FEW_REPEATS: u8 = 8;
pub const ANY_REPEATS: u8 = u8::MAX;

/// [`Call::indexed_repeats`] for elements that are to be moved.
pub const fn max_repeats<T>() -> u8 {
    match (needs_drop::<T>(), size_of::<T>() >= SPLIT_MIN_SIZE) {
        (true, false) => FEWEST_REPEATS,
        (false, true) => ANY_REPEATS,
        _ => FEW_REPEATS,
    }
}

impl Call {
    #[inline(always)]
    pub fn min_indexed_len(self) -> usize {
        MIN_LEN.max(MIN_BYTES / self.size)
    }

    /// Whether it beats the standard sort on a long slice, or on its ranges.
    #[inline(always)]
    pub fn suits_indices(&self, len: usize, sample: &Sample) -> bool {
        let repeats = self.indexed_repeats;
        let has_keys = sample.common_keys * f32::from(repeats) >= float(len as u64);
        repeats > 0
            && (self.is_argsort || !self.is_costly || self.size >= COSTLY_SIZE)
            && (repeats == ANY_REPEATS || has_keys)
    }

    /// Whether it should take such a slice whole.
    #[inline(always)]
    pub fn suits_index_sort(&self, len: usize, sample: &Sample, shape: Shape) -> bool {
        let bytes = len.saturating_mul(self.size + OWNED_BYTES * usize::from(self.is_costly));
        let is_split = (self.is_costly || bytes > MAX_ARGSORT_BYTES)
            && self.suits_splitters(len, sample, shape);
        let fits =
            if self.is_argsort { len <= MAX_ARGSORT_LEN && !is_split } else { bytes <= MAX_BYTES };
        fits && !shape.has_runs && self.suits_indices(len, sample)
    }
}

/// Whether a key seems to have more than so many `repeats` among `keys`, which may take the index sort. A
/// few picks first look for a handful of keys, with which the standard sort is too soon done to repay more.
#[inline(never)]
pub fn has_repeats(keys: &mut dyn Keys, repeats: u8) -> bool {
    const SIZES: [usize; 2] = [7, 64];
    const SAMPLED_SHARE: usize = or_tiny(20, 4);
    const TIES: usize = 3;
    let (len, mut picks, mut spare) = (keys.len(), [0; SIZES[1]], [0; SIZES[1]]);
    let mut has_ties = |size: usize, least: usize| {
        let (picks, stride) = (&mut picks[At(..size)], divide(len, size));
        for (part, pick) in picks.iter_mut().enumerate() {
            *pick = (part * stride + part % 2) as u32;
            keep_rolled();
        }
        quick::ties(keys, picks, &mut spare).is_none_or(|ties| ties >= least)
    };
    if repeats == ANY_REPEATS {
        // So short a slice would be merged before its pivots showed the ties.
        return len <= 2 * quick::MERGED_LEN && has_ties(SIZES[0], TIES - 1);
    }
    has_ties(SIZES[0], TIES - 1) || {
        // Among m keys drawn from k, about m²/2k repeat.
        let size = root(divide(2 * TIES * len, repeats.into()));
        let size = size.min(len / SAMPLED_SHARE).min(SIZES[1]);
        size > SIZES[0] && has_ties(size, TIES)
    }
}
