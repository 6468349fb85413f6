//! Every routing decision of `Auto` and `Hashed`, and its threshold.

use alloc::vec::Vec;
use core::mem::needs_drop;

use super::probe::{self, Sample, Shape};
use super::sealed::Strategy;
use crate::arena::Arena;
use crate::fold::{CHUNK_NODES, budget::Budget, search};
use crate::key::Number;
use crate::look::{Keys, Lens, Shows};
use crate::order::Order;
use crate::tuning::or_tiny;
use crate::write_back::LARGE_ELEMENT;

/// The shortest slices for the kernel: of text, of words, and of either by a guess.
pub const MIN_TEXT: usize = or_tiny(40, 16);
const MIN_WORDS: usize = or_tiny(200, 24);
const MIN_GUESSED_TEXT: usize = or_tiny(128, 32);
const MIN_GUESSED_WORDS: usize = or_tiny(1024, 32);

/// The shortest slice for a fold by hash, and for any other. A probe that finds nothing would be a
/// noticeable part of a shorter sort.
const MIN_HASHED: usize = or_tiny(2048, 128);
pub const MIN_SEARCHED: usize = or_tiny(4096, 128);

/// The shortest slice that is probed for the number of its runs and for stretches.
const MIN_SHAPED: usize = or_tiny(8192, 192);

/// The shortest slice for splitters.
const MIN_SPLIT: usize = or_tiny(32_768, 192);

/// The most runs for which the standard sort's merges beat stretches, a fold, and ranges.
const RUNS_OVER_STRETCHES: usize = 3;
const RUNS_OVER_FOLD: usize = 8;
const RUNS_OVER_RANGES: usize = 14;

/// The least mean length of stretches that lie in long runs, and of those that do not.
const STRETCH_IN_RUNS: usize = or_tiny(12, 3);
const STRETCH: usize = or_tiny(24, 4);

/// With a handful of common keys the standard sort makes only two or three passes. That wins if the
/// slice is this small, and so in the cache, and one element for each such key takes fewer than
/// `QUICK_PASS_BYTES`.
const IN_CACHE_BYTES: usize = or_tiny(4 << 20, 0);
const QUICK_PASS_BYTES: f32 = 46.0;

/// A search makes as many comparisons as the standard sort, and gains by moving elements less and
/// by comparing with keys that stay in the cache. Smaller elements that own nothing gain too
/// little from a fold by search, or from splitters.
const SEARCH_MIN_SIZE: usize = 24;
const SPLIT_MIN_SIZE: usize = 64;

/// Large elements and cached keys are folded with up to this many keys, even if those seldom repeat.
const THRIFTY_KEYS: usize = or_tiny(4096, 0);

/// The standard sort sets frequent keys aside in a pass or two, and splitters do not.
const SPLIT_MIN_COMMON_KEYS: f32 = or_tiny(64, 0) as f32;

/// Longer text costs more to hash than to sort by its first differing bytes.
const MAX_HASHED_TEXT: usize = or_tiny(256, 64);

/// How many repeats a sample is sized to show when the number of keys is right at the limit.
const TELLING_REPEATS: usize = 16;

/// A fold of cached keys begins early once at most one sampled element in this many has a new key.
const CACHED_LONER_SHARE: usize = 32;

/// What the types of a call say, before any element is looked at.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    shows: Shows,
    is_guess: bool,
    /// The backend hashes keys that show nothing for certain.
    pub is_hashed: bool,
    /// The size of an element.
    size: usize,
    /// Comparing is likely to follow pointers.
    is_costly: bool,
    /// The elements are plain numbers that no other view orders.
    pub is_number: bool,
    /// A fold also saves memory, or moves, so it is taken for more keys.
    is_thrifty: bool,
}

impl Call {
    #[inline(always)]
    pub fn of<B: Strategy<O::Key>, T, O: Order<T>>() -> Self {
        let sight = Lens::<T, O>::new().sight();
        Self {
            shows: sight.shows,
            is_guess: sight.is_guess,
            is_hashed: sight.is_guess && B::HASH.is_some(),
            size: size_of::<T>(),
            is_costly: matches!(sight.shows, Shows::Text(_)) || sight.is_guess && needs_drop::<T>(),
            is_thrifty: size_of::<T>() > LARGE_ELEMENT,
            is_number: const { size_of::<T>() <= 8 }
                && (O::ELEMENT_IS_KEY || sight.is_guess)
                && Number::<T>::recognise().is_some(),
        }
    }

