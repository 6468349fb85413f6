//! The probes that come first for plain numbers or certain words, and the short slices that need no others.
//!
//! A whole sort may take 50 ns, and each branch that mispredicts a tenth of that. So no probe branches on an answer,
//! except to give up a guess.

use core::hint::{black_box, select_unpredictable};
use core::ops::Range;

use super::call::{Call, MIN_HASHED, MIN_SHAPED, MIN_TEXT, MIN_TRUSTED_WORDS, MIN_WORDS};
use super::presorted::MIN_NARROW_LEN;
use super::route::Task;
use super::sealed::Strategy;
use crate::arch::{CACHE_LINE, MAY_BE_QUICK, Vectors, prefetch_short};
use crate::key::Number;
use crate::lean::{At, ONES, divide, float, keep_rolled, nonzero_bytes};
use crate::look::{Lens, Shows, WIDE};
use crate::order::Order;
use crate::print::MULTIPLIER;
use crate::tuning::{AS_OPTIMISED, or_tiny};

/// The short slices of numbers with many values: in their own order, and in one that must be guessed and checked. Beyond these the
/// kernel is as quick, and much sooner without a sorting network.
const OWN_LENS: Range<usize> =
    or_tiny(21, 12)..if MAY_BE_QUICK { or_tiny(512, 40) } else { MIN_WORDS };
const GUESSED_LENS: Range<usize> =
    MIN_TEXT..if MAY_BE_QUICK { or_tiny(1024, 70) } else { MIN_WORDS };

/// The longest that may have few values. Beyond it a count repays its sample.
pub const MAX_NUMBERS: usize = MIN_HASHED - 1;
const _: () = assert!(OWN_LENS.end <= MAX_NUMBERS && GUESSED_LENS.end <= MAX_NUMBERS);

/// Those of other elements with words, which need the network.
const WORD_LENS: Range<usize> = if MAY_BE_QUICK { MIN_TEXT } else { MIN_WORDS }..MIN_WORDS;

/// The steps that must be a run, and the length for which there is one more.
const RUN_STEPS: usize = 4;
const STEP_LEN: usize = 256;

/// So many elements behind a run are quicker to insert than to merge, and so many that are over a cache line. They
/// must also be within this share of the slice.
const INSERTED: [usize; 2] = [or_tiny(8, 2), 2];
const INSERTED_SHARE: usize = 8;

/// The standard sort's passes beat the network on so many keys, of certain words and of any others, and on one more
/// for each `KEY_LEN` elements.
const FEW_KEYS: [usize; 2] = [4, 7];
const KEY_LEN: usize = 48;

/// Counting numbers beats the network on one value for so many elements, up to as many as a probe can tell from chance.
const VALUE_LEN: usize = or_tiny(20, 6);
const MAX_VALUES: usize = 32;

/// The standard sort makes no such passes over so few elements. Only wide text, whose ties may be read again, can then
/// have too few keys.
const UNPARTED_LEN: usize = or_tiny(64, 32);

/// To count keys, some elements are each compared with the last `LANES` that were: at least and at most so many, and
/// one more for each `PICK_LEN`. A byte can count all the answers.
const PICKS: [usize; 2] = [LANES, u8::MAX as usize / LANES];
const LANES: usize = size_of::<u64>();
const PICK_LEN: usize = 32;

/// The pairs that are asked about before a guess, and the length for which there is one more. They show an order
/// that takes different numbers for equal, if that leaves so few keys that a sort in vain would cost a third more.
const PAIRS: usize = 6;
const PAIR_LEN: usize = 8;

/// The calls that have these probes.
pub enum Kind<T> {
    /// Plain numbers in a sort.
    Numbers(Number<T>),
    /// Certain words, or wide text.
    Words,
    /// Plain numbers in an argsort, whose order must be guessed.
    Guessed(Number<T>),
}

/// What they find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    HandOver,
    /// It is worth a pass to see if the slice is one run but for at most so many of the last.
    Run(usize),
    /// It is sorted at once. Numbers may have about so few values.
    Short(Option<u8>),
    /// A route is to be chosen.
    Long,
}

impl<T> Kind<T> {
    /// That of a `task`, if it has one. An unoptimised build takes too long to recognise it.
    #[inline(always)]
    pub fn of<B: Strategy<O::Key>, O: Order<T>>(task: Task) -> Option<Self> {
        if const { !(AS_OPTIMISED && B::ROUTED && O::MERGES_RUNS) } {
            return None;
        }
        let call = Call::of::<B, T, O>();
        let is_number = const { size_of::<T>() <= 8 } && call.is_number;
        match task {
            Task::Sort if is_number => Number::recognise().map(Self::Numbers),
            Task::Indices if is_number && call.is_guess => Number::recognise().map(Self::Guessed),
            _ => {
                (matches!(call.shows, Shows::Words | WIDE) && !call.is_guess).then_some(Self::Words)
            }
        }
    }

