//! The span of the sorted slice that each node's elements will fill.

use core::ops::Range;

use bumpalo::Bump;

use crate::list::List;

/// A span for each node. Invariant: no span is empty, and together they cover `0..len` once.
#[derive(Debug)]
pub struct Places<'a> {
    spans: &'a [Range<usize>],
    len: usize,
}

impl<'a> Places<'a> {
    /// Lays the nodes of a sorted list end to end.
    pub fn new(arena: &'a Bump, list: &List<'_>) -> Self {
        let spans = arena.alloc_slice_fill_clone(list.len(), &(0..0));
        let (mut len, mut placed) = (0_usize, 0);
        for (index, node, _) in list.walk() {
            let end = len.wrapping_add(node.count);
            assert!(spans[index].is_empty() && end > len, "a node is empty or linked twice");
            spans[index] = len..end;
            (len, placed) = (end, placed + 1);
        }
        assert_eq!(placed, spans.len(), "a node is not linked");
        Self { spans, len }
    }

    pub fn spans(&self) -> &'a [Range<usize>] {
        self.spans
    }

    /// How many elements there are in all.
    pub fn len(&self) -> usize {
        self.len
    }
}
