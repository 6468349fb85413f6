//! Closes a wide gap among words, such as that between times and a zero that stands for "never".
//!
//! The order is kept, different words stay different, and each can be had back.

use core::hint::select_unpredictable;

use super::digits::Extent;
use crate::lean::{At, keep_rolled, rolled};

/// A gap is looked for if so many sampled words all lie within this share of the span from its ends.
const SAMPLED: usize = 8;
const END_SHARE: u64 = 8;

/// So many words that do not occur, after `last`.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    last: u64,
    width: u64,
}

impl Gap {
    /// The gap that takes over half of the span of `words`, if there seems to be one.
    #[inline(never)]
    pub fn find(words: &[u64], [least, greatest]: [u64; 2]) -> Option<Self> {
        let span = greatest - least;
        for part in rolled(SAMPLED) {
            let word = words[At(part * words.len() / SAMPLED)];
            if (word - least).min(greatest - word) >= span / END_SHARE {
                return None;
            }
            keep_rolled();
        }
        // Seen from the middle, the words after it come first, and those before it wrap round.
        let middle = least + span / 2;
        let around = Extent::of(words, middle);
        let (next, last) = (middle + around.least, middle.wrapping_add(around.greatest));
        Some(Self { last, width: next - last - 1 }).filter(|gap| gap.width > span / 2)
    }

    pub fn close(self, words: &mut [u64]) {
        self.add(self.width.wrapping_neg(), words);
    }

    pub fn open(self, words: &mut [u64]) {
        self.add(self.width, words);
    }

    #[inline(never)]
    fn add(self, shift: u64, words: &mut [u64]) {
        for word in words {
            *word = select_unpredictable(*word > self.last, word.wrapping_add(shift), *word);
            keep_rolled();
        }
    }
}