    /// The lengths that are [`Verdict::Short`] however many keys they have. Any below them are handed over.
    #[inline(always)]
    pub fn short_lens<O: Order<T>>(&self) -> Range<usize> {
        match self {
            Self::Numbers(_) if O::ELEMENT_IS_KEY => OWN_LENS,
            Self::Numbers(_) => GUESSED_LENS,
            Self::Words => WORD_LENS,
            Self::Guessed(_) => WORD_LENS.start..MIN_TRUSTED_WORDS,
        }
    }

    #[inline(always)]
    pub fn probe<O: Order<T>>(
        &self,
        (call, task): (Call, Task),
        v: &[T],
        order: &mut O,
    ) -> Verdict {
        let (len, lens) = (v.len(), self.short_lens::<O>());
        let is_short = len < lens.end;
        // The standard sort is ahead of the kernel on a slice that is nearly in order, but not of numbers on the stack.
        let is_number = matches!(self, Self::Numbers(_));
        let odd_steps = usize::from(!is_number);
        if len < lens.start || !is_short && len < call.min_len() {
            return Verdict::HandOver;
        } else if len >= MIN_SHAPED {
            return Verdict::Long;
        } else if has_run(v, order, odd_steps) && !call.finds_ragged(task, v, order) {
            // In a longer one a repair has looked already, or would not pay.
            let is_worth_it = len < MIN_NARROW_LEN && (!call.is_guess || is_cheap::<O>());
            return if is_worth_it {
                Verdict::Run(max_inserted::<T>(len))
            } else {
                Verdict::HandOver
            };
        }
        if !call.is_argsort || size_of::<T>() <= CACHE_LINE {
            prefetch_short(v);
        }
        let is_parted = len > UNPARTED_LEN;
        if len < MIN_HASHED && (is_parted || call.shows == WIDE) {
            let [pairs, ties] = ties(v, order);
            let least_keys = FEW_KEYS[usize::from(!call.has_certain_words())];
            let has_few_keys = || match is_short {
                _ if !is_parted || call.is_branchy => has_one_or_two(pairs, ties),
                true => pairs < ties * (least_keys + len / KEY_LEN),
                false => call.has_few_keys(len, float(pairs as u64) / float(ties as u64)),
            };
            let verdict = match is_number {
                true => on_few_values(len, pairs, ties),
                false => has_few_keys().then_some(Verdict::HandOver),
            };
            if let Some(verdict) = verdict {
                return verdict;
            }
        }
        // Numbers gain without the network too, unless the kernel could take them.
        let gains_anyway = is_number && len < call.min_len();
        if is_short && (gains_anyway || Vectors::quick().is_some()) {
            Verdict::Short(None)
        } else if len < call.min_len() {
            Verdict::HandOver
        } else {
            Verdict::Long
        }
    }
}

/// How many of `len` elements may be inserted into a run of the others.
#[inline(always)]
pub fn max_inserted<T>(len: usize) -> usize {
    INSERTED[usize::from(size_of::<T>() > CACHE_LINE)].min(len / INSERTED_SHARE)
}

/// Whether so many `ties` among so many `pairs` show one or two common keys, on which the standard sort is at its best.
#[inline(always)]
fn has_one_or_two(pairs: usize, ties: usize) -> bool {
    2 * pairs < 5 * ties
}

/// The verdict on `len` numbers, if so many `ties` among so many `pairs` show few values.
#[inline(always)]
fn on_few_values(len: usize, pairs: usize, ties: usize) -> Option<Verdict> {
    if has_one_or_two(pairs, ties) {
        return Some(Verdict::HandOver);
    }
    let are_few = pairs < ties * (len / VALUE_LEN + 1).min(MAX_VALUES);
    are_few.then(|| Verdict::Short(Some(divide(pairs, ties) as u8)))
}

/// Whether the order holds no pointer, unlike one that looks indices up. A pass in vain then costs little.
#[inline(always)]
const fn is_cheap<O>() -> bool {
    size_of::<O>() < size_of::<usize>()
}

/// Whether a few steps are a run but for so many `odd` ones, just after where two sorted halves would meet.
#[inline(always)]
fn has_run<T>(v: &[T], order: &mut impl Order<T>, odd: usize) -> bool {
    let (start, steps, mut falls) = (v.len() / 2 + 1, RUN_STEPS + 2 * odd + v.len() / STEP_LEN, 0);
    for pair in v[At(start..start + steps + 1)].windows(2) {
        falls += usize::from(order.is_less(&pair[1], &pair[0]));
        keep_rolled();
    }
    (falls <= odd) | (falls + odd >= steps)
}

