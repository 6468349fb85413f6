//! The linked list and its mergesort, after Albert Tedja, "Sorting Lists with Equal Keys Using
//! Mergesort in Linear Time".
//!
//! Nodes lie in one slice of an arena and link by index, so a list can pass between threads.
//! Whatever the comparator answers, a merge relinks each node of its two inputs exactly once.

mod sample;

use core::{cmp::Ordering, iter, mem};

use crate::arena::{Arena, items};
use crate::lean::{At, keep_rolled};
use crate::order::Compare;

/// The link that ends a list.
const NIL: usize = usize::MAX;

/// Stands for `count` elements with equal keys.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// The index of the first of those elements, or of its cached key.
    pub first: usize,
    pub count: usize,
    next: usize,
    /// The last node of the segment. Only the first node of a segment keeps this true.
    hop: usize,
}

/// Which of the paper's two merges to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Merge {
    /// Algorithm 1: a step for each node.
    Baseline,
    /// Algorithm 2: a step for each segment.
    Hop,
}

/// A mergesort under way. It holds a sublist for each set bit of `pushed`, so a carry is a merge.
struct Stack<'a> {
    pushed: usize,
    levels: [usize; usize::BITS as usize],
    merge: Merge,
    compare: &'a mut dyn Compare,
}

impl<'a> Stack<'a> {
    #[inline(never)]
    fn new(merge: Merge, compare: &'a mut dyn Compare) -> Self {
        Self { pushed: 0, levels: [0; _], merge, compare }
    }
}

/// Nodes, and the head of the list once they are sorted.
#[derive(Debug)]
pub struct List<'a> {
    nodes: &'a mut [Node],
    head: usize,
}

impl<'a> List<'a> {
    /// Makes an unlinked node of each `(first, count)`.
    #[inline(always)]
    pub fn new(
        arena: &'a mut Arena,
        mut nodes: impl ExactSizeIterator<Item = (usize, usize)>,
    ) -> Self {
        let len = nodes.len();
        let nodes = items(arena.with_room(len * size_of::<Node>()), len, |hop| {
            let (first, count) = nodes.next().unwrap_or_default();
            Node { first, count, next: NIL, hop }
        });
        Self { nodes, head: NIL }
    }

