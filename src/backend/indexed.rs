//! The rules and thresholds for the index sort, which takes keys that show nothing.

use core::mem::needs_drop;

use super::call::{Call, MIN_SEARCHED, OWNED_BYTES, SPLIT_MIN_SIZE, Way};
use super::probe::{Sample, Shape, direction_at};
use super::survey::sample_size;
use crate::arch::CACHE_LINE;
use crate::arena::Arena;
use crate::kernel::quick;
use crate::lean::{At, divide, float, keep_rolled, root};
use crate::look::{Keys, SEARCH_MIN_SIZE, merge, positions};
use crate::tuning::or_tiny;

/// The shortest slice, and its fewest bytes. Below either, the probes would be a noticeable part of the
/// sort of a slice that fails them.
const MIN_LEN: usize = or_tiny(128, 32);
const MIN_BYTES: usize = or_tiny(12 << 10, 0);

/// The shortest slice of light elements. A CPU can learn the standard sort's branches on a shorter one that is sorted
/// again and again, and that then takes a quarter less time than this.
const MIN_LIGHT_LEN: usize = or_tiny(1 << 14, MIN_SEARCHED);

/// It sorts a whole slice of up to these bytes, counting `OWNED_BYTES` more for a costly element, and at most a line
/// for a wide one, which is moved only once. An argsort of plain elements moves none, and beats splitters for as long as a
/// last-level cache holds them.
const MAX_BYTES: usize = or_tiny(1 << 20, 4 << 10);
const MAX_ARGSORT_BYTES: usize = or_tiny(12 << 20, 12 << 10);

/// The longest argsort whose working memory keeps the promise for few keys.
const MAX_ARGSORT_LEN: usize = 7 << 17;
const _: () = assert!(MAX_ARGSORT_LEN <= merge::MAX_LEN);

/// It is slower than the standard sort at setting equal keys aside, most of all if they are strings. So a key
/// may have only so many elements, unless their moves make up for it or nothing moves. Light ones allow the fewest
/// in any case.
const FEWEST_REPEATS: u8 = 3;
const FEW_REPEATS: u8 = 8;
pub const ANY_REPEATS: u8 = u8::MAX;

/// With the fewest it gains only on input in no order, as any makes the standard sort's branches predictable. So at
/// least this share of a sorted sample's steps must go each way through the input, and there must be no run of so many
/// steps at this share of the slice.
const ORDERED_SHARE: usize = 4;
const FRONT_STEPS: usize = or_tiny(8, 4);
const FRONT_SHARE: usize = 8;

/// [`Call::indexed_repeats`] for elements that are to be moved.
pub const fn max_repeats<T>() -> u8 {
    match (needs_drop::<T>(), size_of::<T>() >= SPLIT_MIN_SIZE) {
        _ if size_of::<T>() < SEARCH_MIN_SIZE => FEWEST_REPEATS,
        (true, false) => FEWEST_REPEATS,
        (false, true) => ANY_REPEATS,
        _ => FEW_REPEATS,
    }
}

impl Call {
    /// The shortest slice that it or a fold may take.
    #[inline(always)]
    pub fn min_indexed_len(self) -> usize {
        if self.size < SEARCH_MIN_SIZE { MIN_SEARCHED } else { MIN_LEN.max(MIN_BYTES / self.size) }
    }

    /// Whether it beats the standard sort on a long slice, or on its ranges.
    #[inline(always)]
    pub fn suits_indices(&self, len: usize, sample: &Sample) -> bool {
        let repeats = self.indexed_repeats;
        let has_keys = sample.common_keys * f32::from(repeats) >= float(len as u64);
        let is_long = self.size >= SEARCH_MIN_SIZE || len >= MIN_LIGHT_LEN;
        repeats > 0 && is_long && (repeats == ANY_REPEATS || has_keys)
    }

    /// The same call, with no index sort if it has the fewest repeats and a closer look at the `keys` is against it.
    #[inline(always)]
    pub fn vetted(self, sample: &Sample, keys: &mut dyn Keys, arena: &mut Arena) -> Self {
        let len = keys.len();
        let is_refused = self.indexed_repeats == FEWEST_REPEATS
            && self.suits_indices(len, sample)
            && (is_unsuited(keys, FEWEST_REPEATS)
                // Light elements have no fold by search, and so may have had no sample.
                || self.search.filter(|_| sample.size == 0).is_some_and(|ask| {
                    let size = sample_size(self.max_keys(len, Way::Search));
                    !self.suits_indices(len, &(ask.sample_order)(keys, size, arena))
                }));
        Self { indexed_repeats: if is_refused { 0 } else { self.indexed_repeats }, ..self }
    }

    /// Whether it should take such a slice whole.
    #[inline(always)]
    pub fn suits_index_sort(&self, len: usize, sample: &Sample, shape: Shape) -> bool {
        let size = if self.is_argsort { self.size } else { self.size.min(CACHE_LINE) };
        let bytes = len.saturating_mul(size + OWNED_BYTES * usize::from(self.is_costly));
        let is_split = (self.is_costly || bytes > MAX_ARGSORT_BYTES)
            && self.suits_splitters(len, sample, shape);
        let fits =
            if self.is_argsort { len <= MAX_ARGSORT_LEN && !is_split } else { bytes <= MAX_BYTES };
        fits && !shape.has_runs && self.suits_indices(len, sample)
    }
}

/// Whether the standard sort seems to be the quicker on `keys`, which may take the index sort with up to so many
/// `repeats`. A few picks first look for a handful of keys, with which it is too soon done to repay more.
#[inline(never)]
pub fn is_unsuited(keys: &mut dyn Keys, repeats: u8) -> bool {
    const SIZES: [usize; 2] = [7, 64];
    const SAMPLED_SHARE: usize = or_tiny(20, 4);
    const TIES: usize = 3;
    let (len, mut picks, mut spare) =
        (keys.len().min(merge::MAX_LEN), [0; SIZES[1]], [0; SIZES[1]]);
    let mut has_ties = |keys: &mut dyn Keys, picks: &mut [u32], least: usize| {
        for (at, pick) in positions(len, picks.len()).zip(&mut *picks) {
            *pick = at as u32;
        }
        quick::ties(keys, picks, &mut spare).is_none_or(|ties| ties >= least)
    };
    // With any repeats, only so short a slice would be merged before its pivots showed the ties.
    let is_probed = repeats != ANY_REPEATS || len <= 2 * quick::MERGED_LEN;
    if is_probed && has_ties(keys, &mut picks[..SIZES[0]], TIES - 1) {
        return true;
    } else if repeats == ANY_REPEATS {
        return false;
    }
    let (is_fussy, front) = (repeats == FEWEST_REPEATS, keys.len() / FRONT_SHARE);
    if is_fussy && direction_at(keys, front, FRONT_STEPS).is_some() {
        return true;
    }
    // Among m keys drawn from k, about m²/2k repeat.
    let size = root(divide(2 * TIES * len, repeats.into())).min(len / SAMPLED_SHARE).min(SIZES[1]);
    let picks = &mut picks[At(..size)];
    size > SIZES[0] && (has_ties(keys, picks, TIES) || is_fussy && keeps_order(picks))
}

/// Whether a sorted `sample` mostly keeps the order of the input, or reverses it.
#[inline(always)]
fn keeps_order(sample: &[u32]) -> bool {
    let steps = sample.windows(2).inspect(|_| keep_rolled());
    let rises = steps.filter(|pair| pair[0] < pair[1]).count();
    rises.min(sample.len() - 1 - rises) * ORDERED_SHARE < sample.len()
}
