//! Sorts a few indices by asking the order, for elements that the standard sort is slow to move.
//!
//! A step of a merge must wait for the answer to the last. So each merge works from both of its ends,
//! and two merges take their steps in turn, which gives the CPU four questions at once.

#![allow(unsafe_code)]

use core::{hint::select_unpredictable, mem::swap, ops::RangeInclusive};

use crate::lean::{At, ensure};

/// The sizes of element that gain. The standard sort moves smaller ones as quickly as indices, and larger ones are
/// never copied.
pub const SIZES: RangeInclusive<usize> = 12..=512;

/// All picks are among so many elements, whose offsets fit a `u32`.
pub const MAX_LEN: usize = 1 << 20;

/// The most picks. Their square fits a `u32` too.
const MAX_PICKS: usize = 1 << 15;

/// Sorts two or more `picks`, which are indices into `v`, stably.
///
/// If it returns `true` it has only rearranged them. `false` means that the order is inconsistent,
/// and some picks may then have replaced others.
#[inline(always)]
pub fn sort<E>(
    v: &[E],
    picks: &mut [u32],
    spare: &mut [u32],
    mut is_less: impl FnMut(&E, &E) -> bool,
) -> bool {
    // An offset in bytes is one instruction nearer to its element.
    to_offsets(picks, v.len(), size_of::<E>());
    // SAFETY: `sort_by` passes on only picks, and each is now the offset of an element of `v`.
    let element = |offset: u32| unsafe { &*v.as_ptr().byte_add(offset as usize) };
    let is_sorted = sort_by(picks, spare, &mut |a, b| is_less(element(a), element(b)));
    to_indices(picks, size_of::<E>() as u32);
    is_sorted
}

#[inline(never)]
fn to_offsets(picks: &mut [u32], len: usize, size: usize) {
    let mut fit = (2..=MAX_PICKS).contains(&picks.len()) && SIZES.contains(&size);
    for pick in picks {
        fit &= *pick < len.min(MAX_LEN) as u32;
        *pick = pick.wrapping_mul(size as u32);
    }
    ensure(fit, "indices do not suit their elements");
}

#[inline(never)]
fn to_indices(offsets: &mut [u32], size: u32) {
    // The error in this is less than an offset over 2³², so multiples of `size` divide exactly.
    let inverse = u64::from(u32::MAX / size + 1);
    offsets.iter_mut().for_each(|offset| *offset = ((u64::from(*offset) * inverse) >> 32) as u32);
}

