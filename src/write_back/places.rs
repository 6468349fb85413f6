//! The span of the sorted slice that each node's elements will fill.

use alloc::vec::Vec;
use core::ops::Range;

use crate::fold::Fold;
use crate::lean::{At, ensure, fail, push};
use crate::list::List;

const UNPLACED: Range<usize> = Range { start: 1, end: 0 };

/// A span for each node. Invariant: together they cover `0..len` once.
#[derive(Debug, Default)]
pub struct Places {
    spans: Vec<Range<usize>>,
    len: usize,
}

impl Places {
    /// Lays the nodes of a sorted list end to end.
    pub fn follow(&mut self, list: &List<'_>) -> &Self {
        let mut nodes = list.walk();
        self.lay(list.len(), |_| {
            let Some((index, node, _)) = nodes.next() else { fail("a node is not linked") };
            (index, node.count)
        })
    }

    /// The same for folds that each have the same ascending nodes.
    pub fn interleave(&mut self, folds: &[Fold]) -> &Self {
        let each = folds[0].nodes.len();
        self.lay(each * folds.len(), |rank| {
            let (node, fold) = (rank / folds.len(), rank % folds.len());
            (fold * each + node, folds[fold].nodes.counts[node])
        })
    }

    /// Lays out `total` nodes. `node` gives each in order, as its index and its number of elements.
    #[inline(always)]
    fn lay(&mut self, total: usize, node: impl FnMut(usize) -> (usize, usize)) -> &Self {
        self.unplace(total);
        self.len =
            (0..total).map(node).fold(0, |len, (index, count)| self.place(index, len, count));
        self
    }

    #[inline(never)]
    fn unplace(&mut self, total: usize) {
        self.spans.clear();
        self.spans.reserve_exact(total);
        (0..total).for_each(|_| push(&mut self.spans, UNPLACED));
    }

    /// Gives a node `count` places from `start`, and returns their end.
    #[inline(never)]
    fn place(&mut self, node: usize, start: usize, count: usize) -> usize {
        let end = start.wrapping_add(count);
        ensure(self.spans[At(node)] == UNPLACED && end >= start, "a node is linked twice");
        self.spans[node] = start..end;
        end
    }

    pub fn spans(&self) -> &[Range<usize>] {
        &self.spans
    }

    /// How many elements there are in all.
    pub fn len(&self) -> usize {
        self.len
    }
}
