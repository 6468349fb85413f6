//! Frequent keys and a tail of others, under an order that shows nothing for certain.

use std::cmp::Ordering;

use hopsort::{HopSliceExt, HopSortExt, Sorter, backend::Hashed};
use itertools::{Itertools, iproduct};

use crate::inputs::{Element, Pattern, Record, Record64, spread};
use crate::oracle::{address, assert_sorts_by, is_stable_order};
use crate::{SPLIT_LEN, size};

const N: usize = size(20_000, 900);

/// Tails that are short or long, that repeat, and that come late or from either end of the keys.
fn inputs() -> impl Iterator<Item = Vec<u64>> {
    let k = size(20, 4);
    let patterns = [
        Pattern::Tailed(k, 2),
        Pattern::Tailed(k, 10),
        Pattern::Tailed(k, 40),
        Pattern::Zipf(size(5000, 200)),
        Pattern::FewThenDistinct(80),
    ];
    let outside = |at: usize| match at % 23 {
        0 => spread(at as u64 / 50) >> 40,
        1 => !(spread(at as u64 / 50) >> 40),
        _ => 1 << 63 | (spread(at as u64) % k as u64) << 56,
    };
    patterns
        .map(|pattern| pattern.keys(N, 1))
        .into_iter()
        .chain([(0..N).map(outside).collect(), in_threes(Pattern::Tailed(k, 20), N)])
}

/// Each key of a `pattern` three times in a row, so that even the rare ones repeat.
fn in_threes(pattern: Pattern, n: usize) -> Vec<u64> {
    pattern.keys(n, 1).into_iter().flat_map(|key| [key; 3]).take(n).collect()
}

/// Checks a sort, a grouping and an argsort.
fn check_tasks<const WORDS: usize>(keys: &[u64]) {
    let compare = |a: &Record<WORDS>, b: &Record<WORDS>| a.key.cmp(&b.key);
    let input = Record::<WORDS>::all(keys);
    let (mut ours, mut grouped, mut standard) = (input.clone(), input.clone(), input.clone());
    standard.sort_by(compare);
    ours.hop_sort_by(compare);
    let lens: Vec<usize> = grouped.hop_group_by(compare).iter().map(<[_]>::len).collect();
    assert!(ours == standard && grouped == standard, "{WORDS} words");
    assert!(standard.chunk_by(|a, b| a.key == b.key).map(<[_]>::len).eq(lens), "{WORDS} words");
    assert!(
        is_stable_order(&input.hop_argsort_by(compare), keys.len(), &|a, b| keys[a].cmp(&keys[b]))
    );
}

#[test]
fn every_task_agrees_on_small_and_large_elements() {
    for keys in inputs() {
        check_tasks::<7>(&keys);
        check_tasks::<70>(&keys);
    }
}

#[test]
fn strings_agree_whether_or_not_their_hints_hold() {
    let orders: [fn(&String, &String) -> Ordering; 3] = [
        |a, b| b.cmp(a),
        // Different strings are equal.
        |a, b| a[..3].cmp(&b[..3]),
        // Of the same strings, one in 64 is greater.
        |a, b| a.cmp(b).then((a.capacity() > 40).cmp(&(b.capacity() > 40))),
    ];
    for (keys, order) in iproduct!(inputs(), orders) {
        let mut v: Vec<String> = keys.iter().map(|key| format!("{key:016x}")).collect();
        v.iter_mut().skip(N / 9).step_by(64).for_each(|text| text.reserve_exact(50));
        assert_sorts_by(&mut v, address, &order);
    }
}

/// A gap has no key of its own, and must not be taken for the one that shares its variant.
#[test]
fn an_enum_with_a_rare_payload_agrees() {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Status {
        Open,
        Moved(u64),
        Closed,
    }
    let status = |row: &Record64| match row.key % 200 {
        0..3 => Status::Moved(row.key >> 50),
        3..100 => Status::Open,
        _ => Status::Closed,
    };
    let mut ours = Record64::all(&Pattern::Distinct.keys(N, 2));
    let mut standard = ours.clone();
    ours.hop_sort_by_key(status);
    standard.sort_by_key(status);
    assert!(ours == standard);
}

/// The standard sort compares copies of every row. With gaps it gets only the tail.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn frequent_rows_are_only_searched_for() {
    let patterns = [Pattern::Tailed(6, 30), Pattern::FewThenDistinct(80)];
    for (pattern, n) in iproduct!(patterns, [5000, 100_000])
        .chain(iproduct!([Pattern::Tailed(6, 1)], [30_000, 100_000]))
    {
        let (mut v, mut frequent, mut copies) = (Record64::all(&pattern.keys(n, 3)), 0, 0);
        let (slice, key) = (v.as_ptr_range(), v[1].key);
        let count = v.iter().filter(|row| row.key == key).count();
        v.hop_sort_by(|a, b| {
            let is_copy = |row| !slice.contains(&std::ptr::from_ref(row));
            frequent += usize::from(a.key == key && b.key != key);
            copies += usize::from((a.key == key || b.key == key) && (is_copy(a) || is_copy(b)));
            a.key.cmp(&b.key)
        });
        // The few keys take at most five steps. Among the tail's too they would take twice that.
        assert!(count > n / 30 && frequent < 5 * count + n / 4, "{pattern:?}, {n}: {frequent}");
        assert_eq!(copies, 0, "{pattern:?}, n = {n}");
    }
}

