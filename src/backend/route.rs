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

/// The most runs for which the standard sort's merges beat stretches, a fold by hash, ranges, and
/// a fold by search.
const RUNS_OVER_STRETCHES: usize = 3;
const RUNS_OVER_HASH: usize = 8;
const RUNS_OVER_RANGES: usize = 14;
const RUNS_OVER_SEARCH: usize = 20;

/// The least mean length of stretches that lie in many long runs, and of any others.
const STRETCH_IN_RUNS: usize = or_tiny(12, 3);
const STRETCH: usize = or_tiny(24, 4);

/// With a handful of common keys the standard sort makes only two or three passes. That wins if the
/// slice is this small, and so in the cache, and one element for each such key takes fewer than
/// `QUICK_PASS_BYTES`.
const IN_CACHE_BYTES: usize = or_tiny(4 << 20, 0);
const QUICK_PASS_BYTES: f32 = 46.0;

/// The same bytes against the kernel alone, where an element or a text counts as at least 16.
const QUICK_SHORT_BYTES: f32 = or_tiny(128, 0) as f32;

/// The standard sort sets each common key aside in a pass. Splitters do not, and a guess must still
/// check every element, so they need this many common keys: guessed numbers, and all else.
const GUESSED_WORDS_COMMON_KEYS: f32 = or_tiny(1024, 0) as f32;
const SPLIT_COMMON_KEYS: f32 = or_tiny(96, 0) as f32;

/// With fewer common keys than this, the unstable sort beats ranges on plain numbers.
const NUMBER_COMMON_KEYS: f32 = or_tiny(48, 0) as f32;

/// A search makes as many comparisons as the standard sort, and gains by moving elements less and
/// by comparing with keys that stay in the cache. Smaller elements that own nothing gain too
/// little from a fold by search, or from splitters.
const SEARCH_MIN_SIZE: usize = 24;
const SPLIT_MIN_SIZE: usize = 64;

/// Large elements and cached keys are folded with up to this many keys, even if those seldom repeat.
const THRIFTY_KEYS: usize = or_tiny(4096, 0);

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
    /// The elements are plain numbers, and what is sampled is their own bits.
    pub is_number: bool,
    /// A fold also saves memory, or moves, so it is taken for more keys.
    is_thrifty: bool,
    /// The standard method is a mergesort, which profits from runs.
    merges_runs: bool,
}

