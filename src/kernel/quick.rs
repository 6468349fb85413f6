//! The index sort: a stable quicksort of indices by asking the order. Parts with many keys are inserted in
//! [`rounds`], and other short ones merged.
//!
//! A partition sets equal keys aside, and keeps a long slice's questions local. Insertion asks the fewest, and each
//! is the quickest. Merges take the same time whatever the keys are.

use bumpalo::Bump;

use super::rounds;
use crate::arena::zeros;
use crate::lean::{At, divide, keep_rolled, split};
use crate::look::{Keys, extend_run, jittered};
use crate::tuning::or_tiny;

/// The longest part that is merged, and the same where keys repeat, which merges gain nothing from.
pub const MERGED_LEN: usize = or_tiny(128, 16);
const TIED_LEN: usize = or_tiny(24, 6);
const _: () = assert!(MERGED_LEN > rounds::FIRST_LEN);

/// Keys are taken to repeat while the last few samples have had this many sixteenths of a tie each, and to be
/// distinct below the second number.
const TIED: usize = 12;
const UNTIED: usize = 4;

/// Keys drift if no more than one in so many of a sample's pairs goes against the rest.
const DRIFT_SHARE: usize = 6;

/// So many picks of a run are asked about one by one, and then so many at a time.
const ASKED_SINGLY: usize = or_tiny(8, 3);
const ASKED_TOGETHER: usize = or_tiny(64, 4);

/// The most `u32` that a sort of so many picks takes from its arena.
pub fn room(len: usize) -> usize {
    len + rounds::room(len.min(rounds::MAX_LEN))
}

/// Sorts `picks`, which begin in the order of the input, stably. `spare` has room for as many. Nothing is inserted
/// without an `arena`.
///
/// If it returns `true` it has only rearranged them. `false` means that the order is inconsistent, or that
/// the pivots were poor for twice as many levels as a sort should take.
pub fn sort(
    keys: &mut dyn Keys,
    picks: &mut [u32],
    spare: &mut [u32],
    arena: Option<&Bump>,
) -> bool {
    let levels = 2 * (picks.len() | 1).ilog2();
    Quick { keys, spare, ties: 0, room: &mut [] }.sort(picks, None, levels, arena)
}

struct Quick<'a> {
    keys: &'a mut dyn Keys,
    spare: &'a mut [u32],
    /// A running mean of the ties in the pivots' samples, in sixteenths.
    ties: usize,
    /// For insertions. Clearing it would be a noticeable part of a sort of few keys, so the first one does.
    room: &'a mut [u32],
}

impl<'a> Quick<'a> {
    /// None of `picks` is less than any `floor`.
    fn sort(
        &mut self,
        mut picks: &mut [u32],
        mut floor: Option<u32>,
        mut levels: u32,
        mut arena: Option<&'a Bump>,
    ) -> bool {
        while !settle_run(self.keys, picks, self.spare) {
            let (Self { keys, spare, ties, room }, len) = (&mut *self, picks.len());
            if len <= if *ties < TIED { MERGED_LEN } else { TIED_LEN } {
                return keys.merge(picks, spare);
            }
            let Some(sample) = sample(*keys, picks, spare).filter(|_| levels > 0) else {
                return false;
            };
            levels -= 1;
            // The first ties count double, so that a short slice heeds them in time.
            *ties = if *ties == 0 { 8 * sample.ties } else { (3 * *ties + 16 * sample.ties) / 4 };
            // If this drifts or gives up, so would most of its parts.
            if let Some(arena) = arena.take_if(|_| *ties < UNTIED && len <= rounds::MAX_LEN)
                && !drifts(&spare[At(..sample.size)])
            {
                if room.is_empty() {
                    *room = zeros(arena, rounds::room(spare.len().min(rounds::MAX_LEN)));
                }
                if rounds::sort(*keys, picks, spare, room) {
                    return true;
                }
            }
            let pivot = picks[At(sample.median)];
            // If the pivot equals the floor, so does all that is no greater, which then needs no sorting.
            let is_least = floor.is_some_and(|floor| !keys.is_less(floor as usize, pivot as usize));
            let firsts = keys.partition(picks, spare, sample.median, is_least);
            let (firsts, rest) = split(picks, firsts);
            rest.copy_from_slice(&spare[At(len - rest.len()..len)]);
            rest.reverse();
            if !is_least && !self.sort(firsts, floor, levels, arena) {
                return false;
            }
            (picks, floor) = (rest, (!is_least).then_some(pivot));
        }
        true
    }
}

