//! The routing decisions of `Auto` and `Hashed`, but for those in `short.rs`. The thresholds are in the files beside it.

use alloc::vec::Vec;

use super::call::{
    CACHED_LONER_SHARE, DOUBLED_COUNT_KEYS, MAX_COUNTED, MAX_HASHED_TEXT, MIN_HASHED, MIN_SHAPED,
    MIN_TIES_SAMPLE, MIN_WORDS, expected_repeats, max_ignored,
};
pub use super::call::{Call, MIN_SEARCHED, MIN_TEXT, keeps_front};
use super::call::{
    QUICK_COUNT_KEYS, QUICK_TAIL_LEN, QUICK_TAIL_SHARE, QUICK_TAIL_VALUES, SIFTED_SHARE,
    SKEWED_COUNT_KEYS, SKEWED_COUNT_SHARE, SKIM_COMMON_KEYS, SKIM_REPEATS, SKIM_SAMPLE,
    SKIM_STRIDE, SKIMMED_SHARE, TAIL_HALVINGS, UNORDERED_COUNT_KEYS, Way,
};
use super::call::{RUNS_OVER_HASH, RUNS_OVER_STRETCHES, SETTLED_GROWTH};
use super::front::has_many_keys;
use super::indexed::is_unsuited;
use super::kinds::{self, Kind};
use super::pairs;
pub use super::passes::Task;
use super::probe::{self, Sample, Shape};
use super::ragged::{self, is_ragged};
use super::sealed::Strategy;
use super::steep;
use super::survey::{Survey, TakeSurvey, glance, sample_size, survey};
use super::text_pairs;
use crate::arch::{CACHE_LINE, prefetch_short};
use crate::arena::Arena;
use crate::count::{self, Strays, sift};
use crate::fold::{FEW_KEYS, Gaps, budget::Budget};
use crate::lean::{At, root};
use crate::look::{Itself, Keys, Lens, Look, SEARCH_MIN_SIZE, Shows, WIDE};
use crate::order::Order;
use crate::tuning::AS_OPTIMISED;

/// Whether a slice goes to a comparison sort before anything is set up: it is tiny, or it is short
/// and has a run or few keys.
///
/// Most calls on numbers, or by certain words, have the probes of `short.rs` instead.
#[inline(always)]
pub fn declines<B: Strategy<O::Key>, T, O: Order<T>>(v: &[T], order: &mut O, task: Task) -> bool {
    let (len, moves) = (v.len(), !matches!(task, Task::Indices | Task::Large));
    // An unoptimised build takes longer to recognise a type than to sort a short run.
    let (is_probed, is_optimised) = (O::MERGES_RUNS && len < MIN_SHAPED, !cfg!(debug_assertions));
    if len < MIN_TEXT || is_probed && !is_optimised && has_run(v, order, true) {
        return true;
    }
    let call = Call::of::<B, T, O>().moving(moves);
    if len < call.min_len()
        || is_probed
            && is_optimised
            && has_run(v, order, call.has_certain_words())
            && !call.finds_ragged(task, v, order)
    {
        return true;
    }
    if is_probed && (moves || size_of::<T>() <= CACHE_LINE) {
        prefetch_short(v);
    }
    pairs::aim(v, order);
    is_probed
        && (len < MIN_HASHED && has_few_words(call, v, order)
            || call.shows.is_text_pair() && text_pairs::are_unsuited(v, order)
            || call.indexed_repeats > 0
                && len < MIN_SEARCHED
                && is_unsuited(Look::new(v, Itself, order).keys(), call.indexed_repeats))
}

/// Only a slice whose pass `is_quick` needs a copy of this probe of its own.
#[inline(always)]
fn has_run<T, O: Order<T>>(v: &[T], order: &mut O, is_quick: bool) -> bool {
    if !is_quick {
        return probe::keys_have_run(Look::new(v, Itself, order).keys());
    }
    probe::has_run(v.len(), |start, steps| {
        let window = &v[At(start..start + steps + 1)];
        probe::direction(steps, |at| order.is_less(&window[at + 1], &window[at])).is_some()
    })
}

