//! Writes stretches back through a copy of half of the slice, where so many nodes would make pages
//! too small to move quickly.
//!
//! 1. Copy out what belongs in the front half, each stretch to its place. Close up the rest, which
//!    then lies within the front half.
//! 2. Move those stretches to their places in the back half.
//! 3. Fill the front half from the copy.

use core::ops::Range;

use bumpalo::Bump;

use super::deal::{Elements, NoUnwind, total};
use super::pages::{BUFFER_BYTES, STANDARD_COPY_BYTES};
use super::{LARGE_ELEMENT, Plan};
use crate::arch::READ_AHEAD;
use crate::arena::{Arena, items};
use crate::fold::Fold;
use crate::tuning::or_tiny;

/// Pages are the quicker if each node can have one of this size.
const QUICK_PAGE_BYTES: usize = or_tiny(1024, BUFFER_BYTES / 8);

/// How many stretches early their memory is asked for.
const AHEAD: usize = 2;

/// Whether `len` elements of `size` bytes, folded by stretches, can be written back within the
/// promise on memory. The copy takes what the standard sort would, so the tables must fit the rest.
pub fn is_affordable(len: usize, size: usize, folds: &[Fold]) -> bool {
    const MARGIN: usize = or_tiny(6 << 20, 1 << 10);
    const NODE_BYTES: usize = 64;
    const STRETCH_BYTES: usize = 28;
    let bytes = |fold: &Fold| NODE_BYTES * fold.nodes.len() + STRETCH_BYTES * fold.stretches.len();
    size > LARGE_ELEMENT || total(folds, bytes) <= 2 * len + MARGIN
}

pub fn suits(plan: Plan<'_>) -> bool {
    plan.folds.iter().all(|fold| fold.labels.is_empty())
        && plan.places.spans().len() / plan.folds.len() > BUFFER_BYTES / QUICK_PAGE_BYTES
}

/// A stretch, and the place of its first element.
#[derive(Clone, Copy)]
struct Move {
    len: u32,
    to: u32,
}

impl Move {
    /// The places that the stretch takes before `middle`, and from there on.
    fn split(self, middle: usize) -> [Range<usize>; 2] {
        let (start, end) = (self.to as usize, self.to as usize + self.len as usize);
        [start.min(middle)..end.min(middle), start.max(middle)..end.max(middle)]
    }
}

pub fn write_back(elements: &Elements<'_>, plan: Plan<'_>, arena: &mut Arena) {
    let (len, slice) = (elements.len(), elements.memory);
    // A small slice is all front half.
    let middle = if len * elements.size() <= STANDARD_COPY_BYTES { len } else { len.div_ceil(2) };
    let stretches = total(plan.folds, |fold| fold.stretches.len());
    let arena = arena.with_room(elements.room(plan, middle) + stretches * size_of::<Move>());
    let moves = items(arena, stretches, |_| Move { len: 0, to: 0 });
    find_places(plan, len, moves, arena);
    let copy = elements.buffer(arena, middle);

    let (guard, ahead) = (NoUnwind, READ_AHEAD / elements.size());
    let (mut read, mut kept) = (0, 0);
    for (at, stretch) in moves.iter().enumerate() {
        if let Some([later, _]) = moves.get(at + AHEAD).map(|later| later.split(middle)) {
            copy.prefetch(later);
        }
        let [front, back] = stretch.split(middle);
        let (turn, end) = (read + front.len(), read + front.len() + back.len());
        slice.prefetch(read + ahead..end + ahead);
        // SAFETY: only this thread has the slice and the copy, which are apart. Everything before
        // `turn` has been copied out or lies before `kept`, so the shift overwrites nothing needed.
        unsafe {
            slice.copy(read..turn, copy, front.start);
            slice.shift(turn..end, kept);
        }
        (read, kept) = (end, kept + back.len());
    }

    read = 0;
    for (at, stretch) in moves.iter().enumerate() {
        if let Some([_, later]) = moves.get(at + AHEAD).map(|later| later.split(middle)) {
            slice.prefetch(later);
        }
        let [_, back] = stretch.split(middle);
        // SAFETY: the moves take each place once, so `len - middle` elements were kept. They lie
        // before `middle`, and their places, which hold nothing that is needed, lie after it.
        unsafe { slice.copy(read..read + back.len(), slice, back.start) };
        read += back.len();
    }
    // SAFETY: the moves take each place once, so the copy is full. What the front half held has
    // all been copied out or moved to the back.
    unsafe { copy.copy(0..middle, slice, 0) };
    core::mem::forget(guard);
}

/// Fills in `moves`, and checks that they take each of `len` places once.
fn find_places(plan: Plan<'_>, len: usize, moves: &mut [Move], arena: &Bump) {
    assert!(len == plan.places.len() && u32::try_from(len).is_ok());
    let mut spans = items(arena, plan.places.spans().len(), |at| plan.places.spans()[at].clone());
    let (mut moves, mut total) = (moves.iter_mut(), 0);
    for fold in plan.folds {
        for (stretch, entry) in fold.stretches.iter().zip(&mut moves) {
            let span = &mut spans[stretch.node as usize];
            assert!(stretch.len as usize <= span.len(), "a node has more elements than places");
            *entry = Move { len: stretch.len, to: span.start as u32 };
            span.start += stretch.len as usize;
            total += stretch.len as usize;
        }
        spans = &mut spans[fold.nodes.len()..];
    }
    assert!(total == len, "an element is in no stretch");
}
