//! Numbers, strings and paths, whose order `Auto` may guess from a sample and must then check.

use std::cell::Cell;
use std::cmp::Ordering::{self, Equal};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use hopsort::{HopSortExt, Total};

use crate::inputs::{Element, Pattern, spread};
use crate::oracle::{address, assert_sorts, assert_sorts_by};
use crate::samples::Sample;
use crate::{RANGED_LEN, size};

/// Short and long input, each with few keys and with many.
fn inputs() -> [Vec<u64>; 4] {
    let (short, few) = (size(600, 70), Pattern::Random(size(200, 8)));
    let many = Pattern::Random(RANGED_LEN / 2);
    [
        few.keys(short, 1),
        many.keys(short, 2),
        few.keys(size(9000, 400), 3),
        many.keys(RANGED_LEN, 4),
    ]
}

#[test]
fn floats_with_both_zeros_and_nans() {
    fn nans_last(a: &f64, b: &f64) -> Ordering {
        a.partial_cmp(b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan()))
    }
    let orders: [fn(&f64, &f64) -> Ordering; 4] =
        [f64::total_cmp, nans_last, |a, b| nans_last(b, a), |a, b| a.abs().total_cmp(&b.abs())];
    let edges = Total::<f64>::edges();
    // The edges are either common, or too rare for a sample to see.
    for (keys, one_in) in inputs().into_iter().flat_map(|keys| [(keys.clone(), 3), (keys, 293)]) {
        let float = |(at, &key): (usize, &u64)| match at % one_in {
            0 => edges[at / one_in % edges.len()].0,
            _ => key as i64 as f64,
        };
        let floats: Vec<f64> = keys.iter().enumerate().map(float).collect();
        for compare in orders {
            assert_sorts_by(&mut floats.clone(), |float| float.to_bits(), &compare);
        }
    }
}

#[test]
fn zeros_that_compare_equal_stay_interleaved() {
    for (keys, one_in) in itertools::iproduct!(inputs(), [2, 500]) {
        let float = |(at, key): (u64, u64)| match key % 4 {
            0 if spread(at).is_multiple_of(one_in) => -0.0,
            0 => 0.0,
            _ => key as i32 as f32,
        };
        let mut v: Vec<f32> = (0..).zip(keys).map(float).collect();
        assert_sorts_by(&mut v, |float| float.to_bits(), &|a, b| a.partial_cmp(b).unwrap());
    }
}

/// The standard sort would ask log₂ n questions an element.
#[test]
fn a_few_ties_do_not_spoil_a_guess() {
    let n = size(3000, 100);
    let mut v = f64::all(&Pattern::Distinct.keys(n, 6));
    (v[7], v[20], v[n - 3], v[n - 1]) = (0.0, -0.0, 0.0, -0.0);
    let calls = Cell::new(0);
    v.clone().hop_sort_by(|a, b| (calls.update(|calls| calls + 1), a.partial_cmp(b).unwrap()).1);
    assert!(calls.get() < 2 * n, "{calls:?}");
    assert_sorts_by(&mut v, |float| float.to_bits(), &|a, b| a.partial_cmp(b).unwrap());
}

/// Neighbours tie in twos and threes, too seldom for a sample to see.
#[test]
fn a_guess_with_ties_throughout() {
    for (keys, bits) in itertools::iproduct!(inputs(), [0, 2]) {
        let shift = 64 - keys.len().ilog2() - bits;
        let compare = |a: &u64, b: &u64| (b >> shift).cmp(&(a >> shift));
        assert_sorts_by(&mut keys.clone(), u64::clone, &compare);
        let compare = |a: &String, b: &String| a[..3].cmp(&b[..3]);
        assert_sorts_by(&mut String::all(&keys), address, &compare);
    }
}

/// The order is natural for the probe, and then calls numbers equal or answers at random.
#[test]
fn a_guess_survives_an_order_that_changes() {
    let input = Pattern::Distinct.keys(size(3000, 100), 7);
    let mut sorted = input.clone();
    sorted.sort_unstable();
    for (honest, one_in) in itertools::iproduct!([200, 260, 1500], [1, 2, 50]) {
        let (mut v, mut calls) = (input.clone(), 0);
        let compare = |a: &u64, b: &u64| {
            calls += 1;
            match calls > size(honest, honest / 8) as u64 && spread(calls).is_multiple_of(one_in) {
                true => [Equal, Equal, Equal, b.cmp(a)][(spread(!calls) >> 62) as usize],
                false => a.cmp(b),
            }
        };
        // The standard sort may panic on such an order.
        _ = catch_unwind(AssertUnwindSafe(|| v.hop_sort_by(compare)));
        v.sort_unstable();
        assert!(v == sorted && calls < 40 * input.len() as u64, "{honest}, {one_in}");
    }
}

