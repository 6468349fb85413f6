//! A slice that is in order but for a few elements, which are woven into its first run.

use hopsort::{HopSortExt, Sorter};
use itertools::iproduct;

use crate::agreement::check_numbers;
use crate::inputs::{Element, Pattern, Record, Record16};
use crate::oracle::{address, assert_sorts_by};
use crate::shapes::{changed, grown, interwoven, runs};
use crate::size;

const N: usize = size(4000, 200);

/// Tails of each length that is kept and some more, elements that belong far to either side, and falling runs.
fn inputs() -> impl Iterator<Item = Vec<u64>> {
    iproduct!([1, 3, 50, 1 << 40], 0..size(12, 4)).flat_map(|(k, seed)| {
        let keys = Pattern::Random(k).keys(N + seed, seed as u64);
        let tail = [0, 1, 2, N / 60, N / 40, N / 30][seed % 6];
        let mut falling = runs(N, k, &[(100, true)]);
        falling.extend(&keys[..tail]);
        [grown(keys.clone(), keys.len() - tail), changed(keys, 1 + seed % 5), falling]
    })
}

pub fn check_rows<const WORDS: usize>(keys: &[u64]) {
    let mut standard = Record::<WORDS>::all(keys);
    let (mut by_key, mut by_comparator) = (standard.clone(), standard.clone());
    standard.sort_by_key(|row| row.key);
    by_key.hop_sort_by_key(|row| row.key);
    by_comparator.hop_sort_by(|a, b| a.key.cmp(&b.key));
    assert!(by_key == standard && by_comparator == standard, "{WORDS} words");
}

#[test]
fn rows_numbers_and_strings_agree() {
    let mut sorter = Sorter::default();
    for keys in inputs() {
        check_rows::<1>(&keys);
        check_rows::<79>(&keys);
        check_numbers(&mut sorter, &keys, |key| (key >> 56) as u8);
        let mut texts: Vec<String> = keys.iter().map(|key| format!("{key:016x}")).collect();
        assert_sorts_by(&mut texts, address, &String::cmp);
    }
}

#[test]
fn a_rest_that_takes_too_many_turns_is_merged_another_way() {
    check_rows::<1>(&interwoven(N));
}

/// So many keys in this `percent` of the slice, and then mostly distinct ones. The first also come among those.
fn turning(n: usize, k: usize, percent: usize) -> Vec<u64> {
    let mut keys = Pattern::Random(k).keys(n, 3);
    let rest = keys[n * percent / 100..].iter_mut().zip(Pattern::Distinct.keys(n, 4));
    rest.filter(|(_, other)| other % 5 > 0).for_each(|(key, other)| *key = other);
    keys
}

#[test]
fn the_front_of_a_fold_or_a_count_is_joined_to_its_rest() {
    let n = size(20_000, 600);
    for (k, percent) in iproduct!([size(16, 4), n / 80, n / 25], [60, 80, 90, 94]) {
        let keys = turning(n, k, percent);
        check_rows::<1>(&keys);
        // Both zeros are common in either part.
        let float = |&key: &u64| match keys[..2].iter().position(|&first| first == key) {
            Some(at) => [0.0, -0.0][at],
            None => key.cast_signed() as f64,
        };
        let mut floats: Vec<f64> = keys.iter().map(float).collect();
        assert_sorts_by(&mut floats, |float| float.to_bits(), &|a, b| b.partial_cmp(a).unwrap());
        let mut texts: Vec<String> = keys.iter().map(|key| format!("{key:016x}")).collect();
        assert_sorts_by(&mut texts, address, &String::cmp);
    }
}

