//! Counts the common words of a short slice on the stack, so that only the others need sorting.
//!
//! No branch depends on one word, so a tail of rare ones costs little more than their sort.

use core::mem::{replace, take};

use crate::arch::Block;
use crate::lean::{At, Callback, divide, keep_rolled};
use crate::look::jittered;
use crate::print::MULTIPLIER;
use crate::tuning::or_tiny;

const SLOTS: usize = or_tiny(128, 4);

/// Words that are looked up before any is counted, and as many as one has bits for their answers.
const ROW: usize = 4;
const PART: usize = or_tiny(u64::BITS as usize, 3 * ROW);

/// Some words are *seeds*, which choose those that are counted. So many for each key miss 2% of them.
const SEEDS_EACH: usize = 4;
const MIN_SEEDS: usize = or_tiny(16, 4);

/// One of the sorts in `kernel/blocks.rs`.
pub type Sort = fn(&mut [Block], usize) -> &[u64];

/// Says whether sorted words are in the user's order.
pub type Check<'a> = Option<&'a mut dyn for<'b> Callback<&'b [u64], bool>>;

/// Sorts the first `len` words of `blocks`, whose rest is padding, and says whether they pass any `check`. If they have
/// about so `few` values, the other `sort` and the check get only some copies of each.
#[inline(never)]
pub fn sort(
    blocks: &mut [Block],
    len: usize,
    few: Option<u8>,
    sort: Sort,
    check: Check<'_>,
) -> bool {
    let sort = |blocks: &mut [Block], len: usize| {
        let sorted = sort(blocks, len);
        check.is_none_or(|check| check.call(sorted))
    };
    let Some(keys) = few.map(usize::from) else { return sort(blocks, len) };
    let words = &mut Block::bits(blocks)[At(..len)];
    let seeds = len - len.saturating_sub((SEEDS_EACH * keys).max(MIN_SEEDS)) / ROW * ROW;
    let mut common = Common { words: [0; _], counts: [0; _] };
    common.choose(words, seeds);
    let kept = common.count(words, seeds);
    let is_sorted = sort(Block::cut(blocks, kept), kept);
    common.restore(&mut Block::bits(blocks)[At(..len)], kept);
    is_sorted
}

/// Some seeds, and how often each came later.
struct Common {
    words: [u64; SLOTS],
    counts: [u32; SLOTS],
}

#[inline(always)]
fn slot_of(word: u64) -> usize {
    (word.wrapping_mul(MULTIPLIER) >> (u64::BITS - SLOTS.ilog2())) as usize
}

impl Common {
    /// Brings so many `seeds` to the front. They come from all over, as the first of sorted `words` show few values.
    #[inline(always)]
    fn choose(&mut self, words: &mut [u64], seeds: usize) {
        // Any other empty slot is not that of the word 0, and so matches none.
        self.words[slot_of(0)] = words[At(0_usize)];
        let stride = divide(words.len(), seeds);
        for at in 0..seeds {
            let first = words[At(at)];
            let seed = replace(&mut words[At(jittered(at, stride))], first);
            (words[at], self.words[slot_of(seed)]) = (seed, seed);
            keep_rolled();
        }
    }

    /// Counts the common `words` from `start` on, which are whole rows. The others close up, and it says where
    /// they end.
    #[inline(always)]
    fn count(&mut self, words: &mut [u64], mut start: usize) -> usize {
        let mut kept = start;
        while start < words.len() {
            let (end, mut rare) = (words.len().min(start + PART), 0_u64);
            for row in words[At(start..end)].as_chunks::<ROW>().0.iter().rev() {
                let slots = row.map(slot_of);
                for at in (0..ROW).rev() {
                    rare = 2 * rare + u64::from(self.words[slots[at]] != row[at]);
                }
                slots.iter().for_each(|&slot| self.counts[slot] += 1);
            }
            while rare != 0 {
                let word = words[At(start + rare.trailing_zeros() as usize)];
                self.counts[slot_of(word)] -= 1;
                (words[At(kept)], kept, rare) = (word, kept + 1, rare & (rare - 1));
            }
            start = end;
        }
        kept
    }

