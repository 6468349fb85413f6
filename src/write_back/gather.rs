//! Moves elements into the order that the kernel has found.

use core::ptr;

use bumpalo::Bump;

use super::{LARGE_ELEMENT, cycles};
use crate::arch::{CACHE_LINE, next_block, prefetch_lines};
use crate::arena::{block, room_for};
use crate::kernel::Permutation;
use crate::lean::{ensure, keep_rolled};
use crate::tuning::or_tiny;

/// Narrower elements are quicker to copy than to move along cycles, even where that needs a split.
pub const MIN_ROTATED_SIZE: usize = 32;

/// The most bytes for which a copy is the quicker, with elements of up to one cache line, two, and more.
const GATHERED_BYTES: [usize; 3] =
    [or_tiny(2 << 20, 4 << 10), or_tiny(1 << 20, 4 << 10), or_tiny(64 << 10, 2 << 10)];

/// Whether `len` elements of this `size` follow cycles, and are not moved through a copy.
#[inline(always)]
pub fn are_rotated(len: usize, size: usize) -> bool {
    let lines = usize::from(size > CACHE_LINE) + usize::from(size > 2 * CACHE_LINE);
    size >= MIN_ROTATED_SIZE && len * size > GATHERED_BYTES[lines]
}

/// The bytes of arena in which [`rearrange`] moves them, if they are not large.
#[inline(always)]
pub fn rearranging_room(len: usize, size: usize) -> usize {
    if are_rotated(len, size) { cycles::room(LARGE_ELEMENT) } else { room_for(len, size) }
}

/// Moves the elements in the quicker way.
#[inline(always)]
pub fn rearrange<T>(v: &mut [T], later: &[T], order: Permutation<'_>, arena: &Bump) {
    if const { size_of::<T>() >= MIN_ROTATED_SIZE } && are_rotated(v.len(), size_of::<T>()) {
        cycles::rotate(v, order.into_sources(), arena);
    } else {
        gather(v, later, order, arena);
    }
}

/// Moves the elements through a full copy, which is the quickest way while they are in the cache.
/// Meanwhile it prefetches as many of those that will be sorted `later`.
#[inline(never)]
pub fn gather<T>(v: &mut [T], later: &[T], order: Permutation<'_>, arena: &Bump) {
    let sources = order.sources();
    ensure(sources.len() == v.len(), "an element has no place");
    let copy = block(arena, v.len(), size_of::<T>(), align_of::<T>()).cast::<T>();
    let (next, elements) = (next_block(v, later), v.as_mut_ptr());
    // SAFETY: `copy` has room for the slice. A `Permutation` names each of its indices once, so
    // every read is in bounds and the copy ends with each element once. Nothing here unwinds.
    unsafe {
        for (place, &source) in sources.iter().enumerate() {
            prefetch_lines(next.wrapping_add(place), 0);
            ptr::copy_nonoverlapping(elements.add(source as usize), copy.add(place), 1);
            // A copy of a line or so is long enough as it is.
            if size_of::<T>() > CACHE_LINE * 3 / 4 {
                keep_rolled();
            }
        }
        ptr::copy_nonoverlapping(copy, elements, sources.len());
    }
}
