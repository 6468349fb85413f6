//! Writes back in place, a page at a time.
//!
//! A page is an aligned stretch of `page_len` places. What belongs in it is gathered in a *slot*:
//! a page of the slice whose elements have been dealt, or a page of a buffer.
//!
//! 1. Give each page in which a span ends a slot in the buffer. Any other lies within one span.
//! 2. Deal the elements. When a node comes to a page that has no slot, it takes a free one.
//! 3. Move the pages from their slots to where they belong.

use core::ops::Range;

use super::Plan;
use super::deal::{Elements, Lane, NoUnwind, lane_local};
use super::slots::{SETTLED, Slots};
use crate::arena::{Arena, items, zeros};
use crate::fold::FEW_KEYS;
use crate::lean::{At, divide, ensure, fail, keep_rolled};
use crate::tuning::or_tiny;
use crate::workers::Workers;

/// Up to this size, a slice and a full copy of it fit a second-level cache together.
const SCATTER_BYTES: usize = or_tiny(512 << 10, 256);

/// One page for each of a lane's nodes may take this, and half a byte an element. More would break
/// the promise on memory for few keys, and less would make pages so small that moving them is slow.
pub const BUFFER_BYTES: usize = 3 << 19;

/// A smaller page is not worth its bookkeeping.
const MIN_PAGE_BYTES: usize = or_tiny(256, 32);

/// A slice of up to this size stays in the last-level cache, and a full copy of it is within the
/// promise on memory. Only pages of `QUICK_PAGE_BYTES` or more can match that copy.
const CACHED_BYTES: usize = or_tiny(3 << 20, 0);
const QUICK_PAGE_BYTES: usize = 4096;

/// More nodes than these in one chunk mean more than a few keys, even with gaps. The promise then has room
/// for `BUFFER_BYTES` once more, or for a copy of so many bytes, also where the standard method makes none.
/// Several threads may have as many nodes between them for a few keys, but promise no limit.
const FEW_NODES: usize = 2 * FEW_KEYS + 1;
pub const MANY_NODES_COPY_BYTES: usize = or_tiny(7 << 20, 0);

/// A larger page moves no more quickly, and its slot has left the cache by the time that it is filled.
const MAX_PAGE_BYTES: usize = or_tiny(16 << 10, 64);

/// The fewest elements in a page, which keeps the table of slots to two bytes an element.
const MIN_PAGE_LEN: usize = 2;

/// The standard sort copies a whole slice of up to this size, and half of a larger one.
pub const STANDARD_COPY_BYTES: usize = or_tiny(8_000_000, 0);

/// About what a node takes on its way from a fold to its place, besides its pages.
const NODE_BYTES: usize = or_tiny(192, 0);

/// The bytes that each node's two pages may take, if the standard sort's memory is not to be passed.
fn allowance(bytes: usize, nodes: usize) -> usize {
    // The tables of a few thousand nodes are within the margin that the promise leaves.
    const MARGIN: usize = or_tiny(4 << 20, 0);
    divide((bytes / 2).max(bytes.min(STANDARD_COPY_BYTES)) + MARGIN, nodes)
}

/// The most nodes whose shortest pages keep the promise on memory, for elements of this `size`, where the
/// standard method makes no copy and takes only these `bytes`.
#[inline(always)]
pub fn max_nodes(size: usize, bytes: usize) -> usize {
    const MARGIN: usize = 6 << 20;
    bytes.saturating_add(MARGIN) / (2 * MIN_PAGE_BYTES.max(MIN_PAGE_LEN * size) + NODE_BYTES)
}

/// The length of a page, or `None` if a full copy is the better way.
pub fn page_len(elements: &Elements<'_>, plan: Plan<'_>) -> Option<usize> {
    let (bytes, nodes) = (elements.len() * elements.size(), plan.places.spans().len());
    // Two pages a node may take up to half of what a full copy would.
    let affordable =
        divide(bytes / 4, nodes).min(allowance(bytes, nodes).saturating_sub(NODE_BYTES) / 2);
    // In several chunks, even a few keys can have any number of nodes.
    let is_one_chunk = plan.folds[At(0_usize)].chunks.len() <= 1;
    let least = match bytes {
        _ if bytes <= SCATTER_BYTES => return None,
        _ if bytes <= CACHED_BYTES => QUICK_PAGE_BYTES,
        _ if bytes > STANDARD_COPY_BYTES || !is_one_chunk => 0,
        _ if bytes <= MANY_NODES_COPY_BYTES && nodes > FEW_NODES => QUICK_PAGE_BYTES,
        _ => MIN_PAGE_BYTES,
    };
    let has_many_keys = is_one_chunk & (nodes > FEW_NODES);
    let buffer =
        BUFFER_BYTES * (plan.folds.len() + usize::from(has_many_keys)) + elements.len() / 2;
    let wanted = divide(buffer, nodes).clamp(MIN_PAGE_BYTES, MAX_PAGE_BYTES);
    // An odd length, where there is room, keeps slots that fill in step out of each other's cache sets.
    let len =
        (divide(wanted.min(affordable), elements.size()).saturating_sub(1) | 1).max(MIN_PAGE_LEN);
    let is_smaller_than_a_copy = 2 * len * nodes <= elements.len();
    let is_numbered = elements.len() / len < SETTLED / 4;
    (affordable >= least && is_smaller_than_a_copy && is_numbered).then_some(len)
}

