//! Counts of calls show which route a sort took.

use std::{cell::RefCell, path::PathBuf};

use hopsort::{HopSortExt, Sorter, backend::Hashed};

use crate::agreement::routes;
use crate::inputs::{Element, Pattern, Record64, spread};
use crate::oracle::assert_sorts;
use crate::ragged::PROBED;
use crate::spy::{Custom, Expected, HONEST, Hook, Integers, Strings};
use crate::ways::{self, Entry, Method, Sorters, Task, Way};
use crate::{RANGED_LEN, SPLIT_LEN, size};

const N: usize = size(50_000, 2000);

fn slice(task: Task, method: Method) -> Way {
    Way { entry: Entry::Slice(task), method }
}

/// The standard sort would take about 2 log₂ k keys an element.
#[test]
fn few_known_keys_are_each_read_once() {
    let k = size(200, 8);
    for pattern in
        [Pattern::Random(k), Pattern::Sawtooth(k), Pattern::Zipf(k), Pattern::HighBits(k)]
    {
        let values = pattern.keys(N, 1);
        let (expected, mut sorters) = (Expected::of(&values), Sorters::default());
        for way in ways::automatic().into_iter().filter(|way| way.method == Method::ByKey) {
            let calls = expected.check::<Integers>(way, HONEST, &mut sorters).calls(Hook::Key);
            assert!((N..N + N / 5).contains(&calls), "{pattern:?}, {way:?}: {calls}");
        }
        // A long string is also compared with its node's.
        let calls = expected
            .check::<Strings>(slice(Task::Sort, Method::ByKeyRef), HONEST, &mut sorters)
            .calls(Hook::Key);
        assert!((N..2 * N).contains(&calls), "{pattern:?}: {calls}");
    }
}

/// A fold compares with each key's first element only, which the standard sort does not.
#[test]
fn a_comparator_takes_the_hop_path() {
    let mut v = Record64::all(&Pattern::Random(16).keys(N, 2));
    let (mut calls, mut with_a_first) = (0, 0);
    v.hop_sort_by(|a, b| {
        calls += 1;
        with_a_first += usize::from(b.payload[0] < 200);
        a.key.cmp(&b.key)
    });
    assert!(calls < 6 * N + N / 4 && with_a_first > 4 * N, "{calls}, {with_a_first}");
}

#[test]
fn a_comparator_is_called_about_once_a_string() {
    let (mut v, mut calls) = (String::all(&Pattern::Random(size(200, 8)).keys(N, 2)), 0);
    v.hop_sort_by(|a, b| (calls += 1, b.cmp(a)).1);
    assert!(calls < N + N / 2, "{calls}");
}

/// Among so many, one string in eight shares its slot with another.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn strings_whose_hints_collide_are_not_searched_for() {
    let calls = calls_each(String::all(&Pattern::Random(4000).keys(8 * N, 2)));
    assert!(calls < 1.6, "{calls}");
}

#[test]
fn hashed_compares_only_distinct_keys() {
    let way =
        Way { entry: Entry::Sorter(ways::Backend::Hashed, Task::Sort), method: Method::ByKey };
    let report = Expected::of(&Pattern::Random(size(64, 16)).keys(N, 3)).check::<Custom>(
        way,
        HONEST,
        &mut Sorters::default(),
    );
    assert!((N..N + N / 10).contains(&report.calls(Hook::Hash)));
    assert!(report.calls(Hook::Compare) <= 2 * 64 * 6 + 200);
}

#[test]
fn cached_keys_are_computed_once_on_every_route() {
    let (mut sorters, mut cached) = (Sorters::default(), ways::all());
    cached.retain(|way| way.method == Method::ByCachedKey);
    for (route, values) in routes() {
        for way in ways::thinned(cached.clone(), &values) {
            let calls =
                Expected::of(&values).check::<Custom>(way, HONEST, &mut sorters).calls(Hook::Key);
            assert_eq!(calls, values.len(), "{route}, {way:?}");
        }
    }
}

