//! Sorts a slice with many keys: splits it into ranges, and finishes each while it is in the cache.
//!
//! User code and moves alternate here, and between any two steps the slice is whole.

use core::slice;

use bumpalo::Bump;

use super::ends::{Ends, push_groups, push_keys, push_lens};
use super::workspace::Space;
use crate::backend::route::Finish;
use crate::fold::{Fold, ranges::MAX_RANGES, ranges::Ranges};
use crate::kernel::{self, Permutation};
use crate::look::{Keys, Look, Via};
use crate::order::Order;
use crate::tuning::or_tiny;
use crate::write_back::gather;

/// The most memory in which a piece is finished, by the kernel and a copy. Beyond that, a split
/// costs less than the cache misses and page faults that it saves.
const FINISH_BYTES: usize = or_tiny(3 << 20, 8 << 10);
const _: () = assert!(FINISH_BYTES / kernel::BYTES_EACH <= kernel::MAX_LEN);

/// The most memory that a range should take to finish: about a second-level cache.
const RANGE_BYTES: usize = or_tiny(1 << 20, 1 << 10);

/// The length of a range for each byte of an element. Small elements cost mostly the kernel's time,
/// which is least on short ranges. Large ones cost mostly their moves, which long pages speed up.
const RANGE_LEN_A_BYTE: usize = 192;

/// Without words, the standard sort finishes a range, and is quickest on one of about this length.
const SEARCHED_RANGE_LEN: usize = or_tiny(1024, 24);

/// How often a piece may be split before it is handed over, which bounds what a misleading sample
/// can waste.
const MAX_SPLITS: u8 = 4;

/// The next elements of the slice, which belong together but may not be in order yet.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub len: usize,
    /// Whether all have the same key.
    pub is_settled: bool,
    splits_left: u8,
}

impl Piece {
    pub fn whole(len: usize) -> Self {
        Self { len, is_settled: false, splits_left: MAX_SPLITS }
    }

    /// How many ranges to split into, if any, for entries of `size` bytes.
    pub fn ranges(self, size: usize, has_words: bool) -> Option<usize> {
        let bytes = self.len.saturating_mul(size + kernel::BYTES_EACH);
        let wanted = if has_words {
            (bytes > FINISH_BYTES)
                .then_some((bytes / RANGE_BYTES).max(self.len / (RANGE_LEN_A_BYTE * size.max(16))))
        } else {
            // A second split by splitters would gain nothing on the standard sort.
            (self.splits_left == MAX_SPLITS).then_some(self.len / SEARCHED_RANGE_LEN)
        };
        let wanted = wanted.filter(|_| self.splits_left > 0)?.min(self.len / 4);
        // A search among a power of two wastes no step.
        (wanted >= 2).then(|| 1 << wanted.min(MAX_RANGES).ilog2())
    }

    /// The pieces that this one's `ranges` become, given the `folds` of its parts.
    pub fn split<'a>(
        self,
        ranges: &'a Ranges,
        folds: &'a [Fold],
    ) -> impl DoubleEndedIterator<Item = Self> + 'a {
        let piece = move |(range, &is_settled): (usize, &bool)| {
            let len = folds.iter().map(|fold| fold.nodes.counts[range]).sum();
            Self { len, is_settled: is_settled || len == 1, splits_left: self.splits_left - 1 }
        };
        ranges.settled.iter().enumerate().map(piece).filter(|piece| piece.len > 0)
    }
}

/// Sorts the entries of a non-empty `v` by a route that never gives up.
#[inline]
pub fn finish<E, V: Via<E>, O: Order<V::Element>>(
    v: &mut [E],
    via: V,
    order: &mut O,
    route: Finish,
    space: &mut Space,
    ends: Option<&mut Ends>,
) {
    match route {
        Finish::Ranges { flip, repeats } => {
            space.kernel.repeats = repeats;
            sort_piece(v, via, order, (Piece::whole(v.len()), flip), space, ends);
        }
        Finish::HandOver { .. } => hand_over(v, via, order, ends),
    }
}

/// Sorts a non-empty `v` with the standard library.
#[inline(always)]
pub fn hand_over<E, V: Via<E>>(
    v: &mut [E],
    via: V,
    order: &mut impl Order<V::Element>,
    ends: Option<&mut Ends>,
) {
    via.std_sort(v, order);
    if let Some(ends) = ends {
        push_groups(ends, v.len(), |a, b| order.is_less(via.get(&v[a]), via.get(&v[b])));
    }
}

/// Sorts `v`, which is all of `piece`: by words inverted by `flip`, or without one by splitters.
#[inline(never)]
pub fn sort_piece<E, V: Via<E>, O: Order<V::Element>>(
    mut v: &mut [E],
    via: V,
    order: &mut O,
    (mut piece, flip): (Piece, Option<u64>),
    space: &mut Space,
    mut ends: Option<&mut Ends>,
) {
    space.pending.clear();
    loop {
        let entries = &mut v[..piece.len];
        let mut look = Look::new(entries, via, order);
        look.flip = flip.unwrap_or(0);
        let size = size_of::<E>();
        let done = match step(piece, &mut look, size, flip.is_some(), space, ends.as_deref_mut()) {
            Step::Split => {
                space.write_back(entries);
                0
            }
            Step::Settled => piece.len,
            Step::Gather(sources, arena) => {
                gather(entries, sources, arena);
                piece.len
            }
            Step::HandOver => {
                via.std_sort(entries, order);
                if let Some(ends) = &mut ends {
                    push_keys(ends, &mut Look::new(entries, via, order), None);
                }
                piece.len
            }
        };
        let Some(next) = space.pending.pop() else { return };
        (v, piece) = (&mut v[done..], next);
    }
}

/// What is to be done with a piece's elements.
enum Step<'a> {
    /// Write them back. Their ranges are then pending.
    Split,
    Settled,
    Gather(Permutation<'a>, &'a Bump),
    HandOver,
}

/// Decides that, and unless they are split or handed over, appends their groups to `ends`.
fn step<'a>(
    piece: Piece,
    keys: &mut dyn Keys,
    size: usize,
    has_words: bool,
    space: &'a mut Space,
    ends: Option<&mut Ends>,
) -> Step<'a> {
    let Space { fold, ranges, pending, places, arena, .. } = space;
    if piece.is_settled {
        ends.into_iter().for_each(|ends| push_lens(ends, [piece.len]));
        return Step::Settled;
    }
    if let Some(wanted) = piece.ranges(size, has_words) {
        ranges.choose(keys, wanted, has_words, arena);
        ranges.fold(keys, 0..piece.len, fold);
        places.interleave(slice::from_ref(fold));
        pending.extend(piece.split(ranges, slice::from_ref(fold)).rev());
        return Step::Split;
    }
    let fits = has_words && piece.len <= FINISH_BYTES / (size + kernel::BYTES_EACH);
    if !fits {
        space.make_way();
        return Step::HandOver;
    }
    let Space { kernel, arena, .. } = space;
    // One block serves all, as allocators are quick to give several back to the system. One more
    // element leaves room to align the copy.
    let arena = arena.with_room(kernel::room(piece.len) + (piece.len + 1) * size);
    let Some(order) = kernel.sort(keys, arena) else { return Step::HandOver };
    if let Some(ends) = ends {
        push_keys(ends, keys, Some(order));
    }
    Step::Gather(order, arena)
}
