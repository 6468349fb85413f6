//! Sorts plain integers by counting each value and filling the slice.
//!
//! Equal integers cannot be told apart, so they need no labels, no list and no moving. That holds
//! only where the element is its own key.

mod few;
mod range;

use alloc::vec::Vec;

use bumpalo::Bump;

use crate::arch::Vectors;
use crate::fold::{BLOCK_LEN, Block, Fold, Label, budget::Budget, hash};
use crate::known::Integer;
use crate::order::ByKey;
use range::Histogram;

/// Each value, as its [`Integer::word`], and how often it occurs. A value may be listed twice.
pub type Tally = Vec<(u64, usize)>;

/// Counts the values of `v` into `tally`, or returns `false` if there are too many for `budget`.
///
/// `sample` holds the sorted words of some of them.
pub fn count<T>(
    v: &[T],
    sample: &[u64],
    mut budget: Budget,
    fold: &mut Fold,
    tally: &mut Tally,
    arena: &Bump,
) -> bool {
    let Some(integer) = Integer::<T>::recognise() else { return false };
    fold.reset(0);
    tally.clear();
    let (table, nodes) = (&mut fold.tables.words, &mut fold.nodes);
    let vectors = Vectors::widest();
    let few = few::max_values::<T>(vectors);
    let may_be_few = sample.chunk_by(u64::eq).count() <= few;
    let mut histogram = Histogram::around(sample, v.len(), arena);
    let mut labels: [Label; BLOCK_LEN] = [0; BLOCK_LEN];

    // Each block goes to the quickest counter that can take it. The table takes anything.
    for mut block in v.chunks(BLOCK_LEN) {
        if may_be_few && nodes.len() <= few {
            if few::count(vectors, block, table.prints(), &mut nodes.counts) {
                continue;
            }
        } else if let Some(histogram) = &mut histogram {
            block = &block[histogram.count(block)..];
        }
        let rest = Block { v: block, start: 0, labels: &mut labels[..block.len()], nodes };
        let done = hash::label_integers(
            table,
            rest,
            &mut ByKey(|value: &T| integer.word(value)),
            |&word| word,
        );
        if done < block.len() || !budget.allows(&nodes.counts) {
            return false;
        }
    }
    tally.extend(table.prints().iter().copied().zip(nodes.counts.iter().copied()));
    tally.extend(histogram.iter().flat_map(Histogram::tally));
    true
}

/// Puts a tally in the order of its values.
pub fn sort(tally: &mut Tally) {
    tally.sort_unstable_by_key(|&(word, _)| word);
}

/// Overwrites `v` with the values of a sorted tally, leaving out the first `skip`.
pub fn fill<T>(v: &mut [T], tally: &[(u64, usize)], mut skip: usize) {
    let Some(integer) = Integer::<T>::recognise() else { return };
    Vectors::widest().run(
        #[inline(always)]
        || {
            let mut start = 0;
            for &(word, count) in tally {
                let skipped = skip.min(count);
                let end = v.len().min(start + count - skipped);
                integer.fill(&mut v[start..end], word);
                (start, skip) = (end, skip - skipped);
            }
        },
    );
}