#[inline(always)]
fn has_few_words<T, O: Order<T>>(call: Call, v: &[T], order: &mut O) -> bool {
    if !matches!(call.shows, Shows::Words | WIDE) {
        return false;
    }
    let lens = Lens::<T, O>::new().aimed(order.field());
    let word = |at: usize| lens.digest(order, &v[At(at)]).0;
    call.has_few_keys(v.len(), probe::common_words(v.len(), call.min_len() < MIN_WORDS, word))
}

/// What to do with an input. A count, stretches and a fold may give up, and the next that suits
/// is then taken.
#[derive(Clone, Copy, Debug)]
pub enum Route {
    Count(Budget, Strays),
    /// Counts the frequent integers of the last sample, and leaves the rest to the routes from
    /// this one on.
    Skim(From),
    /// Stretches of at least this mean length.
    Stretches(usize),
    Fold(Budget),
    Finish(Finish),
}

/// The routes that never give up.
#[derive(Clone, Copy, Debug)]
pub enum Finish {
    /// By words, inverted by this flip, or else by the order alone. Each key is expected to have
    /// about `repeats` elements. Unless `least_ranges` is 0, even a short slice is split, into at
    /// least about so many. By the order alone, only then is it split at all.
    Ranges {
        flip: Option<u64>,
        repeats: u16,
        least_ranges: u16,
    },
    HandOver,
}

impl Finish {
    /// The index sort, for a whole slice.
    const BY_INDICES: Self = Self::Ranges { flip: None, repeats: 0, least_ranges: 0 };
}

/// Which routes are still open, in the order in which they are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum From {
    Count,
    Skim,
    /// A count but no skim, for the rest of a skim, which may have few values even if it is in order.
    Skimmed,
    /// Stretches, even in the two runs of a front and its sorted rest, if those may have few keys.
    Runs,
    Stretches,
    Fold,
    /// A fold by search with gaps, after one by the backend's own hash.
    Gaps,
    Finish,
}

/// Chooses for a slice that the first probes have let through. A sample's digests are left in `digests`.
///
/// Grouping or an argsort costs the standard library more than a sort, which `is_sort` tells apart.
#[inline(always)]
pub fn choose(
    call: Call,
    keys: &mut dyn Keys,
    from: From,
    is_sort: bool,
    digests: &mut Vec<u64>,
    arena: &mut Arena,
) -> Route {
    let count = match (call.is_guess, call.is_integer) {
        (true, _) => choose_count::<true, false>,
        (false, true) => choose_count::<false, true>,
        (false, false) => choose_count::<false, false>,
    };
    let (call, count, survey) = match call.is_number && is_sort {
        true => (Call { search: None, ..call }, Some(count), glance as _),
        false if call.is_partial => (Call { search: None, ..call }, None, pairs::survey as _),
        false if call.shows.is_text_pair() && !call.is_hashed => {
            (call, None, text_pairs::survey as _)
        }
        false => (call, None, survey as _),
    };
    let by_sample = match (call.is_guess, call.shows) {
        (false, _) if count.is_some() => by_sample::<kinds::Numbers>,
        // Pairs have no fold either.
        (true, _) if count.is_some() || call.is_partial => by_sample::<kinds::GuessedNumbers>,
        (false, WIDE) => by_sample::<kinds::Wide>,
        (false, _) => by_sample::<kinds::Certain>,
        (true, Shows::Nothing) => by_sample::<kinds::Opaque>,
        (true, shows) if shows.is_text_pair() => by_sample::<kinds::TextPairs>,
        (true, shows) if shows.is_slow_text() => by_sample::<kinds::GuessedText>,
        (true, _) => by_sample::<kinds::Guessed>,
    };
    let is_ragged = (AS_OPTIMISED && is_sort).then_some(is_ragged as _);
    let joins_runs = call.merges_runs && !call.is_number && !call.is_argsort;
    let has_many_keys = joins_runs.then_some(has_many_keys as _);
    choose_with(
        &call,
        Samplers { count, survey, by_sample, is_ragged, has_many_keys },
        keys,
        from,
        is_sort,
        digests,
        arena,
    )
}

/// A call links only those that it names.
#[derive(Clone, Copy)]
struct Samplers {
    count: Option<ChooseCount>,
    survey: TakeSurvey,
    by_sample: fn(&Call, &mut dyn Keys, &Survey, Shape, From, bool, &mut Arena) -> Route,
    is_ragged: Option<fn(&mut dyn Keys) -> bool>,
    has_many_keys: Option<fn(&mut dyn Keys) -> bool>,
}