/// Programs come to rely on this in the standard sort, to take keys from another column.
#[test]
fn cached_keys_are_computed_in_order() {
    for (route, values) in routes() {
        let mut asked = Vec::new();
        (0..values.len()).collect::<Vec<_>>().hop_sort_by_cached_key(|&index| {
            asked.push(index);
            values[index]
        });
        assert!(asked.into_iter().eq(0..values.len()), "{route}");
    }
}

/// An allocator is quickest to free them so.
#[test]
fn many_cached_keys_are_dropped_in_order() {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Key<'a>(u64, usize, &'a RefCell<Vec<usize>>);
    impl Drop for Key<'_> {
        fn drop(&mut self) {
            self.2.borrow_mut().push(self.1);
        }
    }
    let (n, dropped) = (size(9000, 200), RefCell::default());
    let key = |row: usize| Key(spread(row as u64), row, &dropped);
    // Small elements move through a copy, and large ones by swaps.
    (0..n).collect::<Vec<_>>().hop_sort_by_cached_key(|&row| key(row));
    assert!(dropped.take().into_iter().eq(0..n));
    (0..n).map(|row| [row; 70]).collect::<Vec<_>>().hop_sort_by_cached_key(|row| key(row[0]));
    assert!(dropped.take().into_iter().eq(0..n));
}

#[test]
fn groups_cost_no_more_calls_on_the_hop_path() {
    let values = Pattern::Random(16).keys(N, 4);
    let calls = |task| {
        Expected::of(&values)
            .check::<Custom>(slice(task, Method::By), HONEST, &mut Sorters::default())
            .calls(Hook::Compare)
    };
    // Only a sort looks for a sorted front.
    assert!((calls(Task::Group)..calls(Task::Group) + 20).contains(&calls(Task::Sort)));
}

/// How many keys hopsort reads for each element.
fn keys_each(values: &[u64]) -> f64 {
    let (mut v, mut calls) = (Record64::all(values), 0);
    v.hop_sort_by_key(|record| (calls += 1, record.key).1);
    assert!(v.is_sorted_by_key(|record| (record.key, record.payload)));
    f64::from(calls) / values.len() as f64
}

#[test]
fn a_short_slice_is_read_once_and_a_long_one_twice() {
    let short = keys_each(&Pattern::Distinct.keys(size(1000, 90), 5));
    assert!((1.0..size(12, 14) as f64 / 10.0).contains(&short), "{short}");
    for pattern in [Pattern::Distinct, Pattern::Random(SPLIT_LEN / 3), Pattern::BunchedFloats] {
        let long = keys_each(&pattern.keys(SPLIT_LEN, 5));
        assert!((2.0..size(21, 36) as f64 / 10.0).contains(&long), "{pattern:?}: {long}");
    }
}

/// Wide records need no copy, and so the kernel takes far more of them at once.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_slice_that_follows_cycles_is_split_only_if_its_words_are_steep() {
    let steep = Pattern::LogUniform.keys(RANGED_LEN, 5);
    let falling: Vec<u64> = steep.iter().map(|key| !key).collect();
    let narrow: Vec<u64> = steep.iter().map(|key| key.isqrt() ^ spread(*key) >> 54).collect();
    let even = Pattern::Distinct.keys(RANGED_LEN, 5);
    let calls = [steep, falling, narrow, even].map(|keys| keys_each(&keys));
    assert_eq!(calls.map(|calls| calls > 1.5), [true, true, false, false], "{calls:?}");
}

/// Their leading 64 bits would tell only the first field.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn wide_pairs_of_small_integers_are_read_twice() {
    let (mut v, mut calls) = (Record64::all(&Pattern::Distinct.keys(1000, 5)), 0);
    let pair = |record: &Record64| (record.key % 9, record.key as i64 >> 60);
    assert_sorts(&mut v.clone(), Record64::clone, &|a, b| pair(a).cmp(&pair(b)), &|v| {
        v.hop_sort_by_key(pair);
    });
    v.hop_sort_by_key(|record| (calls += 1, pair(record)).1);
    assert!((2000..2200).contains(&calls), "{calls}");
}

