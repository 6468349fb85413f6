//! What the types of a call say about each route, and the thresholds of `route.rs`.

use core::{hint::black_box, mem::needs_drop};

use super::indexed::{ANY_REPEATS, max_repeats};
use super::pairs::WHOLE_LEN;
use super::passes::HEAVY_BYTES;
use super::probe::{PAIR_QUESTIONS, SEARCH_QUESTIONS, TEXT_QUESTIONS, WORD_QUESTIONS};
use super::probe::{Questions, Sample, SearchQuestions, Shape};
use super::text_pairs::{self, NUMBER_KEYS};
use super::{sealed::Strategy, survey::Survey};
use crate::arch::MAY_BE_QUICK;
use crate::count::LEFT_SHARE;
use crate::fold::{CHUNK_NODES, FEW_KEYS, Gaps, budget::Budget, search};
use crate::key::Number;
use crate::lean::divide;
use crate::look::{Itself, Lens, Look, SEARCH_MIN_SIZE, Shows, WIDE};
use crate::order::Order;
use crate::tuning::{AS_OPTIMISED, TINY_THRESHOLDS, or_tiny};
use crate::write_back::{LARGE_ELEMENT, MANY_NODES_COPY_BYTES};

/// The shortest slices for the kernel: of text, of words or wide text, and of either by a guess.
pub const MIN_TEXT: usize = or_tiny(40, 16);
pub const MIN_WORDS: usize = or_tiny(200, 24);
const MIN_GUESSED_TEXT: usize = or_tiny(128, 32);
const MIN_GUESSED_WORDS: usize = or_tiny(1024, 32);

/// The same for the guessed words of an argsort, which checks them only once.
pub const MIN_TRUSTED_WORDS: usize = or_tiny(256, 32);

/// The same for one field of a pair, which the standard sort has to move with the other.
const MIN_FIELDS: usize = or_tiny(640, 32);

/// The same for a pair with text under a comparator, which may prove to be a quick one on its number.
const MIN_AIMED_TEXT: usize = or_tiny(192, 32);

/// With a sorting network, the same for the certain words of large elements, which `short.rs` does not sort.
const MIN_PACKED: usize = or_tiny(80, 24);

/// The shortest slice for a fold by hash, and for any other. A probe that finds nothing would be a
/// noticeable part of a shorter sort.
pub const MIN_HASHED: usize = or_tiny(2048, 128);
pub const MIN_SEARCHED: usize = or_tiny(4096, 128);

/// The shortest slice that is probed for the number of its runs and for stretches.
pub const MIN_SHAPED: usize = or_tiny(8192, 192);

/// The shortest slice for splitters, unless the index sort finishes their ranges. They gain only once it has
/// outgrown the cache, so it must also have these bytes, counting `OWNED_BYTES` more for each element.
const MIN_SPLIT: usize = or_tiny(32_768, 192);
const MIN_SPLIT_BYTES: usize = or_tiny(4 << 20, 0);
pub const OWNED_BYTES: usize = 32;

/// The most runs for which the standard sort's merges beat stretches, a fold by hash, ranges, and
/// a fold by search.
pub const RUNS_OVER_STRETCHES: usize = 3;
pub const RUNS_OVER_HASH: usize = 8;
pub const RUNS_OVER_RANGES: usize = 14;
pub const RUNS_OVER_SEARCH: usize = 20;

/// Text of over the second length often has long prefixes in common, which slow ranges far more than a merge. It then needs
/// more runs, as do pairs that must be split. Ranges beat as few as a hash does on text of up to the first, and on so many
/// certain words.
pub const TEXT_LENS: [usize; 2] = [16, 32];
const RUNS_OVER_LONG_TEXT: usize = 24;
const QUICK_WORDS_LEN: usize = 1 << 16;

/// The least mean length of stretches that lie in many long runs, and of any others.
const STRETCH_IN_RUNS: usize = or_tiny(12, 3);
const STRETCH: usize = or_tiny(24, 4);

