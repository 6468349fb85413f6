//! The parallel sorts give the sequential result, and keep the same guarantees.
//!
//! `Spy` is not `Sync`, so these also show that `Send` is bound enough.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use std::time::Instant;

use hopsort::ParHopSortExt;
use proptest::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::agreement::pattern;
use crate::inconsistent::{KEYS, ORDERS, survive};
use crate::inputs::{Element, Pattern, Record16};
use crate::panics::blow_fuses;
use crate::shapes::{batches, grown, interwoven};
use crate::spy::{Custom, Expected, HONEST, Hook, Integers};
use crate::ways::{self, Entry, Method, Sorters, Way};
use crate::{seeded, size};

const THREADS: [usize; 4] = [1, 2, 3, 8];

/// Long enough for three parts.
const N: usize = size(58_001, 801);

pub fn pool(threads: usize) -> &'static ThreadPool {
    static POOLS: [OnceLock<ThreadPool>; 9] = [const { OnceLock::new() }; 9];
    POOLS[threads].get_or_init(|| ThreadPoolBuilder::new().num_threads(threads).build().unwrap())
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn any_pool_agrees_with_the_standard_sort(pattern in pattern(), n in 0..4 * N, narrow: bool, seed: u64) {
        let keys = pattern.keys(n, seed);
        let (records, plain) = (Record16::all(&keys), keys.iter().map(|&key| (key as i32) >> (24 * u8::from(narrow))));
        let (mut sorted_records, mut sorted_plain) = (records.clone(), plain.clone().collect::<Vec<_>>());
        sorted_records.sort_by_key(|record| record.key);
        sorted_plain.sort();
        for threads in THREADS {
            let (mut by_key, mut cached, mut plain) = (records.clone(), records.clone(), plain.clone().collect::<Vec<_>>());
            pool(threads).install(|| {
                by_key.par_hop_sort_by_key(|record| record.key);
                cached.par_hop_sort_by_cached_key(|record| record.key);
                plain.par_hop_sort();
            });
            prop_assert!(by_key == sorted_records && cached == sorted_records && plain == sorted_plain, "{threads} threads");
        }
    }
}

pub fn routes() -> [Vec<u64>; 3] {
    [Pattern::Random(size(30, 3)), Pattern::Distinct, Pattern::FewThenDistinct(95)]
        .map(|pattern| pattern.keys(N, 1))
}

#[test]
fn every_method_in_every_pool() {
    let [folded, others @ ..] = routes();
    Expected::of(&folded)
        .check_all(&ways::through(THREADS.map(Entry::Threads)), &mut Sorters::default());
    for values in others {
        Expected::of(&values)
            .check_all(&ways::through([Entry::Threads(3)]), &mut Sorters::default());
    }
}

#[test]
fn a_panic_on_any_thread_reaches_the_caller() {
    let [folded, others @ ..] = routes();
    blow_fuses::<Custom>(&ways::through([Entry::Threads(3)]), &folded, HONEST, 2);
    for values in others {
        let ways = [Method::By, Method::ByCachedKey]
            .map(|method| Way { entry: Entry::Threads(3), method });
        blow_fuses::<Custom>(&ways, &values, HONEST, 1);
    }
}

#[test]
fn an_inconsistent_order_loses_nothing() {
    let ([values, ..], ways) = (routes(), ways::through([Entry::Threads(3)]));
    survive::<Custom>(&ways[..2], &values, &ORDERS);
    survive::<Integers>(&[ways[2], ways[4]], &values, &KEYS);
}

/// Slices for each kind of run that rayon merges, both too short to share a route and long enough.
fn runs() -> impl Iterator<Item = Vec<u64>> {
    [N / 5, N * 3 / 5 + N / 20].into_iter().flat_map(|n| {
        let distinct = || Pattern::Distinct.keys(n, 3);
        [distinct(), grown(distinct(), n * 5 / 8), batches(n, n / 3, 6, |number| number == 1)]
    })
}

#[test]
fn parts_and_runs_are_merged_stably_and_lose_nothing() {
    let ways = [Way { entry: Entry::Threads(3), method: Method::By }];
    for values in runs() {
        blow_fuses::<Custom>(&ways, &values, HONEST, 1);
        survive::<Custom>(&ways, &values, &ORDERS[3..]);
    }
}

/// A run that ends where a part does, one that ends in the last part, and one that falls.
fn nearly_sorted() -> [Vec<u64>; 3] {
    let mut changed = grown(Pattern::Random(N / 9).keys(N, 7), N);
    changed[N.div_ceil(2)] = changed[9];
    let mut falling = Pattern::Reversed(N).keys(N, 8);
    falling[N - 2] = falling[9];
    [changed, grown(Pattern::Random(N / 9).keys(N, 9), N - 5), falling]
}

