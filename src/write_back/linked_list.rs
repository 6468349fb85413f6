//! Lends the elements of a `LinkedList` as a slice.
//!
//! Draining the list and refilling it would need no `unsafe`, but would free and allocate every
//! node, and pass each element, however large, through the stack.

use alloc::{collections::LinkedList, vec::Vec};
use core::{mem::MaybeUninit, ptr, slice};

/// The elements, and the list's slots that they go back to when this is dropped.
struct Loan<T> {
    slots: Vec<*mut T>,
    elements: Vec<MaybeUninit<T>>,
}

impl<T> Drop for Loan<T> {
    fn drop(&mut self) {
        for (index, &slot) in self.slots.iter().enumerate() {
            // SAFETY: the list is still borrowed, so its slots are valid. Safe code can only have
            // left a valid slice, so `elements` holds a value for each slot. Neither copy of a
            // value is dropped here: the list owns it again.
            unsafe { ptr::copy_nonoverlapping(self.elements.as_ptr().add(index).cast(), slot, 1) };
        }
    }
}

/// Runs `work` on the elements, and gives the list their new order, also if `work` panics.
pub fn with_slice<T>(list: &mut LinkedList<T>, work: impl FnOnce(&mut [T])) {
    let slots: Vec<*mut T> = list.iter_mut().map(ptr::from_mut).collect();
    let mut elements: Vec<MaybeUninit<T>> = Vec::with_capacity(slots.len());
    for (index, &slot) in slots.iter().enumerate() {
        // SAFETY: `elements` has room for every slot, and each slot holds a value.
        unsafe { ptr::copy_nonoverlapping(slot, elements.as_mut_ptr().add(index).cast(), 1) };
    }
    // SAFETY: that many were written, and `MaybeUninit` drops nothing.
    unsafe { elements.set_len(slots.len()) };
    let mut loan = Loan { slots, elements };
    // SAFETY: every element is initialised, and the list's own copies cannot be reached until
    // `loan` has overwritten them.
    work(unsafe { slice::from_raw_parts_mut(loan.elements.as_mut_ptr().cast(), loan.slots.len()) });
}
