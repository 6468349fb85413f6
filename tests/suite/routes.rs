//! Counts of calls show which route a sort took.

use hopsort::HopSortExt;

use crate::agreement::routes;
use crate::inputs::{Element, Pattern, Record64};
use crate::size;
use crate::spy::{Custom, Expected, HONEST, Hook, Integers, Strings};
use crate::ways::{self, Entry, Method, Sorters, Task, Way};

const N: usize = size(50_000, 2000);

fn slice(task: Task, method: Method) -> Way {
    Way { entry: Entry::Slice(task), method }
}

/// The standard sort would take about 2 log₂ k keys an element.
#[test]
fn few_known_keys_are_each_read_once() {
    let k = size(200, 8);
    for pattern in [
        Pattern::Random(k),
        Pattern::Sawtooth(k),
        Pattern::Zipf(k),
        Pattern::Clustered(k),
        Pattern::HighBits(k),
    ] {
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
    assert!(calls < 5 * N + N / 2 && with_a_first > 4 * N, "{calls}, {with_a_first}");
}

#[test]
fn a_comparator_is_called_about_once_a_string() {
    let (mut v, mut calls) = (String::all(&Pattern::Random(size(200, 8)).keys(N, 2)), 0);
    v.hop_sort_by(|a, b| (calls += 1, b.cmp(a)).1);
    assert!(calls < N + N / 2, "{calls}");
}

#[test]
fn hashed_compares_only_distinct_keys() {
    let way =
        Way { entry: Entry::Sorter(ways::Backend::Hashed, Task::Sort), method: Method::ByKey };
    let report = Expected::of(&Pattern::Random(64).keys(N, 3)).check::<Custom>(
        way,
        HONEST,
        &mut Sorters::default(),
    );
    assert_eq!(report.calls(Hook::Hash), N);
    assert!(report.calls(Hook::Compare) <= 64 * 6);
}

#[test]
fn cached_keys_are_computed_once_on_every_route() {
    let mut sorters = Sorters::default();
    for (route, values) in routes() {
        for way in ways::all().into_iter().filter(|way| way.method == Method::ByCachedKey) {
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

#[test]
fn groups_cost_no_more_calls_on_the_hop_path() {
    let values = Pattern::Random(16).keys(N, 4);
    let calls = |task| {
        Expected::of(&values)
            .check::<Custom>(slice(task, Method::By), HONEST, &mut Sorters::default())
            .calls(Hook::Compare)
    };
    assert_eq!(calls(Task::Group), calls(Task::Sort));
}

/// How many more keys hopsort reads than the standard sort, for each element.
fn extra_keys(values: &[u64]) -> f64 {
    let (mut ours, mut standard) = (0, 0);
    values.to_vec().hop_sort_by_key(|&value| (ours += 1, value).1);
    values.to_vec().sort_by_key(|&value| (standard += 1, value).1);
    f64::from(ours - standard) / values.len() as f64
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_hand_over_wastes_little() {
    assert_eq!(extra_keys(&Pattern::Random(4).keys(100, 5)), 0.0);
    for pattern in [
        Pattern::Distinct,
        Pattern::Random(N / 4),
        Pattern::Sorted(10),
        Pattern::Reversed(N),
        Pattern::RandomTail(10),
        Pattern::Zipf(N),
    ] {
        let extra = extra_keys(&pattern.keys(N, 5));
        assert!((0.0..0.1).contains(&extra), "{pattern:?}: {extra}");
    }
}

/// Other tests count on this input to be given up late.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn the_mid_fold_input_is_handed_over_in_mid_fold() {
    let [.., (_, values)] = routes();
    assert!((0.9..1.2).contains(&extra_keys(&values)));
}

/// The standard sort takes two or three passes over these, in the cache.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn small_elements_are_folded_only_with_more_than_a_handful_of_keys() {
    assert!(extra_keys(&Pattern::Random(2).keys(N, 7)) >= 0.0);
    assert!(extra_keys(&Pattern::Random(16).keys(N, 7)) < -5.0);
}

#[test]
fn the_same_input_gives_the_same_calls() {
    let mut used = Sorters::default();
    for (route, values) in routes() {
        let expected = Expected::of(&values);
        for way in ways::backends() {
            let fresh = expected.check::<Custom>(way, HONEST, &mut Sorters::default());
            assert!(fresh == expected.check::<Custom>(way, HONEST, &mut used), "{route}, {way:?}");
        }
    }
}
