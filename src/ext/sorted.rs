//! The iterator that sorting an iterator returns.

use alloc::vec::{IntoIter, Vec};
use core::iter::FusedIterator;

/// The items of an iterator in sorted order, from the methods of [`HopSortExt`](crate::HopSortExt).
///
/// `collect` into a `Vec` reuses the buffer in which the items were sorted.
#[derive(Clone, Debug)]
#[must_use = "sorting an iterator returns a new iterator, and leaves its source as it was"]
pub struct Sorted<T>(IntoIter<T>);

impl<T> Sorted<T> {
    pub(super) fn new(elements: Vec<T>) -> Self {
        Self(elements.into_iter())
    }
}

impl<T> Iterator for Sorted<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.0.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<T> {
        self.0.nth(n)
    }

    #[inline]
    fn count(self) -> usize {
        self.0.count()
    }

    /// `Vec` recognises its own iterator and takes the buffer back.
    #[inline]
    fn collect<B: FromIterator<T>>(self) -> B {
        self.0.collect()
    }
}

impl<T> DoubleEndedIterator for Sorted<T> {
    #[inline]
    fn next_back(&mut self) -> Option<T> {
        self.0.next_back()
    }
}

impl<T> ExactSizeIterator for Sorted<T> {}

impl<T> FusedIterator for Sorted<T> {}
