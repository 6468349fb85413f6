//! The memory that a sort works in, and the merge step that fills it.

use alloc::vec::Vec;
use core::mem::{ManuallyDrop, take};
use core::slice;

use super::ends::{Sink, push_segments};
use super::piece::Piece;
use crate::arena::Arena;
use crate::backend::route::{self, Call, From, Route};
use crate::count::Tally;
use crate::fold::{Fold, ranges::Ranges};
use crate::kernel::Kernel;
use crate::list::Merge;
use crate::look::Keys;
use crate::order::Compare;
use crate::write_back::{Places, Plan, is_affordable};

/// The most arena that the promise on memory has room for beside the standard sort.
const KEPT_BYTES: usize = 5 << 20;

/// All that a sort allocates. It holds no elements or keys between sorts.
///
/// It is made on first use, so that a slice which is handed over at once does not pay for it.
#[derive(Default)]
pub struct Workspace(ManuallyDrop<Option<(Arena, Option<Space>)>>);

/// Left to the compiler, each crate that sorts would get the code that frees each vector.
impl Drop for Workspace {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn free(parts: &mut Option<(Arena, Option<Space>)>) {
            *parts = None;
        }

        if self.0.is_some() {
            free(&mut self.0);
        }
    }
}

impl Workspace {
    /// An arena for cached keys or for indices, and the memory in which to sort anything.
    #[inline(never)]
    pub(super) fn parts(&mut self) -> (&mut Arena, &mut Space) {
        let (entries, space) = self.0.get_or_insert_default();
        (entries, space.get_or_insert_with(Space::new))
    }

    /// That arena alone, as the rest takes longer to set up than a tiny slice takes to sort.
    #[inline]
    pub(super) fn entries(&mut self) -> &mut Arena {
        &mut self.0.get_or_insert_default().0
    }

    /// As [`Space::make_way`], if there is one.
    #[inline(always)]
    pub(super) fn make_way(&mut self) {
        if let Some((_, Some(space))) = &mut *self.0 {
            space.make_way(false);
        }
    }

    /// Runs one of many sorts, and leaves room for the same again.
    #[inline]
    pub fn reuse<R>(&mut self, sort: impl FnOnce(&mut Self) -> R) -> R {
        let result = sort(self);
        if let Some((entries, _)) = &mut *self.0 {
            entries.consolidate();
        }
        result
    }
}

/// The memory of each step.
#[derive(Default)]
pub struct Space {
    /// The probe's sample.
    pub digests: Vec<u64>,
    pub tally: Tally,
    /// That of a skim, whose rest may be counted.
    pub skimmed: Tally,
    pub fold: Fold,
    pub ranges: Ranges,
    /// The ranges that are still to be finished, the next one last.
    pub pending: Vec<Piece>,
    pub kernel: Kernel,
    pub places: Places,
    /// Holds the list, and then the buffers of the write-back.
    pub arena: Arena,
}

impl Space {
    /// Out of line, so that it is built in its place and not copied there field by field.
    #[inline(never)]
    fn new() -> Self {
        Self::default()
    }

    #[inline(always)]
    pub fn choose(&mut self, call: Call, keys: &mut dyn Keys, from: From, is_sort: bool) -> Route {
        route::choose(call, keys, from, is_sort, &mut self.digests, &mut self.arena)
    }

    /// Folds elements of this `size` by stretches. Returns whether that is done, and can be written back.
    #[inline(never)]
    pub fn fold_stretches(&mut self, keys: &mut dyn Keys, min_len: usize, size: usize) -> bool {
        self.fold.run_stretches(keys, min_len, &mut self.arena)
            && is_affordable(keys.len(), size, slice::from_ref(&self.fold))
    }

    /// Merges the nodes of a finished fold and gives each its place.
    #[inline]
    pub fn merge(&mut self, merge: Merge, compare: &mut dyn Compare, sink: &mut impl Sink) {
        let mut list = self.fold.sorted_list(&mut self.arena, merge, compare);
        if let Some(ends) = sink.ends().filter(|_| !self.fold.has_gaps) {
            push_segments(ends, &mut list, merge, compare);
        }
        self.places.follow(&list);
    }

    /// Makes a piece of each node of a fold with gaps. Returns the first, and leaves the others pending.
    #[inline(never)]
    pub fn gaps(&mut self) -> Option<Piece> {
        self.pending.clear();
        for (node, &len) in self.fold.nodes.counts.iter().enumerate().rev() {
            if len > 0 {
                Piece::folded(len, node % 2 == 1).wait_in(&mut self.pending);
            }
        }
        self.pending.pop()
    }

    /// Frees what stretches or large pages have left behind, before the standard sort takes its own.
    /// If that `needs_all`, even a small arena goes.
    #[inline(never)]
    pub fn make_way(&mut self, needs_all: bool) {
        if self.fold.stretches.capacity() > 0 {
            let pending = take(&mut self.pending);
            *self = Self::new();
            self.pending = pending;
        } else if needs_all || self.arena.bytes() > KEPT_BYTES {
            self.arena.free();
        }
    }

    /// Whether labelled elements are all in their places already.
    pub fn is_in_place(&self) -> bool {
        self.places.spans().is_sorted_by_key(|span| span.start)
            && self.fold.labels.is_sorted_by(|a, b| a <= b)
    }

    /// Where the elements belong, once the fold's nodes have their places.
    pub fn plan(&mut self) -> (Plan<'_>, &mut Arena) {
        (Plan { folds: slice::from_ref(&self.fold), places: &self.places }, &mut self.arena)
    }

    #[inline(always)]
    pub fn write_back<T>(&mut self, v: &mut [T], call: Call) {
        let (plan, arena) = self.plan();
        plan.write_back(v, arena, !call.is_costly);
    }

    /// The index of the element that belongs at each of `len` places.
    pub fn sources(&mut self, len: usize) -> Vec<usize> {
        let (mut sources, (plan, arena)) = (alloc::vec![0; len], self.plan());
        plan.write_sources(&mut sources, arena);
        sources
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::Auto;
    use crate::pipeline::{Cached, argsort, group};

    #[test]
    fn a_few_cached_keys_set_up_only_their_own_arena() {
        let (mut v, space, key) = ([7, 5, 7], &mut Workspace::default(), |&value: &u8| value);
        assert_eq!(argsort::<Auto, _, _>(&v, Cached(key), space), [1, 0, 2]);
        assert_eq!(group::<Auto, _, _>(&mut v, &[3], Cached(key), space), [1, 3]);
        assert!(v == [5, 7, 7] && matches!(*space.0, Some((_, None))));
    }

    #[test]
    fn a_small_arena_makes_way_only_if_it_must() {
        for (bytes, needs_all, is_kept) in
            [(3 << 20, false, true), (3 << 20, true, false), (8 << 20, false, false)]
        {
            let mut space = Space::new();
            space.arena.with_room(bytes);
            space.make_way(needs_all);
            assert_eq!(space.arena.bytes() >= bytes, is_kept);
        }
    }
}
