//! Step 1: read the elements where they lie and label each with a node.
//!
//! A fold works in chunks. Within a chunk a key has one node and a label is that node's number.
//! When a table can take no more, the chunk closes and the next starts afresh. The merge joins the
//! nodes that different chunks opened for one key, so tables stay small and labels narrow.

mod bands;
pub mod budget;
mod cuts;
mod few_cuts;
mod folder;
mod gaps;
pub mod hash;
pub mod hints;
mod lookahead;
mod nodes;
pub mod ranges;
pub mod search;
mod spread;
mod stretches;
pub mod table;
pub mod turns;

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::Range};

use crate::arena::Arena;
use crate::lean::{At, pad, push};
use crate::list::{List, Merge};
pub use crate::look::Label;
use crate::order::{Compare, Order};
use crate::print::Bytes;
use crate::tuning::or_tiny;
use budget::Budget;
pub use folder::Folder;
use folder::{Close, Folding, Labeller};
pub use gaps::{FEW_KEYS, Gaps};
pub use nodes::{Nodes, are_same};
use stretches::Stretch;

/// The most nodes in a chunk. The one label left over marks an empty slot in a table.
pub const CHUNK_NODES: usize = or_tiny(Label::MAX as usize, 127);

/// Elements labelled at a time.
pub const BLOCK_LEN: usize = or_tiny(1024, 32);

/// Says before each block whether a fold of so many elements goes on.
pub type Review = fn(&mut Fold, &mut Budget, usize) -> bool;

/// What folders remember about the open chunk.
#[derive(Debug, Default)]
pub struct Tables {
    pub words: table::Table<u64>,
    pub bytes: table::Table<Bytes>,
    pub directory: search::Directory,
    pub hints: hints::Hints,
    /// Whether a probe found that keys with the same digest are equal.
    pub has_hints: bool,
}

/// The elements of `v` from `start` on, one for each of `labels`.
#[derive(Debug)]
pub struct Block<'a, T> {
    pub v: &'a [T],
    pub start: usize,
    pub labels: &'a mut [Label],
    pub nodes: &'a mut Nodes,
}

/// A stretch of elements whose labels count from the same node.
#[derive(Debug)]
pub struct Chunk {
    /// How many elements it has.
    pub len: usize,
    pub nodes: Range<usize>,
    /// Its part of [`Fold::ascending`]: empty if the order of its nodes is not known.
    ascending: Range<usize>,
}

/// The labels and nodes of one slice, or of one thread's part of it.
#[derive(Debug, Default)]
pub struct Fold {
    pub labels: Vec<Label>,
    /// In place of labels and chunks, if the slice was folded by stretches.
    pub stretches: Vec<Stretch>,
    spread: spread::Spread,
    pub nodes: Nodes,
    pub chunks: Vec<Chunk>,
    pub tables: Tables,
    ascending: Vec<Label>,
    /// Whether its nodes are in order, and every other one from the first stands for a gap.
    pub has_gaps: bool,
    /// How many of the labels belong to closed chunks.
    closed: usize,
}

impl Fold {
    /// Forgets the last input, which a panic may have left half folded, and keeps the memory.
    #[inline(never)]
    pub fn reset(&mut self, labels: usize) {
        self.labels.clear();
        self.labels.reserve_exact(labels);
        self.stretches.clear();
        self.nodes.clear();
        self.chunks.clear();
        self.tables.words.clear();
        self.tables.bytes.clear();
        self.tables.directory.clear();
        self.tables.hints.clear();
        self.tables.hints.is_refuted = false;
        self.ascending.clear();
        (self.has_gaps, self.closed) = (false, 0);
    }

    /// Folds `v` for as long as it `goes_on` within its `budget`. Returns how many of its first
    /// elements have nodes that can be merged: all, or most, or else none.
    #[inline]
    pub fn run<F: Folder<O::Key>, T, O: Order<T>>(
        &mut self,
        v: &[T],
        order: &mut O,
        budget: &Budget,
        goes_on: Review,
    ) -> usize {
        let folder = &mut Folding::<F, T, O> { v, order, folder: PhantomData };
        self.run_erased(v.len(), folder, budget, goes_on)
    }

    /// The [`Review`] that only asks the budget.
    pub fn goes_on(&mut self, budget: &mut Budget, len: usize) -> bool {
        budget.renews(&mut self.nodes, len - self.labels.len(), len)
    }

