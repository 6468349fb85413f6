//! Sorts a short slice of plain numbers by their words, on the stack, and makes them again from those.
//!
//! Equal words cannot be told apart, so no index is needed to keep the sort stable. Under a comparator their order
//! is a guess, and nothing is written until that has been checked.

use core::{hint::black_box, mem::MaybeUninit};

use crate::arch::Block;
use crate::backend::short::{MAX_NUMBERS, guess};
use crate::kernel::{blocks, sort_words};
use crate::key::Number;
use crate::lean::At;
use crate::order::Order;

/// Sorts 64-bit integers in their own order where they lie, and says so. The unstable sort is the quicker on few
/// values, and every program has a copy of it for words. Narrower integers would each need another.
#[inline(always)]
pub fn sort_in_place<T>(v: &mut [T], number: Number<T>) -> bool {
    let Some(v) = number.bits_mut(v).filter(|_| !Number::<T>::is_float()) else { return false };
    let flip = |v: &mut [u64]| v.iter_mut().for_each(|bits| *bits ^= number.sign_bit());
    flip(v);
    sort_words(v);
    flip(v);
    true
}

/// Sorts a short slice and says so, unless the `order` is neither that of the numbers nor its reverse.
#[inline(never)]
pub fn sort<T, O: Order<T>>(v: &mut [T], order: &mut O, number: Number<T>) -> bool {
    let Some(falls) = guess(v, order, number) else { return false };
    let flip = u64::from(falls) * Number::<T>::MASK;
    let is_narrow = Number::<T>::MASK < 1 << blocks::KEY_BITS;
    let mut memory = [MaybeUninit::uninit(); MAX_NUMBERS.div_ceil(Block::LEN)];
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