#[test]
fn integers_under_a_comparator() {
    let orders: [fn(&i64, &i64) -> Ordering; 5] = [
        i64::cmp,
        |a, b| b.cmp(a),
        |a, b| (a >> 60).cmp(&(b >> 60)),
        |a, b| a.cast_unsigned().cmp(&b.cast_unsigned()),
        |_, _| Equal,
    ];
    for (keys, compare) in itertools::iproduct!(inputs(), orders) {
        let mut v: Vec<i64> = keys.into_iter().map(u64::cast_signed).collect();
        (v[5], v[9]) = (i64::MAX, i64::MIN);
        assert_sorts_by(&mut v, i64::clone, &compare);
    }
}

#[test]
fn strings_in_an_order_of_the_users_own() {
    let orders: [fn(&String, &String) -> Ordering; 5] = [
        |a, b| b.cmp(a),
        |a, b| a[..1].cmp(&b[..1]),
        |a, b| a.len().cmp(&b.len()),
        |a, b| (a.capacity() > 16, a).cmp(&(b.capacity() > 16, b)),
        // Identical text need not be equal.
        |a, b| a.cmp(b).then(b.as_ptr().cmp(&a.as_ptr())),
    ];
    for (keys, compare) in itertools::iproduct!(inputs(), orders) {
        let mut v = String::all(&keys);
        v.iter_mut().step_by(3).for_each(|text| text.reserve(32));
        assert_sorts_by(&mut v, address, &compare);
    }
}

/// The order is the natural one, except that two neighbours at one end swap or tie.
#[test]
fn a_guess_that_fails_only_at_one_pair() {
    fn check<T: Element + Ord>(n: usize) {
        let input = T::all(&Pattern::Distinct.keys(n, 5));
        let mut sorted = input.clone();
        sorted.sort_unstable();
        for (pair, ties) in [(n - 2, false), (n - 2, true), (0, false)] {
            let (low, high) = (&sorted[pair], &sorted[pair + 1]);
            let compare = |a: &T, b: &T| match a == low && b == high || a == high && b == low {
                true if ties => Equal,
                true => b.cmp(a),
                false => a.cmp(b),
            };
            // A tie shows only if the greater comes first.
            let others = input.iter().filter(|&element| element != high);
            let mut v: Vec<T> = [high].into_iter().chain(others).cloned().collect();
            assert_sorts_by(&mut v, T::clone, &compare);
        }
    }
    for n in [size(700, 70), RANGED_LEN] {
        check::<u64>(n);
        check::<String>(n);
    }
}

#[test]
fn paths_with_doubled_separators_and_dots() {
    const TIDY: [&str; 8] = ["a", "a.b", "a-b", "a b", "ab", ".a", "é", "a\0"];
    const ODD: [&str; 4] = ["", ".", "..", "..."];
    for (keys, one_in) in itertools::iproduct!(inputs(), [1, 401, usize::MAX]) {
        let path = |(at, key): (usize, &u64)| {
            let name = |depth: u64| TIDY[(key >> (3 * depth)) as usize % 8];
            let mut names: Vec<&str> = (0..=(key >> 32) % 6).map(name).collect();
            if (at + 1).is_multiple_of(one_in) {
                let random = spread(at as u64) as usize;
                names.insert(random / 4 % (names.len() + 1), ODD[random % 4]);
            }
            PathBuf::from(names.join("/"))
        };
        // Comparing paths is slow in an unoptimised build, so only one input keeps its full length.
        let len = if one_in == 401 { keys.len() } else { keys.len().min(3000) };
        let mut owned: Vec<PathBuf> = keys[..len].iter().enumerate().map(path).collect();
        let mut borrowed: Vec<&Path> = owned.iter().take(3000).map(PathBuf::as_path).collect();
        assert_sorts(&mut borrowed, |path| std::ptr::from_ref(*path).addr(), &Ord::cmp, &|v| {
            v.hop_sort()
        });
        assert_sorts(
            &mut owned,
            |path| address(&path.as_os_str().as_encoded_bytes()),
            &Ord::cmp,
            &|v| v.hop_sort(),
        );
    }
}
