//! Short slices of plain numbers. An unoptimised build of the public methods leaves this route out.

use alloc::vec::Vec;
use core::cell::Cell;
use core::cmp::Ordering::{self, Equal};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use itertools::{Itertools, iproduct};

use super::*;
use crate::backend::Auto;
use crate::backend::presorted::MIN_NARROW_LEN;
use crate::backend::route::Task;
use crate::backend::short::Kind;
use crate::order::{By, Natural};
use crate::print::hash_of;
use crate::tuning::or_tiny;
use crate::{HopSortExt, Total};

type Compare<T> = fn(&T, &T) -> Ordering;
type Key = fn(i64) -> i64;

const ENDS: [i64; 4] = [i64::MIN, i64::MAX, -1, 0];

/// Numbers of both signs and with `keys` values, of which so many are a `run`.
fn input(len: usize, keys: u64, run: usize, falls: bool) -> Vec<i64> {
    let key = |id: u64| *ENDS.get(id as usize).unwrap_or(&hash_of(&id).cast_signed());
    let mut v: Vec<i64> = (0..len).map(|at| key(hash_of(&(at, len)) % keys)).collect();
    v[..run].sort_by_key(|&key| if falls { !key } else { key });
    v
}

fn distinct(len: usize) -> Vec<i64> {
    input(len, 1 << 40, 0, false)
}

/// Those on either side of each limit.
fn lens() -> impl Iterator<Item = usize> + Clone {
    let kind = Kind::<i64>::of::<Auto, Natural>(Task::Sort).unwrap();
    let [own, guessed] = [kind.short_lens::<Natural>(), kind.short_lens::<By<Compare<i64>>>()];
    let limits = [own.start, guessed.start, 64, MIN_NARROW_LEN, own.end, guessed.end, MAX_NUMBERS];
    limits.into_iter().flat_map(|limit| limit - 1..=limit + 1)
}

fn bits<T>(v: &[T]) -> Vec<u64> {
    v.iter().map(|element| Number::recognise().unwrap().bits(element)).collect()
}

fn check_by<T: Copy>(v: &[T], compare: impl Fn(&T, &T) -> Ordering + Copy) {
    let (mut ours, mut standard) = (v.to_vec(), v.to_vec());
    ours.hop_sort_by(compare);
    standard.sort_by(compare);
    assert_eq!(bits(&ours), bits(&standard));
}

fn check<T: Copy + Ord>(keys: &[i64], make: fn(i64) -> T) {
    let v: Vec<T> = keys.iter().map(|&key| make(key)).collect();
    let mut ours = v.clone();
    ours.hop_sort();
    assert_eq!(bits(&ours), bits(&v.iter().copied().sorted().collect_vec()));
    check_by(&v, |a, b| b.cmp(a));
}

#[test]
fn each_kind_of_number_agrees_with_the_standard_sort() {
    for (len, keys) in iproduct!(lens(), [1, 4, 9, 40, 1 << 40]) {
        let v = input(len, keys, 0, false);
        check(&v, |key| key);
        check(&v, |key| key.cast_unsigned());
        check(&v, |key| (key >> 32) as i32);
        check(&v, |key| key as u8);
        check(&v, |key| key < 0);
        check(&v, |key| char::from_u32(key as u32 % 0x11_0000).unwrap_or(char::MAX));
        // Among these are both zeros, NaNs, and floats that are not normal.
        check(&v, |key| Total(f64::from_bits(key.cast_unsigned())));
        check(&v, |key| Total(f32::from_bits((key >> 32) as u32)));
    }
}

#[test]
fn a_run_of_either_direction_may_have_any_rest() {
    for (len, keys, falls) in iproduct!(lens(), [4, 1 << 40], [false, true]) {
        for rest in (0..10).chain([len / 2]).filter(|&rest| rest < len) {
            let v = input(len, keys, len - rest, falls);
            check(&v, |key| key);
            check_by(&v, |a, b| (a >> 59).cmp(&(b >> 59)));
        }
    }
}

