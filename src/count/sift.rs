//! Begins a skim with vectors, where a handful of *heavy* values are nearly all of the slice.
//!
//! A skim's table is at its worst there, because increments of one counter wait for each other.

use super::few::{self, ROW};
use crate::arch::{Vectors, next_block};
use crate::fold::BLOCK_LEN;
use crate::key::Number;
use crate::lean::{At, keep_rolled};

/// The most heavy values. With more, the table is as quick.
pub const MAX_HEAVY: usize = 6;

/// A value is heavy if it is more than this share of a sample.
pub const HEAVY_SHARE: usize = 16;

/// Up to this share of a block may be other values.
const OTHERS_SHARE: usize = 4;

/// Whether this CPU can sift values of `size` bytes.
#[inline]
pub fn is_available(size: usize) -> bool {
    Vectors::widest().scanner(size, ROW).is_some()
}

/// Counts the `heavy` words among the values of `v`, and moves the others to its front, until a block
/// has too many of those. Returns how many values it has read, and how many it has kept.
#[inline(always)]
pub fn sift<T>(v: &mut [T], heavy: &mut [(u64, usize)]) -> (usize, usize) {
    let scanner = Vectors::widest().scanner(size_of::<T>(), ROW);
    let Some((number, scanner)) = Number::<T>::recognise().zip(scanner) else {
        return (0, 0);
    };
    let (mut patterns, mut others) = ([0; MAX_HEAVY], [0; BLOCK_LEN / OTHERS_SHARE]);
    few::spell(number, heavy, &mut patterns);
    let (mut done, mut kept) = (0, 0);
    while v.len() - done >= ROW && !heavy.is_empty() {
        let len = (v.len() - done).min(BLOCK_LEN) / ROW * ROW;
        let (block, later) = (&v[At(done..done + len)], &v[At(done + len..)]);
        let (bytes, found) = (number.bytes(block), &mut { patterns }[At(..heavy.len())]);
        scanner.count(bytes, next_block(block, later).cast(), found);
        let Some(left) = few::add(found, len, len / OTHERS_SHARE, heavy) else { break };
        let others = &mut others[At(..left)];
        if left > 0 {
            scanner.sift(bytes, &patterns[At(..heavy.len())], others);
        }
        for &mut at in others {
            v[At(kept)] = number.key(number.word(&v[At(done + usize::from(at))]));
            kept += 1;
            keep_rolled();
        }
        done += len;
    }
    (done, kept)
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::tuning::or_tiny;

    fn check<T: PartialEq>() {
        let (number, mut rng) = (Number::<T>::recognise().unwrap(), fastrand::Rng::with_seed(1));
        // The values differ in their top bits only, so a comparison in too narrow a lane fails.
        let word = |id: u64| id << (8 * size_of::<T>() - 5);
        for (heavy, one_in) in
            itertools::iproduct!(1..=MAX_HEAVY as u64, [or_tiny(7, 20) as u32, 40, 900])
        {
            let end = 2 * BLOCK_LEN;
            let mut id = |at: usize| match at >= end || rng.u32(..one_in) == 0 {
                true => rng.u64(heavy..32),
                false => rng.u64(..heavy),
            };
            let words: Vec<u64> = (0..end + BLOCK_LEN).map(|at| word(id(at))).collect();
            let mut v: Vec<T> = words.iter().map(|&word| number.key(word)).collect();
            let mut tally: Vec<_> = (0..heavy).map(|id| (word(id), 0)).collect();

            let (done, kept) = sift(&mut v, &mut tally);

            assert_eq!(done, if is_available(size_of::<T>()) { end } else { 0 });
            let (read, unread) = words.split_at(done);
            let found = |v: &[T]| v.iter().map(|value| number.word(value)).collect::<Vec<_>>();
            let others = read.iter().copied().filter(|&other| other >= word(heavy));
            assert!(found(&v[..kept]) == Vec::from_iter(others) && found(&v[done..]) == unread);
            let naive = |word: u64| read.iter().filter(|&&other| other == word).count();
            assert!(tally.iter().all(|&(word, count)| count == naive(word)));
        }
    }

    #[test]
    fn heavy_values_are_counted_and_the_others_kept_up_to_a_block_with_too_many() {
        check::<u8>();
        check::<i16>();
        check::<u32>();
        check::<i64>();
    }
}
