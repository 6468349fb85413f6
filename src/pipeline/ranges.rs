//! Sorts a slice with many keys: splits it into ranges, and finishes each while it is in the cache.
//!
//! User code and moves alternate here, and between any two steps the slice is whole.

use core::slice;

use bumpalo::Bump;

use super::ends::{Sink, push_groups, push_keys, push_lens};
use super::workspace::Space;
use crate::backend::route::Finish;
use crate::fold::Fold;
use crate::fold::ranges::{Choose, MAX_RANGES, Ranges};
use crate::kernel::{self, Kernel, Permutation, Sort};
use crate::key::Number;
use crate::look::{Keys, Lens, Look, Via};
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
    sink: &mut impl Sink,
) {
    match route {
        Finish::Ranges { flip, repeats } => {
            space.kernel.repeats = repeats;
            sort_piece(v, via, order, (Piece::whole(v.len()), flip), space, sink);
        }
        Finish::HandOver => hand_over(v, via, order, sink),
    }
}

/// Sorts a non-empty `v` with the standard library.
#[inline(always)]
pub fn hand_over<E, V: Via<E>>(
    v: &mut [E],
    via: V,
    order: &mut impl Order<V::Element>,
    sink: &mut impl Sink,
) {
    std_sort(v, via, order);
    if let Some(ends) = sink.ends() {
        push_groups(ends, v.len(), |a, b| order.is_less(via.get(&v[a]), via.get(&v[b])));
    }
}

/// The standard sort's entry is inlined wherever it is called, so hand-overs share this one.
#[inline(never)]
fn std_sort<E, V: Via<E>>(v: &mut [E], via: V, order: &mut impl Order<V::Element>) {
    via.std_sort(v, order);
}

/// Sorts `v`, which is all of `piece`: by words inverted by `flip`, or without one by splitters.
#[inline(never)]
pub fn sort_piece<E, V: Via<E>, O: Order<V::Element>>(
    mut v: &mut [E],
    via: V,
    order: &mut O,
    (mut piece, flip): (Piece, Option<u64>),
    space: &mut Space,
    sink: &mut impl Sink,
) {
    space.pending.clear();
    // Integers in their own order are made again from their sorted words.
    let integer = match const { V::IS_ITSELF && O::ELEMENT_IS_KEY && size_of::<E>() <= 8 } {
        true if sink.ends().is_none() => Number::<E>::integer(),
        _ => None,
    };
    let sight = Lens::<V::Element, O>::new().sight();
    let finisher = match integer {
        Some(_) => Some(Finisher::Words(Kernel::sorted_words)),
        None => Kernel::sorter(sight.shows).filter(|_| flip.is_some()).map(Finisher::Order),
    };
    let steps = Steps { choose: Ranges::chooser(sight), finisher, size: size_of::<E>() };
    loop {
        let entries = &mut v[..piece.len];
        let mut look = Look::new(entries, via, order);
        look.flip = flip.unwrap_or(0);
        let mut done = piece.len;
        match steps.take(piece, &mut look, space) {
            Step::Split => {
                space.write_back(entries);
                done = 0;
            }
            Step::Settled => sink.ends().into_iter().for_each(|ends| push_lens(ends, [done])),
            Step::Gather(sources, arena) => {
                if let Some(ends) = sink.ends() {
                    push_keys(ends, &mut look, Some(sources));
                }
                gather(entries, sources, arena);
            }
            Step::Overwrite(words) => {
                if let Some(integer) = integer {
                    entries
                        .iter_mut()
                        .zip(words)
                        .for_each(|(entry, &word)| *entry = integer.key(word));
                }
            }
            Step::HandOver => {
                std_sort(entries, via, order);
                if let Some(ends) = sink.ends() {
                    push_keys(ends, &mut Look::new(entries, via, order), None);
                }
            }
        }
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
    Overwrite(&'a [u64]),
    HandOver,
}

/// What the kernel is to find.
#[derive(Clone, Copy)]
enum Finisher {
    Order(Sort),
    Words(for<'a> fn(&mut Kernel, &mut dyn Keys, &'a Bump) -> &'a [u64]),
}

/// How one call's pieces are sorted. It names only what its view can use, and the linker drops
/// the rest.
struct Steps {
    choose: Choose,
    /// The kernel, if there are words.
    finisher: Option<Finisher>,
    /// The size of an entry.
    size: usize,
}

impl Steps {
    fn take<'a>(&self, piece: Piece, keys: &mut dyn Keys, space: &'a mut Space) -> Step<'a> {
        let Space { fold, ranges, pending, places, arena, .. } = space;
        if piece.is_settled {
            return Step::Settled;
        }
        if let Some(wanted) = piece.ranges(self.size, self.finisher.is_some()) {
            (self.choose)(ranges, keys, wanted, self.finisher.is_some(), arena);
            ranges.fold(keys, 0..piece.len, fold);
            places.interleave(slice::from_ref(fold));
            piece.split(ranges, slice::from_ref(fold)).rev().for_each(|piece| pending.push(piece));
            return Step::Split;
        }
        let fits = piece.len <= FINISH_BYTES / (self.size + kernel::BYTES_EACH);
        let Some(finisher) = self.finisher.filter(|_| fits) else {
            space.make_way();
            return Step::HandOver;
        };
        let Space { kernel, arena, .. } = space;
        // One block serves all, as allocators are quick to give several back to the system. One
        // more element leaves room to align the copy.
        let arena = arena.with_room(kernel::room(piece.len) + (piece.len + 1) * self.size);
        match finisher {
            Finisher::Order(sort) => {
                sort(kernel, keys, arena).map_or(Step::HandOver, |order| Step::Gather(order, arena))
            }
            Finisher::Words(sort) => Step::Overwrite(sort(kernel, keys, arena)),
        }
    }
}