    /// Shorter slices are handed over without a look.
    #[inline(always)]
    pub fn min_len(self) -> usize {
        match (self.shows, self.is_guess) {
            (Shows::Text(_), false) => MIN_TEXT,
            (Shows::Words, false) => MIN_WORDS,
            (Shows::Text(_), true) => MIN_GUESSED_TEXT,
            (Shows::Words, true) => MIN_GUESSED_WORDS,
            (Shows::Nothing, _) => MIN_SEARCHED,
        }
    }

    /// The most distinct keys among `len` elements for which a fold is the quickest: one for so
    /// many elements, and at most so many.
    fn max_keys(self, len: usize, fold: Way) -> usize {
        let (repeats, most) = match (fold, self.shows) {
            (Way::Count, _) if self.is_guess => (or_tiny(64, 8), search::MAX_KEYS),
            (Way::Count, _) => (16, CHUNK_NODES - 1),
            (Way::Hash, _) if self.is_hashed => (32, 16_384),
            (Way::Hash, Shows::Words) => (or_tiny(64, 16), 2500),
            (Way::Hash, _) => (or_tiny(16, 8), 20_000),
            (Way::Search, _) => (or_tiny(64, 8), search::MAX_KEYS),
        };
        let least = if self.is_thrifty { THRIFTY_KEYS.min(len / 4) } else { 0 };
        (len / repeats).max(least).min(most).min(CHUNK_NODES - 1)
    }

    fn takes_quick_passes(self, len: usize, common_keys: f32) -> bool {
        !self.is_costly
            && len * self.size <= IN_CACHE_BYTES
            && common_keys * (self.size.max(4) as f32) < QUICK_PASS_BYTES
    }
}

/// A way to fold each key into a node.
#[derive(Clone, Copy)]
enum Way {
    Count,
    Hash,
    /// With or without hints.
    Search,
}

/// Whether a slice goes to the standard sort before anything is set up: it is tiny, or it is short
/// and has a run.
#[inline(always)]
pub fn declines<B: Strategy<O::Key>, T, O: Order<T>>(v: &[T], order: &mut O) -> bool {
    v.len() < MIN_TEXT
        || v.len() < Call::of::<B, T, O>().min_len()
        || v.len() < MIN_SHAPED && probe::has_run(v.len(), |a, b| order.is_less(&v[a], &v[b]))
}

/// What to do with an input. The first three may give up, and the next that suits is then taken.
#[derive(Clone, Copy, Debug)]
pub enum Route {
    Count(Budget),
    /// Stretches of at least this mean length.
    Stretches(usize),
    Fold(Budget),
    Finish(Finish),
}

/// The routes that never give up.
#[derive(Clone, Copy, Debug)]
pub enum Finish {
    /// By words, inverted by this flip, or else by splitters alone. Each key is expected to have
    /// about `repeats` elements.
    Ranges {
        flip: Option<u64>,
        repeats: usize,
    },
    HandOver {
        has_runs: bool,
    },
}

/// Which routes are still open, in the order in which they are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum From {
    Count,
    Stretches,
    Fold,
    Finish,
}

