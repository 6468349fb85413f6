//! Looks at a few elements, spread over the slice, to learn what a sort is facing.

use alloc::vec::Vec;
use core::hint::black_box;

use crate::arena::Arena;
use crate::fold::budget::Census;
use crate::kernel::sort_words;
use crate::lean::{counted, divide, float, keep_rolled, pad, rolled};
use crate::list::{List, Merge};
use crate::look::{Keys, positions, scattered, shown_order};
use crate::print::MULTIPLIER;
use crate::tuning::or_tiny;

/// Places at which to look for a run.
const WINDOWS: usize = 8;

/// Distant elements that are compared to count the runs.
const POINTS: usize = 64;

/// Elements of a short slice that tell whether it has only a handful of keys.
const GLANCED: usize = 16;

/// Whether a short slice of at least 16 elements seems to have a long run. A sorted one takes the
/// standard sort a single pass, so this asks only whether a few steps from some start are a run.
#[inline(always)]
pub fn has_run(len: usize, mut is_run: impl FnMut(usize, usize) -> bool) -> bool {
    // Off the middle, where two sorted halves would meet.
    let (mut start, steps) = (len / 2 + len / 32, (3 + len / 64).min(16));
    loop {
        if is_run(start, steps) {
            return true;
        } else if len < 128 || start < len / 2 {
            return false;
        }
        start -= len / 8 + len / 64;
    }
}

/// The same through `keys`.
#[inline(never)]
pub fn keys_have_run(keys: &mut dyn Keys) -> bool {
    has_run(keys.len(), |start, steps| direction_at(keys, start, steps).is_some())
}

/// Whether each of so many `steps`, at least two, `falls`, if they all go the same way.
#[inline(always)]
pub fn direction(steps: usize, mut falls: impl FnMut(usize) -> bool) -> Option<bool> {
    let first = falls(0);
    (1..steps).all(|at| falls(at) == first).then_some(first)
}

/// [`Sample::common_keys`] for a short slice of words. With few of those a whole sort takes about a
/// microsecond, so this is inlined and sets nothing up. It is also written out, if slices
/// `may_be_tiny`.
#[inline(always)]
pub fn common_words(len: usize, may_be_tiny: bool, mut word: impl FnMut(usize) -> u64) -> f32 {
    let mut digests = [0; GLANCED];
    let parts = if may_be_tiny { 0..GLANCED } else { rolled(GLANCED) };
    for (part, digest) in parts.zip(&mut digests) {
        let word = word(part * (len - 1) / GLANCED + part % 2);
        *digest = (word.wrapping_mul(MULTIPLIER) >> 48) as u16;
    }
    (GLANCED * (GLANCED - 1)) as f32 / f32::from(equal_pairs(&digests))
}

/// Counts each pair twice.
#[inline(never)]
fn equal_pairs(digests: &[u16; GLANCED]) -> u16 {
    let (twice, mut equals) = ([*digests; 2], [0; GLANCED]);
    for (turned, _) in twice.as_flattened()[1..].windows(GLANCED).zip(rolled(GLANCED - 1)) {
        (0..GLANCED).for_each(|at| equals[at] += u16::from(digests[at] == turned[at]));
        keep_rolled();
    }
    equals.iter().sum()
}

/// How much order the input already has.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// Whether there are some runs, which may be long.
    pub has_runs: bool,
    /// If there are runs everywhere, about how many: at most `POINTS`, and about half of that if they
    /// are many. If not, `usize::MAX`.
    pub runs: usize,
}

impl Shape {
    pub const RANDOM: Self = Self { has_runs: false, runs: usize::MAX };
}

/// Finds the shape of a slice of at least 128 elements.
pub fn shape(keys: &mut dyn Keys) -> Shape {
    // Long enough that skewed or clustered keys rarely pass for a run, and short enough to add
    // about two percent to the sort of a sorted slice.
    let len = keys.len();
    let window = (len / 2048).clamp(5, 256);
    let len = len - window;
    let mut unbroken = 0;
    // With a constant, the optimiser would write the loop out.
    for start in positions(len, black_box(WINDOWS)) {
        unbroken += usize::from(direction_at(keys, start, window).is_some());
    }
    if unbroken < WINDOWS - 2 {
        return Shape { has_runs: unbroken > 1, ..Shape::RANDOM };
    }

    // A few points may settle it.
    let is_one_run = len < 1024 * POINTS && runs(keys, len, WINDOWS) == 1;
    let runs = if is_one_run { 1 } else { runs(keys, len, POINTS) };
    Shape { has_runs: true, runs }
}

