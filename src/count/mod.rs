//! Sorts plain numbers by counting each value and filling the slice.
//!
//! Numbers with the same bits cannot be told apart by any order, so they need no labels and no
//! moving, and the order is asked only about the distinct values.

mod few;
mod range;
mod skim;

use alloc::vec::Vec;
use core::{cmp::Ordering, hint::select_unpredictable};

use crate::arch::Vectors;
use crate::arena::{Arena, items, zeros};
use crate::fold::{BLOCK_LEN, Block, Fold, Nodes, budget::Budget, hash, table::Table};
use crate::kernel::sort_words;
use crate::key::Number;
use crate::lean::{At, keep_rolled};
use crate::list::{List, Merge};
use crate::order::{ByKey, Order};
use range::Histogram;
pub use skim::Skimmed;

/// Each value, as its [`Number::word`], and how often it occurs.
pub type Tally = Vec<(u64, usize)>;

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

    // Each block goes to the quickest counter that can take it. The table takes anything.
    let mut done = 0;
    while budget.renews(nodes, v.len() - done, v.len()) {
        let mut block = &v[At(done..v.len().min(done + BLOCK_LEN))];
        done += block.len();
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
    // Filling a shorter front, and merging it with the rest, would gain nothing.
    if v.len() - done > v.len() / 8 {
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
    hash::label::<_, _, _, 4>(table, block, order, None, |&word| word, |_| true)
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

/// Puts a tally in `order`. `None` means that more than one pair of different values is equal.
pub fn sort<T, O: Order<T>>(tally: &mut Tally, order: &mut O, arena: &mut Arena) -> Option<Ties> {
    let number = Number::<T>::recognise()?;
    sort_by_word(tally, arena);
    if O::ELEMENT_IS_KEY && !Number::<T>::is_float() {
        return Some(Ties::default());
    }
    sort_by(tally, arena, &mut |a, b| order.compare(&number.key(a), &number.key(b), false))
}

/// Sorts a tally by its words, and adds up the counts of any that it has twice.
fn sort_by_word(tally: &mut Tally, arena: &mut Arena) {
    let len = tally.len();
    let arena = arena.with_room(2 * len * size_of::<u64>());
    let words = items(arena, len, |at| tally[at].0);
    sort_words(words);
    // All take each step of their search together, so that the CPU overlaps them.
    let (ranks, mut span) = (zeros::<usize>(arena, len), len);
    while span > 1 {
        let half = span / 2;
        for (rank, &(word, _)) in ranks.iter_mut().zip(&*tally) {
            *rank = select_unpredictable(words[At(*rank + half)] <= word, *rank + half, *rank);
        }
        span -= half;
    }
    tally.extend(words.iter().map(|&word| (word, 0)));
    for (at, rank) in ranks.iter().enumerate() {
        tally[At(len + rank)].1 += core::mem::take(&mut tally[At(at)].1);
    }
    tally.retain(|&(_, count)| count > 0);
}

fn sort_by(
    tally: &mut Tally,
    arena: &mut Arena,
    compare: &mut dyn FnMut(u64, u64) -> Ordering,
) -> Option<Ties> {
    let values = tally.len();
    let mut list = List::new(arena, tally.iter().map(|&(_, count)| count).enumerate());
    list.sort(0..values, Merge::Hop, &mut |a: usize, b: usize| {
        compare(tally[At(a)].0, tally[At(b)].0)
    });
    let (mut ties, mut place) = (Ties::default(), 0);
    for (index, node, ends_segment) in list.walk() {
        if !ends_segment && ties.first.replace((tally.len() - values, place)).is_some() {
            return None;
        }
        tally.push(tally[At(index)]);
        place += node.count;
    }
    tally.drain(..values);
    Some(ties)
}

/// The one pair of different values that are equal in the order, as 0.0 and -0.0 may be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ties {
    /// The first one's index in the sorted tally, and its place in the sorted slice.
    first: Option<(usize, usize)>,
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