    /// Spreads the first so many `words`, which were `kept`, over all. Each that was counted joins its seed.
    #[inline(always)]
    fn restore(&mut self, words: &mut [u64], kept: usize) {
        let mut end = words.len();
        for at in (0..kept).rev() {
            let word = words[At(at)];
            (words[At(end - 1)], end) = (word, end - 1);
            if self.words[slot_of(word)] == word {
                let start = end - take(&mut self.counts[slot_of(word)]) as usize;
                words[At(start..end)].fill(word);
                end = start;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};
    use core::mem::MaybeUninit;

    use itertools::{Itertools, iproduct};

    use super::*;
    use crate::kernel::blocks;
    use crate::print::hash_of;

    /// Returns how many words the check was given.
    fn check(words: &[u64], keys: u8) -> usize {
        let mut memory = vec![MaybeUninit::uninit(); words.len().div_ceil(Block::LEN)];
        let (blocks, mut checked) = (Block::init(&mut memory, words.len()), Vec::new());
        Block::bits(blocks)[..words.len()].copy_from_slice(words);
        let check = &mut |words: &[u64]| (checked = words.to_vec(), true).1;
        assert!(sort(blocks, words.len(), Some(keys), blocks::sort, Some(check)));
        let expected = words.iter().copied().sorted().collect_vec();
        assert_eq!(Block::bits(blocks)[..words.len()], expected);
        assert!(checked.iter().dedup().eq(expected.iter().dedup()));
        checked.len()
    }

    #[test]
    fn any_length_with_any_tail_is_sorted() {
        let mut rng = fastrand::Rng::with_seed(1);
        let lens = (1..MIN_SEEDS + 2 * PART + ROW).step_by(or_tiny(1, 3));
        for (len, keys, percent) in iproduct!(lens, [1, 3, 20], [0, 20, 100]) {
            let word = |_| {
                hash_of(&rng.u64(..).rem_euclid(if rng.u8(..100) < percent {
                    1 << 40
                } else {
                    keys
                }))
            };
            check(&(0..len).map(word).collect_vec(), keys as u8);
        }
    }

    /// An empty slot holds 0.
    #[test]
    fn the_word_zero_and_those_that_share_a_slot_may_come_first_or_late() {
        let sharing = (0..).filter(|&word| slot_of(word) == 0).take(3).chain([u64::MAX]);
        for words in sharing.permutations(3) {
            check(&words.iter().flat_map(|&word| [word; MIN_SEEDS + ROW]).collect_vec(), 1);
            check(&words.repeat(MIN_SEEDS), 1);
        }
    }

    #[test]
    fn only_the_seeds_and_the_rare_words_are_passed_on() {
        let mut words = [[5; MIN_SEEDS + PART], [6; MIN_SEEDS + PART]].concat();
        assert_ne!(slot_of(5), slot_of(6));
        assert_eq!(check(&words, 1), MIN_SEEDS);
        let stride = words.len() / MIN_SEEDS;
        let is_seed = |at: usize| (0..MIN_SEEDS).any(|seed| jittered(seed, stride) == at);
        (MIN_SEEDS..words.len()).filter(|&at| !is_seed(at)).take(2).for_each(|at| words[at] = 9);
        assert_eq!(check(&words, 1), MIN_SEEDS + 2);
    }

    #[test]
    #[cfg(not(any(hopsort_tiny_thresholds, miri)))]
    fn the_seeds_meet_nearly_every_value_of_a_cycle() {
        for (len, period) in iproduct!([512, 768, 1000], [4, 8]) {
            let words = (0..period).cycle().take(len).collect_vec();
            assert!(check(&words, period as u8) < len / 4, "{len}, {period}");
        }
    }
}
