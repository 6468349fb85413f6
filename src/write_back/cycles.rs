//! Moves large elements along the cycles of a permutation.
//!
//! The first of a cycle waits in the arena. Each other is copied once, into the hole that the last one left,
//! which is half again as quick as swapping them.

use core::{mem::replace, ptr};

use bumpalo::Bump;

use super::permute;
use crate::arch::{PREFETCH_PAYS, prefetch_bytes};
use crate::arena::block;
use crate::lean::ensure;

/// A copy of a larger element would be a noticeable part of the promise on memory, so those are swapped.
const MAX_HELD: usize = 64 << 10;

/// So many bytes of an element are asked for, so many steps early. The CPU finds the rest by itself.
const PREFETCHED_BYTES: usize = 1024;
const STEPS_AHEAD: usize = 3;

/// The bytes of arena that [`rotate`] takes.
pub const fn room<T>() -> usize {
    if size_of::<T>() > MAX_HELD { 0 } else { size_of::<T>() + align_of::<T>() }
}

/// Gives each place the element that its source names. `sources` is used up. Even if it is no permutation,
/// every element stays in `v`.
pub fn rotate<T>(v: &mut [T], sources: &mut [usize], arena: &Bump) {
    if const { size_of::<T>() > MAX_HELD } {
        return permute(v, sources);
    }
    ensure(sources.len() == v.len(), "an element has no place");
    let (held, elements) =
        (block(arena, 1, size_of::<T>(), align_of::<T>()).cast(), v.as_mut_ptr());
    let source_of = |sources: &[usize], place: usize| sources.get(place).copied().unwrap_or(place);
    for first in 0..sources.len() {
        if sources[first] == first {
            continue;
        }
        let mut ahead = (0..STEPS_AHEAD).fold(first, |place, _| source_of(sources, place));
        let mut hole = first;
        // SAFETY: `held` has room for an element, and one place, the `hole`, lacks its element until that
        // is copied back. A hole is marked as its own source at once. The next must not be, and so lies
        // within the slice and is no earlier hole. Nothing here unwinds, as `hole` is in bounds.
        unsafe {
            ptr::copy_nonoverlapping(elements.add(first), held, 1);
            loop {
                let source = replace(&mut sources[hole], hole);
                if source_of(sources, source) == source {
                    break;
                }
                if PREFETCH_PAYS {
                    ahead = source_of(sources, ahead);
                    prefetch_bytes(
                        elements.wrapping_add(ahead).cast(),
                        size_of::<T>().min(PREFETCHED_BYTES),
                    );
                }
                ptr::copy_nonoverlapping(elements.add(source), elements.add(hole), 1);
                hole = source;
            }
            ptr::copy_nonoverlapping(held, elements.add(hole), 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::{boxed::Box, vec::Vec};

    use super::*;

    /// Where each of as many boxes as `sources` has came from, once they are moved.
    fn rotated<const PADDING: usize>(sources: &[usize]) -> Vec<usize> {
        let mut v: Vec<_> =
            (0..sources.len()).map(|at| (Box::new(at), [at as u8; PADDING])).collect();
        let arena = Bump::with_capacity(room::<(Box<usize>, [u8; PADDING])>());
        let bytes = arena.allocated_bytes();
        rotate(&mut v, &mut sources.to_vec(), &arena);
        assert_eq!(arena.allocated_bytes(), bytes);
        assert!(v.iter().all(|(at, padding)| padding[PADDING - 1] == **at as u8));
        v.iter().map(|(at, _)| **at).collect()
    }

    #[test]
    fn any_permutation_is_applied() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (len, cycle) in itertools::iproduct!(0..12, [2, 5, 100]) {
            let mut sources: Vec<usize> = (0..len).collect();
            sources.chunks_mut(cycle).for_each(|part| rng.shuffle(part));
            assert_eq!(rotated::<600>(&sources), sources);
            assert_eq!(rotated::<MAX_HELD>(&sources), sources);
        }
    }

    #[test]
    fn sources_that_repeat_or_lie_outside_lose_no_element() {
        let mut rng = fastrand::Rng::with_seed(2);
        for len in (1..12).cycle().take(100) {
            let sources: Vec<usize> = (0..len).map(|_| rng.usize(..len + 2)).collect();
            assert!(itertools::sorted(rotated::<600>(&sources)).eq(0..len), "{sources:?}");
        }
    }
}
