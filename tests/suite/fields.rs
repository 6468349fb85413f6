//! Pairs of numbers under a comparator, which `Auto` guesses to follow one field, and the other where that ties.

use std::cell::Cell;
use std::cmp::Ordering::{self, Equal};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;

use hopsort::{HopSliceExt, HopSortExt};
use itertools::iproduct;

use crate::inputs::{Element, Pattern, spread};
use crate::oracle::{assert_sorts, assert_sorts_by, is_stable_order};
use crate::size;

/// An id and a score.
type Pair = (u64, f64);
type Compare = fn(&Pair, &Pair) -> Ordering;

/// One piece, and several ranges.
const LENS: [usize; 2] = [size(900, 70), size(100_000, 700)];

/// The ids are distinct and in no order.
fn pairs(scores: Pattern, n: usize) -> Vec<Pair> {
    (0..).map(spread).zip(f64::all(&scores.keys(n, 1))).collect()
}

fn bits(pair: &Pair) -> [u64; 2] {
    [pair.0, pair.1.to_bits()]
}

/// Asserts that the sort is right, and returns its calls for each element.
fn calls_each(v: &[Pair], compare: Compare) -> usize {
    let calls = Cell::new(0);
    let counted = &|a: &Pair, b: &Pair| {
        assert!(!ptr::eq(a, b));
        (calls.update(|calls| calls + 1), compare(a, b)).1
    };
    let sort = &|v: &mut [Pair]| v.hop_sort_by(counted as &dyn Fn(&Pair, &Pair) -> Ordering);
    assert_sorts(&mut v.to_vec(), bits, &compare, sort);
    calls.get() / v.len()
}

/// Asserts the same, and that the guess held: the standard sort asks a dozen questions or so of each element.
fn assert_guessed(v: &[Pair], compare: Compare, questions: usize) {
    let calls = calls_each(v, compare);
    // A split asks two more.
    assert!(
        calls <= size(questions + if v.len() > LENS[0] { 2 } else { 0 }, 20),
        "{calls}, {}",
        v.len()
    );
}

#[test]
fn either_field_is_guessed_in_either_direction() {
    let orders: [Compare; 4] = [
        |a, b| a.0.cmp(&b.0),
        |a, b| b.0.cmp(&a.0),
        |a, b| a.1.total_cmp(&b.1),
        |a, b| b.1.partial_cmp(&a.1).unwrap(),
    ];
    for (n, compare) in iproduct!(LENS, orders) {
        assert_guessed(&pairs(Pattern::Random(n / 2), n), compare, 1);
    }
}

#[test]
fn a_field_that_numbers_the_elements_is_not_taken_for_their_order() {
    // The scores rise on the whole, so only neighbours tell.
    let n = LENS[0] as u64;
    for seed in 0..10 {
        let v: Vec<Pair> =
            (0..n).map(|at| (at, (9 * at + spread(seed * n + at) % n) as f64)).collect();
        assert_guessed(&v, |a, b| a.1.total_cmp(&b.1), 1);
    }
}

#[test]
fn a_field_that_never_differs_is_not_guessed() {
    let v: Vec<Pair> =
        pairs(Pattern::Distinct, LENS[0]).into_iter().map(|pair| (7, pair.1)).collect();
    assert_guessed(&v, |a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)), 1);
}

#[test]
fn the_other_field_breaks_ties_in_either_direction() {
    let orders: [Compare; 3] = [
        |a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)),
        |a, b| b.1.total_cmp(&a.1).then(b.0.cmp(&a.0)),
        |a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0)),
    ];
    for (n, compare) in iproduct!(LENS, orders) {
        assert_guessed(&pairs(Pattern::Random(n / 8), n), compare, 2);
    }
    assert_guessed(&pairs(Pattern::Random(LENS[0]), LENS[0]), orders[0], 2);
}

#[test]
fn few_scores_are_guessed_if_the_other_field_breaks_their_ties() {
    for scores in [Pattern::Random(2), Pattern::Zipf(100)] {
        let v = pairs(scores, size(5000, 200));
        assert!(calls_each(&v, |a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0))) <= size(1, 20));
        assert!(calls_each(&v, |a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0))) <= size(1, 20));
    }
}

#[test]
fn a_common_score_does_not_stop_a_guess() {
    let v = pairs(Pattern::Tailed(1, 90), size(20_000, 300));
    assert!(calls_each(&v, |a, b| a.1.total_cmp(&b.1)) <= size(1, 20));
}

/// Each agrees with the score about most pairs, so that it is guessed.
const ODD_ORDERS: [Compare; 5] = [
    |a, b| a.1.partial_cmp(&b.1).unwrap().then(b.0.cmp(&a.0)),
    |a, b| a.1.total_cmp(&b.1).then(spread(a.0).cmp(&spread(b.0))),
    |a, b| a.1.total_cmp(&b.1).then((a.0 >> 62).cmp(&(b.0 >> 62))),
    |a, b| (a.1 as f32).total_cmp(&(b.1 as f32)),
    |a, b| (a.0 % 499 == 0).cmp(&(b.0 % 499 == 0)).then(a.1.total_cmp(&b.1)),
];

/// Scores that repeat, both zeros, and some that differ only in their last bit.
fn odd_pairs(n: usize) -> Vec<Pair> {
    let mut v = pairs(Pattern::Random(n / 6), n);
    for (pair, score) in v.iter_mut().step_by(7).zip([0.0, -0.0, 1.0, 1.0 + f64::EPSILON].repeat(6))
    {
        pair.1 = score;
    }
    v
}

