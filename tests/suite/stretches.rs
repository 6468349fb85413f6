//! Sorted batches and clustered input.

use crate::inputs::Pattern;
use crate::shapes::{batches, clusters};
use crate::size;
use crate::spy::{Custom, Expected, HONEST, Integers};
use crate::ways::{Entry, Method, Sorters, Task, Way};

const N: usize = size(12_000, 600);
const CLUSTER_LEN: usize = size(50, 20);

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
