//! Many keys on several threads: they share the labelling, the write-back and then the ranges.

use alloc::vec::Vec;

use super::{MIN_PART_LEN, Part, Parts, is_wide, map};
use crate::fold::ranges::Splitter;
use crate::look::{Itself, Lens, Look};
use crate::order::Order;
use crate::pipeline::piece::Piece;
use crate::pipeline::ranges::sort_piece;
use crate::pipeline::workspace::Space;
use crate::write_back::Plan;

/// Batches of ranges for each thread, so that one which is held up does not hold up the sort.
const BATCHES_EACH: usize = 4;

/// Sorts by words inverted by `flip`.
pub fn sort<T: Send, O: Order<T> + Copy + Sync>(
    v: &mut [T],
    order: O,
    flip: u64,
    space: &mut Space,
) {
    let (whole, size) = (Piece::whole(v.len(), 0), size_of::<T>());
    let Some(wanted) = whole.ranges(size, whole.fits(size, is_wide::<T>()), true) else {
        sort_piece(v, Itself, &mut { order }, (whole, Some(flip)), space, &mut ());
        return;
    };
    let Space { ranges, places, arena, .. } = space;
    let (mut parts, mut own) = (Parts::new(v.len(), wanted, MIN_PART_LEN), order);
    let mut look = Look::new(v, Itself, &mut own);
    look.flip = flip;
    (Splitter::of(Lens::<T, O>::new().sight()).choose)(ranges, &mut look, wanted, true, arena);
    if ranges.has_splitters() {
        // Every element is compared with the splitters, which only one thread may look at.
        for (fold, start) in parts.folds.iter_mut().zip((0..).step_by(parts.len)) {
            ranges.fold(&mut look, start..whole.len.min(start + parts.len), fold);
        }
    } else {
        map(parts.split(v), |Part { v, fold, .. }| {
            ranges.fold(&mut Look::new(v, Itself, &mut { order }), 0..v.len(), fold);
        });
    }
    Plan { folds: &parts.folds, places: places.interleave(&parts.folds) }.par_write_back(v, arena);

    let pieces: Vec<Piece> = whole.split(ranges, &parts.folds).collect();
    drop(parts);
    let mut rest = v;
    let batches = pieces.chunks(pieces.len().div_ceil(BATCHES_EACH * rayon::current_num_threads()));
    let batches = batches.filter_map(|batch| {
        Some((batch, rest.split_off_mut(..batch.iter().map(|piece| piece.len).sum())?))
    });
    map(batches, |(batch, v)| {
        let (mut space, mut start) = (Space::default(), 0);
        for &piece in batch {
            let v = &mut v[start..];
            sort_piece(v, Itself, &mut { order }, (piece, Some(flip)), &mut space, &mut ());
            start += piece.len;
        }
    });
}
