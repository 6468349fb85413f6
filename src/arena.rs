//! An arena that is sized for what it is about to hold.

#![allow(unsafe_code)]

use core::panic::{RefUnwindSafe, UnwindSafe};
use core::{alloc::Layout, slice};

use bumpalo::{Bump, collections::Vec as ArenaVec};

use crate::lean::{fail, keep_rolled};

/// A `Bump` that is emptied whenever it is taken up.
///
/// Left to itself a `Bump` doubles, so a small allocation after a large one triples its memory.
#[derive(Default)]
pub struct Arena(Bump);

// SAFETY: every method takes `&mut self`, so a shared reference gives no access to the `Bump`.
unsafe impl Sync for Arena {}

// Nothing that a panic leaves in the arena is seen again.
impl UnwindSafe for Arena {}
impl RefUnwindSafe for Arena {}

impl Arena {
    /// The empty arena, with room for `bytes` in one block.
    #[inline(never)]
    pub fn with_room(&mut self, bytes: usize) -> &Bump {
        self.0.reset();
        if self.0.chunk_capacity() < bytes {
            // The old block goes first, so that the two are never held together.
            self.free();
            self.0 = Bump::with_capacity(bytes);
        }
        &self.0
    }

    pub fn bytes(&mut self) -> usize {
        self.0.allocated_bytes()
    }

    #[inline(never)]
    pub fn free(&mut self) {
        self.0 = Bump::new();
    }

    /// Makes one block of all that the arena has grown to, as emptying it keeps only the last.
    pub fn consolidate(&mut self) {
        let grown = self.bytes();
        self.0.reset();
        if self.bytes() < grown {
            self.with_room(grown);
        }
    }
}

/// # Safety
///
/// Bytes that are all zero are a value of the type.
pub unsafe trait Integer: Copy {}
// SAFETY: zero is an integer.
unsafe impl Integer for u8 {}
// SAFETY: likewise.
unsafe impl Integer for u32 {}
// SAFETY: likewise.
unsafe impl Integer for u64 {}
// SAFETY: likewise.
unsafe impl Integer for usize {}
// SAFETY: an array is its items, with no padding.
unsafe impl<I: Integer, const N: usize> Integer for [I; N] {}

/// The bytes for a copy of `len` items of this `size`. One more leaves room to align them.
#[inline(always)]
pub fn room_for(len: usize, size: usize) -> usize {
    (len + 1) * size
}

/// Uninitialised memory for `len` items of `size` bytes.
///
/// What most sorts allocate goes through here, as `Bump` inlines a few hundred bytes each time.
#[inline(never)]
pub fn block(arena: &Bump, len: usize, size: usize, align: usize) -> *mut u8 {
    let Ok(layout) = Layout::from_size_align(len.saturating_mul(size), align) else {
        fail("capacity overflow")
    };
    arena.alloc_layout(layout).as_ptr()
}

/// Allocates `len` zeros. `Bump`'s own way is a tenth of an unoptimised sort.
#[inline]
#[allow(clippy::mut_from_ref, reason = "as with any allocation in an arena")]
pub fn zeros<I: Integer>(arena: &Bump, len: usize) -> &mut [I] {
    let start = block(arena, len, size_of::<I>(), align_of::<I>()).cast::<I>();
    // SAFETY: the block is new, fits `len` integers and lives while `arena` is borrowed.
    unsafe {
        start.write_bytes(0, len);
        slice::from_raw_parts_mut(start, len)
    }
}

/// Allocates the `item` for each index below `len`. They are never dropped.
#[inline(always)]
#[allow(clippy::mut_from_ref, reason = "as with any allocation in an arena")]
pub fn items<I>(arena: &Bump, len: usize, mut item: impl FnMut(usize) -> I) -> &mut [I] {
    let start = block(arena, len, size_of::<I>(), align_of::<I>()).cast::<I>();
    // SAFETY: the block is new, fits `len` items and lives while `arena` is borrowed. It becomes a
    // slice only when all are written.
    unsafe {
        for at in 0..len {
            start.add(at).write(item(at));
            keep_rolled();
        }
        slice::from_raw_parts_mut(start, len)
    }
}

/// Appends the `item` for each of `from`. The vector's own `extend` reloads its length and tests its
/// capacity for each, which takes longer than a cheap key does.
#[inline(always)]
pub fn append<T, I>(vec: &mut ArenaVec<'_, I>, from: &[T], mut item: impl FnMut(usize, &T) -> I) {
    vec.reserve(from.len());
    let (start, known) = (vec.as_mut_ptr(), vec.len());
    for (at, source) in from.iter().enumerate() {
        let item = item(at, source);
        // SAFETY: there is room for one item for each of `from`, and the length covers only those
        // that are written, also if `item` panics.
        unsafe {
            start.add(known + at).write(item);
            vec.set_len(known + at + 1);
        }
    }
}
