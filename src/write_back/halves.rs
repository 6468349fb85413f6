//! Writes stretches back through a copy of half of the slice, where so many nodes would make pages
//! too small to move quickly.
//!
//! A pass over the slice leaves free room behind it. A stretch that belongs there goes straight to
//! its place, and any other waits in the copy. In one direction or the other, at most half wait.

use core::ops::Range;

use bumpalo::Bump;

use super::deal::{Elements, NoUnwind, total};
use super::pages::BUFFER_BYTES;
use super::{LARGE_ELEMENT, Plan};
use crate::arena::{Arena, items};
use crate::fold::Fold;
use crate::lean::{At, divide, ensure};
use crate::tuning::or_tiny;

/// Pages are the quicker if each node can have one of this size.
const QUICK_PAGE_BYTES: usize = or_tiny(1024, BUFFER_BYTES / 8);

/// How many stretches early their memory is asked for.
const AHEAD: usize = 4;

/// Whether `len` elements of `size` bytes, folded by stretches, can be written back within the
/// promise on memory. The copy may take what the standard sort would, so tables must fit the rest.
pub fn is_affordable(len: usize, size: usize, folds: &[Fold]) -> bool {
    const MARGIN: usize = or_tiny(6 << 20, 1 << 10);
    const NODE_BYTES: usize = 64;
    const STRETCH_BYTES: usize = 32;
    let bytes = |fold: &Fold| NODE_BYTES * fold.nodes.len() + STRETCH_BYTES * fold.stretches.len();
    size > LARGE_ELEMENT || total(folds, bytes) <= 2 * len + MARGIN
}

pub fn suits(plan: Plan<'_>) -> bool {
    plan.folds.iter().all(|fold| fold.labels.is_empty())
        && divide(plan.places.spans().len(), plan.folds.len()) > BUFFER_BYTES / QUICK_PAGE_BYTES
}

/// A stretch, by its first element and the place of that.
#[derive(Clone, Copy)]
struct Move {
    len: u32,
    from: u32,
    to: u32,
}

impl Move {
    fn at(self, start: u32) -> Range<usize> {
        start as usize..start as usize + self.len as usize
    }

    fn waits(self, is_backward: bool) -> bool {
        self.to != self.from && (self.to < self.from) == is_backward
    }
}

pub fn write_back(elements: &Elements<'_>, plan: Plan<'_>, arena: &mut Arena) {
    let (len, slice) = (elements.len(), elements.memory);
    let stretches = total(plan.folds, |fold| fold.stretches.len());
    let arena = arena.with_room(elements.room(plan, len / 2) + stretches * size_of::<Move>());
    let moves = items(arena, stretches, |_| Move { len: 0, from: 0, to: 0 });
    let is_backward = find_places(plan, len, moves, arena) > len / 2;
    let copy = elements.buffer(arena, len / 2);
    if is_backward {
        moves.reverse();
    }

    let (guard, mut copied) = (NoUnwind, 0);
    for (at, &stretch) in moves.iter().enumerate() {
        if let Some(&later) = moves.get(at + AHEAD) {
            slice.prefetch(later.at(later.from));
            if !later.waits(is_backward) {
                slice.prefetch(later.at(later.to));
            }
        }
        if stretch.waits(is_backward) {
            // SAFETY: only this thread has the slice and the copy, which are apart.
            unsafe { slice.copy(stretch.at(stretch.from), copy, copied as usize) };
            copied += stretch.len;
        } else {
            // SAFETY: only this thread has the slice. The place reaches no further than the stretch
            // does, and what the pass has met before is in the copy or in a place of its own.
            unsafe { slice.shift(stretch.at(stretch.from), stretch.to as usize) };
        }
    }
    // The last that were copied are the likeliest to be in the cache.
    for (at, &stretch) in moves.iter().enumerate().rev() {
        let later = moves.get(at.wrapping_sub(AHEAD));
        if let Some(later) = later.filter(|later| later.waits(is_backward)) {
            slice.prefetch(later.at(later.to));
        }
        if stretch.waits(is_backward) {
            copied -= stretch.len;
            // SAFETY: the moves take each place once, and the pass has emptied those that are left.
            unsafe { copy.copy(stretch.at(copied), slice, stretch.to as usize) };
        }
    }
    core::mem::forget(guard);
}

/// Fills in `moves`, and checks that they take each of `len` places once. Returns how many elements
/// would wait in a forward pass.
fn find_places(plan: Plan<'_>, len: usize, moves: &mut [Move], arena: &Bump) -> usize {
    ensure(len == plan.places.len() && u32::try_from(len).is_ok(), "an element has no place");
    let mut spans =
        items(arena, plan.places.spans().len(), |at| plan.places.spans()[At(at)].clone());
    let (mut moves, mut total, mut waiting) = (moves.iter_mut(), 0, 0);
    for fold in plan.folds {
        for (stretch, entry) in fold.stretches.iter().zip(&mut moves) {
            let span = &mut spans[At(stretch.node)];
            ensure(stretch.len as usize <= span.len(), "a node has more elements than places");
            *entry = Move { len: stretch.len, from: total as u32, to: span.start as u32 };
            waiting += usize::from(entry.waits(false)) * stretch.len as usize;
            span.start += stretch.len as usize;
            total += stretch.len as usize;
        }
        spans = &mut spans[At(fold.nodes.len()..)];
    }
    ensure(total == len, "an element is in no stretch");
    waiting
}
