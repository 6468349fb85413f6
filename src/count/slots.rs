//! Counts frequent values in slots that their hashes lead straight to, and only lists the others.
//!
//! A slot is one step from its value, where the table's count is three. A value that has none is listed in the
//! tally, which takes a fraction of the time that the table needs to add one. It also gets a slot if
//! its own or the other of that pair is free, so a value that repeats is seldom listed twice.

#![allow(unsafe_code)]

use core::mem::{replace, take};

use bumpalo::Bump;

use super::tally::{Tally, list};
use crate::arch::{prefetch, unlikely};
use crate::arena::zeros;
use crate::key::Number;
use crate::lean::{At, ensure, keep_rolled, split};
use crate::print::MULTIPLIER;
use crate::tuning::or_tiny;

/// Slots suit at least the first number of values. Up to the second, they suit those that have
/// `REPEATS` elements each. More would too often share a slot.
const VALUES: [usize; 2] = [or_tiny(220, 24), or_tiny(560, 32)];
const REPEATS: usize = 128;

/// There is a slot for about so many elements, or if that is more, so many slots for each value that
/// is known at first, within these bounds.
const ELEMENTS_EACH: usize = 8;
const SPARSENESS: usize = or_tiny(24, 2);
const MIN_SLOTS: usize = or_tiny(256, 8);
const MAX_SLOTS: usize = or_tiny(16_384, 64);

/// Multipliers are tried until one gives each value its own slot. After every so many, one more
/// value may go without, and the last of `MAX_TRIES` is taken in any case.
const PATIENCE: usize = 8;
const MAX_TRIES: usize = 64;

/// An element that is not in its own slot costs as much as trying a multiplier on so many values.
/// So where each value has few elements, there is less patience.
const MISS_COST: usize = 4;

/// Values in one turn of the loop, and those that are looked up before any is counted. More would not fit the registers.
const ROW: usize = 8;
const TOGETHER: usize = 4;

/// Room for the words that are not in their own slots. A new value misses until those are settled, so
/// that is done as soon as another row might not fit.
const MISSED: usize = 2 * ROW;

/// The counts begin so far behind the words. At a whole number of pages, each look would seem to depend on the
/// last count of its slot.
const APART: usize = 24;

#[derive(Debug)]
pub struct Slots<'a> {
    /// A free slot has the word 0, so the first, which is that word's own, is never given to another.
    words: &'a mut [u64],
    /// How often each was counted there.
    counts: &'a mut [u64],
    multiplier: u64,
    /// Whether a word of the tally has no slot, and so may be listed again.
    pub has_twins: bool,
}

/// A word's own among so many `slots`, which are a power of two above 1. It takes the top bits of a product, as only
/// those depend on every bit of the word.
#[inline(always)]
fn slot_of(word: u64, multiplier: u64, slots: usize) -> usize {
    word.wrapping_mul(multiplier).wrapping_shr((slots as u64).wrapping_sub(1).leading_zeros())
        as usize
}

#[inline(never)]
fn slots_for(values: usize, len: usize) -> usize {
    (len / ELEMENTS_EACH).max(values * SPARSENESS).clamp(MIN_SLOTS, MAX_SLOTS).next_power_of_two()
}

impl<'a> Slots<'a> {
    /// Whether they beat the table on `len` elements with about so many frequent `values`.
    #[inline(always)]
    pub fn suit(values: usize, len: usize) -> bool {
        values <= (len / REPEATS).clamp(VALUES[0], VALUES[1])
    }

    /// The bytes of arena that they take for so many `values` and up to `len` elements.
    #[inline(always)]
    pub fn room(values: usize, len: usize) -> usize {
        (2 * slots_for(values, len) + APART) * size_of::<u64>()
    }

    /// Slots in which to count `len` more elements, for the distinct words of a `tally`.
    #[inline(always)]
    pub fn of(tally: &[(u64, usize)], len: usize, arena: &'a Bump) -> Self {
        let slots = slots_for(tally.len(), len);
        let (words, counts) = split(zeros(arena, 2 * slots + APART), slots);
        let counts = &mut counts[At(APART..)];
        let patience = (len / (tally.len().pow(2) / MISS_COST + 1)).min(PATIENCE);
        let (mut multiplier, mut tries) = (MULTIPLIER, 1);
        loop {
            let shared = place(words, multiplier, tally, u64::MAX);
            if shared * patience < tries || tries == MAX_TRIES {
                return Self { words, counts, multiplier, has_twins: shared > 0 };
            }
            place(words, multiplier, tally, 0);
            (multiplier, tries) = (multiplier.wrapping_mul(MULTIPLIER), tries + 1);
        }
    }