impl Call {
    #[inline(always)]
    pub fn of<B: Strategy<O::Key>, T, O: Order<T>>() -> Self {
        let lens = Lens::<T, O>::new();
        let sight = lens.sight();
        Self {
            shows: sight.shows,
            is_guess: sight.is_guess,
            is_hashed: sight.is_guess && B::HASH.is_some(),
            size: size_of::<T>(),
            is_costly: matches!(sight.shows, Shows::Text(_)) || sight.is_guess && needs_drop::<T>(),
            is_thrifty: size_of::<T>() > LARGE_ELEMENT,
            merges_runs: O::MERGES_RUNS,
            is_number: const { size_of::<T>() <= 8 }
                && (O::ELEMENT_IS_KEY || matches!(lens, Lens::Element(_)) && B::HASH.is_none())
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

    /// Whether the standard sort's few passes beat a fold, or on a short slice the kernel.
    fn takes_quick_passes(self, len: usize, survey: Survey) -> bool {
        let Survey { sample: Sample { common_keys, .. }, has_hints, .. } = survey;
        if len < MIN_HASHED {
            let size = if self.is_costly { 16 } else { self.size.max(16) };
            return common_keys * (size as f32) < QUICK_SHORT_BYTES;
        }
        // A fold by hints asks two questions of each element, and gains only by moving it less.
        let size = if has_hints { self.size / 2 } else { self.size };
        !self.is_costly
            && !(has_hints && self.size >= SEARCH_MIN_SIZE)
            && len * size <= IN_CACHE_BYTES
            && common_keys * (size.max(4) as f32) < QUICK_PASS_BYTES
    }

    /// The least mean length for which stretches are the quickest.
    fn min_stretch(self, shape: Shape) -> usize {
        let has_many_runs = (RUNS_OVER_RANGES + 1..usize::MAX).contains(&shape.runs);
        let stretch = if has_many_runs { STRETCH_IN_RUNS } else { STRETCH };
        // A hash finds the node of a word about as quickly as a comparison finds a stretch.
        let is_hashed_word = self.shows == Shows::Words && !self.is_guess;
        if is_hashed_word && shape.runs > RUNS_OVER_HASH { 2 * stretch } else { stretch }
    }

    /// Whether ranges of words can beat the standard sort, given that the words are right.
    fn suits_words(self, len: usize, sample: Sample, is_sort: bool) -> bool {
        let least = match (self.shows, self.is_guess) {
            (Shows::Nothing, _) => return false,
            (_, false) if self.is_number && is_sort && len >= MIN_HASHED => NUMBER_COMMON_KEYS,
            (_, false) => 0.0,
            // Checking that long texts are equal means reading them whole, once more.
            (Shows::Text(_), true) if sample.text_len > MAX_HASHED_TEXT => len as f32,
            (Shows::Text(_), true) if len < MIN_SPLIT => 0.0,
            (Shows::Text(_), true) => SPLIT_COMMON_KEYS,
            (Shows::Words, true) => GUESSED_WORDS_COMMON_KEYS.min((len / 16) as f32),
        };
        sample.common_keys >= least
    }

    fn suits_splitters(self, len: usize, sample: Sample, shape: Shape) -> bool {
        self.is_guess
            && len >= MIN_SPLIT
            && (self.is_costly || self.size >= SPLIT_MIN_SIZE)
            && !shape.has_runs
            && sample.common_keys >= SPLIT_COMMON_KEYS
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
        || O::MERGES_RUNS
            && v.len() < MIN_SHAPED
            && probe::has_run(v.len(), |a, b| order.is_less(&v[a], &v[b]))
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
    let is_shaped = call.merges_runs && len >= MIN_SHAPED;
    let shape = if is_shaped { probe::shape(keys) } else { Shape::RANDOM };
    let hand_over = Route::Finish(Finish::HandOver { has_runs: shape.has_runs });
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

    let stretch = call.min_stretch(shape);
    if from <= From::Stretches && is_shaped && is_numbered && probe::has_stretches(keys, stretch) {
        return Route::Stretches(stretch);
    } else if shape.runs <= RUNS_OVER_HASH {
        return hand_over;
    }

    let survey = survey(call, keys, len, &sample_size, digests, arena);
    let Survey { sample, most, has_hints } = survey;
    if (is_sort || len < MIN_HASHED) && call.takes_quick_passes(len, survey) {
        return hand_over;
    }
    let is_search = call.is_guess && !call.is_hashed && !has_hints;
    if from <= From::Fold
        && sample.keys <= most
        && (sample.text_len <= MAX_HASHED_TEXT || !is_numbered)
        && !(is_search && shape.runs <= RUNS_OVER_SEARCH)
    {
        return Route::Fold(Budget::new(most, sample.keys, has_hints));
    } else if shape.runs <= RUNS_OVER_RANGES || !is_numbered {
        return hand_over;
    }

    let flip = match call.suits_words(len, sample, is_sort) {
        true if call.is_guess => probe::guess(keys),
        suits => suits.then_some(0),
    };
    if flip.is_none() && !call.suits_splitters(len, sample, shape) {
        return hand_over;
    }
    let repeats = if len < MIN_HASHED { (len as f32 / sample.common_keys) as usize } else { 0 };
    Route::Finish(Finish::Ranges { flip, repeats })
}

/// Among m keys drawn from k, about m²/2k repeat.
fn sample_size(max_keys: usize) -> usize {
    (2 * TELLING_REPEATS * max_keys).isqrt()
}

/// A sample of the keys, and the fold that would suit them.
#[derive(Clone, Copy)]
struct Survey {
    sample: Sample,
    /// The most keys that the fold can take: none if there is no such fold.
    most: usize,
    has_hints: bool,
}

/// Samples `keys` for the fold that would suit `len` such elements.
fn survey(
    call: Call,
    keys: &mut dyn Keys,
    len: usize,
    size: &dyn Fn(usize) -> usize,
    digests: &mut Vec<u64>,
    arena: &mut Arena,
) -> Survey {
    let is_hash = !call.is_guess || call.is_hashed;
    if len < if is_hash { MIN_HASHED } else { MIN_SEARCHED } {
        return Survey { sample: probe::glance(keys), most: 0, has_hints: false };
    }
    let most = call.max_keys(len, if is_hash { Way::Hash } else { Way::Search });
    let has_hints = !is_hash && probe::has_hints(keys, size(most));
    let mut sample = Sample::DISTINCT;
    if is_hash || has_hints {
        sample = probe::sample_digests(keys, size(most), digests);
    }
    // Different digests may still be equal keys, which only a search finds.
    if is_hash || sample.keys <= most || !(call.is_costly || call.size >= SEARCH_MIN_SIZE) {
        return Survey { sample, most, has_hints };
    }
    let Sample { text_len, .. } = sample;
    let sample = Sample { text_len, ..probe::sample_order(keys, size(most), arena) };
    Survey { sample, most, has_hints: false }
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
        let Survey { sample, most, has_hints } =
            survey(call, keys, len, &|_| known, digests, arena);
        let has_seen_most = sample.loners <= known / CACHED_LONER_SHARE;
        if has_seen_most || is_last_look && sample.keys <= most / 2 {
            return Some(Some(Budget::new(most, sample.keys, has_hints)));
        }
    }
    is_last_look.then_some(None)
}
