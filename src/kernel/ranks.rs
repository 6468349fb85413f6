//! Sorts a few indices without a branch on their words: each one's place is the number that are less.
//!
//! That is quadratic, so it pays only with wide vectors and in an optimised build.

use super::digits::Top;
use crate::arch::Vectors;
use crate::lean::{At, keep_rolled};
use crate::tuning::{TINY_THRESHOLDS, or_tiny};

/// Whether this build can have the vectors, and is optimised or tests them.
pub const MAY_RANK: bool = cfg!(all(target_arch = "x86_64", feature = "std"))
    && (!cfg!(debug_assertions) || cfg!(test) || TINY_THRESHOLDS);

/// Up to this many, it is quicker than a comparison sort.
const MAX_LEN: usize = or_tiny(256, 12);

/// Keys that are ranked together: four vectors, so that no sum waits for its last step.
const LANES: usize = or_tiny(32, 4);

/// The entries of working memory that the keys of `len` indices take.
pub fn room(len: usize) -> usize {
    len.next_multiple_of(LANES)
}

/// The vectors with which to count what is less, if this build and CPU are quick at that.
#[inline(always)]
pub fn ranking_vectors() -> Option<Vectors> {
    MAY_RANK.then(Vectors::widest).filter(|vectors| vectors.bytes() >= 32)
}

/// The same for `len` indices, if ranking them is the quickest way.
#[inline(always)]
pub fn vectors_for(len: usize) -> Option<Vectors> {
    if len <= MAX_LEN { ranking_vectors() } else { None }
}

/// Sorts two or more of `order` stably, by the bits of their words that it returns.
#[inline(always)]
pub fn sort(
    vectors: Vectors,
    (order, words): (&mut [u32], &[u64]),
    [least, greatest]: [u64; 2],
    [keys, copy]: [&mut [u32]; 2],
) -> Top {
    // A key ends in its position. So all differ, whatever the words, and no two have one rank.
    let bits = usize::BITS - (order.len() - 1).leading_zeros();
    let shift = (u32::BITS + bits).saturating_sub((greatest - least).leading_zeros());
    let (top, keys) = (Top { least, shift }, &mut keys[At(..room(order.len()))]);
    let copy = &mut copy[At(..order.len())];
    for (at, ((key, copied), &index)) in keys.iter_mut().zip(&mut *copy).zip(&*order).enumerate() {
        // Vectors compare signed numbers.
        *key = ((top.of(words[At(index)]) as u32) << bits | at as u32) ^ 1 << 31;
        *copied = index;
        keep_rolled();
    }
    vectors.run(
        #[inline(always)]
        || place(keys, copy, order),
    );
    top
}

/// Puts each of the `indices` at its key's rank in `order`. Any further `keys` only fill a row.
#[inline(always)]
fn place(keys: &[u32], indices: &[u32], order: &mut [u32]) {
    let all = &keys[At(..indices.len())];
    for (&row, indices) in keys.as_chunks::<LANES>().0.iter().zip(indices.chunks(LANES)) {
        let mut ranks = [0; LANES];
        for &other in all {
            for lane in 0..LANES {
                ranks[lane] += u32::from(other.cast_signed() < row[lane].cast_signed());
            }
            // Otherwise the optimiser puts the others in its vectors, and not the row.
            keep_rolled();
        }
        for (&rank, &index) in ranks.iter().zip(indices) {
            order[At(rank)] = index;
            keep_rolled();
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use itertools::iproduct;

    use super::*;
    use crate::kernel::digits::{SHORT_ORDER as SHORT, bounds};
    use crate::kernel::radix::{Radix, Scratch};

    #[test]
    fn any_length_is_sorted_stably_by_the_leading_bits() {
        let mut rng = fastrand::Rng::with_seed(1);
        let levels: Vec<Vectors> = Vectors::available().collect();
        for (vectors, len, bits) in iproduct!(levels, 2..=MAX_LEN, [1, 26, 64]) {
            let words: Vec<u64> = (0..2 * len).map(|_| !(rng.u64(..) >> (64 - bits))).collect();
            let mut order: Vec<u32> = (0..2 * len as u32).step_by(2).collect();
            let (least, greatest) = bounds(order.iter().map(|&index| words[index as usize]));
            let mut expected = order.clone();
            let mut keys: Vec<u32> = (0..room(len)).map(|_| rng.u32(..)).collect();
            let memory = [&mut keys[..], &mut vec![0; len]];
            let top = sort(vectors, (&mut order, &words), [least, greatest], memory);
            expected.sort_by_key(|&index| top.of(words[index as usize]));
            assert_eq!(order, expected, "{len} words of {bits} bits");
            assert!(top.shift == 0 || top.of(greatest) >= 1 << 23, "too few bits were sorted by");
        }
    }

    /// The comparison sort that would be next has no room here.
    #[test]
    fn the_kernel_ranks_a_few_words_where_it_has_the_vectors() {
        let packed = &mut vec![0; if Vectors::widest().bytes() >= 32 { 0 } else { SHORT }];
        let (spare, counters) = (&mut [0; SHORT], &mut vec![0; room(SHORT)]);
        let words: Vec<u64> = (0..SHORT as u64).rev().collect();
        let mut order: Vec<u32> = (0..SHORT as u32).collect();
        Radix { words: &words, scratch: &mut Scratch { spare, counters, packed } }
            .sort(&mut order, SHORT);
        assert!(order.into_iter().eq((0..SHORT as u32).rev()));
    }
}
