//! A sparse hash table from prints to labels.
//!
//! A general hash map would probe without limit when hashes collide. This one gives up instead,
//! which only closes the chunk. It is kept so sparse that nearly every key lies in its home slot,
//! because a second probe is a mispredicted branch.

use alloc::vec::Vec;

use super::{CHUNK_NODES, Label};
use crate::kernel::sort_words;
use crate::lean::{At, divide, pad, push, split};
use crate::print::{Bytes, MULTIPLIER, Print};
use crate::tuning::or_tiny;

const EMPTY: Label = Label::MAX;

/// Slots for each key, until the table reaches `MAX_SLOTS`.
const SPARSENESS: usize = 16;

/// 4 KiB: quick to clear, and room enough for a few dozen keys without a collision.
const MIN_SLOTS: usize = or_tiny(1 << 11, 1 << 6);

/// 256 KiB. A table below this size costs so little that it is kept eight times as sparse. Below the first, 32 KiB, it
/// is only four times, as its slice may be too short to repay another rebuild.
const SMALL_SLOTS: [usize; 2] = [or_tiny(1 << 14, 0), or_tiny(1 << 17, 0)];

/// 1 MiB, about the size of a second-level cache.
const MAX_SLOTS: usize = 1 << 19;

/// The longest probe. By chance alone, even the fullest table will not need one this long.
const MAX_PROBES: usize = 24;

/// How many other multipliers to try, at each size, when too many keys miss their home slot.
const RETRIES: u8 = 3;

/// Finds the label of a key in the open chunk.
#[derive(Debug)]
pub struct Table<P> {
    slots: Vec<Label>,
    /// By label.
    prints: Vec<P>,
    multiplier: u64,
    /// How many keys are not in their home slot.
    displaced: usize,
    retries: u8,
}

/// The home slots of a table, copied out so that a loop can keep them in registers.
#[derive(Clone, Copy, Debug)]
pub struct Homes<'a> {
    slots: &'a [Label],
    multiplier: u64,
}

impl Homes<'_> {
    #[inline(always)]
    fn slot(self, print: impl Print) -> usize {
        // The length is a power of two.
        print.slot(self.multiplier, self.slots.len() - 1)
    }

    /// The label in the home slot for `print`. If the slot is empty, no node has that label.
    #[inline(always)]
    pub fn label(self, print: impl Print) -> Label {
        self.slots[At(self.slot(print))]
    }
}

/// What [`Table::find_or_add`] did.
#[derive(Debug, PartialEq, Eq)]
pub enum Entry {
    Found(Label),
    /// The key has the next label.
    Added,
    /// The table must be cleared before it is used again.
    Full,
}

impl<P> Default for Table<P> {
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            prints: Vec::new(),
            multiplier: MULTIPLIER,
            displaced: 0,
            retries: 0,
        }
    }
}

/// A print that a table can hold. Left generic, the code that adds one would be compiled again in each user's crate.
pub trait Held: Print {
    fn add_to(self, table: &mut Table<Self>) -> bool;
}

impl Held for u64 {
    fn add_to(self, table: &mut Table<Self>) -> bool {
        table.add(self)
    }
}

impl Held for Bytes {
    fn add_to(self, table: &mut Table<Self>) -> bool {
        table.add(self)
    }
}

impl<P: Held> Table<P> {
    pub fn clear(&mut self) {
        self.slots.clear();
        self.prints.clear();
        self.multiplier = MULTIPLIER;
    }

    #[inline(always)]
    pub fn homes(&self) -> Homes<'_> {
        // If there might be none, the optimiser would write a second loop for that case.
        let slots = if self.slots.is_empty() { &[EMPTY] } else { &self.slots[..] };
        Homes { slots, multiplier: self.multiplier }
    }

    /// The prints, by label.
    #[inline(always)]
    pub fn prints(&self) -> &[P] {
        &self.prints
    }

    /// Looks for the node that has `print` and satisfies `is_same`, and otherwise adds one.
    #[inline]
    pub fn find_or_add(&mut self, print: P, mut is_same: impl FnMut(Label) -> bool) -> Entry {
        let home = self.homes().slot(print);
        for step in 0..MAX_PROBES.min(self.slots.len()) {
            let label = self.slots[(home + step) & (self.slots.len() - 1)];
            match self.prints.get(usize::from(label)) {
                None => break,
                Some(&other) if other == print && is_same(label) => return Entry::Found(label),
                Some(_) => {}
            }
        }
        if print.add_to(self) { Entry::Added } else { Entry::Full }
    }

    /// The same for a print that tells its key from all others, which every call can share.
    #[inline(never)]
    pub fn find_or_add_exact(&mut self, print: P) -> Entry {
        self.find_or_add(print, |_| true)
    }

    #[inline(always)]
    fn add(&mut self, print: P) -> bool {
        let (keys, slots) = (self.prints.len() + 1, self.slots.len());
        if keys > CHUNK_NODES {
            return false;
        }
        push(&mut self.prints, print);
        let sparseness = match slots < SMALL_SLOTS[1] {
            true => 4 * SPARSENESS * (1 + usize::from(slots >= SMALL_SLOTS[0])),
            false => SPARSENESS,
        };
        let added = if keys * sparseness > slots && slots < MAX_SLOTS {
            self.retries = RETRIES;
            self.rebuild((2 * slots).max(MIN_SLOTS))
        } else if !self.place(keys - 1) {
            false
        } else if self.retries > 0 && self.displaced > divide(keys * keys, slots) {
            // That is twice what chance would displace.
            self.retries -= 1;
            self.multiplier = self.multiplier.wrapping_mul(MULTIPLIER);
            self.rebuild(slots)
        } else {
            true
        };
        if !added {
            self.prints.pop();
        }
        added
    }

    fn rebuild(&mut self, slots: usize) -> bool {
        self.slots.clear();
        pad(&mut self.slots, slots, EMPTY);
        self.displaced = 0;
        (0..self.prints.len()).all(|label| self.place(label))
    }

    /// Puts `label` in the first free slot of its probe, if there is one.
    fn place(&mut self, label: usize) -> bool {
        let (home, mask) = (self.homes().slot(self.prints[At(label)]), self.slots.len() - 1);
        // A table is longer than any probe. A bound that is not a constant keeps this loop rolled.
        let mut steps = 0..MAX_PROBES.min(mask);
        let Some(step) = steps.find(|step| self.slots[At((home + step) & mask)] == EMPTY) else {
            return false;
        };
        self.slots[(home + step) & mask] = label as Label;
        self.displaced += usize::from(step > 0);
        true
    }
}