/// Whether the `steps` elements after `start` fall, if they are a run.
#[inline(never)]
pub fn direction_at(keys: &mut dyn Keys, start: usize, steps: usize) -> Option<bool> {
    direction(steps, |at| keys.is_less(start + at + 1, start + at))
}

/// The runs among so many `points`, each of which goes the way of its own next step. One run that leaves only
/// a short head or tail counts as two.
#[inline(never)]
fn runs(keys: &mut dyn Keys, len: usize, points: usize) -> usize {
    let (mut runs, mut run, mut longest, mut last) = (0, 0, 0, None);
    for at in positions(len, points) {
        let falls = keys.is_less(at + 1, at);
        let goes_on = last
            .replace((at, falls))
            .is_some_and(|(last, fell)| fell == falls && keys.is_less(at, last) == falls);
        (runs, run) = if goes_on { (runs, run + 1) } else { (runs + 1, 1) };
        longest = longest.max(run);
    }
    if longest >= points - points / 6 { runs.min(2) } else { runs }
}

/// Whether neighbours are so often equal that stretches have about `min_len` elements or more.
pub fn has_stretches(keys: &mut dyn Keys, min_len: usize) -> bool {
    const PAIRS: usize = or_tiny(256, 16);
    let mut unequal = 0;
    // Most input is refused after a few pairs.
    for (tried, at) in positions(keys.len() - 1, PAIRS).enumerate() {
        unequal += usize::from(keys.compare(at, at + 1).is_ne());
        if unequal > 3 + divide(2 * tried, min_len) {
            return false;
        }
    }
    unequal * min_len <= PAIRS + PAIRS / 4
}

/// What a sample of the keys showed.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The estimated number of distinct keys in the whole input.
    pub keys: usize,
    /// How many elements were sampled.
    pub size: usize,
    /// How many distinct keys they have.
    pub seen: usize,
    /// How many of the sampled elements have a key that no other of them has.
    pub loners: usize,
    /// How many have a key that at least three have.
    pub frequent: usize,
    /// How many equally frequent keys would repeat as often. It is near 1 if one key dominates.
    pub common_keys: f32,
    /// The mean length of the keys' text.
    pub text_len: usize,
}

impl Sample {
    pub const DISTINCT: Self = Self {
        keys: usize::MAX,
        size: 0,
        seen: 0,
        loners: usize::MAX,
        frequent: 0,
        common_keys: f32::INFINITY,
        text_len: 0,
    };

    /// Whether `len` elements are likely to have at most `most` keys.
    ///
    /// The estimate is too low where a few keys are common and the rest seldom repeat. Unless it is
    /// so low that a wrong try would end early, each loner is then taken for as many keys as elements.
    pub fn fits(&self, len: usize, most: usize) -> bool {
        const FAR: usize = 8;
        // Several keys that are seen once, and none that is seen twice, set no bound on their number.
        let is_unbounded = self.has_tail() && !self.has_pairs();
        let is_uneven = self.keys / FAR > self.loners.max(self.common_keys as u32 as usize);
        let has_long_tail = (is_unbounded || is_uneven) && self.keys > most / FAR;
        self.keys <= most
            && !(has_long_tail && self.loners.saturating_mul(divide(len, self.size.max(1))) > most)
    }

    /// Whether several keys were seen only once.
    #[inline(always)]
    pub fn has_tail(&self) -> bool {
        self.loners > 2
    }

    /// Whether those are over a quarter of it. Such a tail is slow to search for, and to finish in gaps.
    #[inline(always)]
    pub fn has_thick_tail(&self) -> bool {
        self.loners > self.size / 4
    }

