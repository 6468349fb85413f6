//! Counts the frequent values of a slice that has too many to count them all.
//!
//! The other values gather at the front, where any route can sort them. The frequent ones are then
//! filled in between.

use core::mem::take;

use super::Tally;
use super::sift::{HEAVY_SHARE, MAX_HEAVY, sift};
use crate::arch::{ReadAhead, Vectors};
use crate::arena::{Arena, zeros};
use crate::key::Number;
use crate::lean::{At, counted, keep_rolled, push};
use crate::print::MULTIPLIER;
use crate::tuning::or_tiny;

/// The slots of the table, which fills about a first-level cache. A value that loses its slot to
/// a more frequent one is left with the others.
const SLOTS: usize = or_tiny(2048, 4);

/// Values that are looked up before any of them is moved.
const ROW: usize = 4;

/// Sorted values passed at a time in the search for a frequent one's place.
const STRIDE: usize = or_tiny(64, 3);

/// A word, and how often it was seen.
type Slot = [u64; 2];

#[inline(always)]
fn slot_of(word: u64) -> usize {
    (word.wrapping_mul(MULTIPLIER) >> (u64::BITS - SLOTS.ilog2())) as usize
}

/// A slice whose frequent integers are in a tally. Dropping this puts them back, so that they
/// survive even a failure to allocate. If the [`rest`](Self::rest) is sorted, so is the slice then.
pub struct Skimmed<'a, T> {
    v: &'a mut [T],
    kept: usize,
    tally: &'a mut Tally,
}

impl<'a, T> Skimmed<'a, T> {
    /// Tallies the integers that repeat in `sample`, which holds sorted words.
    #[inline(never)]
    pub fn new(v: &'a mut [T], sample: &[u64], tally: &'a mut Tally, arena: &mut Arena) -> Self {
        let number = Number::<T>::recognise().expect("plain integers");
        let slots = &mut table(sample, tally, arena)[At(..SLOTS)];
        let (mut heavy, ahead) = ([(0, 0); MAX_HEAVY], ReadAhead::within(v));
        let heavy = heavy_words(sample, tally, slots, &mut heavy);
        // The first few, which fill no row, stay with the rest.
        let ragged = v.len() % ROW;
        let (done, kept) = sift(&mut v[At(ragged..)], heavy);
        let (done, mut kept) = (ragged + done, ragged + kept);
        write_counts(heavy, slots);
        for row in 0..(v.len() - done) / ROW {
            let (row, mut words) = (&v[At(done + row * ROW..)][At(..ROW)], [(0, false); ROW]);
            for at in 0..ROW {
                ahead.in_row(&row[at], at);
                let word = number.word(&row[at]);
                let [frequent, count] = &mut slots[slot_of(word)];
                words[at] = (word, word == *frequent);
                *count += u64::from(words[at].1);
            }
            let (front, mut end) = (&mut v[At(kept..)][At(..ROW)], 0);
            for (word, is_frequent) in words {
                front[end] = number.key(word);
                end += usize::from(!is_frequent);
            }
            kept += end;
        }
        read_counts(slots, tally);
        Self { v, kept, tally }
    }

    /// The other integers.
    pub fn rest(&mut self) -> &mut [T] {
        &mut self.v[At(..self.kept)]
    }
}

impl<T> Drop for Skimmed<'_, T> {
    #[inline(never)]
    fn drop(&mut self) {
        let Some(number) = Number::<T>::recognise() else { return };
        let (v, mut kept) = (&mut *self.v, self.kept);
        let (vectors, mut end) = (Vectors::widest(), v.len());
        for &(word, count) in self.tally.iter().rev() {
            // Unlike a binary search, this touches only what is about to be moved.
            let mut lesser = kept;
            for step in [STRIDE, 1] {
                while lesser >= step && number.word(&v[At(lesser - step)]) > word {
                    lesser -= step;
                }
            }
            end -= kept - lesser;
            number.copy_within(v, lesser..kept, end);
            number.fill(&mut v[At(end - count..end)], word, vectors, false);
            (kept, end) = (lesser, end - count);
        }
    }
}

