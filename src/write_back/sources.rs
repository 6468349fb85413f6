//! Lists the element that belongs at each place: for an argsort, and for moves along cycles.

use core::{hint::black_box, ops::Range};

use bumpalo::Bump;

use super::deal::ROW;
use super::{Plan, cycles};
use crate::arch::{CACHE_LINE, prefetch};
use crate::arena::{Arena, items, zeros};
use crate::fold::are_same;
use crate::lean::At;
use crate::look::Label;
use crate::order::Index;
use crate::tuning::or_tiny;

/// Labelled elements of two cache lines or more follow cycles from so many bytes on. Narrower ones gain only
/// between the second-level cache and the last, and only with so many nodes.
const MIN_WIDE_BYTES: usize = or_tiny(128 << 10, 2 << 10);
const NARROW_BYTES: Range<usize> = or_tiny(1 << 20, 4 << 10)..or_tiny(12 << 20, 64 << 10);
const NARROW_NODES: usize = or_tiny(12, 3);

/// More sources would take more memory than pages do, and the promise for few keys has no room for that beside
/// cached keys.
const MAX_LEN: usize = or_tiny(1_000_000, 1500);

impl Plan<'_> {
    /// The sources of `len` elements of this `size`, and an arena for [`cycles::rotate`], if that is quicker
    /// than dealing them.
    #[inline(never)]
    pub(super) fn sources_to_rotate(
        self,
        len: usize,
        size: usize,
        arena: &mut Arena,
    ) -> Option<(&mut [u32], &Bump)> {
        let nodes = self.places.spans().len();
        let gains = match size >= 2 * CACHE_LINE {
            true => len * size >= MIN_WIDE_BYTES,
            false => NARROW_BYTES.contains(&(len * size)) && nodes >= NARROW_NODES,
        };
        // Stretches move whole.
        (gains && len <= MAX_LEN && !self.folds[At(0_usize)].labels.is_empty()).then(|| {
            let tables = size_of::<u32>() * len + size_of::<usize>() * (nodes + 1);
            let arena = arena.with_room(tables + cycles::room(size));
            let sources = zeros(arena, len);
            self.write_sources_in(sources, arena);
            (sources, arena)
        })
    }

    /// Sets `sources[place]` to the index of the element that belongs at `place`.
    pub fn write_sources(self, sources: &mut [usize], arena: &mut Arena) {
        self.write_sources_in(
            sources,
            arena.with_room(size_of::<usize>() * self.places.spans().len()),
        );
    }

    pub(super) fn write_sources_in<I: Index>(self, sources: &mut [I], arena: &Bump) {
        // Narrow sources are for moves, beside which rows would gain too little for their code.
        let in_rows = size_of::<I>() == size_of::<usize>();
        let spans = self.places.spans();
        let mut next = items(arena, spans.len(), |node| spans[node].start);
        let is_dominant = |span: &Range<usize>| span.len() > sources.len() / 4 * 3;
        let (mut index, has_dominant_node) = (0, in_rows && spans.iter().any(is_dominant));
        for fold in self.folds {
            let mut labels = &fold.labels[..];
            for chunk in &fold.chunks {
                let (next, ours) = (&mut next[At(chunk.nodes.clone())], &labels[At(..chunk.len)]);
                let (rows, rest) = if in_rows { ours.as_chunks::<ROW>() } else { (&[][..], ours) };
                for &row in rows {
                    // Otherwise the optimiser writes this loop out twice.
                    if black_box(has_dominant_node) && are_same(row) {
                        put_same(row[0], next, sources, &mut index);
                    } else {
                        put(row.map(usize::from), next, sources, &mut index);
                    }
                }
                rest.iter().for_each(|&label| put([label.into()], next, sources, &mut index));
                labels = &labels[At(chunk.len..)];
            }
            for stretch in &fold.stretches {
                (0..stretch.len)
                    .for_each(|_| put([stretch.node as usize], next, sources, &mut index));
            }
            next = &mut next[At(fold.nodes.len()..)];
        }
    }
}

/// Gives the elements from `index` on the `next` place of each of `nodes`.
#[inline(always)]
fn put<I: Index, const N: usize>(
    nodes: [usize; N],
    next: &mut [usize],
    sources: &mut [I],
    index: &mut usize,
) {
    let mut places = [0; N];
    for at in 0..N {
        places[at] = next[At(nodes[at])];
        next[At(nodes[at])] += 1;
    }
    for place in places {
        prefetch(sources.as_ptr().wrapping_add(place).wrapping_byte_add(CACHE_LINE).cast());
        (sources[At(place)], *index) = (I::wrap(*index), *index + 1);
    }
}

/// The same, but quicker, for a whole row that has one `label`.
#[inline(always)]
fn put_same<I: Index>(label: Label, next: &mut [usize], sources: &mut [I], index: &mut usize) {
    let place = &mut next[At(label)];
    for source in &mut sources[At(*place..*place + ROW)] {
        (*source, *index) = (I::wrap(*index), *index + 1);
    }
    *place += ROW;
}
