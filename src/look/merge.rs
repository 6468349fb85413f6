//! Sorts indices by asking the order, for elements that the standard sort is slow to move.
//!
//! A step of a merge must wait for the answer to the last. So each merge works from both of its ends,
//! and two merges take their steps in turn, which gives the CPU four questions at once.

#![allow(unsafe_code)]

use core::{hint::select_unpredictable, mem::swap};

use crate::lean::{At, ensure};

/// Whether this beats the standard sort on distinct elements of type `T`.
pub const fn suits<T>() -> bool {
    size_of::<T>() >= 24 && size_of::<T>() <= 512
}

/// [`sort`] for indices into `v`.
#[inline(always)]
pub fn sort_entries<E>(
    v: &[E],
    picks: &mut [u32],
    spare: &mut [u32],
    mut is_less: impl FnMut(&E, &E) -> bool,
) -> bool {
    // An offset in bytes is one step nearer to its element.
    let size = size_of::<E>() as u32;
    to_offsets(picks, v.len(), size);
    // SAFETY: `sort` gives only picks, which are now the offsets of elements.
    let entry = |offset: u32| unsafe { &*v.as_ptr().byte_add(offset as usize) };
    let is_sorted = sort(picks, spare, |a, b| is_less(entry(a), entry(b)));
    to_indices(picks, size);
    is_sorted
}

#[inline(never)]
fn to_offsets(picks: &mut [u32], len: usize, size: u32) {
    let mut are_within = len <= MAX_LEN && size <= 512;
    for pick in picks {
        are_within &= *pick < len as u32;
        *pick = pick.wrapping_mul(size);
    }
    ensure(are_within, "an index has no element");
}

#[inline(never)]
fn to_indices(picks: &mut [u32], size: u32) {
    // This is exact for multiples of `size`.
    let inverse = u32::MAX / size + 1;
    picks
        .iter_mut()
        .for_each(|pick| *pick = ((u64::from(*pick) * u64::from(inverse)) >> 32) as u32);
}

/// Sorts `picks` stably. `is_less` is only ever given two of them, from different places.
///
/// Returns `false` if the order proved inconsistent, and `picks` may then have lost some.
#[inline(always)]
fn sort(picks: &mut [u32], spare: &mut [u32], mut is_less: impl FnMut(u32, u32) -> bool) -> bool {
    let (len, is_less) = (picks.len(), &mut is_less);
    ensure((2..=MAX_LEN).contains(&len), "a merge is too long");
    // A level has 2^bits parts, whose lengths differ by at most one. The first has ones and twos.
    let levels = (len - 1).ilog2();
    let bound = |part: usize, bits: u32| (part * len) >> bits;
    let (mut from, mut to) = (picks, &mut spare[At(..len)]);
    if levels % 2 == 1 {
        to.copy_from_slice(from);
        swap(&mut from, &mut to);
    }
    for part in 0..1 << levels {
        if let [a, b] = &mut from[At(bound(part, levels)..bound(part + 1, levels))] {
            (*a, *b) = select_unpredictable(is_less(*b, *a), (*b, *a), (*a, *b));
        }
    }
    for bits in (1..=levels).rev() {
        let (source, target) = (from.as_ptr(), to.as_mut_ptr());
        let mut is_whole = true;
        for part in (0..1 << bits).step_by(4) {
            let bounds = [0, 1, 2, 3, 4].map(|more| bound(part + more, bits));
            let mut merges =
                [0, 2].map(|at| Merge::new([bounds[at], bounds[at + 1], bounds[at + 2]]));
            let together = if bits > 1 { merges[0].steps().min(merges[1].steps()) } else { 0 };
            // SAFETY: each merge is of two parts of the level, which are not empty, differ in length
            // by at most one and lie within `from` and `to`. It takes only the steps that it has.
            unsafe {
                for step in 0..together {
                    merges[0].step(step, source, target, is_less);
                    merges[1].step(step, source, target, is_less);
                }
                for &merge in &merges[..bits.min(2) as usize] {
                    is_whole &= merge.finish(together, source, target, is_less);
                }
            }
        }
        if !is_whole {
            return false;
        }
        swap(&mut from, &mut to);
    }
    true
}

/// The square of this fits any `usize` that can number so many.
pub const MAX_LEN: usize = 1 << 15;

/// Two sorted parts that lie side by side.
#[derive(Clone, Copy)]
struct Merge {
    bounds: [usize; 3],
    /// What is left of the first. With the number of steps, that tells what is left of the second.
    left: [usize; 2],
}

impl Merge {
    #[inline(always)]
    fn new(bounds: [usize; 3]) -> Self {
        Self { bounds, left: [bounds[0], bounds[1]] }
    }

    /// No more than either part has, so neither end can run off a part, whatever the order says.
    #[inline(always)]
    fn steps(self) -> usize {
        (self.bounds[2] - self.bounds[0]) / 2
    }

    #[inline(always)]
    unsafe fn step(
        &mut self,
        step: usize,
        from: *const u32,
        to: *mut u32,
        is_less: &mut impl FnMut(u32, u32) -> bool,
    ) {
        let Self { bounds: [start, middle, end], left: [front, back] } = self;
        // SAFETY: by `steps`, each of the six pointers has an index left to pass.
        unsafe {
            let place = *start + step;
            let (a, b) = (*from.add(*front), *from.add(*middle + place - *front));
            let falls = is_less(b, a);
            (*to.add(place), *front) =
                (select_unpredictable(falls, b, a), *front + !falls as usize);

            let place = *end - step - 1;
            let (a, b) = (*from.add(*back - 1), *from.add(*middle + place - *back));
            let falls = is_less(b, a);
            (*to.add(place), *back) = (select_unpredictable(falls, a, b), *back - falls as usize);
        }
    }

    #[inline(always)]
    unsafe fn finish(
        mut self,
        taken: usize,
        from: *const u32,
        to: *mut u32,
        is_less: &mut impl FnMut(u32, u32) -> bool,
    ) -> bool {
        // SAFETY: it takes only the steps that are left, and reads a part only between its ends.
        unsafe {
            for step in taken..self.steps() {
                self.step(step, from, to, is_less);
            }
            let Self { bounds: [start, middle, end], left: [front, back] } = self;
            let (place, is_odd) = (start + self.steps(), (end - start) % 2);
            if back.wrapping_sub(front) > is_odd {
                return false;
            }
            if is_odd == 1 {
                *to.add(place) =
                    *from.add(select_unpredictable(front < back, front, middle + place - front));
            }
        }
        true
    }
}
