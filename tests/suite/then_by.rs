//! A chain of `then_by` steps sorts as a chained comparator does.

#![deny(unused_must_use)]

use std::cmp::{Ordering, Reverse};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use hopsort::{Groups, HopSliceExt, Total};

use crate::inputs::spread;
use crate::oracle::is_stable_order;
use crate::{RANGED_LEN, size};

struct City {
    country: String,
    region: u64,
    latitude: f64,
    name: String,
    rank: u64,
    id: usize,
}

/// Each column has the given number of keys.
fn cities(n: usize, keys: [u64; 5]) -> Vec<City> {
    let city = |id: usize| {
        let column = |at: usize| spread((5 * id + at) as u64) % keys[at];
        City {
            country: column(0).to_string(),
            region: column(1),
            latitude: column(2) as f64 - 1.0,
            name: column(3).to_string(),
            rank: column(4),
            id,
        }
    };
    (0..n).map(city).collect()
}

/// Uses every kind of step. `spy` is given the step's number and each city that it looks at.
fn chain<'a>(v: &'a mut [City], spy: &mut dyn FnMut(usize, &City)) -> Groups<'a, City> {
    v.hop_group_by_key_ref(|city| city.country.as_str())
        .then_by(|a, b| (spy(0, a), spy(0, b), b.region.cmp(&a.region)).2)
        .then_by_key(|city| (spy(1, city), Reverse(Total(city.latitude))).1)
        .then_by_key_ref(|city| (spy(2, city), city.name.as_str()).1)
        .then_by_cached_key(|city| (spy(3, city), city.rank.to_string()).1)
}

/// The order that [`chain`] has reached before this step.
fn before(step: usize, a: &City, b: &City) -> Ordering {
    let column = |at: usize| match at {
        0 => a.country.cmp(&b.country),
        1 => b.region.cmp(&a.region),
        2 => b.latitude.total_cmp(&a.latitude),
        3 => a.name.cmp(&b.name),
        _ => a.rank.to_string().cmp(&b.rank.to_string()),
    };
    (0..=step).map(column).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

#[test]
fn agrees_with_a_chained_comparator() {
    let (long, many) = (size(15_000, 600), 1 << 20);
    for (n, keys) in [
        (0, [1; 5]),
        (1, [1; 5]),
        (40, [2; 5]),
        (long, [1; 5]),
        (long, [3, 2, 3, 4, 12]),
        (long, [2, 40, 2, many, 2]),
        (long, [1, 1, 1, 2, many]),
        (long, [many, 2, 2, 2, 2]),
        (RANGED_LEN, [1, 1, many, 2, 2]),
    ] {
        let (input, mut v) = (cities(n, keys), cities(n, keys));
        let lens: Vec<usize> = chain(&mut v, &mut |_, _| {}).iter().map(<[City]>::len).collect();
        let order: Vec<usize> = v.iter().map(|city| city.id).collect();
        assert!(is_stable_order(&order, n, &|a, b| before(4, &input[a], &input[b])), "{keys:?}");
        assert!(v.chunk_by(|a, b| before(4, a, b).is_eq()).map(<[_]>::len).eq(lens), "{keys:?}");
    }
}

#[test]
fn groups_of_one_are_skipped_and_cached_keys_are_computed_once() {
    let (long, repeated) = (size(40_000, 400), [2, 1, 1, 1, 50]);
    for (n, keys) in
        [(300, [150, 2, 2, 2, 2]), (long, [long as u64, 1, 1, 2, 2]), (size(9000, 400), repeated)]
    {
        let (mut v, mut looks) = (cities(n, keys), [0; 4].map(|none| vec![none; n]));
        chain(&mut v, &mut |step, city| looks[step][city.id] += 1);
        for (step, looks) in looks.iter().enumerate() {
            for group in v.chunk_by(|a, b| before(step, a, b).is_eq()) {
                let most = group.iter().map(|city| looks[city.id]).max();
                assert_eq!(most == Some(0), group.len() == 1, "step {step}");
            }
        }
        assert!(looks[3].iter().all(|&times| times <= 1));
    }
}

#[test]
fn a_panic_in_any_step_loses_nothing() {
    let (n, keys) = (size(9000, 400), [2, 2, 3, 20, 5]);
    let (input, mut calls) = (cities(n, keys), [0_usize; 4]);
    chain(&mut cities(n, keys), &mut |step, _| calls[step] += 1);
    for (step, calls) in calls.into_iter().enumerate() {
        for fuse in [0, calls / 2, calls - 1] {
            let (mut v, mut left) = (cities(n, keys), 0..fuse);
            let mut spy = |at: usize, _: &City| {
                if at == step && left.next().is_none() {
                    resume_unwind(Box::new(()));
                }
            };
            assert!(catch_unwind(AssertUnwindSafe(|| drop(chain(&mut v, &mut spy)))).is_err());
            let mut seen = vec![false; n];
            v.iter().for_each(|city| seen[city.id] = before(4, city, &input[city.id]).is_eq());
            assert!(!seen.contains(&false), "step {step}, call {fuse}");
        }
    }
}

/// The lint at the top of this file makes a warning about any of these an error.
#[test]
fn each_step_can_end_a_statement() {
    let mut v = [(1, 'b'), (0, 'c'), (1, 'a')];
    let first = |pair: &(u8, char)| pair.0;
    let (ascending, descending) = ([(0, 'c'), (1, 'a'), (1, 'b')], [(0, 'c'), (1, 'b'), (1, 'a')]);
    v.hop_group_by_key(first).then_by(|a, b| a.1.cmp(&b.1));
    assert_eq!(v, ascending);
    v.hop_group_by_key(first).then_by_key(|pair| Reverse(pair.1));
    assert_eq!(v, descending);
    v.hop_group_by_key(first).then_by_key_ref(|pair| &pair.1);
    assert_eq!(v, ascending);
    v.hop_group_by_key(first).then_by_cached_key(|pair| Reverse(pair.1));
    assert_eq!(v, descending);
}