/// The most that the merge takes for a stretch. All of them must fit in the half copy that the
/// standard sort would make, and this margin.
const STRETCH_BYTES: usize = 80;
const STRETCH_MARGIN: usize = 4 << 20;

/// From these bytes on, heavy keys are quicker to give ranges of their own than to carry through the
/// kernel, if at most one sampled element in `HEAVY_LONER_SHARE` is a loner. That takes so many ranges
/// for each key, and so many elements for each range, which repay its sample.
const HEAVY_SPLIT_BYTES: usize = or_tiny(256 << 10, 2 << 10);
const HEAVY_LONER_SHARE: usize = 3;
const HEAVY_RANGES: usize = 3;
const HEAVY_RANGE_LEN: usize = or_tiny(280, 16);

/// A skim, or the ranges of a long slice, are quicker than a count or a fold on all but a very short
/// tail. Heading into one, those have their limit on keys halved so many times.
pub const TAIL_HALVINGS: u8 = 2;

/// The merge is slow on the nodes of a tail, and with fewer common texts than this the fold does not make
/// up for it. Its limit on keys is then halved as above, but once less below this length.
const DOMINANT_TEXT_KEYS: f32 = 1.75;
const DOMINANT_TEXT_LEN: usize = or_tiny(32_768, 192);

/// With more keys than this, ranges of words are quicker than a fold.
const WORD_KEYS: usize = 2500;

/// The kernel is slow on keys that repeat. Where it would be next, a fold of words is *patient*: it goes on
/// to one key for so many elements, below `ONE_PASS_LEN` and from there on, and to so many keys in all. That
/// needs a write-back through a copy, as their pages would be tiny.
const PATIENT_REPEATS: [usize; 2] = [or_tiny(32, 8), or_tiny(21, 8)];
const PATIENT_KEYS: usize = 12_000;

/// Unless one element for each sampled key takes these bytes, a hand-over would soon beat such a fold.
const PATIENT_BYTES: usize = 140;

/// In a shorter slice, the kernel gains more from one pass for the keys that a sample suggests than
/// it loses to the ties of a tail that the sample misses.
const ONE_PASS_LEN: usize = 12_000;

/// The standard sort sets each common key aside in a pass. Splitters do not, and a guess must still
/// check every element, so they need this many common keys: guessed numbers, and all else. A guess of
/// text gains more than that on a thick tail, and so does an argsort's guess of words on any keys.
const GUESSED_WORDS_COMMON_KEYS: usize = or_tiny(1024, 0);
pub const SPLIT_COMMON_KEYS: f32 = or_tiny(96, 0) as f32;

/// A sort checks a long slice thrice, so there a common key of guessed words may have only so many elements.
const GUESSED_REPEATS: usize = or_tiny(40, usize::MAX);

/// Frequent numbers, such as a common zero, save the standard sort too little to matter if they have at most one
/// element in so many: below `SPLIT_GUESS_LEN`, and from there on, where each must also pass through a split.
const IGNORED_SHARES: [usize; 2] = [4, 7];
const SPLIT_GUESS_LEN: usize = 1 << 18;

/// The values that fill a count's table.
pub const MAX_COUNTED: usize = CHUNK_NODES - 1;

/// With more values than this a count's table is far beyond a second-level cache, and ranges are
/// quicker. A count that has begun goes on until its table is full.
pub const QUICK_COUNT_KEYS: usize = 36_000;

/// Under a comparator, so many common values take the standard sort enough passes to double a count's limit.
pub const DOUBLED_COUNT_KEYS: f32 = 64.0;

/// The most values to count under an order that does not follow them.
pub const UNORDERED_COUNT_KEYS: usize = or_tiny(4096, 16);

/// The fewest numbers that are sorted to see whether different ones are equal.
pub const MIN_TIES_SAMPLE: usize = 12;

