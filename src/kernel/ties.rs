//! Sorts texts whose words tie by their later words.

use super::radix::{Radix, Scratch, insert};
use crate::key::text::{WORD_BYTES, goes_on};
use crate::lean::{At, keep_rolled};
use crate::look::{Keys, WIDE};
use crate::tuning::or_tiny;

/// The most words of one text that are sorted in turn, which bounds the stack.
const MAX_DEPTH: usize = or_tiny(32, 6);

/// So few texts are quicker to compare whole than to read again, and so many wide ones.
const FEW_TIES: [usize; 2] = [or_tiny(3, 2), or_tiny(8, 3)];

/// Texts whose ties are found together, as the bits of a word.
const ROW: usize = or_tiny(u64::BITS as usize, 8);

/// Among so many texts, those that tie have left the cache by the time they are read again.
const COLD_LEN: usize = or_tiny(4096, 32);

pub struct Ties<'a, 's> {
    keys: &'a mut dyn Keys,
    words: &'a mut [u64],
    scratch: &'a mut Scratch<'s>,
    flip: u64,
    few: usize,
    /// How many more words may be read.
    reads: usize,
}

impl<'a, 's> Ties<'a, 's> {
    #[inline(always)]
    pub fn new(keys: &'a mut dyn Keys, words: &'a mut [u64], scratch: &'a mut Scratch<'s>) -> Self {
        // Ties may cost as many reads as a comparison sort of all the words makes, and no more. Each tied part of a pair
        // starts afresh, so only the depth bounds those.
        let reads = words.len() * (usize::BITS - words.len().leading_zeros()) as usize;
        let sight = keys.sight();
        let few = FEW_TIES[usize::from(matches!(sight.shows, WIDE))];
        Self { flip: sight.flip, few, keys, words, scratch, reads }
    }

    /// Finishes `order`, which is sorted by the words that end at `offset`. If that is 0 they are not
    /// words of text, and any that tie may hide a difference.
    pub fn settle(&mut self, order: &mut [u32], offset: usize, depth: usize) -> Option<()> {
        let is_cold = self.words.len() >= COLD_LEN && order.len() > ROW;
        let mut next = 0;
        while next + 1 < order.len() {
            let (first, row) = (next, &order[At(next..order.len().min(next + ROW))]);
            let mut ties = self.ties_in(row, offset);
            if is_cold {
                self.keys.prefetch_text(row, ties | ties << 1, offset);
            }
            next += row.len() - 1;
            while ties != 0 {
                // The carry clears the lowest run of ones, and sets the bit of its last text.
                let carried = ties + (ties & ties.wrapping_neg());
                let [start, mut last] =
                    [ties, carried].map(|bits| first + bits.trailing_zeros() as usize);
                ties &= carried;
                if last == next {
                    let word = |at: usize| order.get(at).map(|&index| self.words[At(index)]);
                    let tied = word(start);
                    while word(last + 1) == tied {
                        last += 1;
                    }
                    next = last + 1;
                }
                self.sort(&mut order[At(start..last + 1)], offset, depth + 1)?;
            }
        }
        Some(())
    }

    /// A bit for each text of `row`, set if its word does not tell it from the next. Branches on that
    /// would mispredict.
    #[inline(always)]
    fn ties_in(&self, row: &[u32], offset: usize) -> u64 {
        // Whatever the last seems to tie with, its bit is dropped.
        let (mut ties, mut later, all) = (0, 0, if offset == 0 { u64::MAX } else { 0 });
        for &index in row.iter().rev() {
            let word = self.words[At(index)];
            let is_tie = (word == later) & goes_on(word ^ self.flip | all);
            (ties, later) = (2 * ties + is_tie as u64, word);
            keep_rolled();
        }
        ties & !(1 << (row.len() - 1))
    }

    /// Sorts texts that agree up to `offset`, after so many of their words have been read.
    pub fn sort(&mut self, order: &mut [u32], offset: usize, depth: usize) -> Option<()> {
        if order.len() <= self.few {
            insert(order, |a, b| self.keys.is_less(a as usize, b as usize));
            return Some(());
        }
        self.reads = self.reads.checked_sub(order.len()).filter(|_| depth < MAX_DEPTH)?;
        let (offset, are_same) = self.keys.shared(order, offset, None);
        if are_same {
            return Some(());
        }
        self.keys.read_text(order, offset, (0, self.words));
        Radix { words: self.words, scratch: self.scratch }.sort(order, usize::MAX);
        self.settle(order, offset + WORD_BYTES, depth)
    }
}
