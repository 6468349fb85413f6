//! Counts a handful of values by comparing whole vectors with each.
//!
//! A table is at its worst here, because increments of one counter wait for each other.

use crate::arch::{CACHE_LINE, Vectors, read_ahead};
use crate::known::Integer;

const MAX_VALUES: usize = 16;

/// The most values for which this beats a table, which takes about two cycles an element.
pub fn max_values<T>(vectors: Vectors) -> usize {
    (2 * vectors.bytes() / size_of::<T>().max(4)).min(MAX_VALUES)
}

/// Adds the occurrences of each of `words` to `counts`, provided that `block` holds nothing else.
#[inline(always)]
pub fn count<T>(
    vectors: Vectors,
    integer: Integer<T>,
    block: &[T],
    words: &[u64],
    counts: &mut [usize],
) -> bool {
    let mut found = [0; MAX_VALUES];
    let found = &mut found[..words.len()];
    vectors.run(
        #[inline(always)]
        || {
            let Some(integer) = Integer::<T>::recognise() else { return };
            for (words, found) in words.chunks(4).zip(found.chunks_mut(4)) {
                let values: [T; 4] =
                    core::array::from_fn(|at| integer.key(words[at.min(words.len() - 1)]));
                let mut sums = [0_usize; 4];
                for line in (0..size_of_val(block)).step_by(CACHE_LINE) {
                    read_ahead(block.as_ptr().cast::<u8>().wrapping_add(line));
                }
                if size_of::<T>() == 8 {
                    for element in block {
                        for (sum, value) in sums.iter_mut().zip(&values) {
                            *sum += usize::from(integer.word(element) == integer.word(value));
                        }
                    }
                } else {
                    let mut narrow = [0_u32; 4];
                    for element in block {
                        for (sum, value) in narrow.iter_mut().zip(&values) {
                            *sum += u32::from(integer.word(element) == integer.word(value));
                        }
                    }
                    sums = narrow.map(|s| s as usize);
                }
                found.copy_from_slice(&sums[..words.len()]);
            }
        },
    );
    let _ = integer;
    let complete = found.iter().sum::<usize>() == block.len();
    if complete {
        counts.iter_mut().zip(found).for_each(|(count, found)| *count += *found);
    }
    complete
}