type ChooseCount =
    fn(&Call, &mut dyn Keys, From, Shape, &mut Vec<u64>, &mut Arena) -> Result<Route, Sample>;

fn choose_with(
    call: &Call,
    Samplers { count, survey, by_sample, is_ragged, has_many_keys }: Samplers,
    keys: &mut dyn Keys,
    mut from: From,
    is_sort: bool,
    digests: &mut Vec<u64>,
    arena: &mut Arena,
) -> Route {
    let len = keys.len();
    if call.indexed_repeats > 0 && len < MIN_SEARCHED {
        // `declines` has probed it.
        return Route::Finish(Finish::BY_INDICES);
    }
    let is_shaped = call.merges_runs && len >= MIN_SHAPED;
    let mut shape = if is_shaped { probe::shape(keys) } else { Shape::RANDOM };
    if shape.runs < ragged::RUNS && is_ragged.is_some_and(|is_ragged| is_ragged(keys)) {
        shape.runs = ragged::RUNS;
    }
    let hand_over = Route::Finish(Finish::HandOver);
    // Only a fold can number more elements than this.
    let is_numbered = u32::try_from(len).is_ok();
    let is_presorted = match from {
        From::Skimmed => false,
        From::Runs => has_many_keys.is_none_or(|ask| ask(keys)),
        _ => shape.runs <= RUNS_OVER_STRETCHES,
    };
    if is_presorted {
        return hand_over;
    }

    // A count takes whatever stretches or a fold could, and its sample serves the later routes.
    let mut sampled = None;
    if let Some(count) = count.filter(|_| len >= MIN_HASHED) {
        match count(call, keys, from, shape, digests, arena) {
            Ok(route) => return route,
            Err(sample) => sampled = Some(Survey { sample, most: 0, has_hints: false }),
        }
        from = From::Finish;
    }

    let stretch = call.min_stretch(len, shape, false);
    if from <= From::Stretches && is_shaped && is_numbered && probe::has_stretches(keys, stretch) {
        return Route::Stretches(stretch);
    }
    if shape.runs <= RUNS_OVER_HASH {
        return hand_over;
    }

    let found = &sampled.unwrap_or_else(|| survey(call, keys, len, None, digests, arena));
    by_sample(call, keys, found, shape, from, is_sort, arena)
}

/// Chooses among the routes from a fold on.
fn by_sample<K: Kind>(
    given: &Call,
    keys: &mut dyn Keys,
    found: &Survey,
    shape: Shape,
    from: From,
    is_sort: bool,
    arena: &mut Arena,
) -> Route {
    let (call, len) = (&K::restate(given).vetted(&found.sample, keys, arena), keys.len());
    let sample = match K::IS_GUESS && !K::FOLDS {
        true => found.sample.without_frequent(max_ignored(len, &found.sample)),
        false => found.sample,
    };
    let found = &Survey { sample, has_hints: K::IS_GUESS && K::FOLDS && found.has_hints, ..*found };
    let is_sort = is_sort | !K::FOLDS;
    let (sample, is_numbered) = (&found.sample, u32::try_from(len).is_ok());
    let has_passes = is_sort | call.is_like_a_sort();
    // If no route suits, the slice is sorted whole: by its indices, or by the standard sort.
    let is_indexed = call.suits_index_sort(len, sample, shape);
    let whole = Route::Finish(if is_indexed { Finish::BY_INDICES } else { Finish::HandOver });
    if (has_passes || len < MIN_HASHED) && call.takes_quick_passes(len, found, is_sort) {
        return whole;
    }
    // A count or fold that is no longer open may have met a tail, which the sample misses again.
    let may_have_tail = sample.loners > 0 || from > From::Fold;
    let least_ranges = call.least_ranges(len, sample);
    let is_heavy = has_passes && may_have_tail && call.has_heavy_keys(len, sample, least_ranges);
    let suits_words = !is_heavy && call.suits_words(len, sample, is_sort);
    if K::FOLDS {
        let found = (found, shape, from);
        let verdicts = [has_passes, is_indexed, suits_words];
        if let Some(budget) = fold_budget::<K>(given, len, found, verdicts, least_ranges) {
            return Route::Fold(budget);
        }
    }
    if (shape.runs <= call.merged_runs(len, sample)) | !is_numbered | is_heavy | is_indexed {
        return whole;
    }

    let flip = match (suits_words, call.questions) {
        // A guess is slow to mend where many different numbers are equal.
        (true, Some(ask)) => {
            let flip = (ask.guess)(keys);
            let has_ties = ask.has_ties.filter(|_| flip.is_some() && len >= MIN_SEARCHED);
            flip.filter(|_| !has_ties.is_some_and(|ask| ask(keys, root(len), arena)))
        }
        (suits, _) => suits.then_some(0),
    };
    if flip.is_none() && !call.suits_splitters(len, sample, shape) {
        return whole;
    }
    let least_ranges = match least_ranges {
        _ if flip.is_none() => 2,
        0 if call.has_certain_words() => steep::least_ranges(keys),
        ranges => ranges,
    };
    Route::Finish(Finish::Ranges { flip, repeats: expected_repeats(len, sample), least_ranges })
}

