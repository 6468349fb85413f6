//! Copies of an input that share its strings, since cloning and freeing them outlasts most sorts.

#![allow(unsafe_code, reason = "an element that is not `Copy` is copied bit for bit")]

use std::mem::MaybeUninit;
use std::{ptr, slice};

/// Memory after the copy that is never used, as in a vector with spare capacity. It is so much that
/// an allocator takes new pages for it. A sort that prefetches past its slice is slow on those.
const SPARE_BYTES: usize = 64 << 20;

/// Room for a copy of `input`, whose elements are never dropped.
pub struct Shallow<'a, T> {
    input: &'a [T],
    room: Box<[MaybeUninit<T>]>,
}

impl<'a, T> Shallow<'a, T> {
    /// # Safety
    ///
    /// Whatever an element owns must not be changed or freed through the result of [`Self::fresh`].
    pub unsafe fn new(input: &'a [T]) -> Self {
        Self { input, room: Box::new_uninit_slice(input.len() + SPARE_BYTES / size_of::<T>()) }
    }

    /// The elements in the order of the input.
    pub fn fresh(&mut self) -> &mut [T] {
        let (start, len) = (self.room.as_mut_ptr().cast::<T>(), self.input.len());
        // SAFETY: `room` is a separate allocation, and the copy fills `len` elements of it. What
        // they own lives as long as `input`, and the caller of `new` promised only to read it.
        unsafe {
            ptr::copy_nonoverlapping(self.input.as_ptr(), start, len);
            slice::from_raw_parts_mut(start, len)
        }
    }
}