/// Gives the frequent words their slots, with how often a `sample` has each. Lists in `tally`, ascending,
/// every word that has one.
fn table<'a>(sample: &[u64], tally: &mut Tally, arena: &'a mut Arena) -> &'a mut [Slot] {
    let slots: &mut [Slot] = zeros(arena.with_room(SLOTS * size_of::<Slot>()), SLOTS);
    // An empty slot has the word 0, which must therefore be counted.
    tally.clear();
    push(tally, (0, 0));
    for (word, count) in counted(sample) {
        let (slot, seen) = (&mut slots[slot_of(word)], count as u64);
        if seen > slot[1].max(1) {
            *slot = [word, seen];
            tally.extend((word > 0).then_some((word, 0)));
        }
    }
    tally.retain(|&(word, _)| slots[At(slot_of(word))][0] == word);
    slots
}

/// Lists in `heavy` the words of `tally` that are so, unless they are too many. This takes from the
/// `slots` how often a `sample` has each.
#[inline(never)]
fn heavy_words<'a>(
    sample: &[u64],
    tally: &Tally,
    slots: &mut [Slot],
    heavy: &'a mut [(u64, usize); MAX_HEAVY],
) -> &'a mut [(u64, usize)] {
    let mut listed = 0;
    for &(word, _) in tally {
        if take(&mut slots[At(slot_of(word))][1]) as usize > sample.len() / HEAVY_SHARE {
            heavy[listed % MAX_HEAVY].0 = word;
            listed += 1;
        }
    }
    heavy.get_mut(..listed).unwrap_or_default()
}

#[inline(never)]
fn write_counts(tally: &[(u64, usize)], slots: &mut [Slot]) {
    for &(word, count) in tally {
        slots[At(slot_of(word))][1] = count as u64;
        keep_rolled();
    }
}

fn read_counts(slots: &[Slot], tally: &mut Tally) {
    tally.iter_mut().for_each(|(word, count)| *count = slots[At(slot_of(*word))][1] as usize);
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use super::*;

    /// Sorts `v` given a sample, and returns how many values were not skimmed.
    fn check(v: &[i32], sample: &[i32]) -> usize {
        let number = Number::recognise().unwrap();
        let mut sample: Vec<u64> = sample.iter().map(|value| number.word(value)).collect();
        sample.sort_unstable();
        let (mut expected, mut kept) = (v.to_vec(), 0);
        expected.sort_unstable();
        for is_abandoned in [false, true] {
            let (mut v, tally) = (v.to_vec(), &mut vec![(7, 7)]);
            let mut skimmed = Skimmed::new(&mut v, &sample, tally, &mut Arena::default());
            kept = skimmed.rest().len();
            if !is_abandoned {
                skimmed.rest().sort_unstable();
            }
            drop(skimmed);
            if is_abandoned {
                v.sort_unstable();
            }
            assert_eq!(v, expected);
        }
        kept
    }

    #[test]
    fn any_sample_keeps_every_value() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..or_tiny(300, 60) {
            // With thousands of frequent values, some share a slot.
            let (len, width) = (rng.usize(..or_tiny(9000, 90)), 1 << (round % 13));
            let mut value = |_| match rng.u8(..8) {
                0 => rng.i32(..),
                1 => [i32::MIN, i32::MAX][rng.usize(..2)],
                _ => rng.i32(-width..width).wrapping_mul(1_000_003),
            };
            let v: Vec<i32> = (0..len).map(&mut value).collect();
            check(&v, &(0..round * 20).map(value).collect::<Vec<_>>());
        }
    }

    #[test]
    fn only_what_the_sample_repeats_is_skimmed() {
        let v: Vec<i32> = (0..400).map(|at| if at % 4 == 0 { at } else { -5 }).collect();
        assert_eq!(check(&v, &[-5, -5, 8]), 100);
        assert_eq!(check(&v, &[-5, 8]), 400);
    }
}
