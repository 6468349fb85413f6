//! Repairs a slice that is nearly in order: keeps its first run, and weaves in the rest once that is sorted.
//! The front of a count or a fold that gave up is joined to its rest in the same way.

use bumpalo::Bump;

use super::direct::HUGE_ELEMENT;
use super::workspace::Workspace;
use crate::arena::zeros;
use crate::backend::presorted::{direction, is_kept};
use crate::fold::turns::{Turn, turns};
use crate::lean::At;
use crate::look::{Itself, Keys, Look};
use crate::order::Order;
use crate::write_back::{LARGE_ELEMENT, weave};

/// Larger elements are quicker to turn round through their indices, unless the build is unoptimised. There a swap
/// may hold one on the stack.
const MAX_SWAPPED: usize = if cfg!(debug_assertions) { HUGE_ELEMENT } else { LARGE_ELEMENT };

/// How many of the first elements to keep, which this leaves in ascending order. It is 0 unless the rest is
/// likely to take at `most` so many turns with them.
#[inline(always)]
pub fn keep_run<T, O: Order<T>>(v: &mut [T], order: &mut O, most: usize) -> usize {
    let run = first_run(
        Look::new(v, Itself, order).keys(),
        most,
        may_fall::<T>(),
        may_have_long_rest::<T>(),
    );
    make_ascending(v, run)
}

#[inline(always)]
pub const fn may_fall<T>() -> bool {
    size_of::<T>() <= MAX_SWAPPED
}

/// Its merge may copy half of the slice, for which the promise on memory for large elements has no room.
#[inline(always)]
pub fn may_have_long_rest<T>() -> bool {
    size_of::<T>() <= LARGE_ELEMENT
}

/// The length of the run to keep, and whether it falls.
#[inline(never)]
fn first_run(keys: &mut dyn Keys, most: usize, may_fall: bool, may_be_long: bool) -> (usize, bool) {
    let Some(falls) = direction(keys, most, may_fall) else { return (0, false) };
    let all = 0..keys.len();
    let end = keys.run_end(all, falls);
    if is_kept(keys, end, most, may_be_long & !falls) { (end, falls) } else { (0, false) }
}

/// Turns the first `run` round if it falls, and returns its length.
#[inline(always)]
pub fn make_ascending<T>(v: &mut [T], (len, falls): (usize, bool)) -> usize {
    if const { may_fall::<T>() } && falls {
        reverse(&mut v[At(..len)]);
    }
    len
}

/// Out of line, its swaps are more often compiled to vector moves.
#[inline(never)]
pub fn reverse<T>(v: &mut [T]) {
    v.reverse();
}

/// Merges the `kept` run with the sorted rest, and says so, if they take at `most` so many turns.
#[inline(always)]
pub fn join<T, O: Order<T>>(
    v: &mut [T],
    order: &mut O,
    [kept, most]: [usize; 2],
    space: &mut Workspace,
) -> bool {
    let found = find(Look::new(v, Itself, order).keys(), [kept, most], size_of::<T>(), space);
    found.map(|(turns, arena)| weave(v, kept, turns, arena)).is_some()
}

/// The turns, and an arena with room to copy a short rest of elements of this `size`.
#[inline(never)]
fn find<'a>(
    keys: &mut dyn Keys,
    [kept, most]: [usize; 2],
    size: usize,
    space: &'a mut Workspace,
) -> Option<(&'a [Turn], &'a Bump)> {
    let rest = u32::try_from(keys.len()).ok()? as usize - kept;
    let (most, copied) = if rest <= most {
        (rest, size)
    } else {
        space.make_way();
        (most, 0)
    };
    let arena = space.entries().with_room((size_of::<Turn>() + copied) * most);
    Some((turns(keys, kept, zeros(arena, most))?, arena))
}
