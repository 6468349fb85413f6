//! Sorted batches and clustered input.

use hopsort::{HopSliceExt, HopSortExt};

use crate::inputs::{Element, Pattern, Record, Record16};
use crate::ragged::PROBED;
use crate::shapes::{batches, clusters};
use crate::size;
use crate::spy::{Custom, Expected, HONEST, Integers};
use crate::ways::{Entry, Method, Sorters, Task, Way};

const N: usize = size(12_000, 600);
const CLUSTER_LEN: usize = size(70, 20);

/// Checks every task, by a comparator and by a known key.
fn check(values: &[u64]) {
    let (expected, mut sorters) = (Expected::of(values), Sorters::default());
    let entries = [Task::Sort, Task::Group, Task::Argsort].map(Entry::Slice).into_iter();
    #[cfg(feature = "rayon")]
    let entries = entries.chain([Entry::Threads(3)]);
    for entry in entries {
        expected.check::<Custom>(Way { entry, method: Method::By }, HONEST, &mut sorters);
        expected.check::<Integers>(Way { entry, method: Method::ByKey }, HONEST, &mut sorters);
    }
}

/// Checks a sort by a comparator, and returns its calls for each element.
fn calls_each<const WORDS: usize>(keys: &[u64]) -> f64 {
    let (mut ours, mut calls) = (Record::<WORDS>::all(keys), 0);
    let mut standard = ours.clone();
    ours.hop_sort_by(|a, b| (calls += 1, a.key.cmp(&b.key)).1);
    standard.sort_by_key(|record| record.key);
    assert!(ours == standard);
    f64::from(calls) / keys.len() as f64
}

#[test]
#[cfg_attr(miri, ignore = "too long")]
fn sorted_batches_take_under_one_and_a_half_calls_an_element() {
    for (count, falls) in itertools::iproduct!([8, 13, 24, 30], [false, true]) {
        let descends: fn(usize) -> bool = if falls { |_| true } else { |_| false };
        let calls = calls_each::<1>(&batches(200_000, 60, count, descends));
        assert!(calls < 1.5, "{count} batches: {calls}");
    }
}

/// So many keys are written back by halves: through a full copy, and above 8 MB through half of one.
#[test]
fn clusters_of_thousands_of_keys() {
    let keys = clusters(size(140_001, 601), size(4000, 16), size(40, 20));
    for calls in [calls_each::<1>(&keys), calls_each::<7>(&keys)] {
        assert!(calls < 2.5, "{calls}");
    }
}

#[test]
fn one_run_and_a_tail_cost_what_the_standard_sort_asks() {
    for (k, tail) in itertools::iproduct!([50, 5 * N], [0, N / 4]) {
        let mut keys = Pattern::Random(k).keys(5 * N, 3);
        keys[..5 * N - tail].sort_unstable();
        let mut standard = 0;
        Record16::all(&keys).sort_by(|a, b| (standard += 1, a.key.cmp(&b.key)).1);
        let extra = calls_each::<1>(&keys) - f64::from(standard) / keys.len() as f64;
        // The tiny thresholds repair a tail this long, which saves up to a pass.
        let least = if tail > size(N, 0) { -1.0 } else { 0.0 };
        assert!((least..0.04 + PROBED).contains(&extra), "k = {k}, tail of {tail}: {extra}");
    }
}

#[test]
fn equal_keys_keep_their_order_in_descending_runs() {
    let directions: [fn(usize) -> bool; 3] = [|_| true, |at| at % 2 == 0, |at| at % 2 == 1];
    for (count, descends) in itertools::iproduct!([1, 2, 9], directions) {
        check(&batches(N, size(20, 3), count, descends));
    }
}

#[test]
fn a_stretch_may_span_two_batches() {
    // Each batch turns back at the key that the last one ended with.
    let zigzag = |at: usize| (at / CLUSTER_LEN % 8).abs_diff(4) as u64;
    check(&(0..N).map(zigzag).collect::<Vec<_>>());
}

#[test]
fn one_stray_element_is_not_galloped_over() {
    for (at, stray) in itertools::iproduct!([0, N / 2 + 7, N - 1], [0, u64::MAX]) {
        let mut values = batches(N, size(12, 3), 8, |number| number == 4);
        values[at] = stray;
        check(&values);
    }
}

#[test]
fn clusters_that_stop_or_start_midway() {
    let clustered = clusters(N, 40, CLUSTER_LEN);
    for rest in [Pattern::Random(40), Pattern::Distinct] {
        // The same seed gives the clusters' keys.
        let rest = rest.keys(N, 2);
        for part in [N / 2..N, N - N / 16..N, 0..N / 16] {
            let mut values = clustered.clone();
            values[part.clone()].copy_from_slice(&rest[part]);
            check(&values);
        }
    }
}

#[test]
#[cfg(feature = "rayon")]
fn batches_that_span_several_threads() {
    let values = batches(size(50_001, 801), size(60, 4), 7, |number| number % 3 == 0);
    let (expected, mut sorters) = (Expected::of(&values), Sorters::default());
    for way in crate::ways::through([Entry::Threads(3)]) {
        expected.check::<Custom>(way, HONEST, &mut sorters);
    }
}

/// A block of such keys that all equal the last one is not hashed.
#[test]
fn cached_wide_keys_in_long_stretches_agree() {
    let n = size(40_000, 600);
    for (len, stray) in itertools::iproduct!([n, n / 7, n / 30], [n, size(997, 97)]) {
        // Stretches come back to earlier keys, and a stray differs only in its second field.
        let key = |&at: &usize| (at / len % 3, usize::from(at % stray == stray - 1));
        let [mut ours, mut standard] = [(); 2].map(|()| Vec::from_iter(0..n));
        standard.sort_by_key(key);
        assert_eq!(ours.hop_argsort_by_cached_key(key), standard);
        let groups = ours.hop_group_by_cached_key(key);
        assert!(groups.iter().eq(standard.chunk_by(|a, b| key(a) == key(b))), "{len}, {stray}");
    }
}
