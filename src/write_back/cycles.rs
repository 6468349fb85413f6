//! Moves elements along the cycles of a permutation, which copies each only once. That suits wide ones, and any
//! for which there is no room for a copy.
//!
//! A *walker* lifts an element into the arena, and fills the hole with the element that belongs there, which leaves
//! the next hole. It ends where it needs one that was lifted, by itself or by another. Several take turns, so that
//! their cache misses overlap.

use core::{mem::replace, ptr};

use bumpalo::Bump;

use super::deal::{Memory, NoUnwind};
use super::permute;
use crate::arch::{CACHE_LINE, PREFETCH_PAYS, prefetch, prefetch_soon};
use crate::arena::block;
use crate::lean::{At, divide, ensure};
use crate::order::Index;
use crate::tuning::or_tiny;
use crate::workers::Workers;

/// Copies of a larger element would be a noticeable part of the promise on memory, so those are swapped.
const MAX_SIZE: usize = 64 << 10;

/// The least and the most walkers. Between those, their elements fill this share of the slice, within these bytes:
/// the further it outgrows the cache the earlier they must ask, but each walker copies a few elements twice.
const WALKERS: [usize; 2] = [2, u32::BITS as usize];
const WALKED_SHARE: usize = 4096;
const WALKED_BYTES: [usize; 2] = [or_tiny(1536, 256), 8 << 10];

/// So many marks are passed at a time.
const SKIPPED: usize = 8;

/// So many bytes of an element are asked for. The CPU finds the rest by itself.
const PREFETCHED_BYTES: usize = 1024;

/// The bytes of arena that [`rotate`] takes for elements of this `size`.
#[inline(always)]
pub fn room(size: usize) -> usize {
    if size > MAX_SIZE { 0 } else { WALKED_BYTES[1].max(WALKERS[0] * size) + CACHE_LINE }
}

/// Whether one thread is as quick to move elements of this `size` once as all the `workers` are to move them twice.
#[inline(always)]
pub fn outruns(size: usize, workers: Workers) -> bool {
    size / CACHE_LINE >= workers.count()
}

/// Gives each place the element that its source names. `sources` is used up. Even if it is no permutation,
/// every element stays in `v`.
#[inline(always)]
pub fn rotate<T>(v: &mut [T], sources: &mut [impl Index], arena: &Bump) {
    if const { size_of::<T>() > MAX_SIZE } {
        permute(v, sources);
    } else {
        // SAFETY: `v` is borrowed until this returns.
        unsafe { walk(Memory::of(v), sources, arena) };
    }
}

/// The same for any type, of at most `MAX_SIZE`.
///
/// # Safety
///
/// The `elements` are live, and nothing else is using them.
#[inline(never)]
unsafe fn walk<I: Index>(elements: Memory, sources: &mut [I], arena: &Bump) {
    let (len, size) = (elements.len(), elements.size());
    // Once a place's element has gone, its source becomes a mark: `len`, plus the slot if the element was lifted.
    let has_marks = I::wrap(len + WALKERS[1]).widen() > len;
    ensure(sources.len() == len && has_marks, "an element has no place");
    let bytes = (len * size / WALKED_SHARE).clamp(WALKED_BYTES[0], WALKED_BYTES[1]);
    let most = divide(bytes, size).clamp(WALKERS[0], WALKERS[1]);
    let lifted = block(arena, most, size, CACHE_LINE);
    let in_slot = |slot: u32| lifted.wrapping_add(slot as usize * size);
    let ask_for = |sources: &[I], place: usize| {
        if PREFETCH_PAYS {
            prefetch(sources.as_ptr().wrapping_add(place).cast());
            prefetch_soon(elements.address(place), size.min(PREFETCHED_BYTES));
        }
    };

    // Each walker is a hole and its source. As many slots are full, and there is no other hole.
    let (mut walkers, mut walking, mut full) = ([(0, 0); WALKERS[1]], 0, 0_u32);
    let (mut unvisited, guard) = (0, NoUnwind);
    loop {
        while walking < most {
            let Some(hole) = waiting(sources, &mut unvisited) else { break };
            let slot = full.trailing_ones();
            let source = replace(&mut sources[hole], I::wrap(len + slot as usize)).widen();
            // SAFETY: a place with no mark has its element. The first free slot is among the `most`.
            unsafe { ptr::copy_nonoverlapping(elements.address(hole), in_slot(slot), size) };
            ask_for(sources, source);
            (walkers[walking], walking, full) = ((hole, source), walking + 1, full | 1 << slot);
        }
        if walking == 0 {
            return core::mem::forget(guard);
        }
        for at in (0..walking).rev() {
            let (hole, source) = walkers[At(at)];
            let next = replace(&mut sources[At(source)], I::wrap(len)).widen();
            let element = if next < len {
                ask_for(sources, next);
                walkers[at] = (source, next);
                elements.address(source)
            } else {
                // Only a mark that no permutation could lead to names an empty slot.
                let slot = full.rotate_right((next - len) as u32).trailing_zeros();
                let slot = slot.wrapping_add((next - len) as u32) % u32::BITS;
                (walking, full) = (walking - 1, full ^ 1 << slot);
                walkers[at] = walkers[At(walking)];
                in_slot(slot)
            };
            // SAFETY: the element is that of a place which had no mark, and so was no hole, or of a slot that was
            // full. It is not read there again. The copy is untyped, so a slot need not be aligned.
            unsafe { ptr::copy_nonoverlapping(element, elements.address(hole), size) };
        }
    }
}

