//! Sorts a slice with many keys: splits it into ranges, and finishes each while it is in the cache.
//!
//! User code and moves alternate here, and between any two steps the slice is whole.

use alloc::vec::Vec;
use core::mem::needs_drop;

use super::ends::{Sink, push_groups, push_keys, push_len};
use super::piece::{Finisher, IndexSort, Piece, Step, Steps, warm};
use super::trust::{is_stable, is_trusted, mend};
use super::workspace::Space;
use crate::arch::ReadAhead;
use crate::backend::indexed::{is_unsuited, max_repeats};
use crate::backend::route::Finish;
use crate::fold::ranges::Splitter;
use crate::kernel::{Kernel, index_sort_room};
use crate::key::Number;
use crate::lean::{At, fail, split};
use crate::look::{Indices, Itself, Lens, Look, Shows, Sight, Via};
use crate::order::Order;
use crate::write_back::rearrange;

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
    match begin(v.len(), route, space) {
        Some(whole) => _ = sort_piece(v, via, order, whole, space, sink),
        None => hand_over(v, via, order, sink),
    }
}

/// The same for an argsort, unless all is to be handed over. The first step reads the elements in turn,
/// and writes each index straight to its range.
#[inline(always)]
pub fn sources_by_ranges<T, O: Order<T>>(
    v: &[T],
    order: &mut O,
    route: Finish,
    space: &mut Space,
) -> Option<Vec<usize>> {
    let (whole, flip) = begin(v.len(), route, space)?;
    let mut look = Look::new(v, Itself, order);
    look.flip = flip.unwrap_or(0);
    let is_trusted = is_trusted::<T, O>();
    let steps =
        Steps { size: size_of::<usize>(), ..steps::<T, Itself, O>(flip, false, is_trusted) };
    // With no copy to make, the index sort can take far more than a piece.
    let step = match steps.index_sort.filter(|_| !whole.must_split()) {
        Some(by) => {
            let arena = space.arena.with_room(index_sort_room(v.len()));
            Step::Gather((by.sort)(&mut space.kernel, look.keys(), arena)?, arena)
        }
        None => steps.take(whole, look.keys(), space),
    };
    let via = Indices::<T, false>(v);
    let (mut sources, is_right) = match step {
        Step::Split => {
            let (mut sources, first) = (space.sources(v.len()), space.pending.pop()?);
            let is_right = sort_piece(&mut sources, via, order, (first, flip), space, &mut ());
            (sources, is_right)
        }
        Step::Gather(sorted, _) => {
            let sources = sorted.to_vec();
            let is_right = !is_trusted || is_stable(&sources, via, order);
            (sources, is_right)
        }
        _ => return None,
    };
    if is_trusted && !is_right {
        space.make_way(false);
        mend(v, &mut sources, order);
    }
    Some(sources)
}

