//! Counts up to a few hundred known values, each in a slot that holds both it and its count.
//!
//! That is one look at memory where the table takes three. The slots take no new values, so they
//! are set up once the table has met nearly all.

use crate::arch::{prefetch, unlikely};
use crate::arena::{Arena, zeros};
use crate::fold::BLOCK_LEN;
use crate::key::Number;
use crate::lean::{At, keep_rolled};
use crate::print::MULTIPLIER;
use crate::tuning::or_tiny;

const SLOTS: usize = or_tiny(8192, 32);

/// Each value takes a cache line, and more would not stay in a first-level cache.
const MAX_VALUES: usize = or_tiny(320, 12);

/// The fewest elements that repay the clearing of the slots.
pub const MIN_LEN: usize = or_tiny(48 * SLOTS, 32);

/// When the table has met each value this often on average, few can be still to come.
const MEETINGS: usize = or_tiny(6, 2);

/// Once more than this share of a block has no slot, the table alone is quicker.
const MISSED_SHARE: usize = or_tiny(16, 4);

/// Multipliers are tried until one gives each value a slot of its own. After every so many, one more
/// value may go without, and the last of `MAX_TRIES` is taken in any case.
const PATIENCE: usize = 8;
const MAX_TRIES: usize = 64;

/// Values that are looked up before any is counted.
const ROW: usize = 8;

/// A word, and how often it was seen. An empty slot has the word 0, whose own slot is the first.
type Slot = [u64; 2];

#[derive(Debug)]
pub struct Slots<'a> {
    slots: &'a mut [Slot],
    multiplier: u64,
    /// The first `misses` are the words of the last block that had no slot.
    missed: &'a mut [u64],
    misses: usize,
}

#[inline(always)]
fn slot_of(word: u64, multiplier: u64) -> usize {
    (word.wrapping_mul(multiplier) >> (u64::BITS - SLOTS.ilog2())) as usize
}

impl<'a> Slots<'a> {
    /// Whether it is time for them, now that so many `values` were met in `done` of `len` elements.
    pub fn suit(values: usize, done: usize, len: usize) -> bool {
        len >= MIN_LEN && (1..=MAX_VALUES).contains(&values) && values * MEETINGS <= done
    }

    /// Slots for `words`. Of two that share one, the earlier has it, as it is likely to be commoner.
    #[inline(never)]
    pub fn of(words: &[u64], arena: &'a mut Arena) -> Self {
        let arena = arena.with_room(SLOTS * size_of::<Slot>() + BLOCK_LEN * size_of::<u64>());
        let (slots, missed) = (zeros::<Slot>(arena, SLOTS), zeros(arena, BLOCK_LEN));
        let (mut multiplier, mut tries) = (MULTIPLIER, 0);
        loop {
            let mut shared = 0;
            for &word in words.iter().rev() {
                let [held, _] = &mut slots[At(slot_of(word, multiplier))];
                shared += usize::from(core::mem::replace(held, word) != 0);
                keep_rolled();
            }
            tries += 1;
            if shared <= tries / PATIENCE || tries == MAX_TRIES {
                return Self { slots, multiplier, missed, misses: 0 };
            }
            for &word in words {
                slots[At(slot_of(word, multiplier))] = [0; 2];
                keep_rolled();
            }
            multiplier = multiplier.wrapping_mul(MULTIPLIER);
        }
    }

    /// Counts values from the front of a `block`, or lists them as [`missed`](Self::missed), and says
    /// how many. It prefetches as many from `next`.
    #[inline(never)]
    pub fn count<T>(&mut self, block: &[T], mut next: *const T) -> usize {
        let Some(number) = Number::<T>::recognise() else { return 0 };
        let missed = &mut self.missed[At(..BLOCK_LEN)];
        let (slots, multiplier, mut misses) = (&mut self.slots[At(..SLOTS)], self.multiplier, 0);
        for row in block.as_chunks::<ROW>().0 {
            prefetch(next.cast());
            next = next.wrapping_add(ROW);
            let mut found = [0; ROW];
            for at in 0..ROW {
                let word = number.word(&row[at]);
                found[at] = slot_of(word, multiplier);
                let [held, count] = &mut slots[found[at]];
                if *held != word {
                    unlikely();
                    // This cancels the increment below.
                    *count = count.wrapping_sub(1);
                    (missed[At(misses)], misses) = (word, misses + 1);
                }
            }
            for slot in found {
                slots[slot][1] = slots[slot][1].wrapping_add(1);
            }
        }
        self.misses = misses;
        block.len() / ROW * ROW
    }

    /// The words of the last block that are still to be counted.
    pub fn missed(&self) -> &[u64] {
        &self.missed[At(..self.misses)]
    }

    /// Whether the last block had few of those.
    pub fn pay(&self) -> bool {
        self.misses <= BLOCK_LEN / MISSED_SHARE
    }

    /// Each word that was counted, and how often.
    pub fn tally(&self) -> impl Iterator<Item = (u64, usize)> {
        self.slots.iter().map(|&[word, count]| (word, count as usize)).filter(|entry| entry.1 > 0)
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::print::hash_of;

    #[test]
    fn each_value_is_either_counted_or_missed() {
        let (mut rng, arena) = (fastrand::Rng::with_seed(1), &mut Arena::default());
        // With as many words as slots, many share one whatever the multiplier.
        for (known, has_zero) in itertools::iproduct!([1, 9, MAX_VALUES, SLOTS], [false, true]) {
            let word = |id: usize| if id == 0 { 0 } else { hash_of(&id) };
            let words: Vec<u64> = (usize::from(!has_zero)..=known).map(word).collect();
            let (mut slots, mut all, mut found) =
                (Slots::of(&words, arena), Vec::new(), Vec::new());
            for len in [BLOCK_LEN, 0, ROW - 1, 3 * ROW + 1] {
                let block: Vec<u64> = (0..len).map(|_| word(rng.usize(..known + 3))).collect();
                let done = slots.count(&block, block.as_ptr());
                assert!(len - done < ROW);
                all.extend_from_slice(&block[..done]);
                found.extend_from_slice(slots.missed());
            }
            found.extend(slots.tally().flat_map(|(word, count)| core::iter::repeat_n(word, count)));
            all.sort_unstable();
            found.sort_unstable();
            assert_eq!(found, all);
        }
    }

    #[test]
    fn two_words_that_would_share_a_slot_get_another_multiplier() {
        let shares = |word: &u64| slot_of(*word, MULTIPLIER) == slot_of(1, MULTIPLIER);
        let (words, arena) = ([1, (2..).find(shares).unwrap()], &mut Arena::default());
        let mut slots = Slots::of(&words, arena);
        let block = words.repeat(ROW);
        assert_eq!(slots.count(&block, block.as_ptr()), block.len());
        assert_eq!(slots.missed(), []);
    }
}