#[test]
fn a_nearly_sorted_slice_is_repaired_and_loses_nothing() {
    let ways = [Way { entry: Entry::Threads(2), method: Method::By }];
    for values in nearly_sorted() {
        blow_fuses::<Custom>(&ways, &values, HONEST, 1);
        survive::<Custom>(&ways, &values, &ORDERS[3..]);
    }
}

/// A rest that takes too many turns, and a tie between two parts of a falling run, which must end it.
#[test]
fn a_repair_that_cannot_be_finished_is_left_to_the_other_routes() {
    let mut falling = Pattern::Reversed(N).keys(N, 8);
    falling[N.div_ceil(2)] = falling[N.div_ceil(2) - 1];
    let ways = [Way { entry: Entry::Threads(2), method: Method::By }];
    for values in [interwoven(N), falling] {
        Expected::of(&values).check_all(&ways, &mut Sorters::default());
    }
}

/// Rayon's merge would ask about most of the run again.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_short_tail_costs_one_pass() {
    for values in &nearly_sorted()[1..] {
        let way = Way { entry: Entry::Threads(2), method: Method::By };
        let report = Expected::of(values).check::<Custom>(way, HONEST, &mut Sorters::default());
        assert!(report.calls(Hook::Compare) < N + N / 50, "{}", report.calls(Hook::Compare));
    }
}

/// Rayon alone would ask a dozen questions or so about each element.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn each_thread_sorts_a_part_before_rayon_merges() {
    let (mut v, calls) = (Record16::all(&Pattern::Random(2).keys(N, 4)), AtomicUsize::new(0));
    pool(2).install(|| {
        v.par_hop_sort_by(|a, b| (calls.fetch_add(1, Relaxed), a.key.cmp(&b.key)).1);
    });
    assert!(v.is_sorted_by_key(|record| (record.key, record.payload)));
    assert!(calls.into_inner() < 6 * N);
}

#[test]
fn a_few_cached_keys_behind_a_run_are_inserted() {
    for (extra, k) in itertools::iproduct!([1, 8, 9], [50, N]) {
        let values = grown(Pattern::Random(k).keys(N / 3, 5), N / 3 - extra);
        let way = Way { entry: Entry::Threads(2), method: Method::ByCachedKey };
        let report = Expected::of(&values).check::<Custom>(way, HONEST, &mut Sorters::default());
        // Rayon's sort would ask about each key that a new one passes.
        let most = size(N / 3 + N / 30, N);
        assert!(extra > 8 || k < N || report.calls(Hook::Compare) < most, "{extra}");
    }
}

/// One key waits until another thread has begun too.
#[test]
fn cached_keys_of_a_few_thousand_elements_are_computed_on_several_threads() {
    let (mut v, threads) = (Pattern::Distinct.keys(N / 3, 6), Mutex::new(HashSet::new()));
    let (middle, began) = (v[N / 12], Instant::now());
    pool(2).install(|| {
        v.par_hop_sort_by_cached_key(|&key| {
            threads.lock().unwrap().insert(std::thread::current().id());
            while key == middle
                && threads.lock().unwrap().len() < 2
                && began.elapsed().as_secs() < 60
            {
                std::thread::yield_now();
            }
            key
        });
    });
    assert!(v.is_sorted() && threads.into_inner().unwrap().len() == 2);
}

#[test]
fn keys_are_read_once() {
    let calls = |method, values: &[u64]| {
        let way = Way { entry: Entry::Threads(3), method };
        Expected::of(values)
            .check::<Integers>(way, HONEST, &mut Sorters::default())
            .calls(Hook::Key)
    };
    assert!(calls(Method::ByKey, &routes()[0]) < N + N / 3);
    assert_eq!(routes().map(|values| calls(Method::ByCachedKey, &values)), [N; 3]);
}

#[test]
fn work_stays_in_the_callers_pool_and_short_input_on_one_thread() {
    let threads_used = |n: usize| {
        let (used, mut v) = (Mutex::new(HashSet::new()), Pattern::Random(4).keys(n, 2));
        pool(3).install(|| {
            v.par_hop_sort_by_key(|&key| {
                (used.lock().unwrap().insert(pool(3).current_thread_index()), key).1
            })
        });
        used.into_inner().unwrap()
    };
    assert!(!threads_used(N).contains(&None));
    assert_eq!(threads_used(N / 10).len(), 1);
}
