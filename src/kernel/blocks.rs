//! Sorts words that lie in blocks: by the network if there is one, as floats that are in the same order.

use super::digits::Extent;
use super::sort_words;
use crate::arch::{Block, Vectors};
use crate::lean::At;

/// A *key* is `ORIGIN` plus a number of so many bits. Any such sum is the bits of a positive, normal float.
pub const KEY_BITS: u32 = 62;
pub const ORIGIN: u64 = 1 << 61;

/// The bits of the least such float, and how many there are.
const LEAST: u64 = f64::MIN_POSITIVE.to_bits();
const POSITIVES: u64 = f64::INFINITY.to_bits() - LEAST;

/// Sorts and returns the first `len` keys of `blocks`, whose rest is padding.
#[inline(always)]
pub fn sort_keys(blocks: &mut [Block], len: usize) -> &[u64] {
    let is_sorted = Vectors::quick().is_some_and(|vectors| vectors.sort_floats(blocks));
    let keys = &mut Block::bits(blocks)[At(..len)];
    if !is_sorted {
        sort_words(keys);
    }
    keys
}

/// The same for any words. The network takes those that span no more values than normal floats have: 99.9% of
/// a word's. One in ten sets of 500 random words spans more.
#[inline(never)]
pub fn sort(blocks: &mut [Block], len: usize) -> &[u64] {
    let words = &mut Block::bits(blocks)[At(..len)];
    let Extent { least, greatest, .. } = Extent::of(words, 0);
    if let Some(vectors) = Vectors::quick().filter(|_| greatest - least < 2 * POSITIVES) {
        let middle = least.wrapping_add(POSITIVES);
        turn(words, middle.wrapping_neg(), LEAST);
        vectors.sort_floats(blocks);
        turn(&mut Block::bits(blocks)[At(..len)], LEAST.wrapping_neg(), middle);
    } else {
        sort_words(words);
    }
    &Block::bits(blocks)[At(..len)]
}

/// Turns signed numbers into signs and magnitudes, or back, and adds something `before` that and `after` it.
#[inline(never)]
fn turn(words: &mut [u64], before: u64, after: u64) {
    for word in words {
        let signed = word.wrapping_add(before);
        *word = (signed ^ (signed.cast_signed() >> 63).cast_unsigned() >> 1).wrapping_add(after);
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;
    use core::mem::MaybeUninit;

    use super::*;

    /// The network checks that what it is given is normal.
    #[test]
    fn words_may_span_as_many_values_as_floats_have_or_more() {
        let spans = [
            0,
            1,
            POSITIVES - 1,
            POSITIVES,
            POSITIVES + 1,
            2 * POSITIVES - 1,
            2 * POSITIVES,
            u64::MAX,
        ];
        for (span, is_high) in itertools::iproduct!(spans, [false, true]) {
            let least = if is_high { u64::MAX - span } else { 0 };
            let offsets = spans.iter().rev().cycle().take(Block::LEN + 5);
            let mut words: Vec<u64> = offsets.map(|&offset| least + offset.min(span)).collect();
            let mut memory = [MaybeUninit::uninit(); 2];
            let blocks = Block::init(&mut memory, words.len());
            Block::bits(blocks)[..words.len()].copy_from_slice(&words);
            words.sort_unstable();
            assert_eq!(sort(blocks, words.len()), words, "{span:x} from {least:x}");
        }
    }
}
