//! Argsorts of numbers under a comparator, which trust a guess and check it once.

use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;

use hopsort::HopSliceExt;
use itertools::{iproduct, sorted};

use crate::inputs::{Element, Pattern, spread};
use crate::oracle::is_stable_order;
use crate::size;

/// One piece, and several ranges.
const LENS: [usize; 2] = [size(700, 70), size(140_000, 700)];

/// An optimised build sorts so few at once.
const SHORT_LEN: usize = size(200, 30);

/// Asserts that the argsort is right, and returns its calls for each element.
fn calls_each<T>(v: &[T], compare: &dyn Fn(&T, &T) -> Ordering) -> f64 {
    let mut calls = 0_u32;
    let compare_apart: &mut dyn FnMut(&T, &T) -> Ordering = &mut |a, b| {
        assert!(!ptr::eq(a, b));
        (calls += 1, compare(a, b)).1
    };
    let order = v.hop_argsort_by(compare_apart);
    assert!(is_stable_order(&order, v.len(), &|a, b| compare(&v[a], &v[b])), "{}", v.len());
    f64::from(calls) / v.len() as f64
}

/// A sort asks three questions of each element in a long slice, and the standard sort a dozen.
#[test]
fn a_right_guess_takes_one_question_an_element() {
    for (n, pattern) in iproduct!(LENS, [Pattern::Distinct, Pattern::Zipf(1 << 30)]) {
        let calls = calls_each(&pattern.keys(n, 1), &|a, b| b.cmp(a));
        assert!(calls < size(15, 60) as f64 / 10.0, "{n}, {pattern:?}: {calls}");
    }
}

#[test]
fn zeros_that_compare_equal_are_mended_in_a_few_passes() {
    for n in LENS {
        let mut v = f64::all(&Pattern::Distinct.keys(n, 6));
        (v[7], v[20], v[n - 3], v[n - 1]) = (0.0, -0.0, 0.0, -0.0);
        let calls = calls_each(&v, &|a, b| a.partial_cmp(b).unwrap());
        assert!(calls < size(4, 8) as f64, "{n}: {calls}");
    }
}

/// A common number has a range of its own, so it and the next number, which swap or tie, lie in two ranges.
#[test]
fn a_guess_that_fails_only_between_two_ranges() {
    const COMMON: u64 = 6 << 60;
    for (n, ties) in iproduct!(LENS, [false, true]) {
        let mut v = Pattern::Distinct.keys(n, 2);
        for key in v.iter_mut().filter(|key| **key % 20 < 12) {
            *key = COMMON / 6 * (*key % 20);
        }
        v[1] = COMMON + 1;
        let rank = |key: u64| match key {
            _ if key != COMMON + 1 => key,
            _ if ties => COMMON,
            _ => COMMON - 1,
        };
        calls_each(&v, &|&a, &b| rank(a).cmp(&rank(b)));
    }
}

/// Nothing moves, so this order is consistent.
#[test]
fn identical_numbers_need_not_be_equal() {
    for n in LENS.into_iter().chain([SHORT_LEN]) {
        let v = Pattern::Random(4 * n).keys(n, 3);
        calls_each(&v, &|a, b| a.cmp(b).then(ptr::from_ref(b).cmp(&ptr::from_ref(a))));
    }
}

/// The order is natural for the probe and for half of the check.
#[test]
fn an_order_that_lies_or_panics_repeats_no_index() {
    for (n, panics) in iproduct!(LENS.into_iter().chain([SHORT_LEN]), [false, true]) {
        let (v, mut calls) = (Pattern::Distinct.keys(n, 4), 0);
        let compare: &mut dyn FnMut(&u64, &u64) -> Ordering =
            &mut |a, b| match (calls += 1, calls > 3 * n / 4).1 {
                true if panics && calls > n => resume_unwind(Box::new(())),
                true if spread(calls as u64).is_multiple_of(50) => b.cmp(a),
                _ => a.cmp(b),
            };
        match catch_unwind(AssertUnwindSafe(|| v.hop_argsort_by(compare))) {
            Ok(order) => assert!(!panics && sorted(order).eq(0..n)),
            // The standard sort may panic on such an order.
            Err(_) => assert!(calls > 3 * n / 4),
        }
    }
}