/// Skimming pays if one integer in this many is frequent. A first sample misses the less frequent,
/// so if it shows half of that, one in `SKIM_STRIDE` is sampled, up to `SKIM_SAMPLE`.
pub const SKIMMED_SHARE: usize = 3;
pub const SKIM_STRIDE: usize = or_tiny(128, 4);
pub const SKIM_SAMPLE: usize = 8192;

/// A sample sees few of the values that are not frequent. So where a skim would pay, a count is taken
/// only if the larger sample shows this share of the usual limit, within these bounds. The lower one
/// keeps the promise on memory for a thousand values.
pub const SKEWED_COUNT_KEYS: [usize; 2] = [2048, 8000];
pub const SKEWED_COUNT_SHARE: usize = 3;

/// With fewer common keys than this a skim is so quick that each counted value needs so many elements.
pub const SKIM_COMMON_KEYS: f32 = 8.0;
pub const SKIM_REPEATS: usize = 128;

/// A count is slow on a handful of frequent values with a tail. A skim that sifts beats it from one loner in
/// `SIFTED_SHARE`. Under a comparator a hand-over does so on a short slice, with fewer values and more loners.
pub const SIFTED_SHARE: usize = 128;
pub const QUICK_TAIL_VALUES: usize = 2;
pub const QUICK_TAIL_SHARE: usize = 32;
pub const QUICK_TAIL_LEN: usize = 1 << 17;

/// With fewer common keys than this, the standard sort beats ranges on plain numbers.
const NUMBER_COMMON_KEYS: f32 = or_tiny(48, 0) as f32;

/// Smaller elements that own nothing gain too little from splitters, unless the index sort follows.
pub const SPLIT_MIN_SIZE: usize = 64;

/// A comparison that branches costs each of the standard sort's passes as much as moving these bytes more.
const BRANCHY_BYTES: usize = 48;

/// Large elements and cached keys are folded with up to this many keys, even if those seldom repeat.
const THRIFTY_KEYS: usize = or_tiny(4096, 0);

/// The percentage of the elements that may fall in gaps, for a fold to beat a hand-over or splitters.
/// It is less against ranges of guessed words, and least for elements that are too light to search for.
const GAP_PERCENT: u8 = 75;
const GUESSED_GAP_PERCENT: u8 = 12;
const LIGHT_GAP_PERCENT: u8 = or_tiny(4, 12) as u8;

/// What the labels and the nodes leave of the promise on memory for few keys, for a copy of a gap.
const COPIED_GAP_BYTES: [usize; 2] = [or_tiny(7 << 19, 4 << 10), 2];

/// What they and the pages leave for a copy of the rest of a fold, besides a byte an element.
const JOINED_BYTES: usize = 1 << 20;

/// A fold of cached keys begins early once at most one sampled element in this many has a new key.
pub const CACHED_LONER_SHARE: usize = 32;

/// It also begins, at the last look, if twice the elements have brought at most one more key for so many.
pub const SETTLED_GROWTH: usize = 4;

/// Longer text costs more to hash than to sort by its first differing bytes.
pub const MAX_HASHED_TEXT: usize = or_tiny(256, 64);

/// What the types of a call say, before any element is looked at.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub shows: Shows,
    pub is_guess: bool,
    /// Its words are of one field. It has no fold, which a tail of keys would make far slower than a hand-over.
    pub is_partial: bool,
    /// The order is a comparator, and so may follow either field of a pair.
    pub is_comparator: bool,
    /// What to ask of the order, if it has a view that `is_guess`.
    pub questions: Option<&'static Questions>,
    /// What to ask of it if a fold would have no hash to go by.
    pub search: Option<&'static SearchQuestions>,
    /// The backend hashes keys that show nothing for certain.
    pub is_hashed: bool,
    /// The size of an element.
    pub size: usize,
    /// The size of one that would take a sort as long in each of the standard sort's passes.
    pub pass_size: u16,
    /// Comparing is likely to follow pointers.
    pub is_costly: bool,
    /// Comparing follows none, but its branches mispredict. Unoptimised, that is little of its time.
    pub is_branchy: bool,
    /// The elements are plain numbers, and what is sampled is their own bits.
    pub is_number: bool,
    /// They are also integers in their own order.
    pub is_integer: bool,
    /// A fold also saves memory, or moves, so it is taken for more keys.
    pub is_thrifty: bool,
    /// A fold may search, with or without hints, and carry on with gaps.
    pub may_have_gaps: bool,
    /// Unless this is 0, the index sort suits keys that have up to so many elements, or [`ANY_REPEATS`].
    pub indexed_repeats: u8,
    /// Only indices are sorted.
    pub is_argsort: bool,
    /// The standard method is a mergesort, which profits from runs.
    pub merges_runs: bool,
}

