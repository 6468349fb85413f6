//! Sorts a slice with many keys: splits it into ranges, and finishes each while it is in the cache.
//!
//! User code and moves alternate here, and between any two steps the slice is whole.

use core::mem::needs_drop;

use super::ends::{Sink, push_groups, push_keys, push_lens};
use super::piece::{Finisher, Merges, Piece, Step, Steps, warm};
use super::workspace::Space;
use crate::arch::ReadAhead;
use crate::backend::route::{Finish, has_repeats};
use crate::fold::ranges::Ranges;
use crate::kernel::Kernel;
use crate::key::Number;
use crate::lean::{At, split};
use crate::look::{Lens, Look, Via};
use crate::order::Order;
use crate::write_back::gather;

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
        Finish::Ranges { flip, repeats, least_ranges } => {
            space.pending.clear();
            space.kernel.repeats = repeats.into();
            sort_piece(v, via, order, (Piece::whole(v.len(), least_ranges), flip), space, sink);
        }
        Finish::HandOver => hand_over_long(v, via, order, sink),
    }
}

/// Sorts the entries in each gap of the fold that has placed them.
#[inline(always)]
pub fn finish_gaps<E, V: Via<E>, O: Order<V::Element>>(
    v: &mut [E],
    via: V,
    order: &mut O,
    space: &mut Space,
    sink: &mut impl Sink,
) {
    if let Some(first) = space.gaps() {
        sort_piece(v, via, order, (first, None), space, sink);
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
    via.std_sort(v, order);
    if let Some(ends) = sink.ends() {
        let ahead = ReadAhead::within(v);
        push_groups(ends, v.len(), |a, b| {
            ahead.of(&v[b]);
            order.is_less(via.get(&v[a]), via.get(&v[b]))
        });
    }
}

/// The same out of line. The standard sort's entry is inlined wherever it is called.
#[inline(never)]
pub fn hand_over_long<E, V: Via<E>>(
    v: &mut [E],
    via: V,
    order: &mut impl Order<V::Element>,
    sink: &mut impl Sink,
) {
    hand_over(v, via, order, sink);
}

/// Sorts the `piece` at the front of `v`: by words inverted by `flip`, or without one by splitters.
#[inline(never)]
pub fn sort_piece<E, V: Via<E>, O: Order<V::Element>>(
    mut v: &mut [E],
    via: V,
    order: &mut O,
    (mut piece, flip): (Piece, Option<u64>),
    space: &mut Space,
    sink: &mut impl Sink,
) {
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
    let is_cold = sight.is_guess && flip.is_none() && needs_drop::<V::Element>();
    let warm = is_cold.then_some(warm as _);
    let merges =
        Look::<E, V, O>::merges(sight).then_some(&Merges { sort: Kernel::by_merges, has_repeats });
    let steps =
        Steps { merges, choose: Ranges::chooser(sight), finisher, size: size_of::<E>(), warm };
    loop {
        let (entries, later) = split(v, piece.len);
        let mut look = Look::new(entries, via, order);
        look.flip = flip.unwrap_or(0);
        let mut done = piece.len;
        match steps.take(piece, look.keys(), space) {
            Step::Split => {
                let (plan, arena) = space.plan();
                plan.write_back_ranges(entries, arena);
                done = 0;
            }
            Step::Settled => sink.ends().into_iter().for_each(|ends| push_lens(ends, [done])),
            Step::Gather(sources, arena) => {
                if let Some(ends) = sink.ends() {
                    push_keys(ends, look.keys(), sources);
                }
                gather(entries, later, sources, arena);
            }
            Step::Overwrite(words) => {
                if let Some(integer) = integer {
                    entries
                        .iter_mut()
                        .zip(words)
                        .for_each(|(entry, &word)| *entry = integer.key(word));
                }
            }
            Step::HandOver => hand_over_long(entries, via, order, sink),
        }
        let Some(next) = space.pending.pop() else { return };
        (v, piece) = (&mut v[At(done..)], next);
    }
}
