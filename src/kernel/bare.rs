//! Sorts bare words where they lie: samples, tallies, and what the network cannot take whole.
//!
//! It is a quicksort that leaves its short parts to the network. That takes a quarter of the code of the standard
//! unstable sort, which serves where a build has no network.

use core::{hint::select_unpredictable, mem::MaybeUninit};

use super::blocks::{KEY_BITS, ORIGIN};
use super::digits::bounds;
use crate::arch::{Block, MAY_BE_QUICK, Vectors};
use crate::lean::{At, keep_rolled, split};
use crate::tuning::or_tiny;

/// The longest part for the network, and the longest that is inserted instead.
const NETWORK_LEN: usize = or_tiny(128, 12);
const INSERTED_LEN: usize = or_tiny(10, 3);

#[inline(never)]
pub fn sort_words(words: &mut [u64]) {
    if !MAY_BE_QUICK {
        words.sort_unstable();
    } else if words.len() > 1 {
        let (bounds, levels) = (bounds(words.iter().copied()), 2 * words.len().ilog2());
        sort(words, bounds.into(), levels, Vectors::quick());
    }
}

/// Sorts words within their bounds. After so many `levels` each pivot halves those, so at most 64 more follow.
fn sort(
    mut words: &mut [u64],
    [mut least, greatest]: [u64; 2],
    mut levels: u32,
    vectors: Option<Vectors>,
) {
    while least < greatest && !finish(words, [least, greatest], vectors) {
        let pivot = if levels > 0 { median(words) } else { least.midpoint(greatest) };
        // A common word bounds the part that it goes to, and is set apart when it is the pivot again.
        let pivot = pivot.min(greatest - 1);
        let firsts = partition(words, pivot);
        let (firsts, rest) = split(words, firsts);
        levels = levels.saturating_sub(1);
        sort(firsts, [least, pivot], levels, vectors);
        (words, least) = (rest, pivot + 1);
    }
}

/// Sorts a part and says so, if it is short. Out of line, its memory is in no frame of the recursion.
#[inline(never)]
fn finish(words: &mut [u64], [least, greatest]: [u64; 2], vectors: Option<Vectors>) -> bool {
    let len = words.len();
    if len <= INSERTED_LEN {
        insert(words);
        return true;
    }
    let fits = len <= NETWORK_LEN && greatest - least < 1 << KEY_BITS;
    let Some(vectors) = vectors.filter(|_| fits) else { return false };
    let mut memory = [MaybeUninit::uninit(); NETWORK_LEN.div_ceil(Block::LEN)];
    let blocks = Block::init(&mut memory, len);
    shift(words, Block::bits(blocks), ORIGIN.wrapping_sub(least));
    vectors.sort_floats(blocks);
    shift(Block::bits(blocks), words, least.wrapping_sub(ORIGIN));
    true
}

#[inline(never)]
fn shift(from: &[u64], to: &mut [u64], by: u64) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = from.wrapping_add(by));
}

/// Each word passes all before it, so no branch depends on them.
#[inline(always)]
fn insert(words: &mut [u64]) {
    for end in 1..words.len() {
        let mut held = words[end];
        for word in &mut words[..end] {
            (*word, held) = select_unpredictable(held < *word, (held, *word), (*word, held));
            keep_rolled();
        }
        words[end] = held;
    }
}

#[inline(always)]
fn median(words: &[u64]) -> u64 {
    let eighth = words.len() / 8;
    let [a, b, c] = [words[At(eighth)], words[At(4 * eighth + 1)], words[At(7 * eighth)]];
    a.min(b).max(a.max(b).min(c))
}

/// Moves to the front the words that are no greater than `pivot`, and says how many they are.
#[inline(always)]
fn partition(words: &mut [u64], pivot: u64) -> usize {
    let mut firsts = 0;
    for at in 0..words.len() {
        let word = words[at];
        words[at] = words[At(firsts)];
        words[firsts] = word;
        firsts += usize::from(word <= pivot);
    }
    firsts
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use itertools::{Itertools, iproduct};

    use super::*;

    fn check(words: &[u64]) {
        let expected = words.iter().copied().sorted().collect_vec();
        let mut sorted = words.to_vec();
        sort_words(&mut sorted);
        assert_eq!(sorted, expected);
        // As on a CPU without the network, and as after poor pivots.
        for (vectors, levels) in iproduct!([None, Vectors::quick()], [0, 2, u32::MAX]) {
            sorted.copy_from_slice(words);
            sort(&mut sorted, [0, u64::MAX], levels, vectors);
            assert_eq!(sorted, expected, "{vectors:?}, {levels} levels");
        }
    }

    #[test]
    fn any_length_and_number_of_values_is_sorted() {
        let mut rng = fastrand::Rng::with_seed(1);
        let lens = (0..2 * INSERTED_LEN).chain(NETWORK_LEN - 1..NETWORK_LEN + 2);
        for (len, keys) in iproduct!(lens.chain([5 * NETWORK_LEN]), [1, 2, 7, 1000]) {
            let values: Vec<u64> = (0..keys).map(|_| rng.u64(..) >> rng.u32(..64)).collect();
            let mut words: Vec<u64> = (0..len).map(|_| values[rng.usize(..keys)]).collect();
            check(&words);
            words.sort_unstable();
            check(&words.iter().rev().map(|word| !word).collect_vec());
        }
    }

    /// The network checks that what it is given is normal.
    #[test]
    fn a_part_may_span_as_many_values_as_keys_have_or_more() {
        let spans = [1, (1 << KEY_BITS) - 1, 1 << KEY_BITS, 1 << 63, u64::MAX];
        for (span, is_high) in iproduct!(spans, [false, true]) {
            let least = if is_high { u64::MAX - span } else { 0 };
            let offsets = [span, 0, span / 2, span - 1].into_iter().cycle().take(NETWORK_LEN);
            check(&offsets.map(|offset| least + offset).collect_vec());
        }
    }
}
