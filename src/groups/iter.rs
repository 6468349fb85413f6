//! Iterators over [`Groups`](super::Groups).

use alloc::borrow::Cow;
use core::{iter::FusedIterator, ops::Range};

use super::start;

/// The groups of a [`Groups`](crate::Groups), each as a slice.
#[derive(Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct GroupsIter<'a, T> {
    elements: &'a [T],
    ends: &'a [usize],
    indices: Range<usize>,
}

impl<'a, T> GroupsIter<'a, T> {
    pub(super) fn new(elements: &'a [T], ends: &'a [usize]) -> Self {
        Self { elements, ends, indices: 0..ends.len() }
    }

    fn group(&self, index: usize) -> &'a [T] {
        &self.elements[start(self.ends, index)..self.ends[index]]
    }
}

impl<T> Clone for GroupsIter<'_, T> {
    fn clone(&self) -> Self {
        Self { indices: self.indices.clone(), ..*self }
    }
}

impl<'a, T> Iterator for GroupsIter<'a, T> {
    type Item = &'a [T];

    fn next(&mut self) -> Option<&'a [T]> {
        self.indices.next().map(|index| self.group(index))
    }

    fn nth(&mut self, n: usize) -> Option<&'a [T]> {
        self.indices.nth(n).map(|index| self.group(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl<'a, T> DoubleEndedIterator for GroupsIter<'a, T> {
    fn next_back(&mut self) -> Option<&'a [T]> {
        self.indices.next_back().map(|index| self.group(index))
    }
}

impl<T> ExactSizeIterator for GroupsIter<'_, T> {}

impl<T> FusedIterator for GroupsIter<'_, T> {}

/// The groups of a [`Groups`](crate::Groups), each as a mutable slice.
#[derive(Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct GroupsIterMut<'a, T> {
    /// The elements of the groups at `indices`.
    rest: &'a mut [T],
    ends: Cow<'a, [usize]>,
    indices: Range<usize>,
}

impl<'a, T> GroupsIterMut<'a, T> {
    pub(super) fn new(rest: &'a mut [T], ends: Cow<'a, [usize]>) -> Self {
        Self { rest, indices: 0..ends.len(), ends }
    }

    fn group_len(&self, index: usize) -> usize {
        self.ends[index] - start(&self.ends, index)
    }
}

impl<'a, T> Iterator for GroupsIterMut<'a, T> {
    type Item = &'a mut [T];

    fn next(&mut self) -> Option<&'a mut [T]> {
        let len = self.indices.next().map(|index| self.group_len(index))?;
        self.rest.split_off_mut(..len)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl<'a, T> DoubleEndedIterator for GroupsIterMut<'a, T> {
    fn next_back(&mut self) -> Option<&'a mut [T]> {
        let len = self.indices.next_back().map(|index| self.group_len(index))?;
        self.rest.split_off_mut(self.rest.len() - len..)
    }
}

impl<T> ExactSizeIterator for GroupsIterMut<'_, T> {}

impl<T> FusedIterator for GroupsIterMut<'_, T> {}
