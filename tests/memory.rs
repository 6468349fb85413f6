//! What the sorts take from the heap. There is one test, as the meter sees every thread.

#![cfg(not(any(hopsort_tiny_thresholds, miri)))]

#[path = "../support/heap.rs"]
mod heap;
#[path = "../support/inputs.rs"]
mod inputs;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use heap::measure;
use hopsort::backend::{Auto, Backend, Baseline, Hashed, Linked, Ordered};
use hopsort::{HopSliceExt, HopSortExt, Sorter};
use inputs::{Element, Pattern, Record, Record16};

const MIB: usize = 1 << 20;

#[test]
fn stays_within_its_limits() {
    for k in [2, 100, 1024] {
        for n in [40_000, 1 << 20] {
            let mut v = Pattern::Random(k).keys(n, 1);
            let peak = measure(|| v.hop_sort()).peak;
            assert!(peak < MIB, "integers, n = {n}, k = {k}: {peak}");
        }
        // The first is about the most 64-byte records that are ever copied whole.
        for n in [49_000, 50_000, 300_000] {
            records::<1>(n, k);
            records::<7>(n, k);
        }
        records::<63>(50_000, k);
        records::<255>(40_000, k);
    }

    let mut equal = vec![7_u64; 1 << 20];
    assert!(measure(|| equal.hop_sort_by_cached_key(|&key| key)).peak < 4 * equal.len());

    let mut short = Pattern::Random(3).keys(100, 2);
    assert_eq!(measure(|| short.hop_sort_by_key(|&key| key)).allocations, 0);
    assert_eq!(measure(|| drop(Sorter::new(Auto))).allocations, 0);

    closure_that_panics_when_dropped();

    warm(Auto);
    warm(Hashed);
    warm(Ordered);
    warm(Linked);
    warm(Baseline);
}

fn records<const WORDS: usize>(n: usize, k: usize) {
    let input = Record::<WORDS>::all(&Pattern::Random(k).keys(n, 3));
    let (mut by_key, mut cached) = (input.clone(), input);
    let peaks = [
        measure(|| by_key.hop_sort_by_key(|record| record.key)).peak,
        measure(|| cached.hop_sort_by_cached_key(|record| record.key.to_string())).peak,
    ];
    assert!(
        peaks.iter().all(|&peak| peak < 4 * n + 4 * MIB),
        "{WORDS} words, n = {n}, k = {k}: {peaks:?}"
    );
}

/// After one sort, another of different data with the same length and number of keys.
fn warm<B: Backend<u64> + Copy + std::fmt::Debug>(backend: B) {
    type Sort<B> = fn(&mut Sorter<B>, &mut [Record16], &mut [u64]);
    let sorts: [Sort<B>; 3] = [
        |sorter, records, _| sorter.sort_by_key(records, |record| record.key),
        |sorter, records, _| sorter.sort_by_cached_key(records, |record| record.key),
        |sorter, _, plain| sorter.sort(plain),
    ];
    for (number, sort) in sorts.into_iter().enumerate() {
        let mut sorter = Sorter::new(backend);
        let allocations = [4, 5, 6].map(|seed| {
            let mut plain = Pattern::Random(300).keys(70_000, seed);
            let mut records = Record16::all(&plain);
            measure(|| sort(&mut sorter, &mut records, &mut plain)).allocations
        });
        assert!(
            matches!(allocations, [(1..), 0, 0]),
            "{backend:?}, sort {number}: {allocations:?}"
        );
    }
}

/// Rust leaks a value that is being returned if a local then panics as it is dropped.
fn closure_that_panics_when_dropped() {
    struct Bomb;
    impl Drop for Bomb {
        fn drop(&mut self) {
            resume_unwind(Box::new(()));
        }
    }
    fn key() -> impl Fn(&u64) -> u64 {
        let bomb = Bomb;
        move |&value| (&bomb, value).1
    }
    let sorts: [fn(&mut [u64]); 4] = [
        |v| drop(v.hop_argsort_by_key(key())),
        |v| drop(v.hop_argsort_by_cached_key(key())),
        |v| drop(v.hop_group_by_key(key())),
        |v| drop(v.hop_group_by_cached_key(key())),
    ];
    for (n, sort) in itertools::iproduct!([1, 100, 10_000], sorts) {
        let mut v = Pattern::Random(20).keys(n, 7);
        let usage = measure(|| assert!(catch_unwind(AssertUnwindSafe(|| sort(&mut v))).is_err()));
        assert_eq!(usage.retained, 0, "n = {n}");
    }
}
