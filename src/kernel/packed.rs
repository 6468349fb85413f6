//! Sorts indices by comparing their words, each packed above its position. Unlike counting, that takes no longer
//! on skewed words, and with a sorting network it takes no branch on them.

use super::blocks::{KEY_BITS, ORIGIN, sort_keys};
use super::digits::Top;
use crate::arch::Block;
use crate::lean::{At, keep_rolled};

/// The entries of working memory that the keys of `len` indices take.
pub fn room(len: usize) -> usize {
    (len.next_multiple_of(Block::LEN) * size_of::<u64>() + align_of::<Block>()) / size_of::<u32>()
}

/// Sorts two or more of `order` stably, by the bits of their words that it returns.
#[inline(always)]
pub fn sort(
    (order, words): (&mut [u32], &[u64]),
    [least, greatest]: [u64; 2],
    [memory, copy]: [&mut [u32]; 2],
) -> Top {
    let len = order.len();
    let bits = usize::BITS - (len - 1).leading_zeros();
    let shift = (u64::BITS - KEY_BITS + bits).saturating_sub((greatest - least).leading_zeros());
    let (top, copy) = (Top { least, shift }, &mut copy[At(..len)]);
    let blocks = Block::padded(Block::within(memory), len);
    let keys = Block::bits(blocks);
    // A key ends in its position and is a float, whatever the words. So each index comes back once.
    for (at, ((key, copied), &index)) in (0..).zip(keys.iter_mut().zip(&mut *copy).zip(&*order)) {
        *key = ORIGIN + (top.of(words[At(index)]) << bits | at) % (1 << KEY_BITS);
        *copied = index;
        keep_rolled();
    }
    for (index, &key) in order.iter_mut().zip(sort_keys(blocks, len)) {
        *index = copy[At(key as usize & ((1 << bits) - 1))];
        keep_rolled();
    }
    top
}