/// As text they would tie in their first word, and be read again and again.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn small_wide_integers_are_read_twice_unless_they_are_few() {
    let (mut v, mut calls) = (Record64::all(&Pattern::Distinct.keys(1000, 5)), 0);
    v.hop_sort_by_key(|record| (calls += 1, i128::from(record.key as i64 >> 30)).1);
    assert!((2000..2200).contains(&calls), "{calls}");
    let extra = extra_keys(&Pattern::Random(4).keys(1000, 5), u128::from);
    assert!((0.0..0.1).contains(&extra), "{extra}");
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_frequent_key_has_a_range_that_needs_no_finishing() {
    let mut keys = Pattern::Distinct.keys(SPLIT_LEN, 5);
    keys.iter_mut().filter(|key| **key % 2 == 0).for_each(|key| *key = u64::MAX / 3);
    let calls = keys_each(&keys);
    assert!((1.4..1.7).contains(&calls), "{calls}");
}

/// The kernel alone would read each key once. After a split it reads those of the tail again.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn heavy_keys_are_split_off_even_in_a_slice_that_fits_the_kernel() {
    let [.., (_, heavy), _, _] = routes();
    let calls = [keys_each(&heavy), keys_each(&Pattern::Distinct.keys(heavy.len(), 1))];
    assert!((1.1..1.4).contains(&calls[0]) && calls[1] < 1.05, "{calls:?}");
}

/// Other tests count on these inputs to be given up late, and to be carried on.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_fold_that_gives_up_has_cost_one_pass() {
    let [.., (_, given_up), (_, carried_on)] = routes();
    let calls = [keys_each(&given_up), keys_each(&carried_on)];
    assert!((1.9..2.2).contains(&calls[0]) && (1.0..1.1).contains(&calls[1]), "{calls:?}");
}

/// Starting afresh would read each key over a dozen times.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_hashed_fold_that_gives_up_late_keeps_its_front() {
    let values = Pattern::FewThenDistinct(91).keys(4200, 6);
    let (mut v, mut reads) = (Record64::all(&values), 0);
    Sorter::new(Hashed).sort_by_key(&mut v, |row| (reads += 1, (row.key,)).1);
    assert!(v.is_sorted_by_key(|row| row.key) && reads < 5 * v.len(), "{reads}");
}

