//! Counts a handful of values by comparing whole vectors with each.
//!
//! A table is at its worst here, because increments of one counter wait for each other.

use core::{array, ops::AddAssign};

use crate::arch::{CACHE_LINE, Vectors, prefetch};
use crate::key::Number;

const MAX_VALUES: usize = 16;

/// Values counted in one pass over a block.
const ABREAST: usize = 4;

/// The most values for which this beats a table or a direct index.
pub fn max_values<T>(vectors: Vectors) -> usize {
    let lanes = vectors.bytes() / size_of::<T>();
    if lanes < 4 { 0 } else { MAX_VALUES }
}

/// Adds the occurrences of each of `words` to `counts`, provided that `block` holds nothing else.
pub fn count<T>(vectors: Vectors, block: &[T], words: &[u64], counts: &mut [usize]) -> bool {
    let mut found = [0; MAX_VALUES];
    for (pass, four) in words.chunks(ABREAST).enumerate() {
        // Each pass prefetches its share of the next block.
        let share = size_of_val(block) / words.len().div_ceil(ABREAST);
        for offset in (pass * share..(pass + 1) * share).step_by(CACHE_LINE) {
            prefetch(block.as_ptr_range().end.cast::<u8>().wrapping_add(offset));
        }
        let four = array::from_fn(|at| four[at.min(four.len() - 1)]);
        // Sums as wide as the values share their lanes. A block is short enough for any of these.
        let sums = vectors.run(
            #[inline(always)]
            || match size_of::<T>() {
                8 => occurrences::<T, u64>(block, four),
                4 => occurrences::<T, u32>(block, four),
                _ => occurrences::<T, u16>(block, four),
            },
        );
        found[pass * ABREAST..][..ABREAST].copy_from_slice(&sums);
    }
    let found = &found[..words.len()];
    let is_complete = found.iter().sum::<usize>() == block.len();
    if is_complete {
        counts.iter_mut().zip(found).for_each(|(count, found)| *count += found);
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
        for element in block {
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
        for (values, len) in itertools::iproduct!(1..=MAX_VALUES as u64, [1, 15, 67, BLOCK_LEN]) {
            let words: Vec<u64> = (0..values).map(word).collect();
            let mut block: Vec<T> = (0..len).map(|_| number.key(word(rng.u64(..values)))).collect();
            let naive =
                |&word: &u64| block.iter().filter(|&value| number.word(value) == word).count();
            let expected: Vec<usize> = words.iter().map(naive).collect();
            let mut counts: Vec<_> = Vectors::available().map(|_| vec![0; words.len()]).collect();
            for (vectors, counts) in Vectors::available().zip(&mut counts) {
                assert!(
                    count(vectors, &block, &words, counts) && *counts == expected,
                    "{vectors:?}"
                );
            }
            block[rng.usize(..len)] = number.key(word(values));
            for (vectors, counts) in Vectors::available().zip(&mut counts) {
                assert!(
                    !count(vectors, &block, &words, counts) && *counts == expected,
                    "{vectors:?}"
                );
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
