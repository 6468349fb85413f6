//! The method that computes each key at most once, in the order of the elements.
//!
//! Keys are computed a block at a time and folded like any slice. Only a key that opens a node is
//! kept, so the keys stay in step with the nodes: node `i` has key `i`.

use alloc::{vec, vec::Vec};
use core::{mem::replace, ops::Range};

use bumpalo::collections::Vec as ArenaVec;

use super::spill::{Spill, gather_room, release, sort_keys};
use super::workspace::{Space, Workspace};
use super::{Method, Sink, last_drop};
use crate::arena::{append, room_for};
use crate::backend::route::{self, Call, MIN_SEARCHED, MIN_TEXT};
use crate::backend::{Auto, sealed::Strategy};
use crate::fold::{Fold, budget::Budget};
use crate::lean::{At, split};
use crate::look::{Itself, Lens, Look, WIDE};
use crate::order::{ByCache, Index, Keyed, Natural, Order};
use crate::tuning::or_tiny;
use crate::write_back::{LARGE_ELEMENT, Sources, max_nodes};

/// Keys computed at a time. Few, so that those which own memory reuse what the last block freed.
const BLOCK_KEYS: usize = or_tiny(64, 32);

/// Elements in the order of a key that is costly to compute.
#[derive(Debug)]
pub struct Cached<F>(pub F);

impl<T, K: Ord, F: FnMut(&T) -> K> Method<T> for Cached<F> {
    type Key = K;

    #[inline(always)]
    fn is_tiny(v: &[T]) -> bool {
        (1..=LARGE_ELEMENT).contains(&size_of::<T>())
            && (v.len() < MIN_TEXT
                || v.len() < MIN_SEARCHED.min(2 * Call::of::<Auto, Keyed<K>, ByCache>().min_len())
                // Beyond what a spill can number, the standard sort is also the leanest.
                || !is_numbered(v))
    }

    #[inline(always)]
    fn sort_tiny(&mut self, v: &mut [T]) {
        if const { size_of::<T>() <= LARGE_ELEMENT } {
            v.sort_by_cached_key(&mut self.0);
        }
    }

    #[inline(always)]
    fn sort<B: Strategy<K>>(&mut self, v: &mut [T], space: &mut Workspace, sink: &mut impl Sink) {
        if const { is_narrow::<K>() } {
            sort::<B, T, K, u32>(v, &mut self.0, space, sink);
        } else {
            sort::<B, T, K, usize>(v, &mut self.0, space, sink);
        }
    }

    #[inline(always)]
    fn argsort<B: Strategy<K>>(&mut self, v: &[T], space: &mut Workspace) -> Vec<usize> {
        if const { is_narrow::<K>() } {
            argsort::<B, T, K, u32>(v, &mut self.0, space)
        } else {
            argsort::<B, T, K, usize>(v, &mut self.0, space)
        }
    }
}

/// Whether a `u32` index saves room beside a `K`. The standard cached sort makes the same choice, so
/// a hand-over shares its code.
const fn is_narrow<K>() -> bool {
    size_of::<Keyed<K, u32>>() < size_of::<Keyed<K, usize>>()
}

fn sort<B: Strategy<K>, T, K: Ord, I: Index>(
    v: &mut [T],
    key: &mut impl FnMut(&T) -> K,
    space: &mut Workspace,
    sink: &mut impl Sink,
) {
    if let Some(ends) = sink.ends().filter(|_| is_short::<B, T, K>(v)) {
        let room = room_for(v.len(), size_of::<Keyed<K, I>>()) + gather_room::<T>(v.len());
        let mut keyed = sort_short::<T, K, I>(v, key, room, space);
        let arena = keyed.bump();
        return Spill::new(&mut keyed, &[], &mut [], Some(ends)).write_back_short(v, arena);
    }
    let (entries, space) = space.parts();
    let mut keyed = ArenaVec::new_in(entries.with_room(0));
    let most = match size_of::<T>() {
        size @ ..=LARGE_ELEMENT => max_nodes(size, v.len().saturating_mul(size_of::<Keyed<K>>())),
        _ => usize::MAX,
    };
    if let Some(next) = plan::<B, T, K, I>(v, key, &mut keyed, most, space, sink) {
        let dropped = v.len() - keyed.len();
        Spill::new(&mut keyed, &next, &mut vec![0; dropped], sink.ends())
            .write_back(v, &mut space.arena);
        release(keyed, v.len(), &mut space.arena);
    } else if !space.is_in_place() {
        let (plan, arena) = space.plan();
        plan.write_back_labels(v, arena);
    }
}

fn argsort<B: Strategy<K>, T, K: Ord, I: Index>(
    v: &[T],
    key: &mut impl FnMut(&T) -> K,
    space: &mut Workspace,
) -> Vec<usize> {
    if is_short::<B, T, K>(v) {
        let keyed = sort_short::<T, K, I>(v, key, 0, space);
        let sources = keyed.iter().map(|(_, index)| index.get() as usize).collect();
        return last_drop(keyed, sources);
    }
    let (entries, space) = space.parts();
    let mut keyed = ArenaVec::new_in(entries.with_room(0));
    let sources = match plan::<B, T, K, I>(v, key, &mut keyed, usize::MAX, space, &mut ()) {
        Some(next) => {
            let front = &mut vec![0; v.len() - keyed.len()];
            let spill = Spill::new(&mut keyed, &next, front, None);
            (0..v.len()).map(|place| spill.get(place)).collect()
        }
        None => space.sources(v.len()),
    };
    last_drop(keyed, sources)
}

/// Whether groups or an argsort should set nothing up but the keys.
#[inline(always)]
fn is_short<B: Strategy<K>, T, K>(v: &[T]) -> bool {
    B::ROUTED && v.len() < 2 * MIN_TEXT
}