/// Whether `picks` are one run, which this leaves ascending. They often are where keys have several columns, and
/// the input is in the order of a later one. Any others are mostly refused within three questions.
#[inline(always)]
fn settle_run(keys: &mut dyn Keys, picks: &mut [u32], spare: &mut [u32]) -> bool {
    let mut is_less = |&a: &u32, &b: &u32| keys.is_less(a as usize, b as usize);
    let [first, second, ..] = &*picks else { return true };
    let falls = is_less(second, first);
    let front = &picks[At(..picks.len().min(ASKED_SINGLY))];
    let is_run = extend_run(front, 2, falls, is_less) == front.len()
        && goes_on(keys, &picks[At(front.len() - 1..)], falls, spare);
    if is_run & falls {
        picks.reverse();
    }
    is_run
}

/// Whether `picks` ascend, or strictly descend if the run `falls`. A block of steps takes half as long as a call for each.
#[inline(always)]
fn goes_on(keys: &mut dyn Keys, mut picks: &[u32], falls: bool, spare: &mut [u32]) -> bool {
    while let steps @ 1.. = picks.len().saturating_sub(1).min(ASKED_TOGETHER) {
        let pairs = &mut spare[At(..steps)];
        (0..).zip(&mut *pairs).for_each(|(at, pair)| *pair = (at + 1) << 16 | at);
        keys.find_greater(picks, pairs);
        let wrong =
            (u32::from(!falls)..).zip(&*pairs).fold(0, |wrong, (at, greater)| wrong | at ^ greater);
        if wrong > 0 {
            return false;
        }
        picks = &picks[steps..];
    }
    true
}

struct Sample {
    size: usize,
    /// Where among all the picks its median is.
    median: usize,
    ties: usize,
}

/// Sorts a sample of `picks` at the front of `spare`.
#[inline(always)]
fn sample(keys: &mut dyn Keys, picks: &[u32], spare: &mut [u32]) -> Option<Sample> {
    // Odd, from 3 up, and 11 for a thousand picks.
    let size = (2 * picks.len().ilog2() as usize).max(10) - 7;
    let (stride, (sample, spare)) = (divide(picks.len(), size), split(spare, size));
    let place = |part: usize| jittered(part, stride);
    for (part, pick) in sample.iter_mut().enumerate() {
        *pick = picks[At(place(part))];
        keep_rolled();
    }
    let ties = ties(keys, sample, spare)?;
    let median = sample[At(size / 2)];
    let earlier = sample.iter().inspect(|_| keep_rolled()).filter(|&&pick| pick < median).count();
    Some(Sample { size, median: place(earlier), ties })
}

/// Whether the keys of a sorted `sample` mostly rise or mostly fall through the input. The first would then be a poor
/// guide to the later ones.
#[inline(always)]
fn drifts(mut sample: &[u32]) -> bool {
    let (pairs, mut rising) = (sample.len() * (sample.len() - 1) / 2, 0);
    while let [least, others @ ..] = sample {
        rising += others.iter().inspect(|_| keep_rolled()).filter(|&other| least < other).count();
        sample = others;
    }
    rising.min(pairs - rising) * DRIFT_SHARE <= pairs
}