/// A bottom-up mergesort of 2 to `MAX_PICKS` picks.
#[inline(always)]
fn sort_by(picks: &mut [u32], spare: &mut [u32], is_less: &mut impl IsLess) -> bool {
    // A level has 2^bits parts, whose lengths differ by at most one. The first has ones and twos.
    let (len, levels) = (picks.len(), (picks.len() - 1).checked_ilog2().unwrap_or(0));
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
        let (level, mut is_whole) = (Level { from: from.as_ptr(), to: to.as_mut_ptr() }, true);
        for part in (0..1 << bits).step_by(4) {
            let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|more| bound(part + more, bits));
            let mut merges = [Merge::new([a, b, c]), Merge::new([c, d, e])];
            // The last level has only the first of those.
            let together = if bits > 1 { merges[0].steps().min(merges[1].steps()) } else { 0 };
            // SAFETY: each merge that is used has two parts of this level, and takes each of its
            // steps once and in turn.
            unsafe {
                for step in 0..together {
                    merges[0].step(step, level, is_less);
                    merges[1].step(step, level, is_less);
                }
                for merge in &merges[..bits.min(2) as usize] {
                    is_whole &= merge.finish(together, level, is_less);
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

trait IsLess: FnMut(u32, u32) -> bool {}
impl<F: FnMut(u32, u32) -> bool> IsLess for F {}

/// The picks before and after one level of merges.
#[derive(Clone, Copy)]
struct Level {
    from: *const u32,
    to: *mut u32,
}

/// Two sorted parts that lie side by side, and whose lengths differ by at most one.
#[derive(Clone, Copy)]
struct Merge {
    bounds: [usize; 3],
    /// What remains of the first part. With the number of steps, that tells what remains of the
    /// second, and spares the registers that would hold it.
    rest: [usize; 2],
}

impl Merge {
    #[inline(always)]
    fn new(bounds: [usize; 3]) -> Self {
        Self { bounds, rest: [bounds[0], bounds[1]] }
    }

    /// Neither part is shorter than this, so no end can run off its part, whatever the order says.
    #[inline(always)]
    fn steps(self) -> usize {
        (self.bounds[2] - self.bounds[0]) / 2
    }

    /// Moves the least remaining pick and the greatest.
    ///
    /// # Safety
    ///
    /// `level` has both parts, and `taken` steps have been, which is fewer than [`Self::steps`].
    #[inline(always)]
    unsafe fn step(&mut self, taken: usize, Level { from, to }: Level, is_less: &mut impl IsLess) {
        let Self { bounds: [start, middle, end], rest: [front, back] } = self;
        // SAFETY: each end of each part has moved at most `taken` places, so it is still within it.
        unsafe {
            let place = *start + taken;
            let (a, b) = (*from.add(*front), *from.add(*middle + place - *front));
            let falls = is_less(b, a);
            *to.add(place) = select_unpredictable(falls, b, a);
            *front += !falls as usize;

            let place = *end - taken - 1;
            let (a, b) = (*from.add(*back - 1), *from.add(*middle + place - *back));
            let falls = is_less(b, a);
            *to.add(place) = select_unpredictable(falls, a, b);
            *back -= falls as usize;
        }
    }

    /// Takes the other steps. Says whether the ends met, and so each pick was moved once.
    ///
    /// # Safety
    ///
    /// `level` has both parts, and `taken` steps have been.
    #[inline(always)]
    unsafe fn finish(mut self, taken: usize, level: Level, is_less: &mut impl IsLess) -> bool {
        for taken in taken..self.steps() {
            // SAFETY: this is the next step.
            unsafe { self.step(taken, level, is_less) };
        }
        let Self { bounds: [start, middle, end], rest: [front, back] } = self;
        let (place, odd) = (start + self.steps(), (end - start) % 2);
        let have_met = back.wrapping_sub(front) <= odd;
        if have_met && odd == 1 {
            let last = select_unpredictable(front < back, front, middle + place - front);
            // SAFETY: one pick remains, of the first part or else of the second, and one place.
            unsafe { *level.to.add(place) = *level.from.add(last) };
        }
        have_met
    }
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use super::*;
    use crate::tuning::or_tiny;

    #[test]
    fn any_length_and_size_agrees_with_the_standard_sort() {
        fn check<const SIZE: usize>(len: usize, rng: &mut fastrand::Rng) {
            let keys = rng.u8(1..);
            let v: Vec<[u8; SIZE]> = (0..len).map(|_| [rng.u8(..keys); SIZE]).collect();
            let mut picks: Vec<u32> = (0..len as u32).collect();
            let mut expected = picks.clone();
            expected.sort_by_key(|&pick| v[pick as usize][0]);
            assert!(sort(&v, &mut picks, &mut vec![0; len], |a, b| a[0] < b[0]));
            assert_eq!(picks, expected, "{SIZE} bytes");
        }
        let rng = &mut fastrand::Rng::with_seed(1);
        for len in (2..or_tiny(300, 40)).chain([or_tiny(MAX_PICKS, 64)]) {
            check::<24>(len, rng);
            check::<509>(len, rng);
            check::<512>(len, rng);
        }
    }

    #[test]
    fn every_sequence_of_answers_rearranges_or_is_refused() {
        let (v, mut refused) = ([[0_u8; 24]; 7], 0);
        for (len, mut answers) in itertools::iproduct!(2..=v.len(), 0..1 << or_tiny(15, 8)) {
            let picks = &mut [0, 1, 2, 3, 4, 5, 6][..len];
            let is_less = |a: &[u8; 24], b: &[u8; 24]| {
                let is_element = |at| v[..len].iter().any(|element| core::ptr::eq(element, at));
                assert!(is_element(a) && is_element(b) && !core::ptr::eq(a, b));
                (answers % 2 == 1, answers >>= 1).0
            };
            if sort(&v, picks, &mut [u32::MAX; 7], is_less) {
                picks.sort_unstable();
                assert!(picks.iter().copied().eq(0..len as u32));
            } else {
                refused += 1;
            }
        }
        assert!(refused > 0);
    }

    #[test]
    #[should_panic(expected = "indices do not suit their elements")]
    fn an_index_beyond_the_elements_is_refused() {
        sort(&[[0_u8; 24]; 2], &mut [0, 2], &mut [0; 2], |a, b| a < b);
    }
}