/// The keys of such a slice, sorted by the standard library. Their arena begins with so much `room`.
#[inline(always)]
fn sort_short<'a, T, K: Ord, I: Index>(
    v: &[T],
    key: &mut impl FnMut(&T) -> K,
    room: usize,
    space: &'a mut Workspace,
) -> ArenaVec<'a, Keyed<K, I>> {
    let mut keyed = ArenaVec::new_in(space.entries().with_room(room));
    compute(v, 0..v.len(), key, &mut keyed);
    ByCache.std_sort(&mut keyed);
    keyed
}

/// Whether every index fits a [`Keyed`], with one left over to end a chain.
pub fn is_numbered<T>(v: &[T]) -> bool {
    v.len() <= u32::MAX as usize
}

/// Gives the nodes of a fold their places. If keys are too many for that, or for `max_nodes`, leaves them
/// sorted in `keyed`, and returns the chains of the elements that were folded.
fn plan<B: Strategy<K>, T, K: Ord, I: Index>(
    v: &[T],
    key: &mut impl FnMut(&T) -> K,
    keyed: &mut ArenaVec<'_, Keyed<K, I>>,
    max_nodes: usize,
    space: &mut Space,
    sink: &mut impl Sink,
) -> Option<Vec<u32>> {
    let budget = if B::ROUTED && is_numbered(v) {
        probe::<B, T, K, I>(v, key, keyed, space).map(|budget| budget.within(max_nodes))
    } else {
        Some(Budget::UNLIMITED)
    };
    let (mut next, mut known) = (Vec::new(), keyed.len());
    if let Some(budget) = budget {
        if fold_keys::<B, T, K, I>(&mut space.fold, v, key, keyed, budget) {
            if B::IS_THREE_WAY {
                space.merge(B::MERGE, &mut |a: usize, b: usize| keyed[a].0.cmp(&keyed[b].0), sink);
            } else {
                space.merge(B::MERGE, Look::new(keyed, Itself, &mut ByCache).keys(), sink);
            }
            return None;
        }
        space.fold.chain(0, &mut next);
        known = next.len();
    }
    keyed.reserve_exact(v.len() - known);
    compute(v, known..v.len(), key, keyed);
    sort_keys(keyed, space);
    Some(next)
}

/// Appends the keys of `v[range]`, each with its index.
#[inline(never)]
fn compute<T, K, I: Index>(
    v: &[T],
    range: Range<usize>,
    key: &mut impl FnMut(&T) -> K,
    keyed: &mut ArenaVec<'_, Keyed<K, I>>,
) {
    let start = range.start;
    append(keyed, &v[At(range)], |at, element| (key(element), I::wrap(start + at)));
}

/// Computes keys for the front of `v` into `keyed`, until it is clear whether to fold.
pub fn probe<B: Strategy<K>, T, K: Ord, I: Index>(
    v: &[T],
    key: &mut impl FnMut(&T) -> K,
    keyed: &mut ArenaVec<'_, Keyed<K, I>>,
    space: &mut Space,
) -> Option<Budget> {
    if v.len() < MIN_SEARCHED {
        return None;
    }
    let (call, seen) = (Call::of::<B, K, Natural>(), &mut 0);
    loop {
        compute(v, keyed.len()..BLOCK_KEYS.max(2 * keyed.len()), key, keyed);
        let order = &mut ByCache;
        let look = &mut Look::new(keyed, Itself, order);
        look.hash = B::HASH.filter(|_| call.is_hashed);
        let Space { digests, arena, .. } = space;
        if let Some(verdict) =
            route::choose_cached(call, look.keys(), v.len(), seen, digests, arena)
        {
            return verdict;
        }
    }
}

/// Folds `v`, given the keys of some of its first elements, and leaves a key for each node.
///
/// Returns `false` if `budget` stopped it part of the way through.
pub fn fold_keys<B: Strategy<K>, T, K: Ord, I: Index>(
    fold: &mut Fold,
    v: &[T],
    key: &mut impl FnMut(&T) -> K,
    keyed: &mut ArenaVec<'_, Keyed<K, I>>,
    mut budget: Budget,
) -> bool {
    fold.reset(v.len());
    fold.tables.has_hints = budget.has_hints;
    let is_wide = B::ROUTED && Lens::<Keyed<K, I>, ByCache>::new().sight().shows == WIDE;
    let mut known = keyed.len();
    while fold.labels.len() < v.len()
        && budget.allows(&fold.nodes.counts, v.len() - fold.labels.len(), v.len())
    {
        let (kept, end) = (fold.nodes.len(), v.len().min(known + BLOCK_KEYS));
        compute(v, replace(&mut known, end)..end, key, keyed);
        // A hash of wide text takes longer than the standard sort's one pass over keys that are in order.
        let (old, new) = split(keyed, kept);
        let is_theirs = |node: usize| new.iter().all(|(key, _)| *key == old[At(node)].0);
        if !(is_wide && fold.repeat(new.len(), is_theirs)) {
            fold.extend::<B, _, ByCache>(keyed, kept..keyed.len(), &mut ByCache);
        }

        // New nodes were opened in the order of their keys, so no swap displaces one still wanted.
        for (node, first) in fold.nodes.firsts.iter_mut().enumerate().skip(kept) {
            keyed.swap(node, replace(first, node));
        }
        if fold.nodes.len() > kept {
            fold.tables.directory.refresh(&fold.nodes);
        }
        keyed.truncate(fold.nodes.len());
    }
    fold.close(B::close::<Keyed<K, I>, ByCache>);
    known == v.len()
}
