//! Folds by binary search among the distinct keys so far: the paper's hop insertion sort.

#![allow(unsafe_code)]

use alloc::vec::Vec;
use core::ops::Range;

use super::{Block, Label, Nodes};
use crate::arch::ReadAhead;
use crate::lean::{At, ensure};
use crate::look::{ABREAST, Itself, Keys, Lens, Look, Shows, Sight, descend, rank_of};
use crate::order::Order;
use crate::tuning::or_tiny;

/// The most keys in a directory. An insertion shifts those after it, so this bounds its cost.
pub const MAX_KEYS: usize = or_tiny(8192, 48);

/// The open chunk's nodes in the order of their keys.
#[derive(Debug, Default)]
pub struct Directory {
    firsts: Vec<usize>,
    labels: Vec<Label>,
    /// Invariant: a slice of this length has all of `firsts`.
    end: usize,
    /// Whether it takes no more keys. Labels then alternate between gaps and keys, from the least.
    pub has_gaps: bool,
}

impl Directory {
    pub fn clear(&mut self) {
        self.firsts.clear();
        self.labels.clear();
        (self.end, self.has_gaps) = (0, false);
    }

    /// Keeps only the keys that have more elements than `rare`, and gives them and the gaps new `nodes`
    /// with no counts. It writes each old node's new label to `renamed`.
    #[inline(always)]
    pub fn open_gaps(&mut self, nodes: &mut Nodes, rare: usize, renamed: &mut [Label]) {
        let (mut kept, renamed) = (0, &mut renamed[At(..nodes.len())]);
        for (rank, &label) in self.labels.iter().enumerate() {
            let is_kept = nodes.counts[At(label)] > rare;
            self.firsts[At(kept)] = self.firsts[At(rank)];
            renamed[At(label)] = 2 * kept as Label + Label::from(is_kept);
            kept += usize::from(is_kept);
        }
        self.firsts.truncate(kept);
        self.has_gaps = true;
        nodes.clear();
        for node in 0..2 * kept + 1 {
            nodes.open_cold(self.firsts.get(node / 2).copied().unwrap_or(0));
        }
    }

    /// Empties the directory into `ascending`, unless it has gaps, whose labels need no such list.
    pub fn drain_ascending(&mut self, ascending: &mut Vec<Label>) {
        ascending.extend_from_slice(if self.has_gaps { &[] } else { &self.labels });
        self.clear();
    }

    /// Reads the nodes' `firsts` again, after cached keys have moved.
    pub fn refresh(&mut self, nodes: &Nodes) {
        let firsts = nodes.open_firsts();
        let mut end = 0;
        self.end = usize::MAX;
        for (first, &label) in self.firsts.iter_mut().zip(&self.labels) {
            *first = firsts[At(label)];
            end = end.max(first.saturating_add(1));
        }
        self.end = end;
    }

    /// Labels as [`Folder::label`](super::Folder::label) does.
    #[inline(always)]
    pub fn label<T, O: Order<T>>(&mut self, block: Block<'_, T>, order: &mut O) -> usize {
        let Block { v, start, labels, nodes } = block;
        match Lens::<T, O>::new().sight() {
            // Hints find most such text, and it is compared by a call anyway, so all share one copy.
            Sight { shows: shows @ Shows::Text(_), is_guess: true, .. }
                if !shows.is_text_pair() =>
            {
                self.label_erased(Look::new(v, Itself, order).keys(), start, labels, nodes)
            }
            _ => self.label_typed(Block { v, start, labels, nodes }, order),
        }
    }

    #[inline(never)]
    fn label_erased(
        &mut self,
        keys: &mut dyn Keys,
        start: usize,
        labels: &mut [Label],
        nodes: &mut Nodes,
    ) -> usize {
        self.label_by(Erased { keys, block: start..start + labels.len() }, start, labels, nodes)
    }

    #[inline(never)]
    fn label_typed<T, O: Order<T>>(&mut self, block: Block<'_, T>, order: &mut O) -> usize {
        let Block { v, start, labels, nodes } = block;
        let block = &v[At(start..)][At(..labels.len())];
        self.label_by(Typed { v, block, start, order }, start, labels, nodes)
    }

    #[inline(always)]
    fn label_by(
        &mut self,
        mut block: impl Searched,
        start: usize,
        labels: &mut [Label],
        nodes: &mut Nodes,
    ) -> usize {
        // The elements from `done` up to `searched` have ranks. Each row starts at a whole multiple.
        let (mut done, mut searched, mut ranks) = (0, 0, [0; ABREAST]);
        loop {
            let (firsts, has_gaps) = (&self.firsts[..], self.has_gaps);
            let known = &self.labels[At(..firsts.len())];
            loop {
                if done >= labels.len() {
                    return done;
                }
                if done >= searched {
                    searched = block.rank(self, done, &mut ranks);
                }
                let before = ranks[done % ABREAST].wrapping_sub(1);
                let is_new = before >= firsts.len() || block.is_after(done, firsts[At(before)]);
                labels[done] = match has_gaps {
                    true => before.wrapping_mul(2).wrapping_add(1 + usize::from(is_new)) as Label,
                    false if is_new => break,
                    false => known[before],
                };
                done += 1;
            }
            let later = &mut ranks[At(done % ABREAST..(searched - 1) % ABREAST + 1)];
            let Some(label) = block.with_keys(|keys| self.add(keys, start + done, later, nodes))
            else {
                return done;
            };
            (labels[done], done) = (label, done + 1);
        }
    }

