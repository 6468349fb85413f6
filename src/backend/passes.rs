//! Where keys are few or uneven, the standard sort sets each common one aside in a pass. These are the
//! rules and thresholds for when that beats a route.

use super::call::{Call, MIN_HASHED, MIN_WORDS, RUNS_OVER_SEARCH, SPLIT_MIN_SIZE};
use super::probe::{Sample, Shape};
use super::survey::Survey;
use crate::look::{SEARCH_MIN_SIZE, Shows, WIDE};
use crate::tuning::{TINY_THRESHOLDS, or_tiny};
use crate::write_back::STANDARD_COPY_BYTES;

/// With a handful of common keys the standard sort makes only two or three passes. That wins if one
/// element for each such key takes fewer than `QUICK_PASS_BYTES`, for as long as it copies the whole
/// slice. With known keys it gets no more than the promise on memory for few keys allows, which is these
/// bytes, and so many for each element. The first limit is for groups and indices, the second for a sort.
const QUICK_PASS_BYTES: [f32; 2] = [30.0, 46.0];
const FEW_KEYS_BYTES: [usize; 2] = [or_tiny(4 << 20, 0), 4];

/// The scan for groups makes the smallest elements cost as much as these. A pass over indices costs as
/// much as one over elements of the second size, and no more while these bytes of elements stay in the cache.
const GROUPED_SIZE: u16 = 12;
const INDEXED_SIZE: u16 = 16;
const INDEXED_BYTES: usize = or_tiny(1 << 20, 0);

/// Wide text takes longer to hash than a word, so its elements count as this much smaller.
const WIDE_HASH_BYTES: usize = 18;

/// `QUICK_PASS_BYTES` against a fold by search, and where its comparisons follow pointers: for groups
/// and indices, and for a sort.
const QUICK_SEARCH_BYTES: f32 = or_tiny(120, 0) as f32;
const QUICK_COSTLY_SEARCH_BYTES: [f32; 2] = [or_tiny(70, 0) as f32, or_tiny(280, 0) as f32];

/// The same bytes against the kernel alone, where a comparison counts as `COMPARISON_BYTES` more,
/// and a text as 16.
const QUICK_SHORT_BYTES: usize = or_tiny(180, 0);
const COMPARISON_BYTES: usize = 6;

/// The same for wide text, which the kernel reads two or three times.
const QUICK_WIDE_BYTES: usize = or_tiny(500, 0);

/// Where a comparison branches, the passes are quick only on fewer common keys than this.
const BRANCHY_COMMON_KEYS: f32 = or_tiny(5, 0) as f32 / 2.0;

/// The smallest elements, which the kernel sorts through indices, get a byte more for so many of them.
const QUICK_SMALL_LEN: usize = or_tiny(8, MIN_HASHED);

/// The kernel settles equal texts up to this long at once, and so needs only so many common keys.
/// Unoptimised it needs more, as the standard sort's comparisons are then still library code.
const SHORT_TEXT: usize = 16;
const SHORT_TEXT_COMMON_KEYS: f32 = or_tiny(if cfg!(debug_assertions) { 8 } else { 3 }, 0) as f32;

/// It needs these for a fold of longer text, whose hash is not optimised either.
const UNOPTIMISED_HASHED_KEYS: f32 = or_tiny(10, 0) as f32;

/// The same for a fold of guessed text, without a tail and with one.
const HINTED_COMMON_KEYS: [f32; 2] = match cfg!(debug_assertions) || TINY_THRESHOLDS {
    true => [SHORT_TEXT_COMMON_KEYS; 2],
    false => [1.2, 1.8],
};

/// Up to these bytes, the standard sort sets a few heavy keys aside sooner than the kernel carries
/// them through its passes, unless they are split off. Short text gains from this many.
pub const HEAVY_BYTES: usize = or_tiny(2 << 20, 0);
const SHORT_TEXT_HEAVY_KEYS: f32 = 1.75;

/// The standard sort beats even that split if one element for each heavy key takes fewer bytes than
/// this, and at most one in so many is a loner. More may be where some keys were seen twice, as the
/// loners then repeat too, and take it fewer passes.
const QUICK_HEAVY_BYTES: f32 = or_tiny(80, 0) as f32;
const QUICK_LONER_SHARE: [usize; 2] = [8, 4];

/// It beats a fold of such keys from one loner in so many.
const THIN_TAIL_SHARE: usize = 128;