/// Sorts a `sample` of two or more, and counts its equal neighbours. `None` means that the order is
/// inconsistent.
#[inline(never)]
pub fn ties(keys: &mut dyn Keys, sample: &mut [u32], spare: &mut [u32]) -> Option<usize> {
    keys.merge(sample, spare).then(|| {
        sample.windows(2).filter(|pair| !keys.is_less(pair[0] as usize, pair[1] as usize)).count()
    })
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};
    use core::cmp::Ordering;

    use super::*;
    use crate::look::{Itself, Look};
    use crate::order::By;

    type Row = [u32; 6];

    /// The order that is found for rows which hold their indices, if one is, and the calls for each row.
    fn sorted(
        len: usize,
        mut compare: impl FnMut(usize, usize) -> Ordering,
    ) -> (Option<Vec<u32>>, f64) {
        let (mut picks, mut calls): (Vec<u32>, u32) = ((0..len as u32).collect(), 0);
        let v: Vec<Row> = picks.iter().map(|&at| [at; _]).collect();
        let order =
            &mut By::new(|a: &Row, b: &Row| (calls += 1, compare(a[0] as usize, b[0] as usize)).1);
        let keys = &mut Look::new(&v, Itself, order);
        let is_sorted = sort(keys, &mut picks, &mut vec![0; len], Some(&Bump::new()));
        (is_sorted.then_some(picks), f64::from(calls) / len as f64)
    }

    fn calls_each(len: usize, k: u32) -> f64 {
        calls_with_second(len, k, |_| 0)
    }

    /// The same where a `second` column follows from the index.
    fn calls_with_second(len: usize, k: u32, second: fn(isize) -> isize) -> f64 {
        let mut rng = fastrand::Rng::with_seed(len as u64);
        let keys: Vec<_> = (0..len as isize).map(|at| (rng.u32(..k), second(at))).collect();
        let mut expected: Vec<u32> = (0..len as u32).collect();
        expected.sort_by_key(|&at| keys[at as usize]);
        let (found, calls) = sorted(len, |a, b| keys[a].cmp(&keys[b]));
        assert_eq!(found, Some(expected), "{len} rows, {k} keys");
        calls
    }

    #[test]
    fn any_length_and_number_of_keys_agrees_with_the_standard_sort() {
        for (len, k) in itertools::iproduct!(1..3 * MERGED_LEN, [1, 2, 9, 70, u32::MAX]) {
            calls_each(len, k);
        }
    }

    #[test]
    fn a_part_that_falls_with_a_tie_is_not_turned_round() {
        for (len, k) in itertools::iproduct!(1..3 * MERGED_LEN, [1, 2]) {
            calls_with_second(len, k, |at| -at / 2);
            calls_with_second(len, k, |at| -at.min(MERGED_LEN as isize));
        }
    }

    #[test]
    #[cfg(not(any(hopsort_tiny_thresholds, miri)))]
    fn a_second_column_that_is_in_order_is_not_sorted() {
        for second in [|at| at, |at: isize| -at] {
            let calls = calls_with_second(8000, 4, second);
            assert!(calls < 7.0, "{calls}");
        }
    }

    #[test]
    #[cfg(not(any(hopsort_tiny_thresholds, miri)))]
    fn the_calls_follow_the_number_of_keys() {
        for (k, most) in [(1, 2.1), (8, 5.3), (200, 10.5), (u32::MAX, 12.4)] {
            let calls = calls_each(8000, k);
            assert!(calls < most, "{k} keys: {calls}");
        }
    }

    #[test]
    fn a_run_may_end_at_any_step() {
        let len = ASKED_SINGLY + 2 * ASKED_TOGETHER + 2;
        for (end, falls) in itertools::iproduct!(1..=len, [false, true]) {
            // A tie ends a falling run, and a rising one has many.
            let key = |at: usize| match (falls, at == end) {
                (false, false) => 1 + at / 2,
                (false, true) => 0,
                (true, is_end) => len - at + usize::from(is_end),
            };
            let (found, calls) = sorted(len, |a, b| key(a).cmp(&key(b)));
            let expected =
                itertools::Itertools::sorted_by_key(0..len as u32, |&at| key(at as usize));
            assert!(expected.eq(found.unwrap()) && (calls < 1.0) == (end == len), "{end}, {falls}");
        }
    }

    #[test]
    fn only_a_sample_that_is_nearly_in_order_drifts() {
        assert!(drifts(&[2, 1, 3, 5, 4, 6, 7, 9, 8]) && drifts(&[9, 7, 8, 6, 5, 3, 4, 2, 1]));
        assert!(!drifts(&[4, 1, 8, 3, 5, 9, 2, 7, 6]) && !drifts(&[1, 3, 5, 7, 9, 2, 4, 6, 8]));
    }

    /// After M. D. McIlroy, "A Killer Adversary for Quicksort": a key gets its value as late as it can.
    #[test]
    fn pivots_that_are_always_poor_are_given_up() {
        let len = or_tiny(8000, 500);
        let (mut keys, mut next, mut suspect) = (vec![len; len], 0, 0);
        // These stay at the front of the longest part, which would otherwise be made a run.
        keys[..3].copy_from_slice(&[len + 2, len + 1, len + 3]);
        let (found, calls) = sorted(len, |a, b| {
            if keys[a] == len && keys[b] == len {
                (keys[if a == suspect { a } else { b }], next) = (next, next + 1);
            }
            suspect = [a, b].into_iter().find(|&at| keys[at] == len).unwrap_or(suspect);
            keys[a].cmp(&keys[b])
        });
        assert!(found.is_none() && calls < 2.0 * (len as f64).log2() + 1.0, "{calls}");
    }

    #[test]
    fn an_order_that_is_sometimes_wrong_rearranges_or_is_refused() {
        let (mut rng, mut refused) = (fastrand::Rng::with_seed(1), 0);
        let (rounds, len) = (or_tiny(200, 40), 4 * MERGED_LEN);
        for _ in 0..rounds {
            let keys: Vec<u8> = (0..len).map(|_| rng.u8(..40)).collect();
            let compare = |a: usize, b: usize| match rng.usize(..2 * len) {
                0 => keys[b].cmp(&keys[a]),
                _ => keys[a].cmp(&keys[b]),
            };
            match sorted(len, compare).0 {
                Some(picks) => assert!(itertools::sorted(picks).eq(0..len as u32)),
                None => refused += 1,
            }
        }
        assert!((1..rounds).contains(&refused), "{refused}");
    }
}