/// The standard sort would read each key of the front twice to find it, and twice more to merge it.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn such_a_front_is_not_read_again() {
    let (mut v, mut reads) = (Record16::all(&turning(20_000, 16, 94)), 0);
    v.hop_sort_by_key(|row| (reads += 1, row.key).1);
    assert!(v.is_sorted_by_key(|row| row.key) && reads < v.len() * 3 / 2, "{reads}");
    let (mut v, mut calls) = (turning(4000, 16, 86), 0);
    v.hop_sort_by(|a, b| (calls += 1, b.cmp(a)).1);
    assert!(v.iter().rev().is_sorted() && calls < 2 * v.len(), "{calls}");
}

/// The calls for each element, and whether any was about a copy, as only the standard sort's are.
fn calls<const WORDS: usize>(keys: &[u64]) -> (f64, bool) {
    let (mut v, mut calls, mut has_copy) = (Record::<WORDS>::all(keys), 0, false);
    let slice = v.as_ptr_range();
    v.hop_sort_by(|a, b| {
        has_copy |= [a, b].iter().any(|&row| !slice.contains(&std::ptr::from_ref(row)));
        (calls += 1, a.key.cmp(&b.key)).1
    });
    assert!(v.is_sorted_by_key(|row| row.key));
    (f64::from(calls) / keys.len() as f64, has_copy)
}

/// The standard sort's merge would ask about half of the elements again, or all.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_few_elements_out_of_place_cost_little_more_than_one_pass() {
    let sorted = grown(Pattern::Distinct.keys(N, 1), N);
    let with = |at: usize, key: u64| [&sorted[..at], &[key], &sorted[at + 1..]].concat();
    let falling = [sorted.iter().rev().copied().collect(), vec![sorted[9]]].concat();
    for keys in [with(N - 1, sorted[9]), with(N / 2, 0), with(N / 2, u64::MAX), falling] {
        let (calls, has_copy) = calls::<1>(&keys);
        assert!(calls < 1.05 && !has_copy, "{calls}");
    }
    let (calls, _) = calls::<1>(&grown(Pattern::Distinct.keys(N, 1), N - N / 100));
    assert!(calls < 1.2, "{calls}");
}

/// Its merge would ask about most of them again. An unoptimised build repairs no short slice.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn known_text_is_repaired_in_a_shorter_slice_and_with_a_longer_tail() {
    let shortest = if cfg!(debug_assertions) { 512 } else { 40 };
    for (len, tail) in [(shortest, 1), (N, N / 16)] {
        let texts = String::all(&grown(Pattern::Distinct.keys(len, 1), len - tail));
        let mut ours: Vec<&str> = texts.iter().map(String::as_str).collect();
        let (mut standard, mut calls) = (ours.clone(), [0, 0]);
        ours.hop_sort_by_key(|&text| (calls[0] += 1, text).1);
        standard.sort_by_key(|&text| (calls[1] += 1, text).1);
        assert!(ours == standard && calls[0] * 10 < calls[1] * 8, "{len}: {calls:?}");
    }
}

/// Through their indices, the rows of the run would be compared with the tail's from the first place on.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn large_elements_are_repaired_too() {
    let (calls, _) = calls::<79>(&grown(Pattern::Distinct.keys(N, 1), N - 9));
    assert!(calls < 1.05, "{calls}");
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_falling_run_that_is_too_large_to_swap_is_read_once() {
    let (calls, _) = calls::<199>(&Pattern::Reversed(N).keys(N, 1));
    assert!(calls < 1.1, "{calls}");
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_longer_tail_or_a_second_run_costs_no_pass_in_vain() {
    for (percent, is_run) in iproduct!([30, 50, 65, 80, 90, 95], [false, true]) {
        let shares = [(percent, false), (if is_run { 100 - percent } else { 0 }, false)];
        let (keys, mut standard) = (runs(N, 1 << 40, &shares), 0);
        Record16::all(&keys).sort_by(|a, b| (standard += 1, a.key.cmp(&b.key)).1);
        let extra = calls::<1>(&keys).0 - f64::from(standard) / N as f64;
        assert!(extra < 0.02, "{shares:?}: {extra}");
    }
}