/// Below these sizes, for plain elements and costly ones, the standard sort's passes are quick up to
/// `HEAVY_BYTES`. They then beat a search with gaps, and one among so many times as many keys.
const CACHED_PASS_SIZES: [u16; 2] = [40, 64];
const CACHED_PASS_KEYS: f32 = 2.4;

/// What a route is chosen for.
#[derive(Clone, Copy)]
pub enum Task {
    Sort,
    Group,
    Indices,
    /// The indices of large elements, which are then moved once.
    Large,
}

impl Call {
    /// The same call for a `task` on `len` elements.
    #[inline(always)]
    pub fn doing(self, task: Task, len: usize) -> Self {
        // A search spares an argsort no moves.
        let is_thrifty = self.is_thrifty && !(self.is_guess && matches!(task, Task::Indices));
        let is_quick = !self.is_costly && !self.is_branchy;
        let pass_size = match task {
            _ if is_thrifty => self.pass_size,
            Task::Sort | Task::Large => self.pass_size,
            Task::Group => self.pass_size.max(GROUPED_SIZE),
            Task::Indices if len * self.size <= INDEXED_BYTES && is_quick => INDEXED_SIZE,
            Task::Indices => self.pass_size.max(INDEXED_SIZE),
        };
        Self { pass_size, is_thrifty, ..self.moving(!matches!(task, Task::Indices)) }
    }

    /// Whether the standard sort is as hard to beat for groups or indices as it is for a sort. It is not on
    /// known text, and its ways with cached keys and large elements make no use of runs or repeats.
    #[inline(always)]
    pub fn is_like_a_sort(&self) -> bool {
        self.merges_runs & !self.is_thrifty & (self.is_guess | !self.is_costly)
    }

    /// Whether the standard sort's passes are quick, as they move little and stay in the cache.
    #[inline(always)]
    pub fn takes_cached_passes(&self, len: usize) -> bool {
        self.pass_size < CACHED_PASS_SIZES[usize::from(self.is_costly)]
            && len * self.size <= HEAVY_BYTES
    }

    /// Whether its merges beat a search, or it gains more from skew than a search gains by moving less.
    #[inline(always)]
    pub fn outruns_search(
        &self,
        len: usize,
        sample: &Sample,
        shape: Shape,
        has_passes: bool,
    ) -> bool {
        let merges_quickly = (shape.runs < usize::MAX)
            & (self.size < SPLIT_MIN_SIZE)
            & (self.is_costly | (len * self.size <= HEAVY_BYTES));
        let is_quick = merges_quickly | self.takes_cached_passes(len);
        (shape.runs <= RUNS_OVER_SEARCH) | has_passes & is_quick & sample.is_skewed()
    }

    /// Whether the standard sort's few passes beat the kernel on a short slice.
    #[inline(always)]
    pub fn has_few_keys(&self, len: usize, common_keys: f32) -> bool {
        if self.is_branchy {
            return common_keys < BRANCHY_COMMON_KEYS;
        }
        // What groups or indices add to a pass, they add to the kernel too.
        let size = if self.is_costly { 16 } else { self.size.min(usize::from(self.pass_size)) };
        let bytes = match self.shows {
            WIDE => QUICK_WIDE_BYTES,
            // A sorting network takes as long however few the keys are.
            Shows::Words if !self.is_guess && len < MIN_WORDS => 3 * QUICK_SHORT_BYTES,
            _ if size <= 8 && !self.is_integer => QUICK_SHORT_BYTES + len / QUICK_SMALL_LEN,
            _ => QUICK_SHORT_BYTES,
        };
        common_keys * weight(size + COMPARISON_BYTES) < f32::from(bytes as u16)
    }

