//! Rows that are wide enough to be moved once, along cycles.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use hopsort::{HopSliceExt, HopSortExt};
use itertools::{Itertools, iproduct};

use crate::inputs::{Pattern, spread};
use crate::{RANGED_LEN, SPLIT_LEN, size};

/// It owns its index, which a leak checker follows. The rest repeats that, so that a torn row shows.
struct Row<const PADDING: usize> {
    key: u64,
    index: Box<u32>,
    rest: [u32; PADDING],
}

fn rows<const PADDING: usize>(keys: &[u64]) -> Vec<Row<PADDING>> {
    let row = |(&key, at)| Row { key, index: Box::new(at), rest: [at; PADDING] };
    keys.iter().zip(0..).map(row).collect()
}

/// The index of each row that is whole.
fn indices<const PADDING: usize>(v: &[Row<PADDING>], keys: &[u64]) -> Vec<usize> {
    let is_whole = |row: &&Row<PADDING>| {
        row.key == keys[*row.index as usize] && row.rest == [*row.index; PADDING]
    };
    v.iter().filter(is_whole).map(|row| *row.index as usize).collect()
}

/// Few keys and many, in long cycles and in short ones.
fn inputs(n: usize) -> [Vec<u64>; 5] {
    let each = || 0..n as u64;
    [
        Pattern::Random(40).keys(n, 1),
        Pattern::Tailed(20, 10).keys(n, 2),
        Pattern::Random(n).keys(n, 3),
        each().map(|at| at + spread(at) % 9).collect(),
        each().map(|at| at % n.isqrt() as u64).collect(),
    ]
}

#[test]
fn every_method_agrees() {
    fn check<const PADDING: usize>(n: usize) {
        let sorts: &[fn(&mut [Row<PADDING>])] = &[
            |v| v.hop_sort_by_key(|row| row.key),
            |v| v.hop_sort_by(|a, b| a.key.cmp(&b.key)),
            |v| v.hop_sort_by_cached_key(|row| row.key),
            |v| {
                let keys = v.iter().map(|row| row.key).unique().count();
                assert_eq!(v.hop_group_by_key(|row| row.key).len(), keys);
            },
            #[cfg(feature = "rayon")]
            |v| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
                pool.install(|| hopsort::ParHopSortExt::par_hop_sort_by_key(v, |row| row.key));
            },
        ];
        for (input, keys) in inputs(n).iter().enumerate() {
            let expected = (0..n).sorted_by_key(|&at| keys[at]).collect_vec();
            for (method, sort) in sorts.iter().enumerate() {
                let mut v = rows(keys);
                sort(&mut v);
                assert!(indices(&v, keys) == expected, "{PADDING}, {n}: {input}, {method}");
            }
        }
    }
    // These have 72 bytes, and 136.
    check::<14>(size(34_000, 540));
    check::<30>(size(2500, 140));
    check::<30>(size(34_000, 540));
}

#[test]
fn keys_that_panic_or_change_lose_nothing() {
    for (n, k) in [(RANGED_LEN, 40), (RANGED_LEN, 1 << 40), (SPLIT_LEN, 1 << 40)] {
        let keys = Pattern::Random(k).keys(n, 4);
        // The second is after any split, while a range is being finished.
        for (first, panics) in iproduct!([n / 2, n + n / 2], [false, true]) {
            let (mut v, mut calls) = (rows::<30>(&keys), 0);
            let fickle = |row: &Row<30>| {
                calls += 1;
                match calls > first {
                    true if panics => resume_unwind(Box::new(())),
                    true => row.key ^ spread(calls as u64) & 1 << 63,
                    false => row.key,
                }
            };
            let has_panicked =
                catch_unwind(AssertUnwindSafe(|| v.hop_sort_by_key(fickle))).is_err();
            assert!(has_panicked || !panics || calls <= first, "{n}, {k}, {first}");
            assert!(calls > first || n < SPLIT_LEN || k == 40, "the keys never changed");
            assert!(indices(&v, &keys).into_iter().sorted().eq(0..n), "{n}, {k}, {first}");
        }
    }
}