impl Call {
    #[inline(always)]
    pub fn of<B: Strategy<O::Key>, T, O: Order<T>>() -> Self {
        let lens = Lens::<T, O>::new();
        let sight = lens.sight();
        let is_number = const { size_of::<T>() <= 8 }
            && (O::ELEMENT_IS_KEY || matches!(lens, Lens::Element(_)) && B::HASH.is_none())
            && Number::<T>::recognise().is_some();
        let is_branchy = AS_OPTIMISED && lens.is_branchy();
        let pass_size = size_of::<T>() + BRANCHY_BYTES * usize::from(is_branchy);
        Self {
            shows: sight.shows,
            is_guess: sight.is_guess,
            is_partial: sight.is_partial,
            is_comparator: O::IS_COMPARATOR,
            questions: match (sight.is_guess, sight.shows) {
                (true, Shows::Words) => Some(&WORD_QUESTIONS),
                (true, shows) if shows.is_text_pair() => Some(&text_pairs::QUESTIONS),
                (true, Shows::Text(_)) => Some(&TEXT_QUESTIONS),
                _ => None,
            },
            search: match sight.is_guess && B::HASH.is_none() {
                true if sight.shows.is_text_pair() => Some(&PAIR_QUESTIONS),
                true => Some(&SEARCH_QUESTIONS),
                false => None,
            },
            is_hashed: sight.is_guess && B::HASH.is_some(),
            size: size_of::<T>(),
            pass_size: pass_size.min(u16::MAX.into()) as u16,
            is_branchy,
            is_costly: sight.shows.is_slow_text() || sight.is_guess && needs_drop::<T>(),
            is_thrifty: size_of::<T>() > LARGE_ELEMENT,
            indexed_repeats: match Look::<T, Itself, O>::sorts_indices(sight) {
                true => max_repeats::<T>(),
                false => 0,
            },
            is_argsort: false,
            merges_runs: O::MERGES_RUNS,
            may_have_gaps: B::ROUTED && sight.is_guess && !is_number && !sight.is_partial,
            is_number,
            is_integer: const { size_of::<T>() <= 8 && O::ELEMENT_IS_KEY }
                && Number::<T>::integer().is_some(),
        }
    }

    /// The same call, which sorts only indices unless it `moves` the elements.
    #[inline(always)]
    pub fn moving(self, moves: bool) -> Self {
        let is_spared = !moves && self.size >= SEARCH_MIN_SIZE;
        let indexed_repeats =
            if is_spared && self.indexed_repeats > 0 { ANY_REPEATS } else { self.indexed_repeats };
        Self { indexed_repeats, is_argsort: !moves, ..self }
    }

