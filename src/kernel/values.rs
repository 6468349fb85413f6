//! Sorts the words themselves, for integers, which can be made again from them.
//!
//! It is the method of `radix.rs` without the indices, which equal integers have no need of.

use super::digits::{Top, count_digit, count_digits, in_rows, plan, put};
use super::digits::{suits_comparing, vector_bounds};
use super::sort_words;
use crate::lean::At;
use crate::tuning::or_tiny;

/// The furthest that a word is moved by insertion. Beyond that, its ties are sorted afresh.
const NEAR: usize = or_tiny(8, 2);

/// Sorts `words`, expecting about `keys` distinct ones, and returns a better estimate of that.
///
/// The depth is bounded, as each level uses up bits of a word.
pub fn sort(words: &mut [u64], spare: &mut [u64], counters: &mut [u32], keys: usize) -> usize {
    let (least, greatest) = vector_bounds(words);
    let (top, [low_bits, high_bits]) = plan(least, greatest, words.len(), keys);
    if suits_comparing(words, top) {
        sort_words(words);
        return keys;
    }
    let (spare, counted) = (&mut spare[At(..words.len())], (1 << low_bits) + (1 << high_bits));
    counters[At(..counted)].fill(0);
    let (low, high) = counters[At(..counted)].split_at_mut(1 << low_bits);
    count(words, top, low, high);
    pass(words, top, low, spare);
    if high_bits == 0 {
        words.copy_from_slice(spare);
    } else {
        pass(spare, Top { shift: top.shift + low_bits, ..top }, high, words);
    }
    if top.shift == 0 { keys } else { mend(words, top, spare, counters) }
}

/// Counts both digits of each word's `top` bits.
#[inline(never)]
fn count(words: &[u64], top: Top, low: &mut [u32], high: &mut [u32]) {
    let digits = |at: usize| top.of(words[At(at)]) as usize;
    if high.len() == 1 {
        count_digit(words.len(), digits, low);
    } else {
        count_digits(words.len(), digits, low, high);
    }
}

/// Sorts stably by the digit that has these `places`, which ends where `top` does.
#[inline(never)]
fn pass(words: &[u64], top: Top, places: &mut [u32], to: &mut [u64]) {
    let mask = places.len() - 1;
    in_rows(
        words.len(),
        |at| (top.of(words[At(at)]) as usize & mask, words[At(at)]),
        #[inline(always)]
        |row| put(row, places, to),
    );
}

/// Finishes words that are sorted by their `top` bits. Returns about how many differ.
#[inline(never)]
fn mend(words: &mut [u64], top: Top, spare: &mut [u64], counters: &mut [u32]) -> usize {
    let (mut at, mut last, mut keys) = (0, 0, 1);
    while let Some(&word) = words.get(at) {
        keys += usize::from(word != last);
        if word >= last {
            (at, last) = (at + 1, word);
        } else if at <= NEAR || words[at - NEAR - 1] <= word {
            let mut place = at;
            while place > 0 && words[place - 1] > word {
                words[place] = words[place - 1];
                place -= 1;
            }
            (words[At(place)], at) = (word, at + 1);
        } else {
            let ties = |other: &&u64| top.of(**other) == top.of(word);
            let start = at - words[..at].iter().rev().take_while(ties).count();
            at += words[at..].iter().take_while(ties).count();
            keys += sort(&mut words[At(start..at)], spare, counters, at - start) / 2;
            last = words[At(at - 1)];
        }
    }
    keys
}
