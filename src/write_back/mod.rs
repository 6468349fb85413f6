//! Step 3: move every element to its place. No user code runs here.
//!
//! The `unsafe` code trusts nothing that a fold or a merge reports. [`Places`] checks that the
//! nodes' spans tile the slice, and `deal` checks that no node receives more elements than its span
//! holds. As there are as many elements as places, each place then receives exactly one.
//!
//! [`weave()`] checks that its turns fit their runs, and [`cycles`] keep every element whatever their sources. The
//! exception is [`gather()`], which checks nothing: it rests on the invariant of the kernel's `Permutation`.

#![allow(unsafe_code)]

pub mod cycles;
mod deal;
mod few;
mod gather;
mod halves;
mod linked_list;
mod pages;
mod permute;
mod places;
mod scatter;
mod slots;
mod sources;
mod weave;

use crate::arch::CACHE_LINE;
use crate::arena::{Arena, items, zeros};
use crate::fold::Fold;
use crate::lean::At;
use crate::workers::Workers;
use deal::Elements;
pub use gather::{MIN_ROTATED_SIZE, are_rotated, gather, rearrange, rearranging_room};
pub use halves::is_affordable;
pub use linked_list::with_slice;
pub use pages::{MANY_NODES_COPY_BYTES, STANDARD_COPY_BYTES, max_nodes};
pub use permute::{Sources, permute};
pub use places::Places;
pub use weave::{insert, weave};

/// Larger elements are worth moving only once on any route, and keeping off the stack.
pub const LARGE_ELEMENT: usize = 512;

/// Where each element of a slice belongs.
#[derive(Clone, Copy, Debug)]
pub struct Plan<'a> {
    /// The folds of consecutive parts of the slice. Their nodes are numbered in turn.
    pub folds: &'a [Fold],
    pub places: &'a Places,
}

impl Plan<'_> {
    /// Moves the elements of `v` to their places. Only a call that is `quick` to label them would notice the
    /// loop for a handful of nodes, and links it.
    #[inline(always)]
    pub fn write_back<T>(self, v: &mut [T], arena: &mut Arena, is_quick: bool) {
        self.write_back_on(v, arena, Workers::ThisThread, is_quick, Self::move_any);
    }

    /// The same where no fold is by stretches, which links less code.
    pub fn write_back_labels<T>(self, v: &mut [T], arena: &mut Arena) {
        self.write_back_on(v, arena, Workers::ThisThread, true, Self::deal);
    }

    /// The same where the nodes are ranges, which links less again unless they `may_be_few`.
    #[inline(always)]
    pub fn write_back_ranges<T>(self, v: &mut [T], arena: &mut Arena, may_be_few: bool) {
        self.write_back_on(v, arena, Workers::ThisThread, may_be_few, Self::deal);
    }

    /// The same for one fold of indices that fill at most half of their bits. The other half holds a copy,
    /// so this needs neither a buffer nor the code for pages.
    pub fn write_back_indices(self, indices: &mut [usize], arena: &mut Arena) {
        const HALF: u32 = usize::BITS / 2;
        let spans = self.places.spans();
        let next =
            items(arena.with_room(size_of_val(spans)), spans.len(), |node| spans[node].start);
        indices.iter_mut().for_each(|index| *index <<= HALF);
        for (at, &label) in self.folds[At(0_usize)].labels.iter().enumerate() {
            let place = &mut next[At(label)];
            indices[At(*place)] |= indices[At(at)] >> HALF;
            *place += 1;
        }
        indices.iter_mut().for_each(|index| *index &= usize::MAX >> HALF);
    }

    /// The same as [`write_back`](Self::write_back), on the threads of the current pool.
    #[cfg(feature = "rayon")]
    pub fn par_write_back<T: Send>(self, v: &mut [T], arena: &mut Arena) {
        self.write_back_on(v, arena, Workers::Pool, true, Self::move_any);
    }

    /// `workers` may be a pool only if `T` is `Send`.
    #[inline(always)]
    fn write_back_on<T>(
        self,
        v: &mut [T],
        arena: &mut Arena,
        workers: Workers,
        may_be_few: bool,
        move_elements: impl FnOnce(Self, &Elements<'_>, &mut Arena, Workers),
    ) {
        if const { size_of::<T>() > LARGE_ELEMENT } {
            let indices = v.len() + self.places.spans().len();
            let arena =
                arena.with_room(size_of::<usize>() * indices + cycles::room(size_of::<T>()));
            let sources = zeros::<usize>(arena, v.len());
            self.write_sources_in(sources, arena);
            cycles::rotate(v, sources, arena);
        } else if const { size_of::<T>() > CACHE_LINE }
            && cycles::outruns(size_of::<T>(), workers)
            && let Some((sources, arena)) = self.sources_to_rotate(v.len(), size_of::<T>(), arena)
        {
            cycles::rotate(v, sources, arena);
        } else if size_of::<T>() > 0 {
            move_elements(self, &Elements::new(v, may_be_few), arena, workers);
        }
    }

    fn move_any(self, elements: &Elements<'_>, arena: &mut Arena, workers: Workers) {
        if halves::suits(self) {
            halves::write_back(elements, self, arena);
        } else {
            self.deal(elements, arena, workers);
        }
    }

    fn deal(self, elements: &Elements<'_>, arena: &mut Arena, workers: Workers) {
        match pages::page_len(elements, self) {
            Some(page_len) => pages::write_back(elements, self, page_len, arena, workers),
            None => scatter::write_back(elements, self, arena, workers),
        }
    }
}

#[cfg(test)]
mod tests;