/// A lane, and how far it has come. No two share a cache line.
#[repr(align(128))]
struct Progress<'a> {
    lane: &'a mut Lane<'a>,
    /// For each node of the lane, the first place that has not been in one of its windows.
    places: &'a mut [usize],
    /// The slots that the lane has not taken: its part of the slice, and its part of the buffer.
    free: Range<usize>,
    spare: Range<usize>,
}

#[inline(never)]
pub fn write_back(
    elements: &Elements<'_>,
    plan: Plan<'_>,
    page_len: usize,
    arena: &mut Arena,
    workers: Workers,
) {
    let page_from = |place: usize| divide(place + page_len - 1, page_len);
    let (spans, pages) = (plan.places.spans(), page_from(elements.len()));
    let buffered = 2 * spans.len() + plan.folds.len();
    let tables = size_of::<usize>() * (spans.len() + buffered) + size_of::<u32>() * pages;
    let arena = arena.with_room(elements.room(plan, buffered * page_len) + tables);
    let mut lanes = Lane::all(elements, plan, arena, None).iter_mut();
    let mut spare = 0..pages + spans.len();
    let lanes = items(arena, lanes.len(), |_| {
        let Some(lane) = lanes.next() else { fail("a lane is missing") };
        let spans = &spans[At(lane.nodes.clone())];
        let places = lane_local(arena, spans.len(), |at| spans[at].start);
        let free = page_from(lane.elements.start)..page_from(lane.elements.end);
        spare = spare.end..spare.end + spans.len() + 1;
        Progress { lane, places, free, spare: spare.clone() }
    });
    let holes = zeros(arena, buffered);
    let buffer = elements.buffer(arena, buffered * page_len);
    let slots = Slots::new(elements.memory, buffer, page_len, arena);
    for (node, span) in spans.iter().enumerate().filter(|(_, span)| span.start < span.end) {
        slots.set(divide(span.end - 1, page_len), pages + node);
    }

    let guard = NoUnwind;
    workers.each(lanes, |Progress { lane, places, free, spare }| {
        let first_node = lane.nodes.start;
        let next_window = &mut |(node, dealt): (usize, usize)| {
            let (place, end) = (&mut places[At(node - first_node)], spans[At(node)].end);
            ensure(*place < end, "a node has more elements than places");
            let page = divide(*place, page_len);
            let start = *place - page * page_len;
            let len = (page_len - start).min(end - *place);
            *place += len;
            // Each slot that the lane has taken is full, or another node is filling it. So a spare
            // one for each node will do, and one more as its part may begin within a page.
            let slot = if len < page_len || *place == end {
                slots.get(page)
            } else {
                let is_dealt = (free.start + 1) * page_len <= dealt;
                let slot = if is_dealt { free.next() } else { spare.next() };
                let Some(slot) = slot else { fail("no slot is free") };
                slots.set(page, slot);
                slot
            };
            slots.memory(slot).part(start..start + len).window()
        };
        // SAFETY: a window is the part of a page's slot that stands for places of its node, and each
        // place is in one window. No two pages have the same slot, and one in the slice is taken
        // only by the lane that has dealt all of its elements.
        unsafe { lane.deal(elements, next_window) };
    });

    // No node overflowed, so each is exactly full, and every page has a slot. The slice has a hole
    // for each page that is in the buffer.
    let mut hole_count = 0;
    for progress in &*lanes {
        for page in progress.free.clone() {
            (holes[At(hole_count)], hole_count) = (page, hole_count + 1);
            keep_rolled();
        }
    }
    workers.in_batches(&holes[At(..hole_count)], |holes| {
        // SAFETY: no page was gathered in a hole. A slot holds one page, so the chains from
        // different holes never meet.
        unsafe { slots.fill_chains(holes, pages) };
    });
    // SAFETY: the threads have filled the chain from every hole, and are done.
    unsafe { slots.turn_cycles() };
    core::mem::forget(guard);
}
