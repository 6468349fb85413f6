//! An inconsistent order loses nothing, and makes only `Auto` and `Hashed` panic.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use hopsort::HopSortExt;

use crate::agreement::routes;
use crate::inputs::{Element, Pattern, Record64, spread};
use crate::size;
use crate::spy::{Custom, Ending, HONEST, Integers, Kind, Script, Strings, TextPairs, observe};
use crate::ways::{self, Backend, Method, Sorters, Way};

fn with_nan(a: u64, b: u64, _: u64) -> Ordering {
    let float = |value: u64| if value.is_multiple_of(5) { f64::NAN } else { value as f64 };
    float(a).partial_cmp(&float(b)).unwrap_or(Equal)
}

/// Numbers by value and all else by text, so that "2" < "10" < "1a" < "2".
fn natural_file_names(a: u64, b: u64, _: u64) -> Ordering {
    const NAMES: [&str; 8] = ["2", "10", "1a", "9", "100", "10b", "notes", "3.txt"];
    let (a, b) = (NAMES[a as usize % 8], NAMES[b as usize % 8]);
    match (a.parse::<u32>(), b.parse::<u32>()) {
        (Ok(a), Ok(b)) => a.cmp(&b),
        _ => a.cmp(b),
    }
}

fn any_answer(random: u64) -> Ordering {
    [Less, Equal, Greater][random as usize % 3]
}

/// The rare lies get past the probe, and so reach the fold and the write-back.
pub const ORDERS: [Script; 5] = [
    Script { compare: with_nan, ..HONEST },
    Script { compare: |a, b, _| if a <= b { Less } else { Greater }, ..HONEST },
    Script { compare: natural_file_names, ..HONEST },
    Script { compare: |_, _, random| any_answer(random), ..HONEST },
    Script {
        compare: |a, b, random| if random % 2000 == 0 { any_answer(random) } else { a.cmp(&b) },
        ..HONEST
    },
];

pub const KEYS: [Script; 3] = [
    Script { key: |_, random| random, ..HONEST },
    Script { key: |_, random| (random % 5) << 60, ..HONEST },
    Script { key: |value, random| if random % 500 == 0 { random } else { value }, ..HONEST },
];

const HASHES: [Script; 4] = [
    Script { hash: |_, random| Some(random % 7), ..HONEST },
    Script { hash: |_, random| Some(random), ..HONEST },
    Script { hash: |_, _| None, eq: |_, _, _| true, ..HONEST },
    Script { eq: |_, _, random| random % 2 == 0, ..HONEST },
];

pub fn survive<K: Kind>(ways: &[Way], values: &[u64], scripts: &[Script]) {
    let mut sorters = Sorters::default();
    for (&way, &script) in itertools::iproduct!(ways, scripts) {
        let report = observe::<K>(way, values, script, &mut sorters);
        assert!(
            report.ending == Ending::Returned
                || matches!(way.backend(), Backend::Auto | Backend::Hashed),
            "{way:?} panicked"
        );
        if let Some(lens) = report.group_lens {
            assert!(!lens.contains(&0) && lens.iter().sum::<usize>() == values.len(), "{way:?}");
        }
    }
}

#[test]
fn in_every_way() {
    let values = Pattern::Random(30).keys(size(300, 20), 1);
    survive::<Custom>(&ways::all(), &values, &[&ORDERS[..], &KEYS, &HASHES].concat());
}

#[test]
fn in_every_backend_on_long_input() {
    let values = Pattern::Random(30).keys(size(14_000, 200), 2);
    survive::<Custom>(&ways::backends(), &values, &[&ORDERS[..], &KEYS, &HASHES].concat());
}

#[test]
fn on_every_route() {
    let mut by_key = ways::automatic();
    by_key.retain(|way| matches!(way.method, Method::ByKey | Method::ByCachedKey));
    for (_, values) in routes() {
        let by_key = ways::thinned(by_key.clone(), &values);
        survive::<Custom>(&ways::thinned(ways::automatic(), &values), &values, &ORDERS);
        survive::<Integers>(&by_key, &values, &KEYS);
        survive::<Strings>(&by_key, &values, &KEYS[2..]);
        survive::<TextPairs>(&by_key, &values, &KEYS[2..]);
    }
}

/// The standard sort asks only whether one element is less, so these work with it.
#[test]
fn comparators_that_are_right_only_about_less_still_sort() {
    for (rare_one_in, otherwise) in itertools::iproduct!([1, 40, 400], [Equal, Greater]) {
        let keys = Pattern::Random(10).keys(size(80_000, 200), 3).into_iter().zip(0..);
        let keys = keys.map(
            |(key, at)| if spread(at + 1).is_multiple_of(rare_one_in) { key } else { 1 << 63 },
        );
        let mut ours = Record64::all(&keys.collect::<Vec<_>>());
        let mut standard = ours.clone();
        standard.sort_by_key(|record| record.key);
        ours.hop_sort_by(|a, b| if a.key < b.key { Less } else { otherwise });
        assert!(ours == standard, "{otherwise:?}, one in {rare_one_in}");
    }
}

#[test]
fn a_comparator_may_itself_sort() {
    let mut inner = Pattern::Random(3).keys(size(1100, 130), 4);
    let mut ours = Record64::all(&Pattern::Random(4).keys(size(10_000, 150), 4));
    let mut standard = ours.clone();
    let mut calls = 0;
    ours.hop_sort_by(|a, b| {
        calls += 1;
        if calls % 100 == 0 {
            inner.rotate_left(1);
            assert!(inner.iter().hop_sort_by_key(|&&value| value).is_sorted());
        }
        a.key.cmp(&b.key)
    });
    standard.sort_by_key(|record| record.key);
    assert!(ours == standard);
}
