//! Step 3: move every element to its place. No user code runs here.
//!
//! The `unsafe` code trusts nothing that a fold or a merge reports. [`Places`] checks that the
//! nodes' spans tile the slice, and `deal` checks that no node receives more elements than its span
//! holds. As there are as many elements as places, each place then receives exactly one.

#![allow(unsafe_code)]

mod deal;
mod linked_list;
mod pages;
mod permute;
mod places;
mod scatter;

use bumpalo::Bump;

use crate::arch::{CACHE_LINE, prefetch};
use crate::fold::Fold;
use crate::workers::Workers;
use deal::Elements;
pub use linked_list::with_slice;
#[cfg(feature = "rayon")]
pub use pages::MAX_PAGE_LEN;
pub use permute::permute;
pub use places::Places;

/// Larger elements are moved only once, by swaps, and never held on the stack or in a buffer.
const LARGE_ELEMENT: usize = 512;

/// Where each element of a slice belongs.
#[derive(Debug)]
pub struct Plan<'a> {
    /// The folds of consecutive parts of the slice. Their nodes are numbered in turn.
    pub folds: &'a [Fold],
    pub places: Places<'a>,
    /// Provides the working memory.
    pub arena: &'a Bump,
}

impl Plan<'_> {
    /// Moves the elements of `v` to their places.
    pub fn write_back<T>(&self, v: &mut [T]) {
        self.write_back_on(v, Workers::ThisThread);
    }

    /// The same, on the threads of the current pool. The length of each fold but the last must be
    /// a multiple of [`MAX_PAGE_LEN`].
    #[cfg(feature = "rayon")]
    pub fn par_write_back<T: Send>(&self, v: &mut [T]) {
        self.write_back_on(v, Workers::Pool);
    }

    /// `workers` may be a pool only if `T` is `Send`.
    fn write_back_on<T>(&self, v: &mut [T], workers: Workers) {
        if size_of::<T>() > LARGE_ELEMENT {
            let sources = self.arena.alloc_slice_fill_copy(v.len(), 0);
            self.write_sources(sources);
            permute(v, sources);
        } else if size_of::<T>() > 0 {
            self.move_elements(&Elements::new(v), workers);
        }
    }

    fn move_elements(&self, elements: &Elements<'_>, workers: Workers) {
        match pages::page_len(elements, self) {
            Some(page_len) => pages::write_back(elements, self, page_len, workers),
            None => scatter::write_back(elements, self, workers),
        }
    }

    /// Sets `sources[place]` to the index of the element that belongs at `place`.
    pub fn write_sources(&self, sources: &mut [usize]) {
        let starts = self.places.spans().iter().map(|span| span.start);
        let mut next = self.arena.alloc_slice_fill_iter(starts);
        let mut index = 0;
        for fold in self.folds {
            let mut labels = fold.labels.iter();
            for chunk in &fold.chunks {
                let next = &mut next[chunk.nodes.clone()];
                for &label in labels.by_ref().take(chunk.len) {
                    let place = &mut next[usize::from(label)];
                    prefetch(
                        sources.as_ptr().wrapping_add(*place).wrapping_byte_add(CACHE_LINE).cast(),
                    );
                    sources[*place] = index;
                    *place += 1;
                    index += 1;
                }
            }
            next = &mut next[fold.nodes.len()..];
        }
    }
}

#[cfg(test)]
mod tests;