    /// Merges sorted lists into one. Each comes with the number to add to its nodes' `first`.
    #[cfg(feature = "rayon")]
    pub fn merge_all(
        arena: &'a mut Arena,
        lists: &[(List<'_>, usize)],
        compare: &mut dyn Compare,
    ) -> Self {
        let total = lists.iter().map(|(list, _)| list.len()).sum();
        let arena = arena.with_room(total * size_of::<Node>());
        let mut nodes = bumpalo::collections::Vec::with_capacity_in(total, arena);
        let mut heads = alloc::vec::Vec::new();
        for (list, offset) in lists {
            let base = nodes.len();
            heads.push(list.head.saturating_add(base));
            nodes.extend(list.nodes.iter().map(|node| Node {
                first: node.first + offset,
                count: node.count,
                next: node.next.saturating_add(base),
                hop: node.hop + base,
            }));
        }
        let mut all = Self { nodes: nodes.into_bump_slice_mut(), head: NIL };
        all.sort(heads.into_iter(), Merge::Hop, compare);
        all
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Links unlinked nodes, whose keys are distinct and ascending, into a sublist.
    pub fn link(&mut self, ascending: impl DoubleEndedIterator<Item = usize>) {
        ascending.rfold(NIL, |next, node| {
            self.nodes[At(node)].next = next;
            keep_rolled();
            node
        });
    }

    /// The sorted list of unlinked nodes, at least one, whose keys are distinct and ascending.
    pub fn in_turn(mut self) -> Self {
        self.link(0..self.len());
        Self { head: 0, ..self }
    }

    /// The paper's bottom-up mergesort of the sorted sublists that start at `heads`.
    #[inline(always)]
    pub fn sort(
        &mut self,
        heads: impl Iterator<Item = usize>,
        merge: Merge,
        compare: &mut dyn Compare,
    ) {
        let stack = &mut Stack::new(merge, compare);
        heads.for_each(|head| self.push(stack, head));
        self.collapse(stack);
    }

    /// The same where each node is a sublist.
    #[inline(never)]
    pub fn sort_all(&mut self, merge: Merge, compare: &mut dyn Compare) {
        self.sort(0..self.len(), merge, compare);
    }

    #[inline(never)]
    fn push(&mut self, stack: &mut Stack<'_>, mut sublist: usize) {
        let carries = stack.pushed.trailing_ones() as usize;
        for &earlier in &stack.levels[..carries] {
            sublist = self.merge(earlier, sublist, stack.merge, stack.compare);
        }
        (stack.levels[At(carries)], stack.pushed) = (sublist, stack.pushed + 1);
    }

    #[inline(never)]
    fn collapse(&mut self, stack: &mut Stack<'_>) {
        self.head = NIL;
        while stack.pushed > 0 {
            let earlier = stack.levels[stack.pushed.trailing_zeros() as usize];
            self.head = self.merge(earlier, self.head, stack.merge, stack.compare);
            stack.pushed &= stack.pushed - 1;
        }
    }

    /// Merges the sublists `a` and `b`, where `a`'s elements come earlier in the input.
    ///
    /// The paper takes a separate first step, which does not join equal segments and so is not
    /// stable. Here the first step is like every other.
    #[inline(never)]
    fn merge(
        &mut self,
        mut a: usize,
        mut b: usize,
        merge: Merge,
        compare: &mut dyn Compare,
    ) -> usize {
        let (mut head, mut tail) = (NIL, NIL);
        let mut append = |nodes: &mut [Node], first: usize, last: usize| {
            *nodes.get_mut(tail).map_or(&mut head, |node| &mut node.next) = first;
            tail = last;
        };
        let nodes = &mut *self.nodes;
        while a != NIL && b != NIL {
            let (a_last, b_last) = (nodes[At(a)].hop, nodes[At(b)].hop);
            let (a_next, b_next) = (nodes[At(a_last)].next, nodes[At(b_last)].next);
            let order = compare.compare(nodes[b].first, nodes[a].first);
            if order == Ordering::Equal && merge == Merge::Hop {
                nodes[a_last].next = b;
                nodes[a].hop = b_last;
                append(nodes, a, b_last);
                (a, b) = (a_next, b_next);
            } else if order.is_lt() {
                append(nodes, b, b_last);
                b = b_next;
            } else {
                append(nodes, a, a_last);
                a = a_next;
            }
        }
        append(nodes, if a == NIL { b } else { a }, NIL);
        head
    }

    /// Sets the hops of a list that [`Merge::Baseline`] sorted, at one comparison a node.
    pub fn find_hops(&mut self, compare: &mut dyn Compare) {
        let mut segment = self.head;
        while segment != NIL {
            let Node { first, hop, .. } = self.nodes[At(segment)];
            let next = self.nodes[At(hop)].next;
            if next != NIL && compare.compare(first, self.nodes[At(next)].first).is_eq() {
                self.nodes[At(segment)].hop = next;
            } else {
                segment = next;
            }
        }
    }

    /// The sorted nodes, each with its index and whether it ends a segment.
    pub fn walk(&self) -> impl Iterator<Item = (usize, &Node, bool)> {
        let (mut at, mut segment_end) = (self.head, NIL);
        iter::from_fn(move || {
            let (index, node) = (at, self.nodes.get(at)?);
            if segment_end == NIL {
                segment_end = node.hop;
            }
            let ends_segment = index == segment_end;
            if ends_segment {
                segment_end = NIL;
            }
            at = node.next;
            Some((index, node, ends_segment))
        })
    }

    /// The number of elements in each segment, in order.
    pub fn segment_lens(&self) -> impl Iterator<Item = usize> {
        let mut len = 0;
        self.walk().filter_map(move |(_, node, ends_segment)| {
            len += node.count;
            ends_segment.then(|| mem::take(&mut len))
        })
    }
}

#[cfg(test)]
mod tests;