    /// Whether it has such a tail, and over twice as many keys as common ones.
    #[inline(always)]
    pub fn is_skewed(&self) -> bool {
        self.has_thick_tail() & (self.common_keys < (self.keys / 2) as u32 as f32)
    }

    /// Whether at `most` so many keys repeat, and the others are more than one element in `share`, but no
    /// thick tail. Those must be many keys, and so seldom be seen twice.
    #[inline(always)]
    pub fn has_sparse_tail(&self, most: usize, share: usize) -> bool {
        const LONERS_A_PAIR: usize = 32;
        let pairs = (self.size - self.frequent - self.loners) / 2;
        (self.seen - self.loners - pairs <= most)
            & (self.loners * share > self.size)
            & (self.loners > LONERS_A_PAIR * pairs)
            & !self.has_thick_tail()
    }

    /// The same with the `common_keys` of those that are not frequent, if at `most` so many are.
    #[inline(always)]
    pub fn without_frequent(self, most: usize) -> Self {
        if self.frequent == 0 || self.frequent > most {
            return self;
        }
        let others = (self.size - self.frequent) as u64;
        Self {
            common_keys: float(others * (others - 1)) / float(others - self.loners as u64),
            ..self
        }
    }

    /// Whether any key was seen just twice.
    #[inline(always)]
    pub fn has_pairs(&self) -> bool {
        self.frequent.wrapping_add(self.loners) != self.size
    }

    /// The keys that a count or a fold should expect. If most elements have frequent ones, the others
    /// are no cycle, and an early look tells whether they are a long tail.
    #[inline(always)]
    pub fn expected(&self) -> usize {
        if self.frequent > self.size / 2 { self.seen } else { self.keys }
    }

    fn of(counts: impl Iterator<Item = usize>) -> Self {
        let (mut size, mut seen, mut frequent, mut equal_pairs) = (0, 0, 0, 0_u64);
        let Census { keys, loners } = Census::of(counts.inspect(|&count| {
            (size, seen) = (size + count, seen + 1);
            frequent += if count >= 3 { count } else { 0 };
            equal_pairs += count as u64 * (count as u64 - 1);
        }));
        let common_keys = float(size as u64 * (size as u64 - 1)) / float(equal_pairs);
        Self { keys, size, seen, loners, frequent, common_keys, text_len: 0 }
    }
}

/// Samples `size` keys by their digests, and leaves those sorted in `digests`.
pub fn sample_digests(keys: &mut dyn Keys, size: usize, digests: &mut Vec<u64>) -> Sample {
    let mut text_len = 0_usize;
    digests.clear();
    pad(digests, size, 0);
    for (digest, at) in digests.iter_mut().zip(scattered(keys.len(), size)) {
        let len;
        (*digest, len) = keys.digest(at);
        text_len = text_len.saturating_add(len);
    }
    sort_words(digests);
    let sample = Sample::of(counted(digests).map(|(_, count)| count));
    Sample { text_len: divide(text_len, size), ..sample }
}

/// A probe that takes a sample of the given size.
type Sampler<R> = fn(&mut dyn Keys, usize, &mut Arena) -> R;

/// The probes that only a guessed view needs. Other calls do not link them.
#[derive(Debug)]
pub struct Questions {
    /// Whether ties would make the guess fail. Plain text has no such probe.
    pub has_ties: Option<Sampler<bool>>,
    pub guess: fn(&mut dyn Keys) -> Option<u64>,
}

pub static WORD_QUESTIONS: Questions = Questions { has_ties: Some(has_ties), guess };
pub static TEXT_QUESTIONS: Questions = Questions { has_ties: None, guess };

/// The same for those that only a fold by search needs.
#[derive(Debug)]
pub struct SearchQuestions {
    pub sample_order: Sampler<Sample>,
    pub has_hints: fn(&mut dyn Keys, usize) -> bool,
}

pub static SEARCH_QUESTIONS: SearchQuestions = SearchQuestions { sample_order, has_hints };

/// One field of a pair is no hint.
pub static PAIR_QUESTIONS: SearchQuestions =
    SearchQuestions { sample_order, has_hints: |_, _| false };

