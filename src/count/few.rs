//! Counts a handful of values by comparing whole vectors with each.
//!
//! A table is at its worst here, because increments of one counter wait for each other.

use core::{array, ops::AddAssign};

use crate::arch::{Vectors, prefetch_bytes};
use crate::key::Number;
use crate::lean::At;
use crate::tuning::or_tiny;

/// Beyond these, the slots are as quick.
const MAX_VALUES: usize = or_tiny(16, 8);

/// Values counted in one pass over a block.
const ABREAST: usize = 4;

/// The most values of `size` bytes for which this beats hashing, or a direct index if they `are_narrow`.
#[inline(always)]
pub fn max_values(vectors: Vectors, size: usize, are_narrow: bool) -> usize {
    match vectors.bytes() / size.max(1) {
        ..ABREAST => 0,
        lanes if are_narrow => MAX_VALUES.min(2 * lanes),
        _ => MAX_VALUES,
    }
}

/// Values taken at a time, which leaves the vector loops no remainder to be compiled.
pub const ROW: usize = or_tiny(128, 8);

/// Adds the occurrences of each word of a `tally` to its count, provided that `rows` hold nothing else.
/// It prefetches as many values from `next`.
#[inline]
pub fn count<T>(
    vectors: Vectors,
    rows: &[[T; ROW]],
    next: *const T,
    tally: &mut [(u64, usize)],
) -> bool {
    let mut found = [[0; ABREAST]; MAX_VALUES / ABREAST];
    let (passes, mut next) = (tally.len().div_ceil(ABREAST).max(1), next.cast());
    for (found, four) in found.iter_mut().zip(tally.chunks(ABREAST)) {
        // Each pass prefetches its share of the next block.
        next = prefetch_bytes(next, size_of_val(rows) / passes);
        let (block, words) =
            (rows.as_flattened(), array::from_fn(|at| four[At(at.min(four.len() - 1))].0));
        // Sums as wide as the values share their lanes. A block is short enough for any of these.
        *found = vectors.run(
            #[inline(always)]
            || match size_of::<T>() {
                8 => occurrences::<T, u64>(block, words),
                4 => occurrences::<T, u32>(block, words),
                _ => occurrences::<T, u16>(block, words),
            },
        );
    }
    add(&found.as_flattened()[At(..tally.len())], rows.len() * ROW, tally)
}

/// Adds what was `found` to the counts, if it is all of `len` values.
#[inline(never)]
fn add(found: &[usize], len: usize, tally: &mut [(u64, usize)]) -> bool {
    let is_complete = found.iter().try_fold(len, |left, &found| left.checked_sub(found)) == Some(0);
    if is_complete {
        tally.iter_mut().zip(found).for_each(|((_, count), found)| *count += found);
    }
    is_complete
}

/// The compiler vectorises this loop for whichever instructions its caller enables.
#[inline(always)]
fn occurrences<T, Sum>(block: &[T], words: [u64; ABREAST]) -> [usize; ABREAST]
where
    Sum: Copy + AddAssign + From<bool> + Into<u64>,
{
    let mut sums = [Sum::from(false); ABREAST];
    if let Some(number) = Number::<T>::recognise() {
        // The round trip tells the compiler how narrow the words are.
        let [a, b, c, d] = words.map(|word| number.word(&number.key(word)));
        for element in &block[..block.len() / ROW * ROW] {
            let word = number.word(element);
            sums[0] += Sum::from(word == a);
            sums[1] += Sum::from(word == b);
            sums[2] += Sum::from(word == c);
            sums[3] += Sum::from(word == d);
        }
    }
    sums.map(|sum| sum.into() as usize)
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
