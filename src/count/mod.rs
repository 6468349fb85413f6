//! Sorts plain numbers by counting each value and filling the slice.
//!
//! Numbers with the same bits cannot be told apart by any order, so they need no labels and no
//! moving, and the order is asked only about the distinct values.

mod few;
mod range;
mod skim;
mod tally;

use crate::arch::Vectors;
use crate::arena::Arena;
use crate::fold::{BLOCK_LEN, Block, Fold, Nodes, budget::Budget, hash, table::Table};
use crate::key::Number;
use crate::lean::{At, keep_rolled};
use crate::order::ByKey;
use crate::tuning::or_tiny;
use range::Histogram;
pub use skim::Skimmed;
pub use tally::{Tally, Ties, sort};

/// Filling a front that leaves more than this share, and merging it with the rest, gains nothing.
const LEFT_SHARE: usize = 8;

/// Enough values to show that they have turned distinct.
const SCOUTED: usize = or_tiny(few::ROW, 48);

/// Counts the values of `v` into `tally`, some perhaps twice, until there are too many for
/// `budget`. Returns how many of its first elements that is: all, or most, or else none.
///
/// `sample` holds the sorted digests of some of them, which but for floats are their words.
pub fn count<T>(
    v: &[T],
    sample: &[u64],
    mut budget: Budget,
    fold: &mut Fold,
    tally: &mut Tally,
    arena: &mut Arena,
) -> usize {
    fold.reset(0);
    let (table, nodes) = (&mut fold.tables.words, &mut fold.nodes);
    let vectors = Vectors::widest();
    let few = few::max_values::<T>(vectors);
    let may_be_few = distinct(sample) <= few;
    let mut histogram =
        if Number::<T>::is_float() { None } else { Histogram::around(sample, v.len(), arena) };

    // The end of the shortest front comes first, so that a count in vain is likely to stop at once.
    let front = v.len() - v.len() / LEFT_SHARE;
    let scouted = front.min(SCOUTED);
    let mut done = 0;
    while budget.renews(nodes, v.len() - done, v.len()) {
        let (start, end) = match done.checked_sub(scouted) {
            None => (front - scouted + done, front),
            Some(start) if done < front => (start, front - scouted),
            Some(_) => (done, v.len()),
        };
        let mut block = &v[At(start..end.min(start + BLOCK_LEN))];
        done += block.len();
        // Each block goes to the quickest counter that can take it. The table takes anything.
        if may_be_few && nodes.len() <= few {
            let (rows, rest) = block.as_chunks();
            if few::count(vectors, rows, table.prints(), &mut nodes.counts) {
                block = rest;
            }
        } else if let Some(histogram) = &mut histogram {
            block = &block[At(histogram.count(block)..)];
        }
        if block.is_empty() {
            continue;
        }
        let left = block.len() - by_table(block, table, nodes);
        done -= left;
        if left > 0 && !nodes.are_over_limit() {
            // The table is full.
            return 0;
        }
    }
    if done < front {
        return 0;
    }
    collect(table.prints(), &nodes.counts, histogram, tally);
    done
}

/// Counts values from the front of a block, and says how many. Out of line, it has all the registers.
#[inline(never)]
fn by_table<T>(v: &[T], table: &mut Table<u64>, nodes: &mut Nodes) -> usize {
    let Some(number) = Number::<T>::recognise() else { return 0 };
    // Nothing reads the labels, so the optimiser leaves them out.
    let labels = &mut [0; BLOCK_LEN][At(..v.len())];
    let (block, order) =
        (Block { v, start: 0, labels, nodes }, &mut ByKey(|value: &T| number.word(value)));
    hash::label::<_, _, _, 4, true>(table, block, order, None, |&word| word, |_| true)
}

#[inline(never)]
fn distinct(sorted: &[u64]) -> usize {
    sorted.chunk_by(u64::eq).inspect(|_| keep_rolled()).count()
}

#[inline(never)]
fn collect(words: &[u64], counts: &[usize], histogram: Option<Histogram<'_>>, tally: &mut Tally) {
    tally.clear();
    tally.extend(words.iter().copied().zip(counts.iter().copied()));
    if let Some(histogram) = histogram {
        histogram.tally().for_each(|entry| tally.push(entry));
    }
}

/// Overwrites `v` with the values of its sorted tally. Values that tie keep their sequence.
#[inline(never)]
pub fn write_back<T>(v: &mut [T], tally: &[(u64, usize)], ties: Ties) {
    let (Some(number), Some((index, place))) = (Number::<T>::recognise(), ties.first) else {
        return fill(v, tally, 0);
    };
    let mut kept = 0;
    for at in 0..v.len() {
        let word = number.word(&v[at]);
        v.swap(kept, at);
        kept += usize::from((word == tally[At(index)].0) | (word == tally[At(index + 1)].0));
    }
    for at in (0..kept).rev() {
        v.swap(at, place + at);
    }
    fill(&mut v[At(..place)], tally, 0);
    fill(&mut v[At(place + kept..)], &tally[At(index + 2..)], 0);
}

/// Overwrites `v` with the values of a sorted tally, leaving out the first `skip`.
#[inline(never)]
pub fn fill<T>(v: &mut [T], tally: &[(u64, usize)], mut skip: usize) {
    let Some(number) = Number::<T>::recognise() else { return };
    let (vectors, mut start) = (Vectors::widest(), 0);
    for &(word, count) in tally {
        let skipped = skip.min(count);
        let end = v.len().min(start + count - skipped);
        number.fill(&mut v[At(start..end)], word, vectors);
        (start, skip) = (end, skip - skipped);
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::print::hash_of;

    /// Counts 40,000 values that turn distinct at `turn`. Returns what `count` does, and how many
    /// values the table had met by then.
    fn counted(turn: u64) -> (usize, usize) {
        let value = |at: u64| hash_of(&if at < turn { at % 20 } else { at });
        let (v, mut tally): (Vec<u64>, _) = ((0..40_000).map(value).collect(), Tally::new());
        let (fold, budget) = (&mut Fold::default(), Budget::new(60, 20, false));
        let done = count(&v, &[0, u64::MAX], budget, fold, &mut tally, &mut Arena::default());
        let mut front = v[..done].to_vec();
        front.sort_unstable();
        tally.sort_unstable();
        assert!(front.chunk_by(u64::eq).map(|same| (same[0], same.len())).eq(tally));
        (done, fold.nodes.counts.iter().sum())
    }

    #[test]
    fn a_late_surprise_keeps_its_front_and_an_earlier_one_is_seen_at_once() {
        assert_eq!(counted(40_000), (40_000, 40_000));
        assert!((36_000..36_100).contains(&counted(36_000).0));
        assert!(matches!(counted(30_000), (0, ..100)));
    }
}
