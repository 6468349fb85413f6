//! Spreads words that have a heavy tail, as sizes, prices and delays do, by their logarithms.
//!
//! The bits of a float are nearly its logarithm, and up to 52 bits a float holds an integer exactly.
//! So the order is kept, different words stay different, and each can be had back.

use super::sort_words;
use crate::lean::{At, keep_rolled, rolled};

/// From this float to its double, each integer is one more in the bits.
const INTEGERS: f64 = (1_u64 << 52) as f64;

/// Only words with a narrower span have a curve.
pub const CURVED_SPAN: u64 = INTEGERS as u64 / 2;

const SAMPLED: usize = 16;

/// Words have a heavy tail if most lie in this lowest share of their span, and the second greatest
/// of a sample is `TAIL` times its median. An outlier among even words passes only the first test.
const LOW_SHARE: u64 = 8;
const TAIL: u64 = 3;

/// Takes words to their logarithms and back.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    /// A word plus this is a float above `INTEGERS`.
    offset: u64,
}

impl Curve {
    /// The curve for `words`, which have these bounds, if they have a heavy tail.
    #[inline(never)]
    pub fn fit(words: &[u64], [least, greatest]: [u64; 2]) -> Option<Self> {
        let span = greatest - least;
        if span >= CURVED_SPAN {
            return None;
        }
        let (mut sample, mut lows) = ([0; SAMPLED], 0);
        for (part, word) in rolled(SAMPLED).zip(&mut sample) {
            *word = words[At(part * words.len() / SAMPLED)] - least;
            lows += usize::from(*word < span / LOW_SHARE);
            keep_rolled();
        }
        if lows <= SAMPLED / 2 {
            return None;
        }
        sort_words(&mut sample);
        // Below about this the curve is straight, which wastes no room on the few least words.
        let floor = sample[1] + 1;
        (sample[SAMPLED - 2] / TAIL > sample[SAMPLED / 2])
            .then_some(Self { offset: (INTEGERS.to_bits() + floor).wrapping_sub(least) })
    }

    /// Replaces words that are within the bounds by their logarithms.
    #[inline(never)]
    pub fn apply(self, words: &mut [u64]) {
        for word in words {
            *word = (f64::from_bits(word.wrapping_add(self.offset)) - INTEGERS).to_bits();
        }
    }

    #[inline(never)]
    pub fn undo(self, words: &mut [u64]) {
        for word in words {
            *word = (f64::from_bits(*word) + INTEGERS).to_bits().wrapping_sub(self.offset);
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use itertools::iproduct;

    use super::*;
    use crate::kernel::digits::bounds;

    fn fit(words: &[u64]) -> Option<Curve> {
        Curve::fit(words, bounds(words.iter().copied()).into())
    }

    /// Words of every length up to `bits` in turn, above `least`, and then the two greatest.
    fn sizes(bits: u32, least: u64) -> Vec<u64> {
        let size = |at: u32| (f64::from(at * bits) / 1000.0).exp2() as u64 - 1;
        let most = (1 << bits) - 1;
        (0..1000).map(size).chain([most - 1, most]).map(|size| least + size).collect()
    }

    #[test]
    fn order_and_equality_are_kept_and_the_words_come_back() {
        for (bits, is_high) in iproduct!(12..=51, [false, true]) {
            let words = sizes(bits, if is_high { u64::MAX << bits } else { 0 });
            let (curve, mut curved) = (fit(&words).expect("sizes have a tail"), words.clone());
            curve.apply(&mut curved);
            let step = |two: &[u64]| two[0].cmp(&two[1]);
            assert!(curved.windows(2).map(step).eq(words.windows(2).map(step)), "{bits}");
            let (median, span) = (curved[500] - curved[0], curved[1001] - curved[0]);
            assert!((span / 4..span / 4 * 3).contains(&median), "{bits}");
            curve.undo(&mut curved);
            assert_eq!(curved, words, "{bits}");
        }
    }

    #[test]
    fn even_words_an_outlier_and_a_span_too_wide_for_a_float_get_no_curve() {
        let mut even: Vec<u64> = (0..1000).map(|at| at << 20).collect();
        assert!(fit(&even).is_none());
        even[1] = 1 << 50;
        assert!(fit(&even).is_none());
        assert!(fit(&sizes(52, 0)).is_none());
    }
}
