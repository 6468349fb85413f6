//! The span of the sorted slice that each node's elements will fill.

use alloc::vec::Vec;
use core::ops::Range;

use crate::fold::Fold;
use crate::list::List;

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
        self.lay(list.len(), &mut |_| {
            nodes.next().map(|(index, node, _)| (index, node.count)).expect("a node is not linked")
        })
    }

    /// The same for folds that each have the same ascending nodes.
    pub fn interleave(&mut self, folds: &[Fold]) -> &Self {
        let each = folds[0].nodes.len();
        self.lay(each * folds.len(), &mut |rank| {
            let (node, fold) = (rank / folds.len(), rank % folds.len());
            (fold * each + node, folds[fold].nodes.counts[node])
        })
    }

    /// Lays out `total` nodes. `node` gives each in order, as its index and its number of elements.
    #[inline(never)]
    fn lay(&mut self, total: usize, node: &mut dyn FnMut(usize) -> (usize, usize)) -> &Self {
        const UNPLACED: Range<usize> = Range { start: 1, end: 0 };
        self.spans.clear();
        self.spans.reserve_exact(total);
        self.spans.resize(total, UNPLACED);
        let mut len = 0_usize;
        for (index, count) in (0..total).map(node) {
            let end = len.wrapping_add(count);
            assert!(self.spans[index] == UNPLACED && end >= len, "a node is linked twice");
            (self.spans[index], len) = (len..end, end);
        }
        self.len = len;
        self
    }

    pub fn spans(&self) -> &[Range<usize>] {
        &self.spans
    }

    /// How many elements there are in all.
    pub fn len(&self) -> usize {
        self.len
    }
}