    /// Counts values from the front of a `block`, or lists them in `tally`, and says how many: at least
    /// one, if there are any. It prefetches as many from `next`.
    #[inline(always)]
    pub fn count<T>(&mut self, block: &[T], next: *const T, tally: &mut Tally) -> usize {
        let Some(number) = Number::<T>::recognise() else { return block.len() };
        let (words, multiplier, mut missed) = (&*self.words, self.multiplier, [0; MISSED]);
        let counts = &mut self.counts[At(..words.len())];
        ensure(words.len() > 1 && words.len().is_power_of_two(), "slots are miscounted");
        let (mut done, mut misses) = (0, 0);
        for row in block.as_chunks::<ROW>().0 {
            prefetch(next.wrapping_add(done).cast());
            for values in row.as_chunks::<TOGETHER>().0 {
                let mut found = [0; TOGETHER];
                for at in 0..TOGETHER {
                    let word = number.word(&values[at]);
                    found[at] = slot_of(word, multiplier, words.len());
                    // SAFETY: a slot is below that power of two. A mask or a check would add a tenth.
                    if unsafe { *words.get_unchecked(found[at]) } != word {
                        unlikely();
                        (missed[misses % MISSED], misses) = (word, misses + 1);
                    }
                }
                for slot in found {
                    // SAFETY: likewise, as there are as many counts.
                    unsafe { *counts.get_unchecked_mut(slot) += 1 };
                }
            }
            done += ROW;
            if misses > MISSED - ROW {
                break;
            }
        }
        let miscounted = misses;
        for value in if done == 0 { block } else { &[] } {
            (missed[misses % MISSED], misses, done) = (number.word(value), misses + 1, done + 1);
            keep_rolled();
        }
        self.settle(&missed[At(..misses)], miscounted, tally);
        done
    }

    /// Counts or lists `missed` words. The first were `miscounted` in their own slots.
    #[inline(never)]
    fn settle(&mut self, missed: &[u64], miscounted: usize, tally: &mut Tally) {
        let (words, multiplier) = (&mut *self.words, self.multiplier);
        let counts = &mut self.counts[At(..words.len())];
        for &word in &missed[At(..miscounted)] {
            counts[At(slot_of(word, multiplier, words.len()))] -= 1;
            keep_rolled();
        }
        for &word in missed {
            let (own, slot) = find(words, multiplier, word);
            let (held, count, first) = (words[At(slot)], counts[At(slot)], counts[At(own)]);
            if held != word {
                let is_free = (held == 0) & (slot > 0);
                words[slot] = if is_free { word } else { held };
                self.has_twins |= !is_free;
                list(tally, word, 1);
            } else if count > first && own > 0 {
                // Of two that share a slot, the commoner is to have it.
                (words[slot], words[own]) = (words[own], word);
                (counts[slot], counts[own]) = (first, count + 1);
            } else {
                counts[slot] += 1;
            }
        }
    }

    /// Moves the slots' counts to the words of `tally`. The word 0 is counted without being listed.
    #[inline(never)]
    pub fn drain(&mut self, tally: &mut [(u64, usize)]) {
        for (word, count) in tally {
            let (_, slot) = find(self.words, self.multiplier, *word);
            if self.words[At(slot)] == *word {
                *count += take(&mut self.counts[At(slot)]) as usize;
            }
        }
    }
}

/// Puts the bits of each word that are in `mask` in its own slot. Says how many words got none.
#[inline(never)]
fn place(slots: &mut [u64], multiplier: u64, tally: &[(u64, usize)], mask: u64) -> usize {
    let mut shared = 0;
    for &(word, _) in tally {
        let own = slot_of(word, multiplier, slots.len());
        shared += usize::from(replace(&mut slots[At(own)], word & mask) != 0);
        keep_rolled();
    }
    shared + usize::from(take(&mut slots[At(0_usize)]) != 0)
}

