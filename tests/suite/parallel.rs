//! The parallel sorts give the sequential result, and keep the same guarantees.
//!
//! `Spy` is not `Sync`, so these also show that `Send` is bound enough.

use std::collections::HashSet;
use std::sync::{Mutex, OnceLock};

use hopsort::ParHopSortExt;
use proptest::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::agreement::pattern;
use crate::inconsistent::{KEYS, ORDERS, survive};
use crate::inputs::{Element, Pattern, Record16};
use crate::panics::blow_fuses;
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
