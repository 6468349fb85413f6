//! Finds the range of a word among a handful, by comparing it with every cut.
//!
//! A dominant word has a cut on each side, so a table would still need two comparisons after each look. Vectors
//! take half as long.

use super::Label;
use crate::arch::Vectors;
use crate::tuning::or_tiny;

/// Words whose counts stay in registers.
const ROW: usize = or_tiny(16, 4);

/// Labels each of the `words` with the number of `lasts` that are less, and says so. It needs whole rows of
/// `labels`, and [`Vectors::quick`].
pub fn label(lasts: &[u64], words: &[u64], labels: &mut [Label]) -> bool {
    let Some(vectors) = Vectors::quick() else { return false };
    let (rows, []) = labels.as_chunks_mut::<ROW>() else { return false };
    vectors.run(
        #[inline(always)]
        || {
            for (labels, words) in rows.iter_mut().zip(words.as_chunks::<ROW>().0) {
                let mut counts = [0_u64; ROW];
                // The padding ends this loop, which also keeps it rolled.
                for &last in lasts.iter().take_while(|&&last| last < u64::MAX) {
                    (0..ROW).for_each(|at| counts[at] += u64::from(words[at] > last));
                }
                (0..ROW).for_each(|at| labels[at] = counts[at] as Label);
            }
        },
    );
    true
}
