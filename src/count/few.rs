//! Counts a handful of values by comparing whole vectors with each.
//!
//! A table is at its worst here, because increments of one counter wait for each other.

use core::{hint::black_box, ops::AddAssign};

use crate::arch::{MAX_PATTERNS, Vectors};
use crate::key::Number;
use crate::lean::{At, keep_rolled};
use crate::tuning::or_tiny;

/// Beyond these the slots are as quick, or a little sooner where a vector holds only four values.
const MAX_VALUES: usize = or_tiny(MAX_PATTERNS, 8);

/// Values counted in one pass over a block, where there is no scanner.
const ABREAST: usize = 4;

/// The most values of `size` bytes for which this beats hashing, or a direct index if they `are_narrow`.
#[inline(always)]
pub fn max_values(vectors: Vectors, size: usize, are_narrow: bool) -> usize {
    // The size is a power of two. A shift and a product take less code than a division and a match.
    let lanes = vectors.bytes() >> (size | 1).ilog2();
    let halves_each = usize::from(lanes >= ABREAST) * if are_narrow { 4 } else { 7 };
    MAX_VALUES.min(halves_each * lanes / 2)
}

/// Values taken at a time, which leaves the vector loops no remainder to be compiled.
pub const ROW: usize = or_tiny(128, 32);

/// Sets each of `patterns` to copies of a value of `tally`.
#[inline(always)]
pub fn spell<T>(number: Number<T>, tally: &[(u64, usize)], patterns: &mut [u64]) {
    for (pattern, &(word, _)) in patterns.iter_mut().zip(tally) {
        *pattern = number.pattern(word);
        keep_rolled();
    }
}

/// Adds the occurrences of each word of a `tally` to its count, provided that `rows` hold nothing else.
/// A scanner prefetches as many values from `next`.
#[inline]
pub fn count<T>(
    vectors: Vectors,
    rows: &[[T; ROW]],
    next: *const T,
    tally: &mut [(u64, usize)],
) -> bool {
    let Some(number) = Number::<T>::recognise() else { return false };
    let (block, mut found) = (rows.as_flattened(), [0; MAX_PATTERNS]);
    spell(number, tally, &mut found);
    if let Some(scanner) = vectors.scanner(size_of::<T>(), ROW) {
        scanner.count(number.bytes(block), next.cast(), &mut found[At(..tally.len())]);
    } else {
        let passes = tally.len().div_ceil(ABREAST);
        // If the optimiser knew how few the passes are, it would write each out.
        for four in black_box(&mut found.as_chunks_mut().0[At(..passes)]) {
            // Sums as wide as the values share their lanes. A block is short enough for any of these.
            *four = vectors.run(
                #[inline(always)]
                || match size_of::<T>() {
                    8 => occurrences::<T, u64>(block, *four),
                    4 => occurrences::<T, u32>(block, *four),
                    _ => occurrences::<T, u16>(block, *four),
                },
            );
        }
    }
    add(&found[At(..tally.len())], block.len(), 0, tally).is_some()
}

/// Adds what was `found` to the counts, if it leaves at `most` so many of `len` values. Returns how many.
#[inline(never)]
pub fn add(found: &[u64], len: usize, most: usize, tally: &mut [(u64, usize)]) -> Option<usize> {
    let left = found.iter().try_fold(len, |left, &found| left.checked_sub(found as usize))?;
    (left <= most).then(|| {
        tally.iter_mut().zip(found).for_each(|((_, count), &found)| *count += found as usize);
        left
    })
}

/// The compiler vectorises this loop for whichever instructions its caller enables.
#[inline(always)]
fn occurrences<T, Sum>(block: &[T], patterns: [u64; ABREAST]) -> [u64; ABREAST]
where
    Sum: Copy + AddAssign + From<bool> + Into<u64>,
{
    let mut sums = [Sum::from(false); ABREAST];
    if let Some(number) = Number::<T>::recognise() {
        // This also tells the compiler how narrow the values are.
        let [a, b, c, d] = patterns.map(|pattern| pattern & Number::<T>::MASK);
        for element in &block[..block.len() / ROW * ROW] {
            let bits = number.bits(element);
            sums[0] += Sum::from(bits == a);
            sums[1] += Sum::from(bits == b);
            sums[2] += Sum::from(bits == c);
            sums[3] += Sum::from(bits == d);
        }
    }
    sums.map(Sum::into)
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use super::*;
    use crate::fold::BLOCK_LEN;

    fn check<T>() {
        let number = Number::<T>::recognise().unwrap();
        let mut rng = fastrand::Rng::with_seed(1);
        // The values differ in their top bits only, so a comparison in too narrow a lane fails.
        let word = |id: u64| id << (8 * size_of::<T>() - 5);
        for (values, len) in itertools::iproduct!(1..=MAX_VALUES as u64, [ROW, 3 * ROW, BLOCK_LEN])
        {
            let mut block: Vec<T> = (0..len).map(|_| number.key(word(rng.u64(..values)))).collect();
            let naive =
                |word: u64| block.iter().filter(|&value| number.word(value) == word).count();
            let expected: Vec<_> = (0..values).map(|id| (word(id), naive(word(id)))).collect();
            let uncounted: Vec<_> = (0..values).map(|id| (word(id), 0)).collect();
            let mut tallies = vec![uncounted; Vectors::available().count()];
            for is_complete in [true, false] {
                for (vectors, tally) in Vectors::available().zip(&mut tallies) {
                    let found = count(vectors, block.as_chunks().0, block.as_ptr(), tally);
                    assert!(found == is_complete && *tally == expected, "{vectors:?}");
                }
                block[rng.usize(..len)] = number.key(word(values));
            }
        }
    }

    #[test]
    fn every_instruction_set_agrees_with_a_naive_count() {
        check::<u8>();
        check::<i16>();
        check::<u32>();
        check::<i64>();
    }
}
