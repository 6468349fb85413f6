//! How each container lends its elements as a slice. These traits also seal the public ones.

use alloc::collections::{LinkedList, VecDeque};
use alloc::vec::Vec;

use super::{HopSortExt, Sorted};
use crate::write_back;

/// Marks the containers that are sorted in place.
///
/// Without the markers the implementations would overlap, as a `&mut` reference can be an iterator.
#[derive(Debug)]
pub enum InPlace {}

/// Marks iterators.
#[derive(Debug)]
pub enum Collected {}

/// Something whose elements can be sorted as a slice, giving an `Output`.
pub trait Container<T, Marker, Output> {
    fn lend(self, sort: impl FnOnce(&mut [T])) -> Output;
}

impl<T> HopSortExt<T, InPlace> for &mut [T] {
    type Output = ();
}

impl<T> Container<T, InPlace, ()> for &mut [T] {
    #[inline(always)]
    fn lend(self, sort: impl FnOnce(&mut [T])) {
        sort(self);
    }
}

impl<T> HopSortExt<T, InPlace> for &mut VecDeque<T> {
    type Output = ();
}

impl<T> Container<T, InPlace, ()> for &mut VecDeque<T> {
    #[inline]
    fn lend(self, sort: impl FnOnce(&mut [T])) {
        // `make_contiguous` may reserve stack for an element, even where it has nothing to move.
        if !self.as_slices().1.is_empty() {
            join(self);
        }
        sort(self.as_mut_slices().0);
    }
}

#[inline(never)]
fn join<T>(deque: &mut VecDeque<T>) {
    deque.make_contiguous();
}

impl<T> HopSortExt<T, InPlace> for &mut LinkedList<T> {
    type Output = ();
}

impl<T> Container<T, InPlace, ()> for &mut LinkedList<T> {
    fn lend(self, sort: impl FnOnce(&mut [T])) {
        write_back::with_slice(self, sort);
    }
}

impl<I: Iterator> HopSortExt<I::Item, Collected> for I {
    type Output = Sorted<I::Item>;
}

impl<I: Iterator> Container<I::Item, Collected, Sorted<I::Item>> for I {
    #[inline]
    fn lend(self, sort: impl FnOnce(&mut [I::Item])) -> Sorted<I::Item> {
        let mut elements: Vec<I::Item> = self.collect();
        sort(&mut elements);
        Sorted::new(elements)
    }
}

/// A slice, for the traits that only slices have.
pub trait Slice<T>: AsRef<[T]> + AsMut<[T]> {}

impl<T> Slice<T> for [T] {}