/// The first piece of a `route` by ranges, and its flip.
#[inline(always)]
fn begin(len: usize, route: Finish, space: &mut Space) -> Option<(Piece, Option<u64>)> {
    let Finish::Ranges { flip, repeats, least_ranges } = route else { return None };
    space.pending.clear();
    space.kernel.repeats = repeats.into();
    Some((Piece::whole(len, least_ranges), flip))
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

/// Sorts a non-empty `v` with the standard library. Its entry would be inlined wherever it is called.
#[inline(never)]
pub fn hand_over<E, V: Via<E>>(
    v: &mut [E],
    via: V,
    order: &mut impl Order<V::Element>,
    sink: &mut impl Sink,
) {
    via.std_sort(v, order);
    find_groups(v, via, order, sink);
}

/// Gives `sink` the groups of a sorted, non-empty `v`.
#[inline(always)]
pub fn find_groups<E, V: Via<E>>(
    v: &[E],
    via: V,
    order: &mut impl Order<V::Element>,
    sink: &mut impl Sink,
) {
    if let Some(ends) = sink.ends() {
        let ahead = ReadAhead::within(v);
        push_groups(ends, v.len(), |a, b| {
            ahead.of(&v[At(b)]);
            order.is_less(via.get(&v[At(a)]), via.get(&v[At(b)]))
        });
    }
}

/// Sorts the `piece` at the front of `v`: by words inverted by `flip`, or without one by splitters.
///
/// Returns `false` if it trusted a wrong guess, which only an argsort does.
#[inline(never)]
pub fn sort_piece<E, V: Via<E>, O: Order<V::Element>>(
    mut v: &mut [E],
    via: V,
    order: &mut O,
    (mut piece, flip): (Piece, Option<u64>),
    space: &mut Space,
    sink: &mut impl Sink,
) -> bool {
    // Integers in their own order are made again from their sorted words.
    let integer = match const { V::IS_ITSELF && O::ELEMENT_IS_KEY && size_of::<E>() <= 8 } {
        true if sink.ends().is_none() => Number::<E>::integer(),
        _ => None,
    };
    let is_trusted = V::IS_ARGSORT && is_trusted::<V::Element, O>();
    let steps = steps::<E, V, O>(flip, integer.is_some(), is_trusted);
    // A dominant word leaves a handful of ranges. These calls have the loop for those already, for their folds.
    let sight = Lens::<V::Element, O>::new().sight();
    let has_words = matches!(sight.shows, Shows::Words) && !sight.is_guess;
    let may_be_few = V::IS_ITSELF && O::MERGES_RUNS && has_words && integer.is_none();
    // Gaps are finished without a guess.
    let is_checked = is_trusted && !space.fold.has_gaps;
    // The check of a trusted guess also needs the entry before a piece, which `v` then keeps.
    let (mut start, mut is_right) = (0_usize, true);
    loop {
        let (entries, later) = split(&mut v[At(start..)], piece.len);
        let mut look = Look::new(entries, via, order);
        look.flip = flip.unwrap_or(0);
        let mut done = piece.len;
        match steps.take(piece, look.keys(), space) {
            Step::Split => {
                let (plan, arena) = space.plan();
                match V::indices(entries).filter(|_| usize::BITS >= 2 * u32::BITS) {
                    Some(indices) => plan.write_back_indices(indices, arena),
                    None => plan.write_back_ranges(entries, arena, may_be_few),
                }
                done = 0;
            }
            Step::Settled => sink.ends().into_iter().for_each(|ends| push_len(ends, done)),
            // Integers never get one, and so need no code for it.
            Step::Gather(..) if integer.is_some() => fail("integers were given an order"),
            Step::Gather(sources, arena) => {
                if let Some(ends) = sink.ends() {
                    push_keys(ends, look.keys(), &sources, sight);
                }
                rearrange(entries, later, sources, arena);
            }
            Step::Overwrite(words) => {
                if let Some(integer) = integer {
                    overwrite(entries, words, integer);
                }
            }
            Step::HandOver => hand_over(entries, via, order, sink),
        }
        let end = start + done;
        if is_checked {
            is_right = is_right && is_stable(&v[At(..end)], via, order);
            start = end.min(1);
        }
        let Some(next) = space.pending.pop() else { return is_right };
        (v, piece) = (&mut v[At(end - start..)], next);
    }
}

/// Out of line, the optimiser knows that the two slices are apart, and writes only one loop.
#[inline(never)]
fn overwrite<T>(v: &mut [T], words: &[u64], integer: Number<T>) {
    v.iter_mut().zip(words).for_each(|(entry, &word)| *entry = integer.key(word));
}

/// The steps for such entries, given the `flip` of their words, and whether they can be made again from those.
/// A guess that `is_trusted` takes the steps of a certain view.
#[inline(always)]
fn steps<E, V: Via<E>, O: Order<V::Element>>(
    flip: Option<u64>,
    are_words: bool,
    is_trusted: bool,
) -> Steps {
    let sight = Lens::<V::Element, O>::new().sight();
    let sight = Sight { is_guess: sight.is_guess && !is_trusted, ..sight };
    let finisher = match are_words {
        true => Some(Finisher::Words(Kernel::sorted_words)),
        false => Kernel::sorter(sight).filter(|_| flip.is_some()).map(Finisher::Order),
    };
    let index_sort =
        &const { IndexSort { sort: Kernel::by_order, is_unsuited, repeats: max_repeats::<E>() } };
    let index_sort = Look::<E, V, O>::sorts_indices(sight).then_some(index_sort);
    // A plain element may hold a reference, and the index sort's searches would wait for each.
    let may_point = needs_drop::<V::Element>() || index_sort.is_some();
    let warm = (sight.is_guess && flip.is_none() && may_point).then_some(warm as _);
    let splitter = if index_sort.is_some() { Splitter::ABREAST } else { Splitter::of(sight) };
    Steps { index_sort, splitter, finisher, size: size_of::<E>(), warm }
}