/// Samples `size` keys by sorting them.
fn sample_order(keys: &mut dyn Keys, size: usize, arena: &mut Arena) -> Sample {
    Sample::of(sorted_sample(keys, size, arena).segment_lens())
}

#[inline(always)]
fn sorted_sample<'a>(keys: &mut dyn Keys, size: usize, arena: &'a mut Arena) -> List<'a> {
    let mut list = List::sample(keys, size, arena);
    list.sort_all(Merge::Hop, keys);
    list
}

/// Whether `size` sampled elements show more than one pair of different digests to be equal keys.
fn has_ties(keys: &mut dyn Keys, size: usize, arena: &mut Arena) -> bool {
    let (mut last, mut first_tie) = (None, None);
    sorted_sample(keys, size, arena).walk().any(|(_, node, ends_segment)| {
        let (digest, _) = keys.digest(node.first);
        let tie = last.filter(|&last| last != digest).map(|last: u64| last.wrapping_add(digest));
        last = (!ends_segment).then_some(digest);
        tie.is_some_and(|tie| *first_tie.get_or_insert(tie) != tie)
    })
}

/// Whether sampled elements that have the same digest are equal, all but a few.
fn has_hints(keys: &mut dyn Keys, size: usize) -> bool {
    let (mut seen, mut wrong) = ([(0, usize::MAX); 64], 0);
    scattered(keys.len(), size).enumerate().all(|(tried, at)| {
        let (digest, _) = keys.digest(at);
        let slot = &mut seen[digest as usize % 64];
        let (last_digest, last) = core::mem::replace(slot, (digest, at));
        let is_repeat = last != usize::MAX && last_digest == digest;
        wrong += usize::from(is_repeat && keys.compare(last, at).is_ne());
        wrong <= tried / 32
    })
}

/// Samples a few keys of a short slice, which tells only whether some are common.
#[inline(always)]
pub fn glance(keys: &mut dyn Keys) -> Sample {
    let (len, mut seen) = (keys.len(), [[0; 2]; 32]);
    keys.prefetch_text(&[], u64::MAX, 0);
    // Guessed numbers need more keys to pay than anything else does, which takes longer to see.
    let most = if keys.sight().is_guess { 3 * GLANCED } else { GLANCED };
    let (size, mut equal_pairs, mut text_len) = ((len / 24).clamp(6, most), 0, 0_usize);
    let stride = divide(len, size);
    for at in (0..size).map(|part| part * stride + part % 2) {
        let (digest, len) = keys.digest(at);
        let [last, count] = &mut seen[(digest.wrapping_mul(MULTIPLIER) >> 59) as usize];
        let earlier = if *last == digest { *count } else { 0 };
        (*last, *count) = (digest, earlier + 1);
        equal_pairs += earlier;
        text_len = text_len.saturating_add(len);
    }
    let common_keys = float((size * (size - 1) / 2) as u64) / float(equal_pairs);
    Sample { common_keys, text_len: divide(text_len, size), ..Sample::DISTINCT }
}

/// Guesses whether the order follows its view or the reverse, and returns the flip that makes the
/// view follow it. `None` means neither.
pub fn guess(keys: &mut dyn Keys) -> Option<u64> {
    let len = keys.len();
    let pairs = (len / 16).clamp(8, 64);
    let (mut follows, stride) = (None, divide(len / 2, pairs));
    for at in (0..pairs).map(|pair| pair * stride) {
        let shown = shown_order(keys, [at as u32, (at + len / 2) as u32]);
        if shown.is_ne() {
            let order = keys.compare(at, at + len / 2);
            let agrees = order == shown;
            if order.is_eq() || *follows.get_or_insert(agrees) != agrees {
                return None;
            }
        }
    }
    follows.map(|follows| if follows { 0 } else { u64::MAX })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loners_without_any_pair_are_taken_for_a_long_tail() {
        let fits = |counts: &[usize], most| Sample::of(counts.iter().copied()).fits(2100, most);
        assert!(!fits(&[20, 21, 1, 1, 1, 1], 65) && fits(&[20, 21, 1, 1, 1, 1], 200));
        assert!(fits(&[20, 19, 2, 1, 1, 1, 1], 65) && fits(&[20, 23, 1, 1], 40));
    }
}
