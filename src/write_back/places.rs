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
        self.lay(list.len(), &mut list.walk().map(|(index, node, _)| (index, node.count)))
    }

    /// The same for folds that each have the same ascending nodes.
    pub fn interleave(&mut self, folds: &[Fold]) -> &Self {
        let each = folds[0].nodes.len();
        let mut nodes = (0..each).flat_map(|node| {
            let counts = folds.iter().map(move |fold| fold.nodes.counts[node]);
            (node..).step_by(each).zip(counts)
        });
        self.lay(each * folds.len(), &mut nodes)
    }

    /// Lays out `total` nodes, each given in order by its index and its number of elements.
    fn lay(&mut self, total: usize, nodes: &mut dyn Iterator<Item = (usize, usize)>) -> &Self {
        const UNPLACED: Range<usize> = Range { start: 1, end: 0 };
        self.spans.clear();
        self.spans.reserve_exact(total);
        self.spans.resize(total, UNPLACED);
        let (mut len, mut placed) = (0_usize, 0);
        for (index, count) in nodes {
            let end = len.wrapping_add(count);
            assert!(self.spans[index] == UNPLACED && end >= len, "a node is linked twice");
            self.spans[index] = len..end;
            (len, placed) = (end, placed + 1);
        }
        assert_eq!(placed, total, "a node is not linked");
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