    /// No route is chosen for a shorter slice. It is handed over, unless `short.rs` takes it.
    #[inline(always)]
    pub fn min_len(self) -> usize {
        match (self.shows, self.is_guess) {
            // On cached keys the standard sort must compare indices too, which makes them as slow as text.
            (Shows::Words | WIDE, false) if MAY_BE_QUICK && !self.merges_runs => MIN_TEXT,
            (Shows::Words, false) if MAY_BE_QUICK && self.size > LARGE_ELEMENT => MIN_PACKED,
            (Shows::Words | WIDE, false) => MIN_WORDS,
            (Shows::Words, true) if self.is_partial => MIN_FIELDS,
            (Shows::Words, true) if self.is_argsort => MIN_TRUSTED_WORDS,
            (Shows::Words | WIDE, true) => MIN_GUESSED_WORDS,
            (Shows::Text(_), false) if !cfg!(debug_assertions) || TINY_THRESHOLDS => MIN_TEXT,
            (shows, _) if shows.is_text_pair() && self.is_comparator => MIN_AIMED_TEXT,
            // Unoptimised, the standard sort's comparisons of text are still library code.
            (Shows::Text(_), _) => MIN_GUESSED_TEXT,
            (Shows::Nothing, _) if self.indexed_repeats > 0 => self.min_indexed_len(),
            (Shows::Nothing, _) => MIN_SEARCHED,
        }
    }

    /// The most distinct keys among `len` elements for which a fold is the quickest: one for so
    /// many elements, and at most so many.
    #[inline(never)]
    pub fn max_keys(&self, len: usize, fold: Way) -> usize {
        let is_small = self.size < SPLIT_MIN_SIZE && !self.is_costly && !self.is_thrifty;
        let (repeats, most) = match (fold, self.shows) {
            (Way::Count, _) if self.is_guess => (or_tiny(32, 8), MAX_COUNTED),
            (Way::Count, _) => (16, MAX_COUNTED),
            (Way::Hash, _) if self.is_hashed => (32, 16_384),
            (Way::Hash, Shows::Words) => (or_tiny(64, 16), WORD_KEYS),
            (Way::Hash, WIDE) => (or_tiny(32, 8), 7000),
            (Way::Hash, _) => (or_tiny(16, 8), 20_000),
            (Way::Search, Shows::Words) if self.is_argsort => {
                (or_tiny(64, 8), WORD_KEYS.min(search::MAX_KEYS))
            }
            (Way::Search, Shows::Nothing) if is_small => (or_tiny(64, 8), search::MAX_KEYS / 2),
            (Way::Search, _) => (or_tiny(64, 8), search::MAX_KEYS),
        };
        let least = if self.is_thrifty { THRIFTY_KEYS.min(len / 4) } else { 0 };
        (len / repeats).max(least).min(most).min(CHUNK_NODES - 1)
    }

    #[inline(always)]
    pub fn has_certain_words(&self) -> bool {
        matches!(self.shows, Shows::Words) && !self.is_guess
    }

    /// Wide text does not count, as it is about as quick to compare as a word.
    #[inline(always)]
    pub fn has_certain_text(&self) -> bool {
        self.is_costly && !self.is_guess
    }

    /// Whether elements are so cheap to compare and move that a search gains nothing, and joining the
    /// rest to a folded front beats starting afresh.
    #[inline(always)]
    pub fn is_light(&self) -> bool {
        !self.is_costly && self.size < SEARCH_MIN_SIZE
    }

    /// When a fold may open gaps. A short tail is all that they suit if only hints make it pay.
    #[inline(always)]
    pub fn gaps(&self, len: usize, found: &Survey, suits_words: bool) -> Gaps {
        let &Survey { ref sample, most, has_hints } = found;
        let percent = match suits_words {
            _ if self.is_light() => LIGHT_GAP_PERCENT,
            true => GUESSED_GAP_PERCENT,
            false => GAP_PERCENT,
        };
        // An argsort's gaps hold indices, and so do those of large elements, which are never copied.
        let [fixed, each] = COPIED_GAP_BYTES;
        let size = if self.is_thrifty { 0 } else { self.size }.max(size_of::<usize>());
        let gaps = Gaps::new(percent, divide(fixed + each * len.min(usize::MAX / 4), size), len);
        let pays = percent == GAP_PERCENT || has_hints && gaps.hold(sample.loners, sample.size);
        if self.may_have_gaps && most > 0 && pays { gaps } else { Gaps::NONE }
    }

