//! Swaps elements along the cycles of a permutation, where there is no room to lift any or to copy their sources.

use core::ptr;

use crate::arch::{prefetch_element, prefetch_far};
use crate::lean::At;
use crate::order::Index;

/// The least and the most cycles that are followed at once, so that their cache misses overlap. Between those
/// their elements fill `WALKED_BYTES`: small ones are soon swapped, and so must be asked for more steps ahead.
const WALKERS: [usize; 2] = [32, 64];
const WALKED_BYTES: usize = 2048;

/// For each place, the index of the element that belongs there.
pub trait Sources {
    fn get(&self, place: usize) -> usize;

    fn set(&mut self, place: usize, source: usize);

    fn prefetch(&self, place: usize);
}

impl<I: Index> Sources for [I] {
    #[inline(always)]
    fn get(&self, place: usize) -> usize {
        self[At(place)].widen()
    }

    #[inline(always)]
    fn set(&mut self, place: usize, source: usize) {
        self[place] = I::wrap(source);
    }

    #[inline(always)]
    fn prefetch(&self, place: usize) {
        prefetch_far(self.as_ptr().wrapping_add(place).cast());
    }
}

/// Swaps each element into its place, without a buffer. `sources` is used up.
pub fn permute<T>(v: &mut [T], sources: &mut (impl Sources + ?Sized)) {
    let mut unvisited = 0..v.len();
    let most = (WALKED_BYTES / size_of::<T>().next_power_of_two()).clamp(WALKERS[0], WALKERS[1]);
    let (mut walkers, mut walking) = ([0; WALKERS[1]], 0);
    loop {
        while walking < most {
            let Some(place) = unvisited.find(|&place| sources.get(place) != place) else { break };
            walkers[walking] = place;
            walking += usize::from(step(v, sources, place));
        }
        if walking == 0 {
            return;
        }
        for walker in (0..walking).rev() {
            // Half a round ahead, this is known from a source that was asked for a round ago.
            let later = sources.get(sources.get(walkers[(walker + most / 2) % most]));
            prefetch_element(v.as_ptr().wrapping_add(later));
            if !step(v, sources, walkers[At(walker)]) {
                walking -= 1;
                walkers[At(walker)] = walkers[At(walking)];
            }
        }
    }
}

/// Gives the source of `place` its own element, and says whether `place` is still waiting. Every
/// step settles one element for good, so steps from any places can be taken in any order.
#[inline(always)]
fn step<T>(v: &mut [T], sources: &mut (impl Sources + ?Sized), place: usize) -> bool {
    let source = sources.get(place);
    let next = sources.get(source);
    let Ok([a, b]) = v.get_disjoint_mut([source, next]) else { return false };
    // SAFETY: two `&mut` are valid and disjoint. The safe swaps would do, but that an unoptimised
    // build gives them room for a whole element on the stack.
    unsafe { ptr::swap_nonoverlapping(a, b, 1) };
    sources.set(source, source);
    sources.set(place, next);
    sources.prefetch(next);
    next != place
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn swaps_apply_any_permutation() {
        fn check<const WORDS: usize>(sources: &[usize]) {
            let mut swapped: Vec<[usize; WORDS]> = (0..sources.len()).map(|at| [at; _]).collect();
            permute(&mut swapped, &mut sources.to_vec()[..]);
            assert!(swapped.into_iter().eq(sources.iter().map(|&at| [at; WORDS])), "{sources:?}");
        }
        let mut rng = fastrand::Rng::with_seed(1);
        for (len, cycle) in itertools::iproduct!((0..100).chain([300]), [2, 5, 300]) {
            let mut sources: Vec<usize> = (0..len).collect();
            sources.chunks_mut(cycle).for_each(|part| rng.shuffle(part));
            // Each has its own number of walkers.
            check::<1>(&sources);
            check::<3>(&sources);
            check::<40>(&sources);
        }
    }
}
