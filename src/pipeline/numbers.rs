//! Sorts a short slice of plain numbers by their words, on the stack, and makes them again from those.
//!
//! Equal words cannot be told apart, so no index is needed to keep the sort stable. Under a comparator their order
//! is a guess, and nothing is written until that has been checked.

use core::{hint::black_box, mem::MaybeUninit};

use super::repair::make_ascending;
use crate::arch::Block;
use crate::backend::numbers::{MAX_LEN, guess, is_cheap};
use crate::backend::presorted::MIN_NARROW_LEN;
use crate::backend::route::Declined;
use crate::kernel::{blocks, sort_words};
use crate::key::Number;
use crate::lean::At;
use crate::look::{Itself, Look};
use crate::order::Order;
use crate::tuning::or_tiny;

/// So many elements behind a run are quicker to insert than to merge.
const INSERTED: usize = or_tiny(8, 2);

/// Sorts a slice that the probes have `declined` and says so, if that is quicker than the standard sort.
#[inline(always)]
pub fn sort_declined<T, O: Order<T>>(
    v: &mut [T],
    order: &mut O,
    number: Number<T>,
    declined: Declined,
) -> bool {
    match declined {
        // In a longer one, a repair has looked for that already.
        Declined::HasRun if is_cheap::<O>() && v.len() < MIN_NARROW_LEN => {
            finish_run(v, order, number)
        }
        // Every program has the unstable sort for words, which is the quicker. Narrower ones would need another.
        Declined::FewKeys if O::ELEMENT_IS_KEY && !Number::<T>::is_float() => {
            number.bits_mut(v).map(|bits| sort_bits(bits, number.sign_bit())).is_some()
        }
        _ => false,
    }
}

/// Sorts two or more and says so, if they are one run but for a few of the last.
#[inline(always)]
fn finish_run<T, O: Order<T>>(v: &mut [T], order: &mut O, number: Number<T>) -> bool {
    let falls = order.is_less(&v[At(1_usize)], &v[0]);
    let run = Look::new(v, Itself, order).keys().run_end(0, falls);
    if v.len() - run > INSERTED {
        return false;
    }
    for at in make_ascending(v, (run, falls))..v.len() {
        let place = v[..at].partition_point(|other| !order.is_less(&v[at], other));
        let word = number.word(&v[at]);
        number.copy_within(v, place..at, place + 1);
        v[At(place)] = number.key(word);
    }
    true
}

#[inline(always)]
fn sort_bits(v: &mut [u64], sign_bit: u64) {
    let flip = |v: &mut [u64]| v.iter_mut().for_each(|bits| *bits ^= sign_bit);
    flip(v);
    sort_words(v);
    flip(v);
}

/// Sorts a short slice and says so, unless the `order` is neither that of the numbers nor its reverse.
#[inline(never)]
pub fn sort<T, O: Order<T>>(v: &mut [T], order: &mut O, number: Number<T>) -> bool {
    let Some(falls) = guess(v, order, number) else { return false };
    let flip = u64::from(falls) * Number::<T>::MASK;
    let is_narrow = Number::<T>::MASK < 1 << blocks::KEY_BITS;
    let mut memory = [MaybeUninit::uninit(); MAX_LEN.div_ceil(Block::LEN)];
    let blocks = Block::init(&mut memory, v.len());
    for (word, element) in Block::bits(blocks).iter_mut().zip(&*v) {
        *word = (number.view_word(element) ^ flip) + if is_narrow { blocks::ORIGIN } else { 0 };
    }
    let words =
        if is_narrow { blocks::sort_keys(blocks, v.len()) } else { blocks::sort(blocks, v.len()) };
    let value = |word: u64| number.key_of_view(word ^ flip);
    let mut last = value(words[At(0_usize)]);
    for &word in if O::ELEMENT_IS_KEY { &[] } else { &words[1..] } {
        let next = value(word);
        // Different numbers must be different keys. A branch on a tie would mispredict.
        if !black_box(order.is_less(&last, &next) | (number.bits(&last) == number.bits(&next))) {
            return false;
        }
        last = next;
    }
    v.iter_mut().zip(words).for_each(|(element, &word)| *element = value(word));
    true
}

#[cfg(test)]
mod tests;