    /// The size of an element, or more where groups or indices make it cost as much as a larger one.
    #[inline(always)]
    fn working_size(&self) -> usize {
        self.size.max(usize::from(self.pass_size))
    }

    /// The budget of a fold that would be begun for up to the `most` keys, and `expects` so many.
    #[inline(always)]
    pub fn budget(
        &self,
        len: usize,
        found: &Survey,
        least_ranges: u16,
        [most, expected]: [usize; 2],
    ) -> Budget {
        let (sample, bytes) = (&found.sample, len * self.size);
        let is_patient = self.has_certain_words()
            & (bytes <= MANY_NODES_COPY_BYTES)
            & (least_ranges == 0)
            & (sample.seen * self.working_size() >= PATIENT_BYTES);
        let repeats =
            if len < ONE_PASS_LEN { len / PATIENT_REPEATS[0] } else { len / PATIENT_REPEATS[1] };
        let most = if is_patient { repeats.min(PATIENT_KEYS).max(most) } else { most };
        let halvings = match self.shows {
            _ if self.is_thrifty | is_patient => 0,
            Shows::Words | WIDE if bytes > HEAVY_BYTES && !self.is_guess => TAIL_HALVINGS,
            _ if bytes > HEAVY_BYTES && self.is_hashed => TAIL_HALVINGS,
            Shows::Text(_) if !self.is_guess && sample.common_keys < DOMINANT_TEXT_KEYS => {
                TAIL_HALVINGS - u8::from(len < DOMINANT_TEXT_LEN)
            }
            _ if least_ranges > 0 => TAIL_HALVINGS / 2,
            _ => 0,
        };
        Budget::new(most, expected, found.has_hints).wary_of_tails(halvings)
    }

    /// The ranges that would give each heavy key one of its own, or 0 if that does not pay.
    #[inline(always)]
    pub fn least_ranges(&self, len: usize, sample: &Sample) -> u16 {
        let ranges =
            (HEAVY_RANGES * usize::from(sample.common_keys as u8).max(2)).next_power_of_two();
        let pays = self.has_certain_words()
            && len.saturating_mul(self.working_size()) >= HEAVY_SPLIT_BYTES
            && sample.loners <= sample.size / HEAVY_LONER_SHARE
            && sample.common_keys < u8::MAX.into()
            && len / HEAVY_RANGE_LEN >= ranges;
        if pays { ranges as u16 } else { 0 }
    }

    /// The least mean length for which stretches are the quickest, and fit the limit on memory.
    pub fn min_stretch(&self, len: usize, shape: Shape, is_counted: bool) -> usize {
        let has_many_runs = (RUNS_OVER_RANGES + 1..usize::MAX).contains(&shape.runs);
        let stretch = if has_many_runs { STRETCH_IN_RUNS } else { STRETCH };
        // A hash finds the node of a word about as quickly as a comparison finds a stretch.
        let is_hashed = self.has_certain_words() && shape.runs > RUNS_OVER_HASH;
        let quickest = if is_hashed { 2 * stretch } else { stretch };
        let most = match is_counted {
            false => (len / 2 * self.size + STRETCH_MARGIN) / STRETCH_BYTES,
            true if shape.runs > RUNS_OVER_RANGES => return quickest,
            // The standard sort merges a few runs so quickly that the table must not overflow.
            true => MAX_COUNTED * 2 / 3,
        };
        quickest.max(divide(len - 1, most.max(1)) + 1)
    }