/// The budget for a fold, if one suits.
#[inline(never)]
fn fold_budget<K: Kind>(
    given: &Call,
    len: usize,
    (found, shape, from): (&Survey, Shape, From),
    [has_passes, is_indexed, suits_words]: [bool; 3],
    least_ranges: u16,
) -> Option<Budget> {
    let (call, sample) = (&K::restate(given), &found.sample);
    let fits = (from <= From::Fold) & sample.fits(len, found.most);
    let is_hashed = call.is_hashed & fits;
    let gaps = call.gaps(len, found, suits_words);
    let gaps = if is_hashed { Gaps::NONE } else { gaps };
    let is_search = call.is_guess & !is_hashed & !found.has_hints;
    let is_beaten =
        is_search & (is_indexed & !call.is_argsort | has_passes & call.takes_cached_passes(len));
    let suits = (fits | (from <= From::Gaps) & !is_beaten & gaps.hold(sample.loners, sample.size))
        & ((sample.text_len <= MAX_HASHED_TEXT) | u32::try_from(len).is_err())
        & !(is_search & call.outruns_search(len, sample, shape, has_passes));
    suits.then(|| {
        let keys = match fits {
            true => [found.most, sample.expected()],
            false => [given.max_keys(len, Way::Search), sample.seen],
        };
        let mut budget = call.budget(len, found, least_ranges, keys).with_gaps(gaps);
        budget.shuns_fronts = is_search | !fits;
        budget
    })
}