/// Chooses for a slice that [`declines`] has let through. A sample's digests are left in `digests`.
///
/// Grouping or an argsort costs the standard library more than a sort, which `is_sort` tells apart.
pub fn choose(
    call: Call,
    keys: &mut dyn Keys,
    from: From,
    is_sort: bool,
    digests: &mut Vec<u64>,
    arena: &mut Arena,
) -> Route {
    let len = keys.len();
    let shape = if len < MIN_SHAPED { Shape::RANDOM } else { probe::shape(keys) };
    let hand_over = Route::Finish(Finish::HandOver { has_runs: shape.has_runs });
    let is_quick = |common_keys: f32| is_sort && call.takes_quick_passes(len, common_keys);
    // Only a fold can number more elements than this.
    let is_numbered = u32::try_from(len).is_ok();
    if shape.runs <= RUNS_OVER_STRETCHES {
        return hand_over;
    }

    if from == From::Count && call.is_number && is_sort && len >= MIN_HASHED {
        let most = call.max_keys(len, Way::Count);
        let sample = probe::sample_digests(keys, sample_size(most), digests);
        if sample.keys <= most {
            return Route::Count(Budget::new(most, sample.keys, false));
        }
    }

    let stretch = if shape.runs < usize::MAX { STRETCH_IN_RUNS } else { STRETCH };
    if from <= From::Stretches && len >= MIN_SHAPED && is_numbered {
        // A hash finds the node of a word about as quickly as a comparison finds a stretch.
        let is_hashed_word = call.shows == Shows::Words && !call.is_guess;
        let stretch =
            if is_hashed_word && shape.runs > RUNS_OVER_FOLD { 2 * stretch } else { stretch };
        if probe::has_stretches(keys, stretch) {
            return Route::Stretches(stretch);
        }
    }

    let mut common_keys = f32::INFINITY;
    if from <= From::Fold && shape.runs > RUNS_OVER_FOLD && len >= MIN_HASHED {
        if let Some((sample, most, has_hints)) =
            sample_for_fold(call, keys, len, &sample_size, digests, arena)
        {
            common_keys = sample.common_keys;
            if is_quick(common_keys) && !(has_hints && call.size >= SEARCH_MIN_SIZE) {
                return hand_over;
            } else if sample.keys <= most && (sample.text_len <= MAX_HASHED_TEXT || !is_numbered) {
                return Route::Fold(Budget::new(most, sample.keys, has_hints));
            }
        }
    } else if call.shows == Shows::Words && len < MIN_HASHED {
        common_keys = probe::common_words(keys);
        if is_quick(common_keys) {
            return hand_over;
        }
    }

    if shape.runs <= RUNS_OVER_RANGES || !is_numbered {
        return hand_over;
    }
    let flip = if call.is_guess { probe::guess(keys) } else { Some(0) };
    let is_worth_splitters = len >= MIN_SPLIT
        && (call.is_costly || call.size >= SPLIT_MIN_SIZE)
        && !shape.has_runs
        && common_keys >= SPLIT_MIN_COMMON_KEYS;
    if flip.is_none() && !is_worth_splitters {
        return hand_over;
    }
    let repeats = if len < MIN_HASHED { (len as f32 / common_keys) as usize } else { 0 };
    Route::Finish(Finish::Ranges { flip, repeats })
}

/// Among m keys drawn from k, about m²/2k repeat.
fn sample_size(max_keys: usize) -> usize {
    (2 * TELLING_REPEATS * max_keys).isqrt()
}

/// Samples `keys` for the fold that would suit `len` such elements, if any would. Returns also the
/// most keys that it can take, and whether it should follow hints.
fn sample_for_fold(
    call: Call,
    keys: &mut dyn Keys,
    len: usize,
    size: &dyn Fn(usize) -> usize,
    digests: &mut Vec<u64>,
    arena: &mut Arena,
) -> Option<(Sample, usize, bool)> {
    if !call.is_guess || call.is_hashed {
        let most = call.max_keys(len, Way::Hash);
        return Some((probe::sample_digests(keys, size(most), digests), most, false));
    }
    if len < MIN_SEARCHED {
        return None;
    }
    let most = call.max_keys(len, Way::Search);
    let has_hints = probe::has_hints(keys, size(most));
    if has_hints {
        let sample = probe::sample_digests(keys, size(most), digests);
        // Different digests may still be equal keys.
        if sample.keys <= most {
            return Some((sample, most, true));
        }
    }
    let is_worth_a_search = call.is_costly || call.size >= SEARCH_MIN_SIZE;
    is_worth_a_search.then(|| (probe::sample_order(keys, size(most), arena), most, false))
}

/// Decides whether to fold `len` elements whose keys may be computed only once, and in order.
///
/// `keys` are the first few. `None` asks for twice as many.
pub fn choose_cached(
    call: Call,
    keys: &mut dyn Keys,
    len: usize,
    digests: &mut Vec<u64>,
    arena: &mut Arena,
) -> Option<Option<Budget>> {
    // A fold spares the keys' memory, so even small ones are worth a search.
    let call = Call { size: call.size.max(SEARCH_MIN_SIZE), is_thrifty: true, ..call };
    let known = keys.len();
    // This is further than random keys need, in case they come round in a cycle.
    let is_last_look = 2 * known > (len / 32).min(8 * len.isqrt());
    // Sorted input is not folded, unless its runs of equal keys are very long.
    if keys.run_end(0) < known || is_last_look && !keys.is_less(0, known - 1) {
        // A fold of cached keys is costly to give up, so it needs better evidence than others.
        let (sample, most, has_hints) =
            sample_for_fold(call, keys, len, &|_| known, digests, arena)?;
        let has_seen_most = sample.loners <= known / CACHED_LONER_SHARE;
        if has_seen_most || is_last_look && sample.keys <= most / 2 {
            return Some(Some(Budget::new(most, sample.keys, has_hints)));
        }
    }
    is_last_look.then_some(None)
}