/// With a node for each rare key, a search would take a dozen steps.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn rare_keys_fall_in_gaps_even_if_they_repeat() {
    for percent in [3, 30] {
        let keys = in_threes(Pattern::Tailed(6, percent), 100_000);
        let key = *keys.iter().counts().iter().max_by_key(|pair| (pair.1, pair.0)).unwrap().0;
        let (mut v, mut calls) = (Record64::all(&keys), 0);
        v.hop_sort_by(|a, b| (calls += usize::from(a.key == *key), a.key.cmp(&b.key)).1);
        let count = v.iter().filter(|row| row.key == *key).count();
        assert!(calls < 6 * count, "{percent}%: {calls} for {count}");
    }
}

/// Rare keys open the gaps early. The second half then falls in one, unless the fold starts again.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_gap_that_grows_wide_is_kept_only_if_keys_are_many() {
    // A narrower gap would take the index sort, which needs no copy.
    let n = 2 * SPLIT_LEN;
    for (late_keys, is_handed_over) in [(8, false), (n, true)] {
        let key_at = |at: usize| match spread(at as u64) {
            noise if at < 3000 && at.is_multiple_of(10) => noise,
            noise if at < n / 2 => (noise % 8) << 60,
            noise => 1 + noise % late_keys as u64,
        };
        let keys: Vec<u64> = (0..n).map(key_at).collect();
        check_tasks::<7>(&keys);
        let (mut v, mut copies) = (Record64::all(&keys), 0);
        let slice = v.as_ptr_range();
        v.hop_sort_by(|a, b| {
            copies += usize::from(!slice.contains(&std::ptr::from_ref(a)));
            a.key.cmp(&b.key)
        });
        assert_eq!(copies > n / 10, is_handed_over, "{late_keys} keys: {copies}");
    }
}

/// They open in a short sorted front. Most later rows would fall in the last, for the standard sort.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn gaps_are_given_up_where_the_input_moves_on() {
    let mut keys = Pattern::Tailed(30, 10).keys(2 * N, 7);
    keys[..N * 2 / 5].sort_unstable();
    let (mut v, mut copies) = (Record64::all(&keys), 0);
    let slice = v.as_ptr_range();
    v.hop_sort_by(|a, b| {
        copies += usize::from(!slice.contains(&std::ptr::from_ref(a)));
        a.key.cmp(&b.key)
    });
    assert!(v.is_sorted_by_key(|row| (row.key, row.payload)) && copies < N, "{copies}");
}

/// Their bytes differ, so they have no hints, and so no gaps. Starting afresh would take twice the calls.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_search_for_strings_that_gives_up_late_keeps_its_front() {
    let mut keys = Pattern::Random(60).keys(N * 91 / 100, 6);
    keys.extend(Pattern::Distinct.keys(N - keys.len(), 7));
    let mut v: Vec<String> = (0..N).map(|at| format!("{:016x}{at}", keys[at])).collect();
    let (mut standard, mut calls) = (v.clone(), 0);
    standard.sort_by(|a, b| a[..16].cmp(&b[..16]));
    v.hop_sort_by(|a, b| (calls += 1, a[..16].cmp(&b[..16])).1);
    assert!(v == standard && calls < 9 * N, "{calls}");
}

/// The standard sort shows itself by comparing copies of its pivots.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn small_rows_are_searched_for_only_beyond_the_cache() {
    for (n, is_searched) in [(20_000, false), (60_000, false), (150_000, true)] {
        let mut v = Record::<2>::all(&Pattern::Tailed(12, 40).keys(n, 3));
        let mut standard = v.clone();
        standard.sort_by_key(|row| row.key);
        let groups = standard.chunk_by(|a, b| a.key == b.key);
        let frequent: Vec<u64> =
            groups.filter(|same| same.len() > n / 50).map(|same| same[0].key).collect();
        let (slice, mut copies) = (v.as_ptr_range(), 0);
        v.hop_sort_by(|a, b| {
            let is_copy = !slice.contains(&std::ptr::from_ref(a));
            copies += usize::from(is_copy && frequent.contains(&a.key));
            a.key.cmp(&b.key)
        });
        assert!(v == standard && (copies == 0) == is_searched, "n = {n}: {copies}");
    }
}

/// A sample shows the longer tail, and only the fold by hash finds the shorter.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn hashed_searches_where_a_tail_is_too_long_to_hash() {
    for percent in [4, 40] {
        let (mut v, mut copies) = (Record64::all(&Pattern::Tailed(6, percent).keys(N, 5)), 0);
        let (slice, mut standard) = (v.as_ptr_range(), v.clone());
        standard.sort_by_key(|row| row.key);
        let frequent = standard.chunk_by(|a, b| a.key == b.key).max_by_key(|same| same.len());
        let key = frequent.unwrap()[0].key;
        Sorter::new(Hashed).sort_by_key(&mut v, |row| {
            copies += usize::from(row.key == key && !slice.contains(&std::ptr::from_ref(row)));
            (row.key,)
        });
        assert!(v == standard && copies == 0, "{percent}%: {copies}");
    }
}

/// Ranges would take three calls for each, and the standard sort six.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn frequent_strings_keep_their_hints() {
    let (mut v, mut calls) = (String::all(&Pattern::Tailed(16, 3).keys(5 * N, 4)), 0);
    v.hop_sort_by(|a, b| (calls += 1, b.cmp(a)).1);
    assert!(v.is_sorted_by(|a, b| a >= b) && calls < 2 * v.len(), "{calls}");
}