/// How many calls a comparator gets for each element. It sorts downwards.
fn calls_each<T: Ord>(mut v: Vec<T>) -> f64 {
    let mut calls = 0;
    v.hop_sort_by(|a, b| (calls += 1, b.cmp(a)).1);
    assert!(v.is_sorted_by(|a, b| a >= b));
    f64::from(calls) / v.len() as f64
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_guess_is_checked_once_in_a_short_slice_and_thrice_in_a_long_one() {
    for (n, limits) in [(3000, 1.0..1.4), (140_000, 2.5..3.3)] {
        let keys = Pattern::Distinct.keys(n, 6);
        let texts = String::all(&keys);
        let paths = texts.iter().map(|text| [&text[..1], &text[1..]].iter().collect()).collect();
        for calls in [calls_each(keys), calls_each(texts), calls_each::<PathBuf>(paths)] {
            assert!(limits.contains(&calls), "n = {n}: {calls}");
        }
    }
}

#[test]
fn numbers_are_counted_under_a_comparator() {
    let calls = calls_each(Pattern::Random(size(200, 16)).keys(N, 6));
    assert!(calls < 0.3, "{calls}");
}

#[test]
fn an_enum_is_confirmed_with_two_questions() {
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    enum Day {
        Monday,
        Tuesday,
        Wednesday,
        Thursday,
        Friday,
    }
    let days = [Day::Friday, Day::Monday, Day::Thursday, Day::Tuesday, Day::Wednesday];
    let (mut v, mut calls) = (Record64::all(&Pattern::Distinct.keys(N, 6)), 0);
    v.hop_sort_by_key(|record| (calls += 1, days[(record.key % 5) as usize]).1);
    // One key for the hint, and one pair for both questions. A search would read four pairs.
    assert!((3 * N..3 * N + N / size(4, 3)).contains(&calls), "{calls}");
}

/// The standard sort begins by comparing every element once. Splitters search for each in turn.
#[test]
fn large_elements_under_a_comparator_meet_splitters() {
    let (mut v, mut is_seen) = (Record64::all(&Pattern::Distinct.keys(N, 6)), vec![false; N]);
    let (mut seen, mut early_calls) = (0, 0);
    v.hop_sort_by(|a, b| {
        seen += usize::from(!std::mem::replace(&mut is_seen[a.payload[0] as usize], true));
        early_calls += usize::from(seen < N * 9 / 10);
        a.key.cmp(&b.key)
    });
    assert!(early_calls > size(3, 1) * N + N / 4, "{early_calls}");
}

/// Only the pass that warms a range compares a row with its neighbour in memory, pair after pair.
#[test]
fn rows_that_own_memory_are_fetched_before_their_range_is_sorted() {
    let rows = Record64::all(&Pattern::Distinct.keys(N, 6));
    let mut v: Vec<(Record64, Box<u8>)> = rows.into_iter().map(|row| (row, Box::new(0))).collect();
    let (size, mut last, mut streak, mut warmed) = (size_of_val(&v[0]), 0, 0, 0);
    v.hop_sort_by(|a, b| {
        let [at, before] = [a, b].map(|row| std::ptr::from_ref(row).addr());
        streak = if at == before + size && before == last + size { streak + 1 } else { 0 };
        (last, warmed) = (at, warmed + usize::from(streak > 3));
        a.0.key.cmp(&b.0.key)
    });
    assert!(warmed > N / 5, "{warmed}");
}

#[test]
fn hashed_stops_hashing_distinct_keys() {
    let way =
        Way { entry: Entry::Sorter(ways::Backend::Hashed, Task::Sort), method: Method::ByKey };
    let values = Pattern::Distinct.keys(N, 3);
    let report = Expected::of(&values).check::<Custom>(way, HONEST, &mut Sorters::default());
    assert!(report.calls(Hook::Hash) < N / 10);
}

#[test]
fn hashed_folds_row_numbers_by_their_key() {
    let (keys, mut calls) = (Pattern::Random(size(64, 16)).keys(N, 3), 0);
    let mut rows: Vec<usize> = (0..N).collect();
    Sorter::new(Hashed).sort_by_key(&mut rows, |&row| (calls += 1, (keys[row], ())).1);
    assert!(rows.is_sorted_by_key(|&row| (keys[row], row)) && calls < 3 * N, "{calls}");
}

#[test]
#[cfg(feature = "rayon")]
fn threads_take_ranges_and_stretches() {
    let (n, threads) = (RANGED_LEN, Entry::Threads(3));
    let way = |method| Way { entry: threads, method };
    let (distinct, sorters) = (Pattern::Distinct.keys(n, 7), &mut Sorters::default());
    let report = Expected::of(&distinct).check::<Integers>(way(Method::ByKey), HONEST, sorters);
    assert!((2 * n..size(3, 4) * n).contains(&report.calls(Hook::Key)));

    let batches = crate::shapes::batches(size(RANGED_LEN, 4000), size(20, 8), 12, |_| false);
    let report = Expected::of(&batches).check::<Custom>(way(Method::By), HONEST, sorters);
    assert!(2 * report.calls(Hook::Compare) < 3 * batches.len());
}

/// How many more keys hopsort reads than the standard sort, for each element.
fn extra_keys<K: Ord>(values: &[u64], key: fn(u64) -> K) -> f64 {
    let (mut ours, mut standard) = (0, 0);
    let pairs: Vec<(u64, ())> = values.iter().map(|&value| (value, ())).collect();
    pairs.clone().hop_sort_by_key(|pair| (ours += 1, key(pair.0)).1);
    pairs.clone().sort_by_key(|pair| (standard += 1, key(pair.0)).1);
    f64::from(ours - standard) / values.len() as f64
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_hand_over_wastes_little() {
    assert_eq!(extra_keys(&Pattern::Random(4).keys(30, 5), |value| value), 0.0);
    // The probes of a short slice read a few dozen keys, where the standard sort reads several hundred.
    assert!((0.0..0.3).contains(&extra_keys(&Pattern::Random(2).keys(100, 5), |value| value)));
    for pattern in [Pattern::Sorted(10), Pattern::Reversed(N), Pattern::RandomTail(10)] {
        let extra = extra_keys(&pattern.keys(N, 5), |value| value);
        assert!((0.0..0.1 + 2.0 * PROBED).contains(&extra), "{pattern:?}: {extra}");
    }
    for pattern in [Pattern::Distinct, Pattern::Random(N / 4), Pattern::Zipf(N)] {
        let extra = extra_keys(&pattern.keys(N, 5), |value| (value,));
        assert!((0.0..0.1).contains(&extra), "{pattern:?}: {extra}");
    }
}

/// The standard sort takes two or three passes over these, in the cache.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn small_elements_are_folded_only_with_more_than_a_handful_of_keys() {
    assert!(extra_keys(&Pattern::Random(2).keys(N, 7), |value| value) >= 0.0);
    assert!(extra_keys(&Pattern::Random(16).keys(N, 7), |value| value) < -5.0);
    // Wide keys take longer to hash, so a handful of them is more.
    let wide = |k| extra_keys(&Pattern::Random(k).keys(N, 7), u128::from);
    assert!(wide(6) >= 0.0 && wide(40) < -5.0, "{} and {}", wide(6), wide(40));
    // Those passes mispredict on three fields, and so even a few keys are enough, except in an unoptimised build.
    let expected = if cfg!(debug_assertions) { 0.0..0.3 } else { f64::MIN..-3.0 };
    for n in [700, N] {
        let values = Pattern::Random(5).keys(n, 7);
        let extra = extra_keys(&values, |value| (value as u8, 0_u8, (value >> 8) as u8));
        let bytes = extra_keys(&values, |value| [value as u8, 0, (value >> 8) as u8]);
        assert!(
            expected.contains(&extra) && expected.contains(&bytes),
            "n = {n}: {extra} and {bytes}"
        );
    }
    for (n, seed) in itertools::iproduct!([300, 700, 2000], 0..10) {
        let extra = |k| extra_keys(&Pattern::Random(k).keys(n, seed), |value| value);
        assert!((0.0..0.2).contains(&extra(4)) && extra(200) < -5.0, "n = {n}, seed {seed}");
    }
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn heavy_keys_with_a_long_tail_are_handed_over_unless_they_are_many() {
    for n in [4000, 30_000] {
        let extra = |heavy| extra_keys(&Pattern::Heavy(heavy).keys(n, 7), |value| value);
        assert!((0.0..0.3).contains(&extra(8)) && extra(200) < -5.0, "n = {n}");
    }
}

/// Starting afresh would read every key again, and then hand over or take ranges.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_fold_of_small_elements_that_gives_up_late_keeps_its_front() {
    let extra = extra_keys(&Pattern::FewThenDistinct(95).keys(N, 7), |value| value);
    assert!(extra < -3.0, "{extra}");
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn rare_keys_are_folded_unless_they_are_too_many() {
    let extra = |k: usize, one_in: u64, seed: u64| {
        let mut values = Pattern::Random(k).keys(9000, seed);
        let rare = Pattern::Distinct.keys(9000, seed + 100);
        values.iter_mut().zip(rare).filter(|pair| pair.1 % one_in == 0).for_each(|(a, b)| *a = b);
        extra_keys(&values, |value| value)
    };
    // Beside only a handful of common keys, even the few are handed over if the sample shows one.
    for seed in 0..20 {
        let (few, many) = (extra(20, 100, seed), extra(8, 33, seed));
        assert!(few < -3.0 && (0.0..0.3).contains(&many), "seed {seed}: {few} and {many}");
    }
}

#[test]
fn the_same_input_gives_the_same_calls() {
    let mut used = Sorters::default();
    for (route, values) in routes() {
        let expected = Expected::of(&values);
        for way in ways::thinned(ways::backends(), &values) {
            let fresh = expected.check::<Custom>(way, HONEST, &mut Sorters::default());
            assert!(fresh == expected.check::<Custom>(way, HONEST, &mut used), "{route}, {way:?}");
        }
    }
}