/// How many pairs of keys were compared, by a byte of their hashes, and how many of those are equal.
#[inline(always)]
fn ties<T, O: Order<T>>(v: &[T], order: &mut O) -> [usize; 2] {
    let picks = (PICKS[0] + v.len() / PICK_LEN).min(PICKS[1]);
    let (stride, mut earlier, mut unequal) = (or_tiny(3, 1) + v.len() / 48, u64::MAX, 0);
    for pick in 0..picks {
        let (digest, _) = Lens::new().digest(order, &v[At(pick * stride)]);
        // It is never the byte that `earlier` begins with.
        let byte = ((digest.wrapping_mul(MULTIPLIER) >> 32) * 0xff) >> 32;
        unequal += nonzero_bytes(earlier ^ (byte * ONES));
        earlier = earlier << 8 | byte;
        keep_rolled();
    }
    // The first picks have fewer before them.
    [
        LANES * picks - LANES * (LANES + 1) / 2,
        LANES * picks - (unequal.wrapping_mul(ONES) >> 56) as usize,
    ]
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

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;
    use core::cmp::{Ordering, Reverse};

    use super::*;
    use crate::backend::{Auto, Hashed, Linked};
    use crate::order::{By, ByKey, Natural};
    use crate::print::hash_of;

    type Compare<T> = fn(&T, &T) -> Ordering;

    /// Equal keys of any other kind may be told apart, or have words of their own.
    #[test]
    fn numbers_are_taken_for_such_only_if_their_own_words_are_shown() {
        assert!(matches!(Kind::<u16>::of::<Hashed, Natural>(Task::Sort), Some(Kind::Numbers(_))));
        assert!(matches!(
            Kind::<f32>::of::<Auto, By<Compare<f32>>>(Task::Sort),
            Some(Kind::Numbers(_))
        ));
        assert!(matches!(
            Kind::<u64>::of::<Auto, ByKey<fn(&u64) -> Reverse<u64>>>(Task::Sort),
            Some(Kind::Words)
        ));
        assert!(matches!(Kind::<&u8>::of::<Auto, Natural>(Task::Sort), Some(Kind::Words)));
        assert!(matches!(Kind::<(u64, u64)>::of::<Auto, Natural>(Task::Sort), Some(Kind::Words)));
        assert!(Kind::<&u8>::of::<Auto, By<Compare<&u8>>>(Task::Sort).is_none());
        assert!(Kind::<u64>::of::<Linked, Natural>(Task::Sort).is_none());
    }

    fn verdict<O: Order<u64>>(v: &[u64], mut order: O) -> Verdict {
        Kind::of::<Auto, O>(Task::Sort).unwrap().probe(
            (Call::of::<Auto, u64, O>(), Task::Sort),
            v,
            &mut order,
        )
    }

    #[test]
    fn no_first_key_ties_with_those_that_are_not_there() {
        for key in 0..2000_u64 {
            let [pairs, equal] = ties(&[key; MIN_TEXT], &mut Natural);
            assert_eq!(pairs, equal, "{key}");
        }
    }

    #[test]
    fn all_pairs_of_one_key_tie_and_few_of_distinct_ones() {
        for len in [MIN_TEXT, 100, MIN_HASHED - 1] {
            let [pairs, equal] = ties(&alloc::vec![7_u64; len], &mut Natural);
            assert!(pairs == equal && pairs >= 28, "{len}: {equal} of {pairs}");
            let distinct: Vec<u64> = (0..len).map(|at| hash_of(&at)).collect();
            assert!(ties(&distinct, &mut Natural)[1] <= pairs / 25);
        }
    }

    #[test]
    #[cfg_attr(
        any(hopsort_tiny_thresholds, miri),
        ignore = "the figures hold for the real thresholds"
    )]
    fn each_verdict_is_reached() {
        let random = |len: u64, keys: u64| {
            Vec::from_iter((0..len).map(|at| hash_of(&(hash_of(&at) % keys))))
        };
        assert_eq!(verdict(&random(20, 999), Natural), Verdict::HandOver);
        assert_eq!(verdict(&random(60, 999), Natural), Verdict::Short(None));
        assert_eq!(verdict(&random(190, 2), Natural), Verdict::HandOver);
        let cycle = Vec::from_iter((0..UNPARTED_LEN as u64).map(|at| at % 3));
        let is_packed = verdict(&cycle, ByKey(|&key: &u64| key)) == Verdict::Short(None);
        assert_eq!(is_packed, Vectors::quick().is_some());
        assert!(matches!(verdict(&random(190, 5), Natural), Verdict::Short(Some(3..=8))));
        assert!(matches!(verdict(&random(1500, 12), Natural), Verdict::Short(Some(7..=20))));
        assert_eq!(verdict(&random(MIN_HASHED as u64, 12), Natural), Verdict::Long);
        assert_eq!(verdict(&random(1500, 999), Natural), Verdict::Long);
        let mut run: Vec<u64> = (0..100).collect();
        assert_eq!(verdict(&run, By::new(u64::cmp)), Verdict::Run(INSERTED[0]));
        assert_eq!(verdict(&run, By::new(u64::cmp as Compare<u64>)), Verdict::HandOver);
        // One element is out of place where the probe looks.
        run[53] = 0;
        assert_eq!(verdict(&run, Natural), Verdict::Short(None));
        let is_run = verdict(&run, ByKey(|&key: &u64| key)) == Verdict::Run(INSERTED[0]);
        assert_eq!(is_run, MAY_BE_QUICK);
    }
}
