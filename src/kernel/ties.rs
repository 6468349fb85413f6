//! Sorts texts whose words tie by their later words.

use super::radix::{Radix, Scratch, insert};
use crate::key::text::{WORD_BYTES, goes_on};
use crate::lean::At;
use crate::look::Keys;
use crate::tuning::or_tiny;

/// The most words of one text that are sorted in turn, which bounds the stack.
const MAX_DEPTH: usize = or_tiny(32, 6);

/// So few texts are quicker to compare whole than to read again.
const FEW_TIES: usize = or_tiny(3, 2);

pub struct Ties<'a, 's> {
    keys: &'a mut dyn Keys,
    words: &'a mut [u64],
    scratch: &'a mut Scratch<'s>,
    flip: u64,
    /// How many more words may be read.
    reads: usize,
}

impl<'a, 's> Ties<'a, 's> {
    #[inline(always)]
    pub fn new(keys: &'a mut dyn Keys, words: &'a mut [u64], scratch: &'a mut Scratch<'s>) -> Self {
        // Ties may cost as many reads as a comparison sort makes, and no more.
        let reads = words.len() * (usize::BITS - words.len().leading_zeros()) as usize;
        Self { flip: keys.sight().flip, keys, words, scratch, reads }
    }

    /// Finishes `order`, which is sorted by the words that end at `offset`. If that is 0 they are not
    /// words of text, and any that tie may hide a difference.
    pub fn settle(&mut self, order: &mut [u32], offset: usize, depth: usize) -> Option<()> {
        let mut start = 0;
        while start + 1 < order.len() {
            let word = self.words[At(order[At(start)])];
            let mut end = start + 1;
            while end < order.len() && self.words[At(order[At(end)])] == word {
                end += 1;
            }
            if end - start > 1 && (offset == 0 || goes_on(word ^ self.flip)) {
                self.sort(&mut order[At(start..end)], offset, depth + 1)?;
            }
            start = end;
        }
        Some(())
    }

    fn sort(&mut self, order: &mut [u32], offset: usize, depth: usize) -> Option<()> {
        if order.len() <= FEW_TIES {
            insert(order, |a, b| self.keys.is_less(a as usize, b as usize));
            return Some(());
        }
        self.reads = self.reads.checked_sub(order.len()).filter(|_| depth < MAX_DEPTH)?;
        let (offset, are_same) = self.keys.shared(order, offset, None);
        if are_same {
            return Some(());
        }
        self.keys.read_text(order, offset, (0, self.words));
        Radix { words: self.words, scratch: self.scratch }.sort(order);
        self.settle(order, offset + WORD_BYTES, depth)
    }
}
