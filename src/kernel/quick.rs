//! The index sort: a stable quicksort of indices by asking the order, whose short parts are merged.
//!
//! A partition is the quicker for each question, and sets equal keys aside. Merges ask fewer questions
//! and need no pivots.

use crate::lean::{At, divide, keep_rolled, split};
use crate::look::{Keys, extend_run};
use crate::tuning::or_tiny;

/// The longest part that is merged, and the same where keys repeat, which merges gain nothing from.
pub const MERGED_LEN: usize = or_tiny(128, 16);
const TIED_LEN: usize = or_tiny(24, 6);

/// Keys are taken to repeat while the last few samples have had this many sixteenths of a tie each.
const TIED: usize = 12;

/// Sorts `picks`, which begin in the order of the input, stably. `spare` has room for as many.
///
/// If it returns `true` it has only rearranged them. `false` means that the order is inconsistent, or that
/// the pivots were poor for twice as many levels as a sort should take.
pub fn sort(keys: &mut dyn Keys, picks: &mut [u32], spare: &mut [u32]) -> bool {
    let levels = 2 * (picks.len() | 1).ilog2();
    Quick { keys, spare, ties: 0 }.sort(picks, None, levels)
}

struct Quick<'a> {
    keys: &'a mut dyn Keys,
    spare: &'a mut [u32],
    /// A running mean of the ties in the pivots' samples, in sixteenths.
    ties: usize,
}

impl Quick<'_> {
    /// None of `picks` is less than any `floor`.
    fn sort(&mut self, mut picks: &mut [u32], mut floor: Option<u32>, mut levels: u32) -> bool {
        while !settle_run(self.keys, picks) {
            let Self { keys, spare, ties } = self;
            if picks.len() <= if *ties < TIED { MERGED_LEN } else { TIED_LEN } {
                return keys.merge(picks, spare);
            }
            let Some((at, found)) = pivot(*keys, picks, spare).filter(|_| levels > 0) else {
                return false;
            };
            levels -= 1;
            // The first ties count double, so that a short slice heeds them in time.
            *ties = if *ties == 0 { 8 * found } else { (3 * *ties + 16 * found) / 4 };
            let (len, pivot) = (picks.len(), picks[At(at)]);
            // If the pivot equals the floor, so does all that is no greater, which then needs no sorting.
            let is_least = floor.is_some_and(|floor| !keys.is_less(floor as usize, pivot as usize));
            let firsts = keys.partition(picks, spare, at, is_least);
            let (firsts, rest) = split(picks, firsts);
            rest.copy_from_slice(&spare[At(len - rest.len()..len)]);
            rest.reverse();
            if !is_least && !self.sort(firsts, floor, levels) {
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
fn settle_run(keys: &mut dyn Keys, picks: &mut [u32]) -> bool {
    let mut is_less = |&a: &u32, &b: &u32| keys.is_less(a as usize, b as usize);
    let [first, second, ..] = &*picks else { return true };
    let falls = is_less(second, first);
    let is_run = extend_run(picks, 2, falls, is_less) == picks.len();
    if is_run & falls {
        picks.reverse();
    }
    is_run
}

/// Where in `picks` the median of a sample is, and how many ties that has.
#[inline(always)]
fn pivot(keys: &mut dyn Keys, picks: &[u32], spare: &mut [u32]) -> Option<(usize, usize)> {
    // Odd, from 3 up, and 11 for a thousand picks.
    let size = (2 * picks.len().ilog2() as usize).max(10) - 7;
    let (stride, (sample, spare)) = (divide(picks.len(), size), split(spare, size));
    for (part, pick) in sample.iter_mut().enumerate() {
        *pick = picks[At(part * stride + stride / 2)];
        keep_rolled();
    }
    let ties = ties(keys, sample, spare)?;
    let median = sample[At(size / 2)];
    let earlier = sample.iter().inspect(|_| keep_rolled()).filter(|&&pick| pick < median).count();
    Some((earlier * stride + stride / 2, ties))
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
        let is_sorted = sort(&mut Look::new(&v, Itself, order), &mut picks, &mut vec![0; len]);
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
        for (k, most) in [(1, 2.1), (8, 5.3), (200, 10.5), (u32::MAX, 13.3)] {
            let calls = calls_each(8000, k);
            assert!(calls < most, "{k} keys: {calls}");
        }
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