    /// The most runs to hand over where ranges would be next. Unoptimised, those lose to a merge of even a hundred.
    #[inline(always)]
    pub fn merged_runs(&self, len: usize, sample: &Sample) -> usize {
        match self.shows {
            _ if cfg!(debug_assertions) && !TINY_THRESHOLDS => usize::MAX - 1,
            Shows::Text(_) if sample.text_len > TEXT_LENS[1] => RUNS_OVER_LONG_TEXT,
            shows if shows.is_text_pair() && len > WHOLE_LEN => RUNS_OVER_LONG_TEXT,
            _ if self.is_guess => RUNS_OVER_RANGES,
            Shows::Words if len <= QUICK_WORDS_LEN => RUNS_OVER_HASH,
            _ if self.is_costly && sample.text_len <= TEXT_LENS[0] => RUNS_OVER_HASH,
            _ => RUNS_OVER_RANGES,
        }
    }

    /// Whether ranges of words can beat the standard sort, given that the words are right.
    #[inline(always)]
    pub fn suits_words(&self, len: usize, sample: &Sample, is_sort: bool) -> bool {
        let least = match (self.shows, self.is_guess) {
            (Shows::Nothing, _) => return false,
            (_, false) if self.is_number && is_sort && len >= MIN_HASHED => NUMBER_COMMON_KEYS,
            (_, false) => 0.0,
            (Shows::Words, true) if self.is_argsort => 0.0,
            (Shows::Words | WIDE, true) => {
                let least = (len / 16).min(GUESSED_WORDS_COMMON_KEYS);
                least.max(if self.shows == WIDE { 0 } else { len / GUESSED_REPEATS }) as u32 as f32
            }
            // A pair's number shows no text.
            (shows, true) if shows.is_text_pair() && sample.text_len == 0 => NUMBER_KEYS[1] as f32,
            // Checking that long texts are equal means reading them whole, once more.
            (Shows::Text(_), true) if sample.text_len > MAX_HASHED_TEXT => len as u32 as f32,
            (Shows::Text(_), true) if len < MIN_SPLIT || sample.has_thick_tail() => 0.0,
            (Shows::Text(_), true) => SPLIT_COMMON_KEYS,
        };
        sample.common_keys >= least
    }

    /// Whether ranges between splitters can beat the standard sort.
    #[inline(always)]
    pub fn suits_splitters(&self, len: usize, sample: &Sample, shape: Shape) -> bool {
        let is_long = len >= MIN_SPLIT.max(MIN_SPLIT_BYTES / self.size.saturating_add(OWNED_BYTES));
        // An argsort's ranges go to the standard sort.
        let is_indexed = !self.is_argsort && self.suits_indices(len, sample);
        self.is_guess
            && (is_indexed || is_long && (self.is_costly || self.size >= SPLIT_MIN_SIZE))
            && !shape.has_runs
            && sample.common_keys >= SPLIT_COMMON_KEYS
    }
}

/// Whether a fold of `len` light elements of this `size` keeps its front, with so many `left` and so many `nodes`.
/// Joining copies those, for which the promise on memory for few keys has little room.
#[inline(never)]
pub fn keeps_front(len: usize, size: usize, left: usize, nodes: usize) -> bool {
    left <= len / LEFT_SHARE && (nodes > FEW_KEYS || left * size <= len + JOINED_BYTES)
}

/// How many of `len` elements the kernel should expect a key to have, or 0 if that is not known.
#[inline(always)]
pub fn expected_repeats(len: usize, sample: &Sample) -> u16 {
    let keys = if len < MIN_HASHED { sample.common_keys } else { 2.0 * sample.keys as u32 as f32 };
    if len < ONE_PASS_LEN { (f32::from(black_box(len as u16)) / keys) as u16 } else { 0 }
}

/// How many in a `sample` of `len` guessed numbers may be frequent, for the others alone to choose the route.
#[inline(always)]
pub fn max_ignored(len: usize, sample: &Sample) -> usize {
    let [short, long] = IGNORED_SHARES;
    if len < SPLIT_GUESS_LEN { sample.size / short } else { sample.size / long }
}

/// A way to fold each key into a node.
#[derive(Clone, Copy)]
pub enum Way {
    Count,
    Hash,
    /// With or without hints.
    Search,
}