    /// Whether they beat a fold, or the kernel on a short slice. Certain words and wide texts are asked
    /// about before anything is set up.
    #[inline(always)]
    pub fn takes_quick_passes(&self, len: usize, found: &Survey, is_sort: bool) -> bool {
        let &Survey { ref sample, has_hints, .. } = found;
        let Sample { common_keys, text_len, .. } = *sample;
        if len < MIN_HASHED && self.has_certain_text() && text_len <= SHORT_TEXT {
            return common_keys < SHORT_TEXT_COMMON_KEYS;
        } else if len < MIN_HASHED {
            let was_asked = matches!(self.shows, Shows::Words | WIDE) && !self.is_guess;
            return !was_asked && self.has_few_keys(len, common_keys);
        }
        if self.is_guess && !self.is_hashed && !has_hints {
            // A search asks one question more than those passes do.
            let (bytes, cached) = match self.is_costly {
                true => (QUICK_COSTLY_SEARCH_BYTES[usize::from(is_sort)], usize::MAX),
                false => (QUICK_SEARCH_BYTES, STANDARD_COPY_BYTES),
            };
            let bytes =
                if self.takes_cached_passes(len) { CACHED_PASS_KEYS * bytes } else { bytes };
            // It asks as many of the commonest key as of any that repeats, which only moves make up for.
            let evenness = match self.is_costly || self.size < SPLIT_MIN_SIZE {
                true => (common_keys / weight(sample.seen.wrapping_sub(sample.loners))).min(1.0),
                false => 1.0,
            };
            return len * self.size <= cached
                && common_keys * evenness * f32::from(self.pass_size) < bytes;
        }
        let is_long_text = self.is_costly && !self.is_thrifty && text_len > SHORT_TEXT;
        let is_slow_hash =
            cfg!(debug_assertions) && is_long_text && common_keys < UNOPTIMISED_HASHED_KEYS;
        if is_slow_hash && len * self.size <= copied_bytes(len) {
            return true;
        }
        let has_tail = sample.has_tail();
        if has_hints
            && matches!(self.shows, Shows::Text(_))
            && common_keys < HINTED_COMMON_KEYS[usize::from(has_tail)]
        {
            return true;
        }
        // A fold by hints asks two questions of each element, and gains only by moving it less.
        // Variants are found about as quickly as words are.
        let is_slow = has_hints && !matches!(self.shows, Shows::Nothing);
        let size = usize::from(self.pass_size);
        let gains_anyway = self.is_costly || has_hints && size >= SEARCH_MIN_SIZE;
        let (size, most) = match self.shows {
            _ if is_slow => (3 * size / 4, STANDARD_COPY_BYTES),
            WIDE => (size.saturating_sub(WIDE_HASH_BYTES), copied_bytes(len)),
            _ => (size, copied_bytes(len)),
        };
        // The sample of a short slice shows a thin tail as one loner at best.
        let may_have_tail = has_tail | (sample.loners > sample.size / THIN_TAIL_SHARE);
        let is_heavy = may_have_tail && !self.is_guess && self.beats_split(sample);
        !gains_anyway
            && len * self.size <= most
            && (is_heavy
                || common_keys * weight(size.max(4)) < QUICK_PASS_BYTES[usize::from(is_sort)])
    }

    /// Whether they beat ranges, where a few common keys come with too long a tail to fold.
    #[inline(always)]
    pub fn has_heavy_keys(&self, len: usize, sample: &Sample, least_ranges: u16) -> bool {
        // Against a split, or wide text, they do so for as long as they get the slice.
        let is_quickest = least_ranges > 0 || self.shows == WIDE;
        let most = if is_quickest { copied_bytes(len) } else { HEAVY_BYTES };
        let is_short_text = self.is_costly && sample.text_len <= SHORT_TEXT;
        len >= MIN_HASHED
            && len * self.size <= most
            && self.has_few_keys(MIN_HASHED, sample.common_keys)
            && (least_ranges == 0 || self.beats_split(sample))
            && (!is_short_text || sample.common_keys < SHORT_TEXT_HEAVY_KEYS)
    }

    /// Whether they beat even a split of those keys from their tail.
    #[inline(always)]
    fn beats_split(&self, sample: &Sample) -> bool {
        sample.common_keys * f32::from(self.pass_size) < QUICK_HEAVY_BYTES
            && sample.loners <= sample.size / QUICK_LONER_SHARE[usize::from(sample.has_pairs())]
    }
}

/// The most bytes of `len` elements with few keys that are left to the standard sort's passes.
#[inline(always)]
fn copied_bytes(len: usize) -> usize {
    let [fixed, each] = FEW_KEYS_BYTES;
    STANDARD_COPY_BYTES.min(fixed + each * len.min(STANDARD_COPY_BYTES))
}

/// A size as a float, as far as any threshold cares. Converting a whole `usize` takes more code.
#[inline(always)]
fn weight(size: usize) -> f32 {
    f32::from(size.min(u16::MAX.into()) as u16)
}
