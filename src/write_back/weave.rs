//! Merges two runs whose turns are known, through a copy of the one that has fewer elements out of place.

use core::mem::{ManuallyDrop, MaybeUninit};

use bumpalo::Bump;

use super::deal::{Memory, NoUnwind};
use crate::arena::Arena;
use crate::fold::turns::Turn;
use crate::lean::{ensure, keep_rolled};

/// Merges the runs that meet at `middle`. A copy for which the `arena` has no room is not kept in it, as it
/// would then double.
#[inline(always)]
pub fn weave<T>(v: &mut [T], middle: usize, turns: &[Turn], arena: &Bump) {
    // SAFETY: the slice is borrowed whole for the call.
    unsafe { weave_memory(Memory::of(v), middle, turns, arena) }
}

/// Moves the last element to the front, through the stack. `rotate_right` takes a kilobyte of code for each type.
#[inline(always)]
pub fn insert<T>(v: &mut [T]) {
    let (Some(last), start) = (v.len().checked_sub(1), v.as_mut_ptr()) else { return };
    // SAFETY: all is within the slice. The others shift over the place of the last, which then fills that of the
    // first. Nothing here unwinds.
    unsafe {
        let element = start.add(last).cast::<MaybeUninit<T>>().read();
        start.copy_to(start.add(1), last);
        start.cast::<MaybeUninit<T>>().write(element);
    }
}

/// # Safety
///
/// The `slice` is live, and nothing else is using it.
#[inline(never)]
unsafe fn weave_memory(slice: Memory, middle: usize, turns: &[Turn], arena: &Bump) {
    let (mut laters, mut earliers) = (0_usize, 0_usize);
    for &[later, earlier] in turns {
        laters = laters.saturating_add(later as usize);
        earliers = earliers.saturating_add(earlier as usize);
        keep_rolled();
    }
    let fits = earliers <= middle && middle.saturating_add(laters) <= slice.len();
    ensure(fits, "the turns do not fit their runs");
    // Nothing unwinds once this has memory, so it needs no code to be dropped then.
    let (copied, mut own) = (laters.min(earliers), ManuallyDrop::new(Arena::default()));
    let bytes = copied * slice.size();
    let arena = if bytes <= arena.chunk_capacity() { arena } else { own.with_room(bytes) };
    let (start, copy) = (middle - earliers, slice.like(arena, copied, 1));
    let guard = NoUnwind;
    // SAFETY: the copy is apart from the slice, and leaves a hole of its own length. Each turn shifts a part of
    // the other run across the hole, and fills as much of that as it takes from the copy. The turns add up to
    // both runs, so the last closes the hole.
    unsafe {
        if laters <= earliers {
            slice.copy(middle..middle + laters, copy, 0);
            let mut hole = middle;
            for &[later, earlier] in turns.iter().rev() {
                hole -= earlier as usize;
                slice.shift(hole..hole + earlier as usize, hole + laters);
                laters -= later as usize;
                copy.copy(laters..laters + later as usize, slice, hole + laters);
            }
        } else {
            slice.copy(start..middle, copy, 0);
            let (mut next, mut copied) = (middle, 0);
            for &[later, earlier] in turns {
                slice.shift(next..next + later as usize, next - (earliers - copied));
                next += later as usize;
                copy.copy(copied..copied + earlier as usize, slice, next - (earliers - copied));
                copied += earlier as usize;
            }
        }
    }
    core::mem::forget(guard);
    own.free();
}

#[cfg(test)]
mod tests {
    use alloc::{boxed::Box, vec::Vec};

    use super::*;

    #[test]
    fn any_turns_take_their_elements_from_each_run() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let most = [rng.u32(1..9), rng.u32(1..9)];
            let turns: Vec<Turn> =
                (0..rng.usize(..5)).map(|_| most.map(|most| rng.u32(..most))).collect();
            let (start, middle) = (50 - turns.iter().map(|turn| turn[1]).sum::<u32>(), 50);
            let (mut runs, mut expected) = ([middle..100, start..middle], Vec::from_iter(0..start));
            for (run, &len) in turns.iter().flat_map(|turn| turn.iter().enumerate()) {
                expected.extend(runs[run].by_ref().take(len as usize));
            }
            expected.extend(runs[0].clone());
            let mut v: Vec<Box<u32>> = (0..100).map(Box::new).collect();
            weave(&mut v, middle as usize, &turns, &Bump::new());
            assert!(v.into_iter().map(|value| *value).eq(expected), "{turns:?}");
        }
    }

    #[test]
    #[should_panic(expected = "the turns do not fit their runs")]
    fn a_turn_beyond_the_first_run_is_refused() {
        weave(&mut [1, 2, 3], 1, &[[1, 2]], &Bump::new());
    }

    #[test]
    #[should_panic(expected = "the turns do not fit their runs")]
    fn a_turn_beyond_the_second_run_is_refused() {
        weave(&mut [1, 2, 3], 1, &[[1, 1], [2, 0]], &Bump::new());
    }
}