impl Table<u64> {
    /// Empties the table, and pushes its labels to `ascending` in the order of their prints,
    /// unless two nodes share one.
    pub fn drain_ascending(&mut self, ascending: &mut Vec<Label>) {
        let (known, len) = (ascending.len(), self.prints.len());
        self.prints.extend_from_within(..);
        let (prints, sorted) = split(&mut self.prints, len);
        sort_words(sorted);
        if sorted.is_sorted_by(|a, b| a < b) {
            pad(ascending, known + len, 0);
            for (label, print) in prints.iter().enumerate() {
                ascending[At(known + sorted.partition_point(|other| other < print))] =
                    label as Label;
            }
        }
        self.clear();
    }
}

#[cfg(test)]
mod tests {
    use alloc::{format, string::String};

    use super::*;

    #[test]
    fn holds_a_whole_chunk_of_regular_keys_and_no_more() {
        for step in [1, 1000, 1 << 20, 1 << 48, 832_040] {
            let mut table = Table::default();
            let prints = (0..CHUNK_NODES as u64).map(|id| id * step);
            assert!(
                prints.clone().all(|print| table.find_or_add(print, |_| true) == Entry::Added),
                "{step}"
            );
            assert!(prints.zip(0..).all(|(print, label)| table.find_or_add(print, |_| true) == Entry::Found(label)));
            assert_eq!(table.find_or_add(u64::MAX, |_| true), Entry::Full);
        }
    }

    #[test]
    fn regular_text_keeps_to_its_home_slots() {
        let texts: [fn(usize) -> String; 5] = [
            |id| format!("{id}"),
            |id| format!("{id:016}"),
            |id| format!("{id:08}-suffix"),
            |id| format!("N{id:x}AA"),
            |id| format!("{:0>len$}", id / 8, len = 9 + id % 8),
        ];
        for (text, keys) in itertools::iproduct!(texts, [CHUNK_NODES / 64, CHUNK_NODES / 4]) {
            let mut table = Table::default();
            for id in 0..keys {
                let print = Bytes::of(Some(text(id).as_bytes()));
                assert_eq!(table.find_or_add(print, |_| true), Entry::Added, "{}", text(id));
            }
            assert!(table.displaced <= 2 + keys / 8, "{} of {}", table.displaced, text(keys));
        }
    }

    /// Nine lengths of a padded text have the same bytes in their prints.
    #[test]
    fn texts_that_differ_only_in_length_do_not_crowd_together() {
        let texts: [fn(usize) -> Vec<u8>; 3] = [
            |id| format!("{:<len$}", id / 9, len = 8 + id % 9).into(),
            |id| format!("{}.{}", id / 9, "0".repeat(4 + id % 9)).into(),
            |id| alloc::vec![(id / 16) as u8; 1 + id % 16],
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        for (text, keys) in texts.into_iter().zip([16_000, 16_000, 4096]) {
            let mut prints: Vec<Bytes> =
                (0..CHUNK_NODES.min(keys)).map(|id| Bytes::of(Some(&text(id)))).collect();
            for _ in 0..4 {
                let mut table = Table::default();
                assert!(prints.iter().all(|&print| table.find_or_add_exact(print) == Entry::Added));
                assert!(table.displaced <= 2 + prints.len() / 8, "{}", table.displaced);
                rng.shuffle(&mut prints);
            }
        }
    }

    #[test]
    fn gives_up_on_prints_that_all_collide() {
        let mut table = Table::default();
        let added = (0..1000).take_while(|_| table.find_or_add(7, |_| false) == Entry::Added);
        assert_eq!(added.count(), MAX_PROBES);
    }
}
