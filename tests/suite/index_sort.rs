//! The index sort, and the splitters before it, on rows whose keys show nothing.

use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;

use hopsort::{HopSliceExt, HopSortExt};
use itertools::{Itertools, iproduct};

use crate::inputs::{Pattern, spread};
use crate::shapes::{clusters, grown};
use crate::size;

/// A key in the first two, and then the row's index.
fn rows<const WORDS: usize>(keys: &[u64]) -> Vec<[u32; WORDS]> {
    let row = |(at, &key): (usize, &u64)| {
        let mut row = [at as u32; WORDS];
        (row[0], row[1]) = ((key >> 32) as u32, key as u32);
        row
    };
    keys.iter().enumerate().map(row).collect()
}

fn compare<const WORDS: usize>(a: &[u32; WORDS], b: &[u32; WORDS]) -> Ordering {
    assert!(!ptr::eq(a, b));
    (a[0], a[1]).cmp(&(b[0], b[1]))
}

/// The calls for each row, unless the standard sort had a part. That compares copies, and the index sort only the
/// rows where they lie.
fn indexed_calls<const WORDS: usize>(keys: &[u64]) -> Option<f64> {
    let (mut v, mut calls, mut copies) = (rows::<WORDS>(keys), 0, 0);
    let slice = v.as_ptr_range();
    v.hop_sort_by(|a, b| {
        let is_copy = |row| !slice.contains(&ptr::from_ref(row));
        (calls, copies) = (calls + 1, copies + usize::from(is_copy(a) || is_copy(b)));
        compare(a, b)
    });
    assert!(v.is_sorted());
    (copies == 0).then(|| f64::from(calls) / keys.len() as f64)
}

fn random(n: usize, k: usize) -> Vec<u64> {
    Pattern::Random(k).keys(n, 8)
}

/// Keys that rise through the input, each within `reach` places of its own.
fn drifting(n: usize, reach: u64) -> Vec<u64> {
    (0..n as u64).map(|at| 16 * at + spread(at) % (16 * reach)).collect()
}

/// Inputs in which the first rows are a good guide to the rest, and others in which they are not.
fn inputs(n: usize) -> [Vec<u64>; 8] {
    let mut narrowing = random(n, 1 << 40);
    narrowing[n * 2 / 3..].iter_mut().for_each(|key| *key >>= 20);
    let near = clusters(n, n, 20).into_iter().zip(0..).map(|(key, at)| key ^ spread(at) >> 60);
    [
        random(n, 1 << 40),
        random(n, n / 2),
        random(n, n / 12),
        Pattern::Zipf(n).keys(n, 1),
        drifting(n, n as u64 / 2),
        grown(random(n, 1 << 40), n / 12),
        near.collect(),
        narrowing,
    ]
}

#[test]
fn sorts_groups_and_argsorts_agree() {
    fn check<const WORDS: usize>(keys: &[u64]) {
        let mut v = rows::<WORDS>(keys);
        let expected = v.iter().copied().sorted().collect_vec();
        assert!(
            v.hop_argsort_by(compare).into_iter().eq(expected.iter().map(|row| row[2] as usize))
        );
        assert!(
            v.clone().hop_group_by(compare).iter().eq(expected.chunk_by(|a, b| a[..2] == b[..2]))
        );
        v.hop_sort_by(compare);
        assert!(v == expected, "{WORDS} words");
    }
    for keys in [size(700, 70), size(17_000, 130), size(90_000, 450)].map(inputs).as_flattened() {
        check::<3>(keys);
        check::<16>(keys);
    }
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn it_is_taken_unless_rows_are_narrow_and_repeat() {
    for n in [400, 3000, 10_000, 40_000] {
        let [distinct, repeated] = [1 << 40, n / 40].map(|k| random(n, k));
        let calls = [
            indexed_calls::<10>(&distinct),
            indexed_calls::<16>(&distinct),
            indexed_calls::<16>(&repeated),
        ];
        // With merges alone, distinct keys would take over one more.
        let limit = (n as f64).log2() + if n < 40_000 { -0.2 } else { 0.5 };
        assert!(
            calls.iter().all(|calls| calls.is_some_and(|calls| calls < limit)),
            "{n}: {calls:?}"
        );
        assert_eq!(indexed_calls::<10>(&repeated), None, "{n}");
    }
    assert!(indexed_calls::<16>(&random(1000, 4)).is_some_and(|calls| calls < 5.0));
    assert_eq!(
        [indexed_calls::<16>(&random(200, 4)), indexed_calls::<10>(&random(1000, 4))],
        [None; 2]
    );
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn small_rows_take_it_only_if_they_are_distinct_and_in_no_order() {
    for n in [17_000, 100_000] {
        let distinct = random(n, 1 << 40);
        assert!(indexed_calls::<3>(&distinct).is_some() && indexed_calls::<4>(&distinct).is_some());
        let cycle = distinct[..97].iter().copied().cycle().take(n).collect();
        let sources = (0..n as u64).map(|at| (spread(at) % 5) << 40 | at).collect();
        let swapped =
            (0..n as u64).map(|at| if spread(at) % 12 < 11 { at } else { spread(!at) % n as u64 });
        for (case, keys) in
            [random(n, n / 50), cycle, sources, swapped.collect()].iter().enumerate()
        {
            assert_eq!(indexed_calls::<4>(keys), None, "{n}, case {case}");
        }
    }
    assert_eq!(indexed_calls::<4>(&random(16_000, 1 << 40)), None);
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn narrow_rows_that_own_memory_take_it_unless_they_have_a_sorted_front() {
    for (n, front) in iproduct!([3000, 7000], [0, 30]) {
        let keys = grown(random(n, 1 << 40), n * front / 100);
        let mut v = keys.into_iter().map(|key| (key, Vec::<u8>::new())).collect_vec();
        let (slice, mut has_copies) = (v.as_ptr_range(), false);
        v.hop_sort_by(|a, b| (has_copies |= !slice.contains(&ptr::from_ref(a)), a.cmp(b)).1);
        assert!(v.is_sorted() && has_copies == (front > 0), "{n}, {front}");
    }
}

/// Merges can number only so many, and so the probe looks at no more.
#[test]
#[cfg(not(any(hopsort_tiny_thresholds, miri)))]
fn small_rows_are_probed_in_a_slice_of_any_length() {
    assert_eq!(indexed_calls::<3>(&random(1_300_000, 2)), None);
}

#[test]
fn a_panic_or_a_few_lies_lose_nothing() {
    for (n, panics) in iproduct!([size(17_000, 130), size(70_000, 400)], [false, true]) {
        for (turn, keys) in inputs(n).iter().enumerate() {
            // Each owns its index, which a leak checker follows.
            let mut v = keys.iter().copied().zip((0..).map(Box::new)).collect_vec();
            let (mut calls, first) = (0, n + n * turn);
            let fickle = |a: &(u64, Box<usize>), b: &(u64, Box<usize>)| match (
                calls += 1,
                calls > first,
            )
                .1
            {
                true if panics => resume_unwind(Box::new(())),
                true if spread(calls as u64).is_multiple_of(50) => b.0.cmp(&a.0),
                _ => a.0.cmp(&b.0),
            };
            let _ = catch_unwind(AssertUnwindSafe(|| v.hop_sort_by(fickle)));
            assert!(v.iter().all(|(key, at)| keys[**at] == *key));
            assert!(v.iter().map(|row| *row.1).sorted().eq(0..n), "{n}, input {turn}");
        }
    }
}
