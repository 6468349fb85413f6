//! A sorted slice in which dozens of elements or more have changed.

use hopsort::{HopSortExt, Sorter};
use itertools::iproduct;

use crate::agreement::check_numbers;
use crate::inputs::{Element, Pattern, Record16};
use crate::oracle::{address, assert_sorts_by};
use crate::repairs::check_rows;
use crate::size;

const N: usize = size(40_000, 400);

/// The comparisons for each element that it takes to see that long runs are not ragged.
pub const PROBED: f64 = if cfg!(debug_assertions) { 0.0 } else { 1.0 / 16.0 };

#[test]
fn rows_numbers_and_strings_agree() {
    let mut sorter = Sorter::default();
    for (n, k, falls) in iproduct!([N / 16, N / 4], [3, 200, 1 << 40], [false, true]) {
        let mut keys = Pattern::Edited(k, size(120, 30)).keys(n, 1);
        if falls {
            keys.reverse();
        }
        check_rows::<1>(&keys);
        check_numbers(&mut sorter, &keys, |key| (key >> 32) as u32);
        let mut texts: Vec<String> = keys.iter().map(|key| format!("{key:016x}")).collect();
        assert_sorts_by(&mut texts, address, &String::cmp);
    }
}

/// The calls of a key, and of a comparator, as a share of the standard sort's.
fn shares(keys: &[u64]) -> [f64; 2] {
    let (v, mut calls) = (Record16::all(keys), [0; 3]);
    v.clone().sort_by(|a, b| (calls[0] += 1, a.key.cmp(&b.key)).1);
    v.clone().hop_sort_by_key(|row| (calls[1] += 1, row.key).1);
    v.clone().hop_sort_by(|a, b| (calls[2] += 1, a.key.cmp(&b.key)).1);
    [f64::from(calls[1]) / f64::from(2 * calls[0]), f64::from(calls[2]) / f64::from(calls[0])]
}

/// An unoptimised build is slower at ranges than the standard sort is at merging, and does not look.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn it_takes_the_kernel_or_stretches_in_an_optimised_build() {
    let [distinct, few] = [N, 50].map(|k| shares(&Pattern::Edited(k, 150).keys(N, 2)));
    let is_taken = [distinct[0], few[0], few[1]].map(|share| share < 0.5);
    assert_eq!(is_taken, [!cfg!(debug_assertions); 3], "{distinct:?}, {few:?}");
    assert!((1.0..1.05).contains(&distinct[1]), "{distinct:?}");
}

/// So short a slice has other probes, and the standard sort would ignore these runs.
#[test]
#[cfg_attr(
    any(debug_assertions, hopsort_tiny_thresholds, miri),
    ignore = "the figures hold for an optimised build"
)]
fn a_short_slice_of_short_runs_takes_the_kernel() {
    for len in [40, 47, 55] {
        let mut keys = Pattern::Distinct.keys(3000, 4);
        keys.chunks_mut(len).for_each(<[u64]>::sort_unstable);
        assert!(shares(&keys)[0] < 0.5, "{len}");
    }
}

/// Ranges would take up to three times as long as the standard sort's merges.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_few_runs_are_handed_over_whichever_way_each_goes() {
    for (runs, flip) in iproduct!([2, 3, 5], [0, u64::MAX]) {
        let keys: Vec<u64> =
            Pattern::Zigzag(runs).keys(N, 5).iter().map(|key| key ^ flip).collect();
        let shares = shares(&keys);
        assert!(shares.iter().all(|share| (1.0..1.1).contains(share)), "{runs}: {shares:?}");
    }
}

/// The first run is short in each, and the standard sort needs only a few merges.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn disorder_in_a_place_or_two_is_not_taken_for_it() {
    for start in (0..N - N / 20).step_by(N / 20) {
        let mut keys = Pattern::Sorted(N).keys(N, 3);
        keys[..20].reverse();
        fastrand::Rng::with_seed(1).shuffle(&mut keys[start + 20..][..N / 100]);
        let shares = shares(&keys);
        assert!(shares.iter().all(|share| (1.0..1.15).contains(share)), "{start}: {shares:?}");
    }
}
