//! A sorted front with other elements behind it, of which only those need a route.

use std::cmp::Ordering;

use hopsort::{HopSliceExt, HopSortExt, Sorter, backend::Hashed};
use itertools::iproduct;

use crate::agreement::check_numbers;
use crate::inputs::{Element, Pattern, Record, Record64, spread};
use crate::oracle::{address, assert_sorts_by};
use crate::shapes::grown;
use crate::size;

const N: usize = size(24_000, 800);

/// Tails for each route, which share keys with their fronts. The last is a sorted front again.
fn inputs() -> impl Iterator<Item = Vec<u64>> {
    let patterns = [
        Pattern::Random(size(20, 3)),
        Pattern::Random(size(150, 6)),
        Pattern::Tailed(size(20, 4), 10),
        Pattern::Heavy(size(40, 2)),
        Pattern::Random(N / 2),
        Pattern::Clusters(size(300, 20), size(40, 12)),
        Pattern::FewThenDistinct(97),
    ];
    let once = iproduct!(patterns, [N / 8, N / 2, N * 3 / 4])
        .map(|(pattern, front)| grown(pattern.keys(N, 1), front));
    let mut twice = Pattern::Grown(1 << 40, 45).keys(N, 2);
    twice[N * 45 / 100..N * 3 / 4].sort_unstable();
    once.chain([twice])
}

#[test]
fn rows_agree_by_a_key_a_comparator_and_a_hash() {
    let sorts: [fn(&mut [Record64]); 3] = [
        |v| v.hop_sort_by_key(|row| row.key),
        |v| v.hop_sort_by(|a, b| a.key.cmp(&b.key)),
        |v| Sorter::new(Hashed).sort_by_key(v, |row| (row.key,)),
    ];
    for keys in inputs() {
        let mut standard = Record64::all(&keys);
        standard.sort_by_key(|row| row.key);
        for sort in sorts {
            let mut ours = Record64::all(&keys);
            sort(&mut ours);
            assert!(ours == standard);
        }
    }
}

/// The second of two groups is refined behind the first, whose finer groups must stay.
#[test]
fn groups_agree_also_behind_others() {
    fn check<const WORDS: usize>(keys: &[u64]) {
        let mut input = Record::<WORDS>::all(&[&keys[N - 50..], keys].concat());
        input.iter_mut().enumerate().for_each(|(at, row)| row.payload[1] = u64::from(at >= 50));
        let mut standard = input.clone();
        standard.sort_by_key(|row| (row.payload[1], row.key));
        let groups = standard.chunk_by(|a, b| (a.payload[1], a.key) == (b.payload[1], b.key));
        for is_by_key in [false, true] {
            let mut ours = input.clone();
            let coarse = ours.hop_group_by_key(|row| row.payload[1]);
            let fine = match is_by_key {
                true => coarse.then_by_key(|row| row.key),
                false => coarse.then_by(|a, b| a.key.cmp(&b.key)),
            };
            assert!(fine.iter().eq(groups.clone()), "{WORDS} words, by key: {is_by_key}");
        }
    }
    for keys in inputs() {
        check::<7>(&keys);
        check::<15>(&keys);
    }
}

/// Their two runs are joined by stretches where keys are few.
#[test]
fn rows_of_several_megabytes_agree() {
    for keys in inputs() {
        let (mut ours, mut standard) = (Record::<15>::all(&keys), Record::<15>::all(&keys));
        ours.hop_sort_by(|a, b| a.key.cmp(&b.key));
        standard.sort_by_key(|row| row.key);
        assert!(ours == standard);
    }
}

#[test]
fn numbers_and_strings_agree() {
    let mut sorter = Sorter::default();
    let by_prefix: fn(&String, &String) -> Ordering = |a, b| a[..3].cmp(&b[..3]);
    for keys in inputs() {
        check_numbers(&mut sorter, &keys, |key| key);
        let mut ours = keys.clone();
        ours.hop_sort_by(|a, b| a.cmp(b));
        assert!(ours.into_iter().eq(itertools::sorted(keys.iter().copied())));
        for order in [String::cmp, by_prefix] {
            let mut v: Vec<String> = keys.iter().map(|key| format!("{key:016x}")).collect();
            assert_sorts_by(&mut v, address, &order);
        }
    }
}

/// Finding the runs and merging them takes four keys an element. The standard sort would take two dozen
/// for each of the tail, and ranges for the whole would take under three in all.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn only_the_tail_takes_ranges_unless_the_front_is_short() {
    for (percent, expected) in [(30, 1.0..2.2), (50, 4.0..5.0), (80, 4.0..4.6)] {
        let keys = grown(Pattern::Distinct.keys(N, 3), N * percent / 100);
        let (mut v, mut calls) = (Record64::all(&keys), 0);
        v.hop_sort_by_key(|row| (calls += 1, row.key).1);
        assert!(expected.contains(&(f64::from(calls) / N as f64)), "{percent}%: {calls}");
    }
}

/// A merge of text is so slow that a front must be longer.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn text_takes_ranges_as_a_whole_unless_most_is_in_order() {
    for (percent, is_merged) in [(60, false), (85, true)] {
        let keys = grown(Pattern::Distinct.keys(N, 3), N * percent / 100);
        let texts: Vec<String> = keys.iter().map(|key| format!("{key:016x}")).collect();
        let (mut v, mut calls): (Vec<usize>, _) = ((0..N).collect(), 0);
        v.hop_sort_by_key(|&at| (calls += 1, texts[at].as_str()).1);
        assert_eq!(calls > 3 * N, is_merged, "{percent}%: {calls}");
    }
}

/// A search would ask a dozen questions about each row of the front. Groups take a second pass.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_sorted_front_is_not_searched() {
    for (percent, is_grouped) in iproduct!([30, 60], [false, true]) {
        let (mut v, mut calls) = (Record64::all(&Pattern::Grown(3000, percent).keys(N, 4)), 0);
        let front = (N * usize::from(percent) / 100) as u64;
        let compare = |a: &Record64, b: &Record64| {
            calls += u64::from(a.payload[0] < front && b.payload[0] < front);
            a.key.cmp(&b.key)
        };
        let passes = if is_grouped {
            assert!(v.hop_group_by(compare).len() > 100);
            2
        } else {
            v.hop_sort_by(compare);
            1
        };
        assert!(calls < passes * front + front / 4, "{percent}%, {passes} passes: {calls}");
    }
}

/// The standard sort would have to sort that front, at a dozen keys an element or more.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_front_with_elements_out_of_place_is_not_left_out() {
    let mut keys = grown(Pattern::Distinct.keys(N, 5), N / 2);
    (50..N / 2).step_by(N / 160).for_each(|at| keys[at] = spread(at as u64));
    let (mut v, mut calls) = (Record64::all(&keys), 0);
    v.hop_sort_by_key(|row| (calls += 1, row.key).1);
    assert!(calls < 3 * N, "{calls}");
}
