//! Overwrites a slice with the values of its sorted tally.

use super::Ties;
use crate::arch::Vectors;
use crate::key::Number;
use crate::lean::At;
use crate::tuning::or_tiny;

/// A slice of this size would not stay in the cache, and so is filled past it. That takes a fence for
/// each value, which fewer than `STREAMED_COUNT` copies do not repay.
const STREAMED_BYTES: usize = or_tiny(32 << 20, 1 << 10);
const STREAMED_COUNT: usize = or_tiny(2048, 16);

/// Overwrites `v` with the values of its sorted tally. Values that tie keep their sequence.
#[inline(never)]
pub fn write_back<T>(v: &mut [T], tally: &[(u64, usize)], ties: Ties) {
    let (Some(number), Some((index, place))) = (Number::<T>::recognise(), ties.first) else {
        return fill(v, tally, 0);
    };
    let mut kept = 0;
    for at in 0..v.len() {
        let word = number.word(&v[at]);
        swap(number, v, kept, at);
        kept += usize::from((word == tally[At(index)].0) | (word == tally[At(index + 1)].0));
    }
    for at in (0..kept).rev() {
        swap(number, v, at, place + at);
    }
    fill(&mut v[At(..place)], tally, 0);
    fill(&mut v[At(place + kept..)], &tally[At(index + 2..)], 0);
}

/// The slice's own method keeps a source position for its panic.
#[inline(always)]
fn swap<T>(number: Number<T>, v: &mut [T], a: usize, b: usize) {
    let words = [number.word(&v[At(a)]), number.word(&v[At(b)])];
    (v[At(b)], v[At(a)]) = (number.key(words[0]), number.key(words[1]));
}

/// Overwrites `v` with the values of a sorted tally, leaving out the first `skip`.
#[inline(never)]
pub fn fill<T>(v: &mut [T], tally: &[(u64, usize)], mut skip: usize) {
    let Some(number) = Number::<T>::recognise() else { return };
    let (vectors, is_long, mut start) = (Vectors::widest(), size_of_val(v) >= STREAMED_BYTES, 0);
    for &(word, count) in tally {
        let skipped = skip.min(count);
        let end = v.len().min(start + count - skipped);
        match &mut v[At(start..end)] {
            [one] => *one = number.key(word),
            many => number.fill(many, word, vectors, is_long && count >= STREAMED_COUNT),
        }
        (start, skip) = (end, skip - skipped);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_that_is_filled_past_the_cache_gets_every_value() {
        let (len, streamed) = (STREAMED_BYTES / size_of::<u64>(), STREAMED_COUNT);
        let tally = [(1, 3), (2, streamed), (3, streamed - 1), (4, len - 2 * streamed), (5, 1)];
        let mut v = alloc::vec![0_u64; len + 4];
        fill(&mut v[..len + 3], &tally, 0);
        let found = v.chunk_by(u64::eq).map(|same| (same[0], same.len()));
        assert!(found.eq(tally.into_iter().chain([(0, 1)])));
    }
}
