//! The method that computes each key at most once, in the order of the elements.
//!
//! Keys are computed a block at a time and folded like any slice. Only a key that opens a node is
//! kept, so the keys stay in step with the nodes: node `i` has key `i`.

use alloc::vec::Vec;

use bumpalo::{Bump, collections::Vec as ArenaVec};

use super::direct::is_three_way;
use super::spill::{Spill, release, sort_keys};
use super::workspace::{Space, Workspace};
use super::{Method, Sink, last_drop};
use crate::backend::route::{self, Call, MIN_SEARCHED, MIN_TEXT};
use crate::backend::{Auto, sealed::Strategy};
use crate::fold::{Fold, budget::Budget};
use crate::lean::At;
use crate::look::{Itself, Look};
use crate::order::{Keyed, Natural, Order};
use crate::tuning::or_tiny;
use crate::write_back::{LARGE_ELEMENT, Sources};

/// Keys computed at a time. Few, so that those which own memory reuse what the last block freed.
const BLOCK_KEYS: usize = or_tiny(64, 32);

/// Elements in the order of a key that is costly to compute.
#[derive(Debug)]
pub struct Cached<F>(pub F);

impl<T, K: Ord, F: FnMut(&T) -> K> Method<T> for Cached<F> {
    type Key = K;

    #[inline(always)]
    fn sort_tiny(&mut self, v: &mut [T]) -> bool {
        if const { size_of::<T>() == 0 || size_of::<T>() > LARGE_ELEMENT } {
            return false;
        }
        let is_tiny = v.len() < MIN_TEXT
            || v.len() < MIN_SEARCHED.min(2 * Call::of::<Auto, K, Natural>().min_len())
            // Beyond what a spill can number, the standard sort is also the leanest.
            || !is_numbered(v);
        if is_tiny {
            v.sort_by_cached_key(&mut self.0);
        }
        is_tiny
    }

    fn sort<B: Strategy<K>>(&mut self, v: &mut [T], space: &mut Workspace, sink: &mut impl Sink) {
        let (entries, space) = space.parts();
        let arena = entries.with_room(0);
        match plan::<B, T, K>(v, &mut self.0, arena, space, sink) {
            None if space.is_in_place() => {}
            None => space.write_back(v),
            Some((mut keyed, next)) => {
                Spill::new(&mut keyed, &next, v.len(), sink.ends()).write_back(v, &mut space.arena);
                release(keyed, v.len(), &mut space.arena);
            }
        }
    }

    fn argsort<B: Strategy<K>>(&mut self, v: &[T], space: &mut Workspace) -> Vec<usize> {
        let (entries, space) = space.parts();
        let arena = entries.with_room(0);
        let Some((mut keyed, next)) = plan::<B, T, K>(v, &mut self.0, arena, space, &mut ()) else {
            return space.sources(v.len());
        };
        let spill = Spill::new(&mut keyed, &next, v.len(), None);
        let sources = (0..v.len()).map(|place| spill.get(place)).collect();
        last_drop(keyed, sources)
    }
}

/// Whether every index fits a [`Keyed`], with one left over to end a chain.
pub fn is_numbered<T>(v: &[T]) -> bool {
    v.len() <= u32::MAX as usize
}

/// Gives the nodes of a fold their places. If keys are too many for that, returns them sorted, with
/// the chains of the elements that were folded.
fn plan<'a, B: Strategy<K>, T, K: Ord>(
    v: &[T],
    key: &mut impl FnMut(&T) -> K,
    arena: &'a Bump,
    space: &mut Space,
    sink: &mut impl Sink,
) -> Option<(ArenaVec<'a, Keyed<K>>, Vec<u32>)> {
    let mut keys = ArenaVec::new_in(arena);
    let budget = if B::ROUTED && is_numbered(v) {
        probe::<B, T, K>(v, key, &mut keys, space)
    } else {
        Some(Budget::UNLIMITED)
    };
    let (mut next, mut heads, mut known) = (Vec::new(), Vec::new(), keys.len());
    if let Some(budget) = budget {
        if fold_keys::<B, T, K>(&mut space.fold, v, key, &mut keys, budget) {
            let is_three_way = is_three_way::<B, K, Natural>();
            space.merge(
                B::MERGE,
                &mut |a: usize, b: usize| Natural.compare(&keys[a], &keys[b], is_three_way),
                sink,
            );
            return None;
        }
        heads = space.fold.chains(0, &mut next);
        known = next.len();
    }
    let mut keyed = ArenaVec::with_capacity_in(keys.len() + v.len() - known, arena);
    // Without a fold, each key stands for the element at its own index.
    keyed.extend(keys.drain(..).zip(heads.into_iter().chain(0..)));
    keyed.extend(v[At(known..)].iter().map(key).zip(known as u32..v.len() as u32));
    sort_keys(&mut keyed, space);
    Some((keyed, next))
}

/// Computes keys for the front of `v` into `keys`, until it is clear whether to fold.
pub fn probe<B: Strategy<K>, T, K: Ord>(
    v: &[T],
    key: &mut impl FnMut(&T) -> K,
    keys: &mut ArenaVec<'_, K>,
    space: &mut Space,
) -> Option<Budget> {
    if v.len() < MIN_SEARCHED {
        return None;
    }
    let call = Call::of::<B, K, Natural>();
    loop {
        keys.extend(v[At(keys.len()..BLOCK_KEYS.max(2 * keys.len()))].iter().map(&mut *key));
        let order = &mut Natural;
        let look = &mut Look::new(keys, Itself, order);
        look.hash = B::HASH.filter(|_| call.is_hashed);
        let Space { digests, arena, .. } = space;
        if let Some(verdict) = route::choose_cached(call, look, v.len(), digests, arena) {
            return verdict;
        }
    }
}

/// Folds `v`, given the `keys` of some of its first elements, and leaves a key for each node.
///
/// Returns `false` if `budget` stopped it part of the way through.
pub fn fold_keys<B: Strategy<K>, T, K: Ord>(
    fold: &mut Fold,
    v: &[T],
    key: &mut impl FnMut(&T) -> K,
    keys: &mut ArenaVec<'_, K>,
    mut budget: Budget,
) -> bool {
    fold.reset(v.len());
    fold.tables.has_hints = budget.has_hints;
    let mut rest = &v[At(keys.len()..)];
    while fold.labels.len() < v.len() && budget.allows(&fold.nodes.counts) {
        let kept = fold.nodes.len();
        let block;
        (block, rest) = rest.split_at(BLOCK_KEYS.min(rest.len()));
        keys.extend(block.iter().map(&mut *key));
        fold.extend::<B, K, Natural>(keys, kept..keys.len(), &mut Natural);

        // New nodes were opened in the order of their keys, so no swap displaces one still wanted.
        for (node, first) in fold.nodes.firsts.iter_mut().enumerate().skip(kept) {
            keys.swap(node, core::mem::replace(first, node));
        }
        if fold.nodes.len() > kept {
            fold.tables.directory.refresh(&mut fold.nodes);
        }
        keys.truncate(fold.nodes.len());
    }
    fold.close(B::close::<K, Natural>);
    rest.is_empty()
}
