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

/// Sorts two or more of `order` stably, by the bits of their words that it returns. Those are all, unless
/// some tie in the bits that fit.
#[inline(always)]
pub fn sort(
    (order, words): (&mut [u32], &[u64]),
    [least, greatest]: [u64; 2],
    [memory, copy]: [&mut [u32]; 2],
) -> Top {
    let len = order.len();
    let bits = usize::BITS - (len - 1).leading_zeros();
    let shift = (u64::BITS - KEY_BITS + bits).saturating_sub((greatest - least).leading_zeros());
    let copy = &mut copy[At(..len)];
    let blocks = Block::padded(Block::within(memory), len);
    let keys = Block::bits(blocks);
    // A key ends in its position and is a float, whatever the words. So each index comes back once.
    let (positions, turn) = ((1 << bits) - 1, bits.wrapping_sub(shift));
    let tops = ((1 << KEY_BITS) - 1) ^ positions;
    for (at, ((key, copied), &index)) in
        (ORIGIN..).zip(keys.iter_mut().zip(&mut *copy).zip(&*order))
    {
        *key = ((words[At(index)] - least).rotate_left(turn) & tops) + at;
        *copied = index;
        keep_rolled();
    }
    let (mut last, mut nearest) = (0, u64::MAX);
    for (index, &key) in order.iter_mut().zip(sort_keys(blocks, len)) {
        *index = copy[At((key & positions) as usize)];
        (last, nearest) = (key, nearest.min(key ^ last));
        keep_rolled();
    }
    Top { least, shift: if nearest > positions { 0 } else { shift } }
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use itertools::{Itertools, iproduct};

    use super::*;
    use crate::kernel::digits::{SHORT_IF_SKEWED, bounds};
    use crate::tuning::or_tiny;

    /// The memory begins at each place in a vector.
    fn sorted(mut order: Vec<u32>, words: &[u64], bounds: [u64; 2]) -> (Vec<u32>, Top) {
        let (len, start) = (order.len(), order.len() % 8);
        let memory = [&mut vec![7; start + room(len)][start..], &mut vec![7; len]];
        let top = sort((&mut order, words), bounds, memory);
        (order, top)
    }

    #[test]
    fn any_length_is_sorted_stably_by_the_leading_bits() {
        let mut rng = fastrand::Rng::with_seed(1);
        let lens = (2..or_tiny(300, 40)).chain([SHORT_IF_SKEWED - 1, SHORT_IF_SKEWED]);
        for (len, bits, gap) in iproduct!(lens, [1, 54, 64], [0, 60]) {
            let words: Vec<u64> = (0..2 * len)
                .map(|_| !(rng.u64(..) >> (64 - bits) & !(((1 << gap) - 1) << 2)))
                .collect();
            let mut expected: Vec<u32> = (0..2 * len as u32).step_by(2).collect();
            let (least, greatest) = bounds(expected.iter().map(|&index| words[index as usize]));
            let (order, top) = sorted(expected.clone(), &words, [least, greatest]);
            expected.sort_by_key(|&index| top.of(words[index as usize]));
            assert_eq!(order, expected, "{len} words of {bits} bits");
            assert!(top.shift == 0 || top.of(greatest) >= 1 << 49, "too few bits were sorted by");
        }
    }

    /// Unchecked moves rely on this.
    #[test]
    fn words_beyond_their_bounds_are_still_only_rearranged() {
        let words: Vec<u64> = (0..64).map(|bits| u64::MAX >> bits).collect();
        let (order, _) = sorted((0..64).collect(), &words, [0, 1]);
        assert!(order.into_iter().sorted().eq(0..64));
    }
}
