//! Which counter takes a slice, and when a count gives up.

use alloc::vec::Vec;

use super::*;
use crate::order::Natural;
use crate::print::{MULTIPLIER, hash_of};

/// How a count went.
#[derive(Debug, PartialEq, Eq)]
struct Counted {
    /// What `count` returned.
    done: usize,
    /// How many elements the table took.
    by_table: usize,
    /// How many entries the tally had.
    listed: usize,
}

/// Counts `len` values, of which `id` numbers each given its index, where the probe has seen the
/// first `seen` ids, and expects so many `keys`.
fn counted(len: usize, (seen, keys): (usize, usize), id: impl Fn(usize) -> usize) -> Counted {
    counted_in(&(0..len).map(|at| hash_of(&id(at))).collect::<Vec<_>>(), (seen, keys))
}

/// The same for any values `v`.
fn counted_in(v: &[u64], (seen, keys): (usize, usize)) -> Counted {
    counted_after(v, (0..seen).map(|id| hash_of(&id)).collect(), keys)
}

/// The same after any `sample`.
fn counted_after(v: &[u64], mut sample: Vec<u64>, keys: usize) -> Counted {
    let (len, seen) = (v.len(), sample.len());
    sample.sort_unstable();
    let limits =
        (Budget::new(3 * keys, keys, false), Strays::new(len, 2 * seen, seen as f32, false));
    let (fold, mut tally, arena) = (&mut Fold::default(), Tally::new(), &mut Arena::default());
    let done = count(v, &sample, limits, false, fold, &mut tally, arena);
    let counted = Counted { done, by_table: fold.nodes.counts.iter().sum(), listed: tally.len() };
    if done > 0 {
        let mut front = v[..done].to_vec();
        front.sort_unstable();
        sort::<u64, _>(&mut tally, &mut Natural, arena);
        assert!(front.chunk_by(u64::eq).map(|same| (same[0], same.len())).eq(tally));
    }
    counted
}

#[test]
fn the_table_keeps_its_front_only_at_a_late_surprise() {
    let (len, keys) = (or_tiny(200_000, 8000), or_tiny(600, 36));
    let counted = |turn| counted(len, (30, keys), |at| if at < turn { at % 20 } else { at });
    assert_eq!(counted(len), Counted { done: len, by_table: len, listed: 20 });
    // There is no review until twice the expected keys have come, of which 20 had.
    let noticed = |turn: usize| turn + 2 * keys - 20..turn + 2 * keys + keys / 2 + 2;
    let (late, early) = (counted(len / 10 * 9), counted(len / 4 * 3));
    assert!(noticed(len / 10 * 9).contains(&late.done), "{late:?}");
    assert!(early.done == 0 && noticed(len / 4 * 3).contains(&early.by_table), "{early:?}");
}

#[test]
fn strays_are_listed_without_the_table_whatever_else_counts() {
    for (len, values) in itertools::iproduct!([LONG / 2 + 3, 2 * LONG + 3], [2, 7, 20]) {
        let id = |at| if at % 50 == 7 { values + at } else { at % values };
        let Counted { done, by_table, listed } = counted(len, (values, values), id);
        assert_eq!((done, by_table), (len, 0), "{values} of {len}");
        assert!(listed <= len / 50 + 2 * values + 2 || cfg!(hopsort_tiny_thresholds), "{listed}");
    }
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn the_slots_list_a_late_surprise_and_see_an_earlier_one_at_once() {
    let counted = |turn| counted(32_000, (2, 2), |at| if at < turn { at % 2 } else { at });
    assert_eq!(counted(31_000).done, 32_000);
    assert!(matches!(counted(25_000), Counted { done: 0, by_table: 0, listed: ..200 }));
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn slots_that_have_listed_all_that_they_may_keep_their_front() {
    let id = |at: usize| if at % 11 > 8 || at > 28_700 { 127 + at } else { at % 127 };
    let Counted { done, by_table, listed } = counted(LONG - 1, (127, 127), id);
    assert!((31_000..LONG - 1).contains(&done) && by_table == 0, "{done}, {by_table}");
    assert!((8000..8000 + BLOCK_LEN + 2).contains(&listed), "{listed}");
}

#[test]
fn too_many_strays_end_a_short_count_at_once() {
    let counted = counted(LONG - 1, (3, 3), |at| if at % 3 > 0 { at } else { at % 2 });
    assert!(counted.done + counted.by_table == 0 && counted.listed <= SCOUTED, "{counted:?}");
}

#[test]
fn the_table_takes_over_a_long_count_in_case_its_strays_repeat() {
    let (len, keys) = (or_tiny(40_000, 16 * LONG), or_tiny(200, 30));
    let counted = counted(len, (3, keys), |at| at % (2 * keys));
    assert!(counted.done == len && counted.by_table > len * 9 / 10, "{counted:?}");
    assert!(counted.listed > 2 * keys, "{counted:?}");
}

/// Listing it each time would break the promise on memory.
#[test]
fn the_table_takes_over_from_slots_that_have_none_for_a_frequent_value() {
    // Newton's method for the inverse of an odd number. These three words have the same slot.
    let step =
        |inverse: u64| inverse.wrapping_mul(2_u64.wrapping_sub(MULTIPLIER.wrapping_mul(inverse)));
    let inverse = (0..5).fold(MULTIPLIER, |inverse, _| step(inverse));
    let v: Vec<u64> =
        (0..20 * LONG as u64).map(|at| inverse.wrapping_mul(1 << 63 | (at % 3))).collect();
    let Counted { done, by_table, listed } = counted_in(&v, (0, 3));
    assert!(done == v.len() && by_table > v.len() * 9 / 10, "{done}, {by_table}");
    assert!((10..or_tiny(9000, 100)).contains(&listed), "{listed}");
}

#[test]
fn expected_values_are_no_strays_in_a_cycle_or_in_clusters() {
    let (len, keys) = (LONG - 1, or_tiny(200, 10));
    for id in [|at| at, |at| hash_of(&(at / 6)) as usize, |at| at / 7 + at % 8] {
        let Counted { done, by_table, .. } = counted(len, (keys / 2, keys), |at| id(at) % keys);
        assert_eq!((done, by_table), (len, 0));
    }
}

/// Only vectors keep the sample's values, of which the first is in no block. Slots would list the word 0.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_score_of_narrow_values_are_counted_as_bytes_whatever_the_sample_missed() {
    let (len, values) = (2 * LONG, 20);
    let listed = |missed: u64| {
        let word = |at| if at % 300 == 7 { missed } else { 1001 + hash_of(&at) % values as u64 };
        let v: Vec<u64> = (0..len).map(word).collect();
        let counted = counted_after(&v, (1000..=1000 + values as u64).collect(), values);
        assert_eq!((counted.done, counted.by_table), (len, 0));
        counted.listed
    };
    assert_eq!(listed(1001), values + usize::from(Vectors::widest().bytes() >= 32));
    for missed in [0, 999, 1100, 1001 + 256, u64::MAX] {
        assert!(listed(missed) <= 2 * values + 4, "{missed}");
    }
}
