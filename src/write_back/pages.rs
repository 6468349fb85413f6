//! Writes back in place, a page at a time.
//!
//! A page is an aligned stretch of `page_len` places. A node's span is cut at page boundaries into
//! a *head*, some whole pages, and a *tail*, and the node has a page of buffer for its head and
//! another for the rest.
//!
//! 1. Deal the elements into the buffers. Park each whole page, as it fills, over elements that
//!    have already been dealt.
//! 2. Move the parked pages to where they belong.
//! 3. Copy each node's head and tail from its buffers.

use core::ops::Range;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Plan;
use super::deal::{Elements, Lane, Memory, NoUnwind, Window, lane_local};
use crate::arch::CACHE_LINE;
use crate::arena::{Arena, items, zeros};
use crate::tuning::or_tiny;
use crate::workers::Workers;

/// Up to this size, a slice and a full copy of it fit a second-level cache together.
const SCATTER_BYTES: usize = or_tiny(512 << 10, 256);

/// The buffers that one lane is filling. More would break the promise on memory, and less would
/// make pages so small that moving them is slow.
pub const BUFFER_BYTES: usize = 3 << 19;

/// A smaller page is not worth its bookkeeping.
const MIN_PAGE_BYTES: usize = or_tiny(256, 32);

/// A slice of up to this size stays in the last-level cache, and a full copy of it is within the
/// promise on memory. Only pages of `QUICK_PAGE_BYTES` or more can match that copy.
const CACHED_BYTES: usize = or_tiny(3 << 20, 0);
const QUICK_PAGE_BYTES: usize = 4096;

/// A larger page gains nothing.
const MAX_PAGE_BYTES: usize = or_tiny(16 << 10, 64);

/// The number of elements in any page divides this.
pub const MAX_PAGE_LEN: usize = or_tiny(4096, 64);

/// The fewest elements in a page, which keeps the table of pages to two bytes an element.
const MIN_PAGE_LEN: usize = 2;

/// In the table of pages: nothing is waiting to be moved here.
const SETTLED: usize = u32::MAX as usize;

/// The standard sort copies a whole slice of up to this size, and half of a larger one.
pub const STANDARD_COPY_BYTES: usize = or_tiny(8_000_000, 0);

/// About what a node takes on its way from a fold to its place, besides its pages.
const NODE_BYTES: usize = or_tiny(192, 0);

/// The bytes that each node's two pages may take, if the standard sort's memory is not to be passed.
fn allowance(bytes: usize, nodes: usize) -> usize {
    // The tables of a few thousand nodes are within the margin that the promise leaves.
    const MARGIN: usize = or_tiny(4 << 20, 0);
    ((bytes / 2).max(bytes.min(STANDARD_COPY_BYTES)) + MARGIN) / nodes
}

/// The length of a page, or `None` if a full copy is the better way.
pub fn page_len(elements: &Elements<'_>, plan: Plan<'_>) -> Option<usize> {
    let (bytes, nodes) = (elements.len() * elements.size(), plan.places.spans().len());
    // Two pages a node may take up to half of what a full copy would.
    let affordable =
        (bytes / 4 / nodes).min(allowance(bytes, nodes).saturating_sub(NODE_BYTES) / 2);
    let least = match bytes {
        _ if bytes <= SCATTER_BYTES => return None,
        _ if bytes <= CACHED_BYTES => QUICK_PAGE_BYTES,
        _ if bytes <= STANDARD_COPY_BYTES => MIN_PAGE_BYTES,
        _ => 0,
    };
    let wanted = (BUFFER_BYTES * plan.folds.len() / nodes).clamp(MIN_PAGE_BYTES, MAX_PAGE_BYTES);
    let len =
        1 << (wanted.min(affordable) / elements.size()).clamp(MIN_PAGE_LEN, MAX_PAGE_LEN).ilog2();
    let is_smaller_than_a_copy = 2 * len * nodes <= elements.len();
    (affordable >= least && is_smaller_than_a_copy && elements.len() / len < SETTLED).then_some(len)
}

/// How the spans are cut into pieces, and where in the buffer each piece is gathered.
#[derive(Clone, Copy)]
struct Cuts<'a> {
    spans: &'a [Range<usize>],
    page_len: usize,
    /// From one node's buffers to the next's.
    stride: usize,
}

impl Cuts<'_> {
    /// The window for the piece of `node`'s span that starts at `place`: at most a page long.
    fn window(self, node: usize, place: usize) -> Window {
        let span = &self.spans[node];
        let len = (self.page_len - (place & (self.page_len - 1))).min(span.end - place);
        let start = node * self.stride + if place == span.start { 0 } else { self.page_len };
        start..start + len
    }
}

/// A lane, and how far it has come. No two share a cache line.
#[repr(align(128))]
struct Progress<'a> {
    lane: &'a mut Lane<'a>,
    /// For each node of the lane, the place of the piece that it is gathering.
    pieces: &'a mut [usize],
    /// The lane's pages in which nothing is parked.
    free: Range<usize>,
}