/// Chooses a count or a skim, if one suits these plain numbers, or a hand-over if nothing can.
/// Otherwise it returns its sample.
fn choose_count<const IS_GUESS: bool, const IS_INTEGER: bool>(
    call: &Call,
    keys: &mut dyn Keys,
    from: From,
    shape: Shape,
    digests: &mut Vec<u64>,
    arena: &mut Arena,
) -> Result<Route, Sample> {
    let (len, most) = (keys.len(), call.max_keys(keys.len(), Way::Count));
    // The sample that chose a count would come out the same, with too few keys for a guess.
    if from == From::Finish && IS_GUESS && len < MIN_SHAPED {
        return Ok(Route::Finish(Finish::HandOver));
    }
    let mut sample = probe::sample_digests(keys, sample_size(most), digests);
    let is_doubled = IS_GUESS
        & (len >= MIN_SHAPED)
        & (sample.common_keys >= DOUBLED_COUNT_KEYS)
        & !sample.is_skewed();
    let most = (most << u8::from(is_doubled)).min(MAX_COUNTED);
    let may_count = matches!(from, From::Count | From::Skimmed);
    let fits = may_count && sample.fits(len, most.min(QUICK_COUNT_KEYS));
    let may_skim = from <= From::Skim && IS_INTEGER && !shape.has_runs;
    // A dominant value passes for runs, so this does not ask about them.
    let (is_open, values, share, route) = match IS_GUESS {
        true => {
            let hand_over = Route::Finish(Finish::HandOver);
            (len < QUICK_TAIL_LEN, QUICK_TAIL_VALUES, QUICK_TAIL_SHARE, hand_over)
        }
        false => {
            let sifts = IS_INTEGER && sift::is_available(call.size);
            (sifts, sift::MAX_HEAVY, SIFTED_SHARE, Route::Skim(From::Skimmed))
        }
    };
    if is_open & (from <= From::Skim) & sample.has_sparse_tail(values, share) {
        return Ok(route);
    }
    let is_top_heavy = sample.frequent >= sample.size / (2 * SKIMMED_SHARE);
    let [least, most_few] = SKEWED_COUNT_KEYS;
    let few = if fits { (most / SKEWED_COUNT_SHARE).clamp(least, most_few) } else { 0 };
    if may_skim && is_top_heavy && sample.keys > few / 2 {
        let size = SKIM_SAMPLE.min(len / SKIM_STRIDE);
        if size > sample.size {
            sample = probe::sample_digests(keys, size, digests);
        }
        if sample.keys > few && sample.frequent >= sample.size / SKIMMED_SHARE {
            return Ok(Route::Skim(From::Finish));
        }
    }
    let budget = if fits {
        let is_skim_quick = may_skim && sample.common_keys < SKIM_COMMON_KEYS;
        let most = if is_skim_quick { most.min(least.max(len / SKIM_REPEATS)) } else { most };
        // Under a comparator only a hand-over could follow, so values that repeat are worth finishing.
        let doublings = u8::from(IS_GUESS);
        let halvings = if may_skim { TAIL_HALVINGS } else { doublings };
        Budget::new(most << doublings, sample.expected(), false).wary_of_tails(halvings)
    } else if may_count
        && len >= MIN_SHAPED
        && probe::has_stretches(keys, call.min_stretch(len, shape, true))
    {
        // A sample sees each stretch at most once, so it took these for more values than they are.
        Budget::new(MAX_COUNTED, most, false)
    } else if from == From::Skimmed && len >= count::LONG {
        // Uneven values may be few after all, and only a count would keep the promise on their memory.
        Budget::new(FEW_KEYS, FEW_KEYS, false)
    } else {
        return Err(sample);
    };
    // A count is in vain if different values are equal. A sample can miss that among many values,
    // but it is unlikely in an order that follows them.
    let has_ties = call.questions.filter(|_| IS_GUESS).is_some_and(|ask| {
        sample.keys > UNORDERED_COUNT_KEYS && (ask.guess)(keys).is_none()
            || ask.has_ties.is_some_and(|ask| ask(keys, sample.seen.max(MIN_TIES_SAMPLE), arena))
    });
    let strays = Strays::new(len, budget.expected_keys(), sample.common_keys, may_skim);
    Ok(if has_ties { Route::Finish(Finish::HandOver) } else { Route::Count(budget, strays) })
}

/// Decides whether to fold `len` elements whose keys may be computed only once, and in order.
///
/// `keys` are the first few. `None` asks for twice as many, and `seen` keeps how many differ from one call to the next.
pub fn choose_cached(
    call: Call,
    keys: &mut dyn Keys,
    len: usize,
    seen: &mut usize,
    digests: &mut Vec<u64>,
    arena: &mut Arena,
) -> Option<Option<Budget>> {
    // A fold spares the keys' memory, so even small ones are worth a search.
    let call = Call { size: call.size.max(SEARCH_MIN_SIZE), is_thrifty: true, ..call };
    let known = keys.len();
    // This is further than random keys need, in case they come round in a cycle.
    let is_last_look = 2 * known > (len / 32).min(8 * len.isqrt());
    // Sorted input is not folded, unless its runs of equal keys are very long. Keys that fall are distinct.
    let may_repeat = match keys.run_end(0..known, false) {
        1 => keys.run_end(0..known, true) < known,
        end => end < known || is_last_look && !keys.is_less(0, known - 1),
    };
    if may_repeat {
        // A fold of cached keys is costly to give up, so it needs better evidence than others.
        let Survey { sample, most, has_hints } =
            survey(&call, keys, len, Some(known), digests, arena);
        let has_seen_most = sample.loners <= known / CACHED_LONER_SHARE;
        // Loners promise no more keys if they only came first.
        let has_settled = sample.seen <= FEW_KEYS.min(*seen + *seen / SETTLED_GROWTH);
        *seen = sample.seen;
        if has_seen_most | is_last_look & (has_settled | (sample.keys <= most / 2)) {
            return Some(Some(Budget::new(most, sample.keys, has_hints)));
        }
    }
    is_last_look.then_some(None)
}

#[cfg(all(test, not(any(hopsort_tiny_thresholds, miri))))]
mod tests;
