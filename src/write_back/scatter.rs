//! Writes back through a full copy: the quickest way while that copy stays in the cache.

use super::Plan;
use super::deal::{Elements, Lane, NoUnwind};
use crate::arena::Arena;
use crate::lean::fail;
use crate::workers::Workers;

pub fn write_back(elements: &Elements<'_>, plan: Plan<'_>, arena: &mut Arena, workers: Workers) {
    let arena = arena.with_room(elements.room(plan, elements.len()));
    let copy = elements.buffer(arena, elements.len());
    let lanes = Lane::all(elements, plan, arena, Some(&copy));

    // The slice is only read here, so a panic leaves it whole.
    workers.each(lanes, |lane| {
        // SAFETY: the windows are the spans' parts of the copy, which are disjoint. Each belongs
        // to one lane.
        unsafe { lane.deal(elements, &mut |_| fail("a node has more elements than places")) };
    });
    let guard = NoUnwind;
    workers.each(lanes, |lane| {
        // SAFETY: `len` elements went to `len` places with none used twice, so `copy` holds each
        // element once. The lanes cover the slice without overlap, and nothing can unwind.
        unsafe { copy.copy(lane.elements.clone(), elements.memory, lane.elements.start) };
    });
    core::mem::forget(guard);
}
