//! Fold, merge, write back: the one pipeline behind every method and backend.
//!
//! The first two steps run the user's code and move nothing. The third moves elements and runs none
//! of it. Where a node stands for a range of keys, each range is then finished in the same way.

mod cached;
mod direct;
mod ends;
mod indices;
mod numbers;
#[cfg(feature = "rayon")]
pub mod parallel;
mod piece;
mod plan;
mod ranges;
mod repair;
mod runs;
mod short;
mod spill;
mod trust;
mod workspace;

use alloc::vec::Vec;

use crate::arch::PREFETCH_PAYS;
use crate::backend::{Auto, sealed::Strategy};
use crate::lean::ensure;
use crate::look::{AHEAD, COLD_LEN, in_turn};
use crate::order::Order;
pub use cached::Cached;
pub use direct::Direct;
pub use ends::Ends;
use ends::Sink;
use indices::INSERTED_LEN;
pub use workspace::Workspace;

/// Room is made at once for up to so many groups, as growing would be a third of a short call.
const FIRST_ENDS: usize = 32;

/// A short group has too few texts to ask for them while it is sorted, so they are asked for so many groups
/// early.
const GROUPS_AHEAD: usize = 32;

/// One of the five ways in which a user can give an order. Each is for two elements or more.
pub trait Method<T>: Sized {
    type Key: ?Sized;

    /// Sorts elements that have a size, and gives their groups to `sink`.
    fn sort<B: Strategy<Self::Key>>(
        &mut self,
        v: &mut [T],
        space: &mut Workspace,
        sink: &mut impl Sink,
    );

    fn argsort<B: Strategy<Self::Key>>(&mut self, v: &[T], space: &mut Workspace) -> Vec<usize>;

    /// Whether `v` is too short for anything but the standard library.
    fn is_tiny(v: &[T]) -> bool;

    /// Sorts such a slice.
    fn sort_tiny(&mut self, v: &mut [T]);

    /// Asks the CPU for the text of the keys in `v`, if they have any and are cheap to get.
    #[inline(always)]
    fn prefetch(&mut self, _: &[T]) {}
}

/// Sorts with `Auto`. Inlined, so that a tiny slice costs one test more than the standard sort.
#[inline(always)]
pub fn sort_once<T, M: Method<T>>(v: &mut [T], mut method: M) {
    #[inline(never)]
    fn sort_long<T, M: Method<T>>(v: &mut [T], method: M) {
        // Knowing this, the optimiser leaves out a second copy of the standard insertion sort.
        ensure(!M::is_tiny(v), "a tiny slice was let through");
        sort::<Auto, T, M>(v, method, &mut Workspace::default());
    }

    if M::is_tiny(v) { method.sort_tiny(v) } else { sort_long(v, method) }
}

/// One of many sorts in a `space`. A slice that would only be inserted is spared the set-up for a repair.
#[inline(always)]
pub fn sort_again<B: Strategy<O::Key>, T, O: Order<T>>(
    v: &mut [T],
    mut method: Direct<O>,
    space: &mut Workspace,
) {
    if B::ROUTED && v.len() <= INSERTED_LEN && Direct::<O>::is_tiny(v) {
        method.sort_tiny(v);
    } else {
        space.reuse(|space| sort::<B, T, _>(v, method, space));
    }
}

#[inline(always)]
pub fn sort<B: Strategy<M::Key>, T, M: Method<T>>(
    v: &mut [T],
    mut method: M,
    space: &mut Workspace,
) {
    if size_of::<T>() > 0 && v.len() > 1 {
        method.sort::<B>(v, space, &mut ());
    }
}

/// Sorts each of the groups that end at `coarse`, and returns the ends of the finer groups.
#[inline]
pub fn group<B: Strategy<M::Key>, T, M: Method<T>>(
    v: &mut [T],
    coarse: &[usize],
    mut method: M,
    space: &mut Workspace,
) -> Ends {
    let (mut ends, mut start) = (Ends::with_capacity(coarse.len().max(v.len().min(FIRST_ENDS))), 0);
    let later = coarse.get(GROUPS_AHEAD..).filter(|_| PREFETCH_PAYS && v.len() >= COLD_LEN);
    let mut later = later.unwrap_or_default().windows(2);
    for &end in coarse {
        if let Some(&[start, end]) = later.next()
            && end - start > 1
        {
            method.prefetch(v.get(start..end.min(start + AHEAD)).unwrap_or_default());
        }
        if size_of::<T>() > 0 && end - start > 1 {
            method.sort::<B>(&mut v[start..end], space, &mut ends);
        } else if end > start {
            ends.push(end);
        }
        start = end;
    }
    last_drop(method, ends)
}

/// The indices of `v` in stable order.
#[inline]
pub fn argsort<B: Strategy<M::Key>, T, M: Method<T>>(
    v: &[T],
    mut method: M,
    space: &mut Workspace,
) -> Vec<usize> {
    let sources = if v.len() < 2 { in_turn(v.len()) } else { method.argsort::<B>(v, space) };
    last_drop(method, sources)
}

/// Drops the user's closure or keys before returning `result`. Left to the end of the caller, a
/// panic in that drop would leak the value being returned.
#[inline]
fn last_drop<U, R>(users: U, result: R) -> R {
    drop(users);
    result
}
