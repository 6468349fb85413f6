//! When a short slice of plain numbers is sorted on the stack, and the probes for that.
//!
//! A whole sort may take 50 ns, and each branch that mispredicts a tenth of that. So no probe branches on an answer.

use core::{
    hint::{black_box, select_unpredictable},
    ops::RangeInclusive,
};

use super::call::{Call, MIN_TEXT};
use super::sealed::Strategy;
use crate::arch::MAY_BE_QUICK;
use crate::key::Number;
use crate::lean::{At, float, keep_rolled};
use crate::order::Order;
use crate::tuning::{TINY_THRESHOLDS, or_tiny};

/// The shortest such slice: in the numbers' own order, and in one that must be guessed and checked.
const MIN_LENS: [usize; 2] = [or_tiny(21, 8), MIN_TEXT];

/// The longest. Beyond these the kernel is as quick, and it is so much sooner without a sorting network.
const MAX_LENS: [usize; 2] = match MAY_BE_QUICK {
    true => [or_tiny(512, 40), or_tiny(1023, 70)],
    false => [or_tiny(199, 23); 2],
};
pub const MAX_LEN: usize = MAX_LENS[1];

/// The steps that must be a run, and the length for which there is one more.
const RUN_STEPS: usize = or_tiny(4, 2);
const STEP_LEN: usize = 256;

/// The standard sort gains little from few keys up to this length. Beyond, its passes beat the network on so many
/// keys, and on one more for each `KEY_LEN` elements.
const UNPARTED_LEN: usize = or_tiny(64, 32);
const FEW_KEYS: usize = 3;
const KEY_LEN: usize = 48;

/// To see that, some elements are each compared with the last two that were: at least and at most so many, and one
/// more for each `PICK_LEN`.
const PICKS: [usize; 2] = [6, 48];
const PICK_LEN: usize = 16;

/// The pairs that are asked about before a guess, and the length for which there is one more. They show an order
/// that takes different numbers for equal, if that leaves so few keys that a sort in vain would cost a third more.
const PAIRS: usize = 6;
const PAIR_LEN: usize = 8;

/// The number that the elements are, if a short slice of them is sorted so. An unoptimised build takes too long to
/// recognise that.
#[inline(always)]
pub fn number<B: Strategy<O::Key>, T, O: Order<T>>() -> Option<Number<T>> {
    const GAINS: bool = !cfg!(debug_assertions) || cfg!(test) || TINY_THRESHOLDS;
    let may_be = const { GAINS && B::ROUTED && O::MERGES_RUNS && size_of::<T>() <= 8 };
    if may_be && Call::of::<B, T, O>().is_number { Number::recognise() } else { None }
}

/// The lengths of such a slice.
#[inline(always)]
pub fn short_lens<T, O: Order<T>>() -> RangeInclusive<usize> {
    let kind = usize::from(!O::ELEMENT_IS_KEY);
    MIN_LENS[kind]..=MAX_LENS[kind]
}

/// Whether the order holds no pointer, unlike one that looks indices up. A pass in vain then costs little.
#[inline(always)]
pub const fn is_cheap<O>() -> bool {
    size_of::<O>() < size_of::<usize>()
}

/// Whether a few steps are a run, just after where two sorted halves would meet.
#[inline(always)]
pub fn has_run<T>(v: &[T], order: &mut impl Order<T>) -> bool {
    let (start, steps, mut falls) = (v.len() / 2 + 1, RUN_STEPS + v.len() / STEP_LEN, 0);
    for pair in v[At(start..start + steps + 1)].windows(2) {
        falls += usize::from(order.is_less(&pair[1], &pair[0]));
        keep_rolled();
    }
    (falls == 0) | (falls == steps)
}

/// Whether the standard sort's few passes beat the network if `v` `is_short`, and otherwise the kernel.
#[inline(always)]
pub fn has_few_keys<T>(call: Call, v: &[T], number: Number<T>, is_short: bool) -> bool {
    if v.len() <= UNPARTED_LEN {
        return false;
    }
    let (picks, stride) = ((PICKS[0] + v.len() / PICK_LEN).min(PICKS[1]), 3 + v.len() / 64);
    let (mut earlier, mut ties) = ([number.bits(&v[0]), number.bits(&v[1])], 0);
    for pick in 1..picks + 1 {
        let bits = number.bits(&v[At(pick * stride)]);
        ties += usize::from(bits == earlier[0]) + usize::from(bits == earlier[1]);
        earlier = [earlier[1], bits];
        keep_rolled();
    }
    match is_short {
        true => 2 * picks < ties * (FEW_KEYS + v.len() / KEY_LEN),
        false => call.has_few_keys(v.len(), float(2 * picks as u64) / float(ties as u64)),
    }
}

/// Whether the order seems to be the reverse of the numbers' own. `None` means that it is neither, or did not show.
#[inline(always)]
pub fn guess<T, O: Order<T>>(v: &[T], order: &mut O, number: Number<T>) -> Option<bool> {
    if O::ELEMENT_IS_KEY {
        return Some(false);
    }
    let (mut may_rise, mut may_fall) = (true, true);
    for (a, b) in v.iter().zip(v.iter().rev()).take(PAIRS + v.len() / PAIR_LEN) {
        let (first, second) = (number.view_word(a), number.view_word(b));
        let (low, high) = select_unpredictable(first < second, (a, b), (b, a));
        may_rise &= order.is_less(low, high) | (first == second);
        may_fall &= order.is_less(high, low) | (first == second);
        if !black_box(may_rise | may_fall) {
            return None;
        }
    }
    (may_rise != may_fall).then_some(may_fall)
}