/// The next place that is neither marked nor its own source, which `from` then lies beyond.
#[inline(always)]
fn waiting(sources: &[impl Index], from: &mut usize) -> Option<usize> {
    let len = sources.len();
    loop {
        // The last search passes nearly all.
        while let Some(row) = sources.get(*from..)?.first_chunk::<SKIPPED>()
            && row.iter().fold(true, |all, &source| all & (source >= Index::wrap(len)))
        {
            *from += SKIPPED;
        }
        let (place, source) = (*from, sources.get(*from)?.widen());
        *from += 1;
        if (source < len) & (source != place) {
            return Some(place);
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::{boxed::Box, vec::Vec};

    use itertools::{Itertools, iproduct};

    use super::*;

    /// Where each of as many boxes as `sources` has came from, once they are moved.
    fn rotated<const PADDING: usize>(sources: &[impl Index]) -> Vec<usize> {
        let mut v: Vec<_> =
            (0..sources.len()).map(|at| (Box::new(at), [at as u8; PADDING])).collect();
        let arena = Bump::with_capacity(room(size_of::<(Box<usize>, [u8; PADDING])>()));
        let bytes = arena.allocated_bytes();
        rotate(&mut v, &mut sources.to_vec(), &arena);
        assert_eq!(arena.allocated_bytes(), bytes);
        assert!(v.iter().all(|(at, padding)| padding[PADDING - 1] == **at as u8));
        v.iter().map(|(at, _)| **at).collect()
    }

    /// These sizes have the most walkers, a few, and the least.
    fn rotated_at_each_size(sources: &[usize]) -> [Vec<usize>; 3] {
        let narrow = sources.iter().map(|&source| source as u32).collect_vec();
        [rotated::<1>(&narrow), rotated::<70>(&narrow), rotated::<1100>(sources)]
    }

    #[test]
    fn any_permutation_is_applied() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (len, cycle) in iproduct!((0..12).chain([31, 32, 33, or_tiny(900, 90)]), [2, 5, 1000]) {
            let mut sources: Vec<usize> = (0..len).collect();
            sources.chunks_mut(cycle).for_each(|part| rng.shuffle(part));
            assert!(rotated_at_each_size(&sources).iter().all(|found| *found == sources));
            if len < 12 {
                assert_eq!(rotated::<MAX_SIZE>(&sources), sources);
            }
        }
    }

    /// Each walker then ends at the hole of the next, or after one step.
    #[test]
    fn a_slice_is_turned_by_any_distance_or_reversed() {
        let len = 2 * WALKERS[1] + 3;
        let turned = (0..len).map(|by| (0..len).map(|place| (place + by) % len).collect_vec());
        for sources in turned.step_by(or_tiny(1, 11)).chain([(0..len).rev().collect()]) {
            assert!(rotated_at_each_size(&sources).iter().all(|found| *found == sources));
        }
    }

    #[test]
    fn a_place_that_waits_is_found_among_any_marks() {
        let len = 3 * SKIPPED + 1;
        for place in 1..len {
            let (mut sources, mut from) = (alloc::vec![len; len], 0);
            (sources[place / 2], sources[place]) = (place / 2, 0);
            assert_eq!([(); 2].map(|()| waiting(&sources, &mut from)), [Some(place), None]);
        }
    }

    #[test]
    fn sources_that_repeat_or_lie_outside_lose_no_element() {
        let mut rng = fastrand::Rng::with_seed(2);
        for (len, beyond) in
            iproduct!((1..12).chain([50, 90]), [0, 2, 80]).cycle().take(or_tiny(400, 40))
        {
            let sources: Vec<usize> = (0..len).map(|_| rng.usize(..len + beyond)).collect();
            for found in rotated_at_each_size(&sources) {
                assert!(found.into_iter().sorted().eq(0..len), "{sources:?}");
            }
        }
    }
}
