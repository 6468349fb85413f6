//! Counts up to two dozen integers that lie close together. Their distances from a word below them fit a
//! byte each, so a vector compares many more of them at once.

use core::ops::Range;

use super::few;
use crate::arch::{MAX_OFFSETS, Narrow, Vectors, next_block};
use crate::lean::{At, keep_rolled, split};
use crate::tuning::or_tiny;

/// With more values a direct index is as quick. With fewer, vectors of whole integers are: of most, and of
/// those with 16 bits.
const MAX_VALUES: usize = or_tiny(MAX_OFFSETS, 12);
const MIN_VALUES: [usize; 2] = [or_tiny(7, 3), or_tiny(17, 3)];

/// The memory of a slice of integers, and the bit in which their words differ from that.
#[derive(Clone, Copy, Debug)]
pub struct Integers<'a> {
    pub bytes: &'a [u8],
    pub sign_bit: u64,
}

/// The 256 words among which the integers of a slice are counted.
#[derive(Debug)]
pub struct Window<'a> {
    bytes: &'a [u8],
    size: usize,
    low: u64,
    narrow: Narrow,
    /// The numbers of values that it suits.
    suited: Range<usize>,
    /// How many there were when it last refused a block.
    refused: usize,
}

impl<'a> Window<'a> {
    /// One around a sorted `sample` of integers of `size` bytes, if that fits and this CPU has the loop.
    #[inline(always)]
    pub fn around(
        sample: &[u64],
        Integers { bytes, sign_bit }: Integers<'a>,
        size: usize,
        vectors: Vectors,
    ) -> Option<Self> {
        let (least, greatest) = (*sample.first()?, *sample.last()?);
        let margin = u64::from(u8::MAX).checked_sub(greatest - least)? / 2;
        let highest = u64::MAX >> (64 - 8 * size.clamp(1, 8));
        let low = least.saturating_sub(margin).min(highest - u64::from(u8::MAX));
        let suited = MIN_VALUES[usize::from(size == 2)]..MAX_VALUES + 1;
        let narrow = vectors.narrow(size, sign_bit, low)?;
        Some(Self { bytes, size, low, narrow, suited, refused: 0 })
    }

    /// Whether it is the quickest way to count so many `values`.
    #[inline(always)]
    pub fn suits(&self, values: usize) -> bool {
        self.suited.contains(&values)
    }

    /// Counts the whole rows of a `block` as [`few::count`] does, for a `tally` that has no word twice. Says how
    /// many integers those have, or else 0.
    #[inline(never)]
    pub fn count(&mut self, block: Range<usize>, tally: &mut [(u64, usize)]) -> usize {
        let (len, mut found) = (block.len() / Narrow::ROW * Narrow::ROW, [0; MAX_OFFSETS]);
        let found = split(&mut found, tally.len()).0;
        for (offset, &(word, _)) in found.iter_mut().zip(&*tally) {
            *offset = word.wrapping_sub(self.low);
            keep_rolled();
        }
        let bytes = &self.bytes[At(block.start * self.size..)];
        let (bytes, later) = (&bytes[At(..len * self.size)], &bytes[At(len * self.size..)]);
        if self.narrow.count(bytes, next_block(bytes, later), found)
            && few::add(found, len, 0, tally).is_some()
        {
            return len;
        }
        // If the last refusal added no value, the cause will recur, as one beyond the window does.
        if core::mem::replace(&mut self.refused, tally.len()) == tally.len() {
            self.suited = 0..0;
        }
        0
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use itertools::{Itertools, iproduct};

    use super::*;
    use crate::fold::BLOCK_LEN;
    use crate::key::Number;

    /// `None` where this CPU has no such loop.
    fn window<'a, T>(v: &'a [T], sample: &[u64]) -> Option<Window<'a>> {
        let number = Number::<T>::recognise().unwrap();
        let integers = Integers { bytes: number.bytes(v), sign_bit: number.sign_bit() };
        Window::around(sample, integers, size_of::<T>(), Vectors::widest())
    }

    fn check<T>() {
        let (number, highest) = (Number::<T>::recognise().unwrap(), Number::<T>::MASK);
        let mut rng = fastrand::Rng::with_seed(1);
        // The least and the greatest of the type, either side of its sign, and across a carry.
        let leasts = [0, highest - 200, highest / 2 - 100, 1000.min(highest - 201)];
        for (least, len) in iproduct!(leasts, [Narrow::ROW, 3 * Narrow::ROW, BLOCK_LEN]) {
            let words: Vec<u64> = (0..MAX_VALUES as u64)
                .map(|id| least + id * 200 / (MAX_VALUES as u64 - 1))
                .collect();
            let mut block: Vec<u64> = (0..len).map(|_| words[rng.usize(..MAX_VALUES)]).collect();
            let counts = block.iter().copied().counts();
            let expected: Vec<_> =
                words.iter().map(|word| (*word, counts.get(word).copied().unwrap_or(0))).collect();
            let mut tally: Vec<_> = words.iter().map(|&word| (word, 0)).collect();
            // After the first turn one is not in the tally, though it may have the low byte of one that is.
            let strays = [least + 1, least.wrapping_sub(1), least ^ 256, least ^ (highest / 2 + 1)];
            let strays =
                strays.map(|word| word & highest).into_iter().filter(|word| !words.contains(word));
            for stray in [None].into_iter().chain(strays.map(Some)) {
                let at = rng.usize(..len);
                let kept = block[at];
                block[at] = stray.unwrap_or(kept);
                let v: Vec<T> = block.iter().map(|&word| number.key(word)).collect();
                let Some(mut window) = window(&v, &words) else {
                    return assert!(Vectors::widest().bytes() < 32);
                };
                let done = window.count(0..len + 5, &mut tally);
                assert_eq!((done, &tally), (if stray.is_none() { len } else { 0 }, &expected));
                block[at] = kept;
            }
        }
    }

    #[test]
    fn every_size_and_sign_agrees_with_a_naive_count() {
        check::<u8>();
        check::<i8>();
        check::<i16>();
        check::<u32>();
        check::<i32>();
        check::<u64>();
        check::<i64>();
    }

    #[test]
    fn a_window_stays_within_its_type() {
        let (v, mut tally) = ([3_u8; Narrow::ROW], [(200, 0), (3, 0)]);
        let Some(mut window) = window(&v, &[200]) else { return };
        assert_eq!((window.count(0..v.len(), &mut tally), tally[1].1), (v.len(), v.len()));
    }

    #[test]
    fn a_value_beyond_the_window_is_not_taken_for_one_within() {
        let mut v = [5_u32; Narrow::ROW];
        let Some(mut window) = window(&v, &[5]) else { return };
        let mut tally = [(5 + 256, 0), (6, 0)];
        assert_eq!(window.count(0..Narrow::ROW, &mut tally), 0);
        // The second refusal with the same tally closes it.
        assert!(window.suits(MAX_VALUES));
        assert_eq!(
            (window.count(0..Narrow::ROW, &mut tally), window.suits(MAX_VALUES)),
            (0, false)
        );
        v[0] = 0;
        assert!(self::window(&v, &[0, 256]).is_none());
    }
}