#[test]
fn different_numbers_that_are_equal_keep_their_sequence() {
    for (len, keys) in iproduct!(lens(), [6, 1 << 40]) {
        let mut v: Vec<f32> =
            input(len, keys, 0, false).into_iter().map(|key| key as f32).collect();
        for zeros in [[0.0, -0.0], [-0.0, 0.0]] {
            [v[len / 3], v[len / 2]] = zeros;
            check_by(&v, |a, b| a.partial_cmp(b).unwrap());
            check_by(&v, |a, b| b.partial_cmp(a).unwrap());
        }
        check_by(&v, |a, b| a.abs().total_cmp(&b.abs()));
    }
}

/// The order is the natural one, except that two neighbours swap or tie.
#[test]
fn a_guess_that_fails_at_any_one_pair_writes_nothing() {
    let input = distinct(or_tiny(70, 40));
    for ((&low, &high), answer) in
        iproduct!(input.iter().sorted().tuple_windows(), [Equal, Ordering::Greater])
    {
        let order = &mut By::new(|&a: &i64, &b: &i64| match (a, b) {
            pair if pair == (low, high) => answer,
            pair if pair == (high, low) => answer.reverse(),
            _ => a.cmp(&b),
        });
        for (input, few) in
            [(input.clone(), None), (input.repeat(2), Some(u8::MAX)), (input.repeat(2), Some(1))]
        {
            let mut v = input.clone();
            assert!(!sort(&mut v, order, Number::recognise().unwrap(), few) && v == input);
        }
    }
}

#[test]
fn a_panic_or_a_lie_at_any_call_loses_nothing() {
    std::thread_local!(static LEFT: Cell<(isize, bool)> = const { Cell::new((0, false)) });
    // It holds no pointer, so a run is finished too.
    fn compare(a: &i64, b: &i64) -> Ordering {
        let (left, lies) = LEFT.get();
        LEFT.set((left - 1, lies));
        match left {
            0 if lies => b.cmp(a),
            0 => resume_unwind(alloc::boxed::Box::new(())),
            _ => a.cmp(b),
        }
    }
    let len = or_tiny(50, 30);
    let inputs = [distinct(len), input(len, 1 << 40, len - 2, false), input(3 * len, 5, 0, false)];
    for (input, lies, call) in iproduct!(inputs, [false, true], 0..3 * len as isize) {
        let mut v = input.clone();
        LEFT.set((call, lies));
        let is_done = catch_unwind(AssertUnwindSafe(|| v.hop_sort_by(compare))).is_ok();
        assert!(lies || is_done == (LEFT.get().0 >= 0));
        assert!(v.iter().sorted().eq(input.iter().sorted()), "call {call}");
    }
}

/// The questions for each element, by hopsort and by the standard sort.
fn calls_each(v: &[i64], key: Key) -> [f64; 2] {
    let calls = Cell::new(0);
    let compare = |&a: &i64, &b: &i64| (calls.update(|calls| calls + 1), key(a).cmp(&key(b))).1;
    v.to_vec().hop_sort_by(compare);
    let ours = calls.take();
    v.to_vec().sort_by(compare);
    [ours, calls.get()].map(|calls| f64::from(calls) / v.len() as f64)
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_guess_is_checked_once_or_refused_early() {
    for len in [48, 100, 199] {
        assert!(calls_each(&distinct(len), |key| !key)[0] < 1.7);
        // A cycle must not show the guess only ties.
        let cycle: Vec<i64> = distinct(len / 2).repeat(2);
        assert!(calls_each(&cycle, |key| !key)[0] < 1.7);
        // Unrelated orders, coarse ones, and few keys.
        let cases: [(u64, Key); 4] = [
            (1 << 40, i64::swap_bytes),
            (1 << 40, |key| key >> 62),
            (1 << 40, |key| !key >> 62),
            (2, |key| key),
        ];
        for (keys, key) in cases.into_iter().filter(|&(keys, _)| keys > 2 || len > 64) {
            let [ours, standard] = calls_each(&input(len, keys, 0, false), key);
            assert!((standard..standard + 0.6).contains(&ours), "{len}: {ours} and {standard}");
        }
    }
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn the_copies_of_a_few_values_are_not_checked() {
    for (len, keys) in [(300, 5), (900, 10), (MAX_NUMBERS, 12)] {
        let mut v = input(len, keys, 0, false);
        v.iter_mut().step_by(25).zip(distinct(len)).for_each(|(value, rare)| *value = rare);
        let [ours, standard] = calls_each(&v, |key| !key);
        assert!(ours < 0.8 && standard > 3.0, "{len}: {ours} and {standard}");
    }
}