    /// Opens a node for the element at `first`, unless the directory is full or must pause. `ranks` are its own and
    /// those of the rest of its row, some of which it comes before.
    #[inline(never)]
    fn add(
        &mut self,
        keys: &mut dyn Keys,
        first: usize,
        ranks: &mut [usize],
        nodes: &mut Nodes,
    ) -> Option<Label> {
        let (&mut rank, others) = ranks.split_first_mut()?;
        (self.firsts.len() < MAX_KEYS && !nodes.are_over_limit()).then(|| {
            for (later, other) in (first + 1..).zip(others) {
                *other +=
                    usize::from(*other > rank || *other == rank && !keys.is_less(later, first));
            }
            let label = nodes.open_cold(first);
            self.end = self.end.max(first.saturating_add(1));
            ensure(rank <= self.firsts.len(), "a key has no rank");
            self.firsts.insert(rank, first);
            ensure(rank <= self.labels.len(), "a key has no rank");
            self.labels.insert(rank, label);
            label
        })
    }

    /// For each element of `row`, how many of the keys in `v` it is not less than.
    #[inline(always)]
    fn descend<T, O: Order<T>>(
        &self,
        v: &[T],
        row: [&T; ABREAST],
        order: &mut O,
    ) -> [usize; ABREAST] {
        ensure(self.end <= v.len(), "a key has no element");
        // SAFETY: `v` has all the firsts, by `end`.
        unsafe {
            descend(
                v,
                &self.firsts,
                row,
                #[inline(always)]
                |a, b| order.is_less(a, b),
            )
        }
    }
}

/// What a directory asks about a block of a slice.
trait Searched {
    /// Ranks a row of its elements `from` one on, or what is left of the last, among the keys of a
    /// `directory`. Returns the end of those.
    fn rank(&mut self, directory: &Directory, from: usize, ranks: &mut [usize; ABREAST]) -> usize;

    /// Whether its element `at` an index is greater than an `other` of the whole slice.
    fn is_after(&mut self, at: usize, other: usize) -> bool;

    /// Lends the whole slice's keys to a step that is too rare for each call to have its own copy.
    fn with_keys<R>(&mut self, step: impl FnOnce(&mut dyn Keys) -> R) -> R;
}

struct Erased<'a> {
    keys: &'a mut dyn Keys,
    block: Range<usize>,
}

impl Searched for Erased<'_> {
    #[inline(always)]
    fn rank(&mut self, directory: &Directory, from: usize, ranks: &mut [usize; ABREAST]) -> usize {
        let (mut row, len) = ([0; ABREAST], (self.block.len() - from).min(ABREAST));
        self.keys.search(self.block.start + from, &directory.firsts, &mut row[..len]);
        *ranks = row.map(usize::from);
        from + len
    }

    #[inline(always)]
    fn is_after(&mut self, at: usize, other: usize) -> bool {
        self.keys.is_less(other, self.block.start + at)
    }

    #[inline(always)]
    fn with_keys<R>(&mut self, step: impl FnOnce(&mut dyn Keys) -> R) -> R {
        step(self.keys)
    }
}

struct Typed<'a, T, O> {
    v: &'a [T],
    block: &'a [T],
    start: usize,
    order: &'a mut O,
}

impl<T, O: Order<T>> Searched for Typed<'_, T, O> {
    #[inline(always)]
    fn rank(&mut self, directory: &Directory, from: usize, ranks: &mut [usize; ABREAST]) -> usize {
        let Some(row) = self.block[At(from..)].first_chunk::<ABREAST>() else {
            let at = self.start + from;
            ranks[from % ABREAST] = self.with_keys(|keys| rank_of(keys, at, &directory.firsts));
            return from + 1;
        };
        *ranks = directory.descend(self.v, row.each_ref(), self.order);
        from + ABREAST
    }

    #[inline(always)]
    fn is_after(&mut self, at: usize, other: usize) -> bool {
        let element = &self.block[At(at)];
        ReadAhead::within(self.v).of(element);
        self.order.is_less(&self.v[At(other)], element)
    }

    #[inline(always)]
    fn with_keys<R>(&mut self, step: impl FnOnce(&mut dyn Keys) -> R) -> R {
        step(Look::new(self.v, Itself, self.order).keys())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::order::Natural;

    #[test]
    #[should_panic(expected = "a key has no element")]
    fn a_slice_that_lacks_a_key_is_refused() {
        let (directory, nodes) = (&mut Directory::default(), &mut Nodes::default());
        let all = [5, 5, 5, 5, 5, 5, 5, 5, 7];
        for v in [&all[..], &all[..ABREAST]] {
            directory
                .label(Block { v, start: 0, labels: &mut [0; 9][..v.len()], nodes }, &mut Natural);
        }
    }
}
