//! Sorts a short slice of plain numbers by their words, on the stack, and makes them again from those.
//!
//! Equal words cannot be told apart, so no index is needed to keep the sort stable, and common ones need only be
//! counted. Under a comparator their order is a guess, and nothing is written until that has been checked.

use core::{hint::black_box, mem::MaybeUninit};

use crate::arch::Block;
use crate::backend::short::{MAX_NUMBERS, guess};
use crate::count;
use crate::kernel::blocks;
use crate::key::Number;
use crate::order::Order;

/// Sorts a short slice and says so, unless the `order` is neither that of the numbers nor its reverse. If it has
/// about so `few` values, those are counted.
#[inline(never)]
pub fn sort<T, O: Order<T>>(
    v: &mut [T],
    order: &mut O,
    number: Number<T>,
    few: Option<u8>,
) -> bool {
    let Some(falls) = guess(v, order, number) else { return false };
    let flip = u64::from(falls) * Number::<T>::MASK;
    let is_narrow = Number::<T>::MASK < 1 << blocks::KEY_BITS;
    let mut memory = [MaybeUninit::uninit(); MAX_NUMBERS.div_ceil(Block::LEN)];
    let blocks = Block::init(&mut memory, v.len());
    for (word, element) in Block::bits(blocks).iter_mut().zip(&*v) {
        *word = (number.view_word(element) ^ flip) + if is_narrow { blocks::ORIGIN } else { 0 };
    }
    let value = move |word: u64| number.key_of_view(word ^ flip);
    let sort = if is_narrow { blocks::sort_keys } else { blocks::sort };
    let check =
        &mut move |words: &[u64]| ascend(words.iter().map(|&word| value(word)), order, number);
    let check = if const { O::ELEMENT_IS_KEY } { None } else { Some(check as _) };
    let is_sorted = count::short::sort(blocks, v.len(), few, sort, check);
    if is_sorted {
        v.iter_mut().zip(Block::bits(blocks)).for_each(|(element, word)| *element = value(*word));
    }
    is_sorted
}

/// Whether each of `values` is less than the next, or is the same number.
#[inline(always)]
fn ascend<T>(
    mut values: impl Iterator<Item = T>,
    order: &mut impl Order<T>,
    number: Number<T>,
) -> bool {
    let Some(mut last) = values.next() else { return true };
    for next in values {
        // A branch on a tie would mispredict.
        if !black_box(order.is_less(&last, &next) | (number.bits(&last) == number.bits(&next))) {
            return false;
        }
        last = next;
    }
    true
}

#[cfg(test)]
mod tests;
