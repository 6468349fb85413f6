//! Numbers with a few frequent values, among which are others that do not repeat.

use std::panic::{AssertUnwindSafe, catch_unwind};

use hopsort::{HopSortExt, Sorter, backend::Auto};

use crate::agreement::check_numbers;
use crate::inputs::spread;
use crate::oracle::assert_sorts_by;
use crate::size;

/// About one in `one_in` is a stray. The others have `k` values, of which one is zero.
fn keys(n: usize, k: u64, one_in: u64) -> Vec<u64> {
    let mut rng = fastrand::Rng::with_seed(n as u64 ^ k << 20 ^ one_in << 40);
    (0..n)
        .map(|_| if rng.u64(..one_in) == 0 { rng.u64(..) } else { spread(rng.u64(..k)) })
        .collect()
}

/// From strays that are all listed to so many that a count gives up, in short slices and a long one.
fn inputs() -> impl Iterator<Item = Vec<u64>> {
    let lens = [size(2101, 131), size(9003, 403), size(70_005, 805)];
    itertools::iproduct!(lens, [2, 15, size(150, 20) as u64], [400, 40, 9])
        .map(|(n, k, one_in)| keys(n, k, one_in))
}

#[test]
fn integers_of_every_size_agree() {
    let sorter = &mut Sorter::new(Auto);
    for keys in inputs() {
        check_numbers(sorter, &keys, |key| key);
        check_numbers(sorter, &keys, |key| key as i16);
        check_numbers(sorter, &keys, |key| char::from_u32(key as u32 % 0x11_0000).unwrap_or('\0'));
        // Small values, but for one stray in four.
        check_numbers(sorter, &keys, |key| if key % 4 == 1 { key } else { key % 50 });
    }
}

#[test]
fn a_stray_that_ties_with_a_frequent_value_keeps_its_place() {
    for (keys, ties) in itertools::iproduct!(inputs(), 1..=2) {
        let mut v: Vec<f32> = keys.iter().map(|&key| key as i32 as f32).collect();
        let (len, other) = (v.len(), spread(1) as i32 as f32);
        v[len / 3] = -0.0;
        v[len / 2] = if ties == 2 { other.next_up() } else { -0.0 };
        let rounded = move |&value: &f32| if value == other.next_up() { other } else { value };
        let compare = |a: &f32, b: &f32| rounded(b).partial_cmp(&rounded(a)).unwrap();
        assert_sorts_by(&mut v, |float| float.to_bits(), &compare);
    }
}

#[cfg(feature = "rayon")]
#[test]
fn threads_list_their_own_strays() {
    use hopsort::ParHopSortExt;

    let mut ours = keys(size(300_001, 3001), 9, 100);
    let mut standard = ours.clone();
    ours.par_hop_sort();
    standard.sort_unstable();
    assert!(ours == standard);
}

/// The standard sort would ask at least five questions an element.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_comparator_is_asked_about_once_for_each_value() {
    for n in [3000, 20_000, 100_000] {
        let (mut v, mut calls) = (keys(n, 40, 16), 0);
        v.hop_sort_by(|a, b| (calls += 1, b.cmp(a)).1);
        assert!(v.is_sorted_by(|a, b| a >= b) && calls < n / 3, "n = {n}: {calls}");
    }
}

#[test]
fn no_value_is_lost_to_a_panic_or_to_answers_at_random() {
    let input = keys(size(9003, 403), 15, 40);
    let (mut sorted, mut all_calls) = (input.clone(), 0);
    sorted.hop_sort_by(|a, b| (all_calls += 1, a.cmp(b)).1);
    for (honest, panics) in itertools::iproduct!((0..all_calls).step_by(37), [false, true]) {
        let (mut v, mut calls) = (input.clone(), 0);
        let compare = |a: &u64, b: &u64| {
            calls += 1;
            assert!(calls <= honest || !panics, "as planned");
            if calls <= honest { a.cmp(b) } else { (spread(calls) % 3).cmp(&1) }
        };
        // The standard sort may also panic on an inconsistent order.
        let outcome = catch_unwind(AssertUnwindSafe(|| v.hop_sort_by(compare)));
        assert!(!panics || outcome.is_err() && v == input, "{honest}");
        v.sort_unstable();
        assert!(v == sorted, "{honest}");
    }
}
