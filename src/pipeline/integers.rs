//! Sorts a short slice of 64-bit integers where it lies. Equal ones cannot be told apart, so the quicker unstable
//! sort will do, of which every program has a copy for words. Narrower integers would each need another, as
//! widening them costs what it gains.

use crate::backend::probe::{direction, has_run};
use crate::kernel::sort_words;
use crate::key::Number;
use crate::lean::At;
use crate::look::run_len;
use crate::order::Order;
use crate::tuning::{TINY_THRESHOLDS, or_tiny};

/// The stable sort gains too little from the runs of so few.
const UNPROBED_LEN: usize = or_tiny(32, 15);

/// So many elements behind a run are quicker to insert than to merge.
const INSERTED: usize = or_tiny(8, 2);

/// The integer that the elements are, if they have 64 bits and are in their own order. An unoptimised build
/// takes too long to recognise that.
#[inline(always)]
pub fn integer<T, O: Order<T>>() -> Option<Number<T>> {
    const GAINS: bool = !cfg!(debug_assertions) || cfg!(test) || TINY_THRESHOLDS;
    if const { GAINS && O::ELEMENT_IS_KEY && size_of::<T>() == size_of::<u64>() } {
        Number::integer()
    } else {
        None
    }
}

/// Sorts two or more and says so, unless they have runs for the stable sort to merge.
#[inline(always)]
pub fn sort<T>(v: &mut [T], integer: Number<T>) -> bool {
    integer.bits_mut(v).is_some_and(|bits| sort_bits(bits, integer.sign_bit()))
}

#[inline(never)]
fn sort_bits(v: &mut [u64], sign_bit: u64) -> bool {
    let is_less = |a: &u64, b: &u64| a ^ sign_bit < b ^ sign_bit;
    let (len, falls) = (v.len(), is_less(&v[At(1_usize)], &v[0]));
    let run = run_len(v, falls, false, is_less);
    if len - run <= INSERTED {
        if falls {
            v[..run].reverse();
        }
        for mut at in run..len {
            let bits = v[at];
            while at > 0 && is_less(&bits, &v[At(at - 1)]) {
                (v[At(at)], at) = (v[at - 1], at - 1);
            }
            v[At(at)] = bits;
        }
        return true;
    }
    let is_run = |start: usize, steps: usize| {
        let window = &v[At(start..start + steps + 1)];
        direction(steps, |at| is_less(&window[at + 1], &window[at])).is_some()
    };
    if len > UNPROBED_LEN && (run >= len / 2 || has_run(len, is_run)) {
        return false;
    }
    flip(v, sign_bit);
    sort_words(v);
    flip(v, sign_bit);
    true
}

/// Turns bits into words, or back.
#[inline(never)]
fn flip(v: &mut [u64], sign_bit: u64) {
    if sign_bit > 0 {
        v.iter_mut().for_each(|bits| *bits ^= sign_bit);
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;
    use core::fmt::Debug;

    use itertools::iproduct;

    use super::*;
    use crate::HopSortExt;
    use crate::order::{ByKey, Natural};
    use crate::print::hash_of;
    use crate::total::Total;

    /// Numbers of both signs and with `keys` values, of which so many are a `run`.
    fn input(len: usize, keys: u64, run: usize, falls: bool) -> Vec<i64> {
        let ends = [i64::MIN, i64::MAX, -1, 0];
        let key = |id: u64| *ends.get(id as usize).unwrap_or(&hash_of(&id).cast_signed());
        let mut v: Vec<i64> = (0..len).map(|at| key(hash_of(&(at, len)) % keys)).collect();
        v[..run].sort_by_key(|&key| if falls { !key } else { key });
        v
    }

    fn check<T: Ord + Clone + Debug>(keys: &[i64], make: fn(i64) -> T) {
        let before: Vec<T> = keys.iter().map(|&key| make(key)).collect();
        let [mut standard, mut public, mut direct] = [(); 3].map(|()| before.clone());
        standard.sort();
        public.hop_sort();
        let is_sorted = sort(&mut direct, integer::<T, Natural>().unwrap());
        assert_eq!((&public, &direct), (&standard, if is_sorted { &standard } else { &before }));
    }

    #[test]
    fn a_run_of_either_direction_with_any_rest_is_sorted_or_left_as_it_was() {
        let lens = (2..UNPROBED_LEN + 3).chain([or_tiny(130, 20), or_tiny(300, 40)]);
        for (len, keys, falls) in iproduct!(lens, [1, 4, 1 << 40], [false, true]) {
            for rest in (0..INSERTED + 2).chain([len / 2, len]).filter(|&rest| rest <= len) {
                let v = input(len, keys, len - rest, falls);
                check(&v, |key| key);
                check(&v, |key| (key ^ i64::MIN).cast_unsigned());
            }
        }
    }

    #[test]
    fn only_runs_that_are_worth_a_merge_are_refused() {
        let is_taken = |mut v: Vec<i64>| sort(&mut v, integer::<i64, Natural>().unwrap());
        let with_run = |len: usize, run: usize| input(len, 1 << 40, run, false);
        assert!([0, 150 - INSERTED, 150].into_iter().all(|run| is_taken(with_run(150, run))));
        assert!(is_taken(with_run(UNPROBED_LEN, UNPROBED_LEN / 2)));
        assert!(!is_taken(with_run(100, 50)));
        assert!(!is_taken([with_run(30, 0), with_run(120, 120)].concat()));
    }

    /// Equal keys of any other kind may be told apart, or lie in another order than their bits.
    #[test]
    fn only_integers_in_their_own_order_are_taken() {
        assert!(integer::<u64, ByKey<fn(&u64) -> u64>>().is_none());
        assert!(integer::<Total<f64>, Natural>().is_none());
        assert!(integer::<&u8, Natural>().is_none());
        assert!(Number::<u32>::integer().unwrap().bits_mut(&mut [1, 2]).is_none());
    }
}