#[test]
fn an_order_that_follows_neither_field_throughout() {
    for compare in ODD_ORDERS {
        calls_each(&odd_pairs(LENS[0]), compare);
    }
    calls_each(&odd_pairs(LENS[1]), ODD_ORDERS[0]);
    calls_each(&odd_pairs(LENS[1]), ODD_ORDERS[4]);
}

#[test]
fn groups_and_indices_agree() {
    let v = odd_pairs(size(5000, 700));
    for compare in ODD_ORDERS {
        let order = v.hop_argsort_by(compare);
        assert!(is_stable_order(&order, v.len(), &|a, b| compare(&v[a], &v[b])));
        let sorted: Vec<Pair> = order.into_iter().map(|index| v[index]).collect();
        let all_bits = |group: &[Pair]| Vec::from_iter(group.iter().map(bits));
        let standard = sorted.chunk_by(|a, b| compare(a, b).is_eq()).map(all_bits);
        assert!(v.clone().hop_group_by(compare).iter().map(all_bits).eq(standard));
    }
}

#[test]
#[cfg(feature = "rayon")]
fn threads_share_the_guess() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use hopsort::ParHopSortExt;

    // Each thread sorts a part of the short slice, whose merge compares copies. They share the long one's ranges.
    for (n, is_merged) in [(size(10_000, 300), true), (LENS[1], false)] {
        let (mut v, [calls, copies]) =
            (pairs(Pattern::Random(n / 4), n), [0; 2].map(AtomicUsize::new));
        let slice = v.as_ptr().addr()..v.as_ptr_range().end.addr();
        let counted = |a: &Pair, b: &Pair| {
            let is_copy = |pair: &Pair| !slice.contains(&ptr::from_ref(pair).addr());
            calls.fetch_add(1, Relaxed);
            copies.fetch_add(usize::from(is_copy(a) || is_copy(b)), Relaxed);
            ODD_ORDERS[0](a, b)
        };
        let sort =
            &|v: &mut [Pair]| crate::parallel::pool(2).install(|| v.par_hop_sort_by(counted));
        assert_sorts(&mut v, bits, &ODD_ORDERS[0], sort);
        assert!(calls.into_inner() < size(6, 20) * n, "{n}");
        assert!(
            cfg!(any(hopsort_tiny_thresholds, miri)) || (copies.into_inner() > 0) == is_merged,
            "{n}"
        );
    }
}

/// The order is right for the probe, and then lies or panics.
#[test]
fn an_order_that_changes_loses_no_pair() {
    let (n, honest) = (size(3000, 300), size(200, 60));
    let input = pairs(Pattern::Random(n / 8), n);
    let mut sorted: Vec<[u64; 2]> = input.iter().map(bits).collect();
    sorted.sort_unstable();
    for (one_in, panics) in iproduct!([1, 2, 50, 700], [false, true]) {
        let (mut v, calls) = (input.clone(), Cell::new(0));
        let compare: &dyn Fn(&Pair, &Pair) -> Ordering = &|a, b| {
            let call = calls.replace(calls.get() + 1) as u64;
            match call > honest as u64 && spread(call).is_multiple_of(one_in) {
                true if panics => resume_unwind(Box::new(())),
                true => [Equal, ODD_ORDERS[0](b, a)][(spread(!call) >> 63) as usize],
                false => ODD_ORDERS[0](a, b),
            }
        };
        // The standard sort may panic on such an order.
        _ = catch_unwind(AssertUnwindSafe(|| v.hop_sort_by(compare)));
        let mut kept: Vec<[u64; 2]> = v.iter().map(bits).collect();
        kept.sort_unstable();
        assert!(kept == sorted && (honest..40 * n).contains(&calls.get()), "{one_in}, {panics}");
    }
}

#[test]
fn the_items_of_enumerate_are_guessed() {
    let (scores, calls) = (f64::all(&Pattern::Distinct.keys(LENS[0], 3)), Cell::new(0));
    let mut ours: Vec<(usize, &f64)> = scores.iter().enumerate().collect();
    let mut standard = ours.clone();
    standard.sort_by(|a, b| b.1.total_cmp(a.1));
    ours.hop_sort_by(|a, b| (calls.update(|calls| calls + 1), b.1.total_cmp(a.1)).1);
    assert!(ours == standard && calls.get() < 2 * scores.len(), "{calls:?}");
}

#[test]
fn narrow_fields_of_both_signs_and_nans() {
    let edges = [f32::NAN, -f32::NAN, f32::INFINITY, f32::MIN, 0.0, -0.0];
    let pair = |(at, key): (usize, u64)| match edges.get(at % 97) {
        Some(&edge) => (edge, [i32::MIN, i32::MAX][at / 97 % 2]),
        None => (key as i16 as f32, (key >> 32) as i32),
    };
    let v: Vec<(f32, i32)> =
        Pattern::Distinct.keys(LENS[0], 2).into_iter().enumerate().map(pair).collect();
    let identity = |pair: &(f32, i32)| (pair.0.to_bits(), pair.1);
    assert_sorts_by(&mut v.clone(), identity, &|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
    assert_sorts_by(&mut v.clone(), identity, &|a, b| b.1.cmp(&a.1));
}