/// A word's own slot, and the one for it: the same, or the other of the pair if that is another's.
#[inline(always)]
fn find(slots: &[u64], multiplier: u64, word: u64) -> (usize, usize) {
    let own = slot_of(word, multiplier, slots.len());
    let held = slots[At(own)];
    (own, own ^ usize::from((held != word) & ((held != 0) | (own == 0))))
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::arena::Arena;
    use crate::fold::BLOCK_LEN;
    use crate::print::hash_of;

    fn count_all(slots: &mut Slots<'_>, mut block: &[u64], tally: &mut Tally) {
        while !block.is_empty() {
            block = &block[slots.count(block, block.as_ptr(), tally)..];
        }
    }

    #[test]
    fn a_new_value_has_its_slot_after_two_rows() {
        let (mut tally, arena, block) = (Tally::new(), Bump::new(), [7_u64; 9 * ROW]);
        let mut slots = Slots::of(&[], 0, &arena);
        let done = [(); 2].map(|()| slots.count(&block, block.as_ptr(), &mut tally));
        assert_eq!(done, [2 * ROW, block.len()]);
    }

    fn tally_of(words: impl IntoIterator<Item = u64>) -> Tally {
        words.into_iter().map(|word| (word, 0)).collect()
    }

    /// Words that have this slot for their own among the fewest, by the first multiplier.
    fn sharing(slot: usize) -> impl Iterator<Item = u64> {
        (1..).filter(move |&word| slot_of(word, MULTIPLIER, MIN_SLOTS) == slot)
    }

    #[test]
    fn each_value_is_either_counted_or_listed() {
        let (mut rng, arena) = (fastrand::Rng::with_seed(1), Bump::new());
        // With more words than slots, many have none whatever the multiplier.
        for (known, values) in itertools::iproduct!([0, 1, 9, VALUES[0]], [3, 40, 2 * MIN_SLOTS]) {
            let word = |id: usize| if id == 2 { 0 } else { hash_of(&id) };
            let (mut tally, mut all) = (tally_of((0..known).map(word)), Vec::new());
            let mut slots = Slots::of(&tally, 0, &arena);
            for len in [3 * ROW + 1, BLOCK_LEN, 0, ROW - 1, BLOCK_LEN] {
                let skewed = |_| word(rng.usize(..values).max(rng.usize(..values)));
                let block: Vec<u64> = (0..len).map(skewed).collect();
                count_all(&mut slots, &block, &mut tally);
                all.extend(block);
                if rng.bool() {
                    slots.drain(&mut tally);
                }
            }
            assert!(
                slots.has_twins
                    || itertools::Itertools::all_unique(&mut tally.iter().map(|entry| entry.0))
            );
            tally.push((0, 0));
            slots.drain(&mut tally);
            let repeated = |&(word, count): &(u64, usize)| core::iter::repeat_n(word, count);
            let mut found: Vec<u64> = tally.iter().flat_map(repeated).collect();
            all.sort_unstable();
            found.sort_unstable();
            assert_eq!(found, all, "{known} known of {values}");
        }
    }

    #[test]
    fn two_known_words_that_would_share_a_slot_get_another_multiplier() {
        let (mut tally, arena) = (tally_of(sharing(3).take(2)), &mut Arena::default());
        let mut slots = Slots::of(&tally, MIN_SLOTS, arena.with_room(0));
        let block = [tally[0].0, tally[1].0].repeat(ROW);
        count_all(&mut slots, &block, &mut tally);
        assert!(!slots.has_twins && tally.len() == 2);
    }

    #[test]
    fn the_commoner_of_a_pair_takes_the_slot_and_a_third_is_listed_each_time() {
        let (mut tally, arena) = (Tally::new(), Bump::new());
        let (mut slots, words) = (Slots::of(&[], 0, &arena), Vec::from_iter(sharing(3).take(3)));
        let block = [0, 1, 1, 1, 1, 1, 2, 2].map(|at| words[at]);
        count_all(&mut slots, &block, &mut tally);
        assert_eq!([slots.words[3], slots.words[2]], [words[1], words[0]]);
        slots.drain(&mut tally);
        assert_eq!(tally, [(words[0], 1), (words[1], 5), (words[2], 1), (words[2], 1)]);
        assert!(slots.has_twins);
    }

    #[test]
    fn words_that_differ_only_in_their_top_bit_never_share_a_slot() {
        for (word, slots) in itertools::iproduct!([1, 1.5_f64.to_bits()], [MIN_SLOTS, MAX_SLOTS]) {
            assert_ne!(
                slot_of(word, MULTIPLIER, slots),
                slot_of(word ^ 1 << 63, MULTIPLIER, slots)
            );
        }
    }
}