#[inline(never)]
pub fn write_back(
    elements: &Elements<'_>,
    plan: Plan<'_>,
    page_len: usize,
    arena: &mut Arena,
    workers: Workers,
) {
    assert!(page_len.is_power_of_two() && elements.len() / page_len < SETTLED);
    let (slice, spans) = (elements.memory, plan.places.spans());
    // One more cache line keeps buffers that fill in step out of each other's cache sets.
    let cuts =
        Cuts { spans, page_len, stride: 2 * page_len + CACHE_LINE.div_ceil(elements.size()) };
    let spare = spans.len() * cuts.stride;
    let tables =
        3 * size_of::<usize>() * spans.len() + size_of::<u32>() * (elements.len() / page_len);
    let arena = arena.with_room(elements.room(plan, spare + page_len) + tables);
    let lanes = Lane::all(elements, plan, arena, &|node| cuts.window(node, spans[node].start));
    let mut lanes = lanes.iter_mut();
    let lanes = items(arena, lanes.len(), |_| {
        let lane = lanes.next().expect("a lane");
        assert!(lane.elements.start.is_multiple_of(page_len));
        let spans = &spans[lane.nodes.clone()];
        let free = lane.elements.start / page_len..lane.elements.end / page_len;
        Progress { lane, pieces: lane_local(arena, spans.len(), |at| spans[at].start), free }
    });
    let parked_at = items(arena, elements.len() / page_len, |_| AtomicU32::new(SETTLED as u32));
    let pages = Pages { slice, page_len, parked_at };
    let holes = zeros(arena, 2 * spans.len());
    let buffer = elements.buffer(arena, spare + page_len);

    let guard = NoUnwind;
    workers.each(lanes, |Progress { lane, pieces, free }| {
        let first_node = lane.nodes.start;
        let next_window = &mut |node: usize| {
            let piece = &mut pieces[node - first_node];
            let (place, full) = (*piece, cuts.window(node, *piece));
            *piece += full.len();
            assert!(*piece < spans[node].end, "a node has more elements than places");
            if place != spans[node].start {
                let page = free.next().expect("a free page");
                // SAFETY: a piece that is neither first nor last is a whole page. The lane has
                // dealt at least the elements of all the pages it has parked, this one included,
                // so every element in `page` has been copied out. The page is this lane's alone.
                unsafe { buffer.copy(full, slice, page * page_len) };
                pages.set_source(place >> page_len.ilog2(), page);
            }
            cuts.window(node, *piece)
        };
        // SAFETY: a node's windows lie within its own `stride` of the buffer, below `spare`.
        unsafe { lane.deal(elements, buffer, next_window) };
    });

    // No node overflowed, so each is exactly full. What its buffers still hold is at most two
    // pages, which bounds the number of free pages.
    let mut free = lanes.iter().flat_map(|progress| progress.free.clone());
    let hole_count = holes.iter_mut().zip(&mut free).map(|(hole, page)| *hole = page).count();
    assert!(free.next().is_none());
    workers.each(&mut holes[..hole_count], |&mut hole| {
        // SAFETY: nothing is parked in a hole. At most one page waits for any page, so the chains
        // from different holes never meet.
        unsafe { pages.fill_chain(hole, SETTLED) };
    });
    for page in 0..pages.parked_at.len() {
        // The pages that no chain reached lie on cycles. Setting one aside opens its cycle.
        if ![SETTLED, page].contains(&pages.source(page)) {
            // SAFETY: only this thread is working now. `page` is free once its contents are in
            // the spare page, and the chain ends at the page, by then free, that they belong in.
            unsafe {
                slice.copy(pages.range(page), buffer, spare);
                let last = pages.fill_chain(page, page);
                buffer.copy(spare..spare + page_len, slice, last * page_len);
            }
        }
    }

    workers.each(lanes, |Progress { lane, pieces, .. }| {
        for (node, &tail) in lane.nodes.clone().zip(&**pieces) {
            let head = spans[node].start;
            for &place in &[head, tail][..1 + usize::from(tail != head)] {
                // SAFETY: these are the two pieces of the span that were never parked. Spans are
                // disjoint, and every parked page has left for a page that no such piece touches.
                unsafe { buffer.copy(cuts.window(node, place), slice, place) };
            }
        }
    });
    core::mem::forget(guard);
}

/// The whole pages of the slice.
struct Pages<'a> {
    slice: Memory,
    page_len: usize,
    /// For each page, the page in which its contents are parked, or `SETTLED`.
    parked_at: &'a [AtomicU32],
}

impl Pages<'_> {
    fn source(&self, page: usize) -> usize {
        self.parked_at[page].load(Relaxed) as usize
    }

    fn set_source(&self, page: usize, source: usize) {
        self.parked_at[page].store(source as u32, Relaxed);
    }

    fn range(&self, page: usize) -> Range<usize> {
        page * self.page_len..(page + 1) * self.page_len
    }

    /// Fills `hole`, then the page that this frees, and so on. Returns the first page that waits
    /// for nothing, or for what was parked at `stop`.
    ///
    /// # Safety
    ///
    /// Nothing in `hole` is still needed, and no other thread uses the pages of this chain.
    unsafe fn fill_chain(&self, mut hole: usize, stop: usize) -> usize {
        loop {
            let source = self.source(hole);
            self.set_source(hole, SETTLED);
            if source == SETTLED || source == stop {
                return hole;
            }
            let next = self.source(source);
            if next != SETTLED {
                self.slice.prefetch(self.range(next));
            }
            // SAFETY: `source` holds a parked page and `hole` does not, so they are distinct.
            unsafe { self.slice.copy(self.range(source), self.slice, hole * self.page_len) };
            hole = source;
        }
    }
}