    #[inline(never)]
    fn run_erased(
        &mut self,
        len: usize,
        folder: &mut dyn Labeller,
        &(mut budget): &Budget,
        goes_on: Review,
    ) -> usize {
        self.reset(len);
        self.tables.has_hints = budget.has_hints;
        while !self.tables.hints.is_refuted && goes_on(self, &mut budget, len) {
            self.extend_erased(self.labels.len()..len.min(self.labels.len() + BLOCK_LEN), folder);
        }
        let done = self.labels.len();
        if done < len && done <= len / 2 || self.tables.hints.is_refuted {
            return 0;
        }
        self.close(folder.close());
        done
    }

    /// Labels `v[range]` as the next elements, closing chunks where the folder asks.
    #[inline]
    pub fn extend<F: Folder<O::Key>, T, O: Order<T>>(
        &mut self,
        v: &[T],
        range: Range<usize>,
        order: &mut O,
    ) {
        self.extend_erased(range, &mut Folding::<F, T, O> { v, order, folder: PhantomData });
    }

    #[inline(never)]
    fn extend_erased(&mut self, mut range: Range<usize>, folder: &mut dyn Labeller) {
        while !range.is_empty() {
            let labelled = self.labels.len();
            pad(&mut self.labels, labelled + range.len(), 0);
            let labels = &mut self.labels[At(labelled..)];
            let done = folder.label(&mut self.tables, range.start, labels, &mut self.nodes);
            self.nodes.count(&labels[At(..done)]);
            range.start += done;
            if !range.is_empty() {
                self.labels.truncate(labelled + done);
                if self.nodes.are_over_limit() {
                    return;
                }
                self.close(folder.close());
            }
        }
    }

    /// Gives so many more elements the label of the last, and says so, if that is of the open chunk and its node `is_theirs`.
    #[inline(always)]
    pub fn repeat(&mut self, count: usize, is_theirs: impl FnOnce(usize) -> bool) -> bool {
        let Some(&label) = self.labels[At(self.closed..)].last() else { return false };
        let (node, len) = (self.nodes.closed + usize::from(label), self.labels.len() + count);
        let repeats = is_theirs(node);
        if repeats {
            pad(&mut self.labels, len, label);
            self.nodes.counts[At(node)] += count;
        }
        repeats
    }

    /// Closes the open chunk with a folder's [`Folder::close`].
    #[inline(never)]
    pub fn close(&mut self, close: Close) {
        let known = self.ascending.len();
        close(&mut self.tables, &mut self.ascending);
        push(
            &mut self.chunks,
            Chunk {
                len: self.labels.len() - self.closed,
                nodes: self.nodes.closed..self.nodes.len(),
                ascending: known..self.ascending.len(),
            },
        );
        self.closed = self.labels.len();
        self.nodes.closed = self.nodes.len();
    }

    /// Appends, for each element, the index of the next one with the same node, or else
    /// `u32::MAX`. Indices count from `offset`.
    pub fn chain(&self, offset: u32, next: &mut Vec<u32>) {
        let (known, mut heads) = (next.len(), Vec::new());
        pad(&mut heads, self.nodes.len(), u32::MAX);
        next.reserve_exact(self.labels.len());
        pad(next, known + self.labels.len(), 0);
        let mut elements = self.labels.iter().zip(&mut next[At(known..)]).enumerate().rev();
        for chunk in self.chunks.iter().rev() {
            for (index, (&label, next)) in elements.by_ref().take(chunk.len) {
                let head = &mut heads[At(chunk.nodes.start + usize::from(label))];
                *next = core::mem::replace(head, offset + index as u32);
            }
        }
    }

    /// Step 2: makes a list of the nodes and sorts it.
    pub fn sorted_list<'a>(
        &self,
        arena: &'a mut Arena,
        merge: Merge,
        compare: &mut dyn Compare,
    ) -> List<'a> {
        let Nodes { firsts, counts, .. } = &self.nodes;
        let mut list = List::new(arena, firsts.iter().copied().zip(counts.iter().copied()));
        if !self.stretches.is_empty() || self.has_gaps {
            return list.in_turn();
        }
        let ascending = |chunk: &Chunk| {
            let base = chunk.nodes.start;
            self.ascending[At(chunk.ascending.clone())]
                .iter()
                .map(move |&label| base + usize::from(label))
        };
        for chunk in &self.chunks {
            list.link(ascending(chunk));
        }
        // A chunk in known order is one sublist. In any other, each node is.
        let heads = self.chunks.iter().flat_map(|chunk| {
            ascending(chunk).next().map_or(chunk.nodes.clone(), |head| head..head + 1)
        });
        list.sort(heads, merge, compare);
        list
    }
}
