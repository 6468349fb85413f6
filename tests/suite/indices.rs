//! Sorts of indices: argsorts, and sorts of elements that are too large to move twice.

use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;

use hopsort::{HopSliceExt, HopSortExt};
use itertools::{iproduct, sorted};

use crate::inputs::{Element, Pattern, Record, Record16, Record64, Row, spread};
use crate::oracle::is_stable_order;
use crate::shapes::runs;
use crate::size;

type Large = Record<70>;

/// Runs that are kept and not, with and without a rest.
const SHARES: [&[(usize, bool)]; 9] = [
    &[(100, false)],
    &[(100, true)],
    &[(97, false)],
    &[(97, true)],
    &[(50, true), (50, false)],
    &[(30, false), (30, true), (39, false)],
    &[(8, false); 12],
    &[(8, true), (3, false), (80, false)],
    &[(3, false), (90, true)],
];

fn inputs() -> impl Iterator<Item = Vec<u64>> {
    let lens = [3, 21, 22, 23, 24, 34, size(150, 50), size(900, 210)];
    iproduct!(lens, [3, 400, 1 << 40], SHARES).map(|(n, k, shares)| runs(n, k, shares))
}

#[test]
fn runs_are_merged_stably() {
    for keys in inputs() {
        let order = Record16::all(&keys).hop_argsort_by(|a, b| a.key.cmp(&b.key));
        assert!(is_stable_order(&order, keys.len(), &|a, b| keys[a].cmp(&keys[b])), "{keys:?}");

        let [mut by_key, mut grouped, mut standard] = [(); 3].map(|()| Large::all(&keys));
        standard.sort_by_key(|row| row.key);
        by_key.hop_sort_by_key(|row| row.key);
        assert!(by_key == standard, "{keys:?}");
        let groups = grouped.hop_group_by(|a, b| a.key.cmp(&b.key));
        assert!(groups.iter().eq(standard.chunk_by(|a, b| a.key == b.key)), "{keys:?}");
    }
}

/// The order tells the truth about the first run, and then lies or panics.
#[test]
fn a_merge_of_runs_loses_nothing() {
    for (keys, panics) in iproduct!(inputs(), [false, true]) {
        let (n, mut v) = (keys.len(), Large::all(&keys));
        let fickle = || {
            let mut calls = 0;
            move |a: &Large, b: &Large| match (calls += 1, calls > n + n / 8).1 {
                true if panics => resume_unwind(Box::new(())),
                true if spread(calls as u64).is_multiple_of(5) => b.key.cmp(&a.key),
                _ => a.key.cmp(&b.key),
            }
        };
        if let Ok(order) = catch_unwind(|| v.hop_argsort_by(fickle())) {
            assert!(sorted(order).eq(0..n));
        }
        let _ = catch_unwind(AssertUnwindSafe(|| v.hop_sort_by(fickle())));
        v.sort_by_key(|row| row.payload[0]);
        assert!(v == Large::all(&keys));
    }
}

/// The lean sort of their indices would ask a dozen questions about each.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn large_elements_in_a_few_runs_are_only_merged() {
    const N: usize = 3000;
    for (shares, most) in [(SHARES[0], 1.1), (SHARES[2], 2.4), (SHARES[3], 2.4), (SHARES[5], 3.5)] {
        let (mut v, mut calls) = (Large::all(&runs(N, 1 << 40, shares)), 0);
        v.hop_sort_by(|a, b| (calls += 1, a.key.cmp(&b.key)).1);
        assert!(f64::from(calls) < most * N as f64, "{shares:?}: {calls}");
    }
}

/// The standard sort would ask about each element that the new one passes, and a merge about each before it.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn an_argsort_finds_the_place_of_a_new_element_by_search() {
    for new in [10, 2500, 4990] {
        let (v, mut calls): (Vec<usize>, _) = ((1..5000).chain([new]).collect(), 0);
        let order = v.hop_argsort_by(|a, b| (calls += 1, a.cmp(b)).1);
        assert!(order[new] == 4999 && calls < 5100, "{new}: {calls}");
    }
}

/// A hand-over looks for a run and so does the standard sort, which asks about the first two twice in a few calls.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn an_argsort_of_rows_takes_the_index_sort() {
    for (n, k, is_indexed) in
        [(150, 150, false), (1000, 4, true), (3000, 3000, true), (20_000, 9000, true)]
    {
        let (v, mut are_firsts) = (Record64::all(&Pattern::Random(k).keys(n, 1)), Vec::new());
        let order = v.hop_argsort_by(|a, b| {
            are_firsts.push(a.payload[0] + b.payload[0] == 1);
            a.key.cmp(&b.key)
        });
        assert!(is_stable_order(&order, n, &|a, b| v[a].key.cmp(&v[b].key)));
        let is_handed_over =
            are_firsts.windows(20).any(|calls| calls[0] && calls[1..].contains(&true));
        assert_eq!(!is_handed_over, is_indexed, "{n}");
    }
}

/// All but a few texts agree beyond their first word, so their range is split again.
#[test]
fn a_range_of_indices_is_split_again() {
    let keys = Pattern::Random(1 << 40).keys(size(200_000, 900), 2).into_iter();
    let v: Vec<String> =
        keys.map(|key| format!("{}{:024x}", u8::from(key % 10 == 0), key >> 44)).collect();
    let mut calls = 0;
    let order = v.hop_argsort_by_key_ref(|text| (calls += 1, text.as_str()).1);
    assert!(is_stable_order(&order, v.len(), &|a, b| v[a].cmp(&v[b])));
    // A hand-over would take over thirty keys for each.
    assert!(calls < size(12, 30) * v.len(), "{calls}");
}

/// With few keys, the standard sort often compares a pivot with the last one.
#[test]
fn an_argsort_never_gives_one_reference_twice() {
    fn check<T>(v: &[T], compare: fn(&T, &T) -> Ordering) {
        let order = v.hop_argsort_by(|a, b| {
            assert!(!ptr::eq(a, b));
            compare(a, b)
        });
        assert!(is_stable_order(&order, v.len(), &|a, b| compare(&v[a], &v[b])));
    }
    for (k, seed) in iproduct!([2, 3, 9], 0..size(60, 4)) {
        let keys = Pattern::Random(k).keys(100, seed as u64);
        check(&f64::all(&keys), |a, b| a.partial_cmp(b).unwrap());
        check(&Record16::all(&keys), |a, b| a.key.cmp(&b.key));
        check(&Row::all(&String::all(&keys)), |a, b| a.key.cmp(&b.key));
    }
}
