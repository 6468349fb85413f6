//! The method that computes each key at most once, in the order of the elements.
//!
//! Keys are computed a block at a time and folded like any slice. Only a key that opens a node is
//! kept, so the keys stay in step with the nodes: node `i` has key `i`.

use alloc::vec::Vec;

use bumpalo::{Bump, collections::Vec as ArenaVec};

use super::spill::{Spill, index_in};
use super::workspace::{Workspace, merge};
use super::{Ends, Method};
use crate::backend::auto::{self, Goal, Route};
use crate::backend::sealed::Strategy;
use crate::fold::{Fold, budget::Budget};
use crate::order::Natural;
use crate::tuning::or_tiny;
use crate::write_back::{Plan, permute};

/// Keys computed at a time. Few, so that those which own memory reuse what the last block freed.
const BLOCK_KEYS: usize = or_tiny(64, 32);

/// Elements in the order of a key that is costly to compute.
#[derive(Debug)]
pub struct Cached<F, K> {
    key: F,
    /// The keys that were computed before a hand-over, if any were.
    spill: Option<Spill<K>>,
}

impl<F, K> Cached<F, K> {
    #[inline(always)]
    pub fn new(key: F) -> Self {
        Self { key, spill: None }
    }
}

impl<T, K: Ord, F: FnMut(&T) -> K> Method<T> for Cached<F, K> {
    type Key = K;

    #[inline(always)]
    fn is_declined(len: usize) -> bool {
        auto::declines_cached(len)
    }

    fn plan<'w, B: Strategy<K>>(
        &mut self,
        v: &[T],
        space: &'w mut Workspace,
        _: Goal,
        ends: Option<&mut Ends>,
    ) -> Option<Plan<'w>> {
        let Workspace { arena, fold, digests, .. } = space;
        let mut keys = ArenaVec::new_in(arena);
        let route = if B::ROUTED {
            probe(v, &mut self.key, &mut keys, digests, arena)
        } else {
            Route::Fold(Budget::UNLIMITED)
        };
        let Route::Fold(budget) = route else {
            self.spill = Some(Spill::unfolded(keys));
            return None;
        };
        if !fold_keys::<B, T, K>(fold, v, &mut self.key, &mut keys, budget) {
            self.spill = Some(Spill::folded(fold, keys, 0));
            return None;
        }
        Some(merge(fold, arena, B::MERGE, &mut |a, b| keys[a].cmp(&keys[b]), ends))
    }

    #[inline(always)]
    fn hand_over(mut self, v: &mut [T]) {
        match self.spill.take().map(Spill::into_unfolded) {
            None => v.sort_by_cached_key(self.key),
            Some(Ok(keys)) => replay(v, self.key, keys),
            Some(Err(spill)) => {
                let mut sources = Self { spill: Some(spill), ..self }.hand_over_argsort(v, None);
                permute(v, &mut sources);
            }
        }
    }

    fn hand_over_argsort(self, v: &[T], ends: Option<&mut Ends>) -> Vec<usize> {
        let mut spill = self.spill.unwrap_or_else(|| Spill::unfolded([]));
        spill.complete(v, self.key, 0);
        spill.keyed.sort_unstable();
        spill.into_sources(ends)
    }

    fn hand_over_group(self, v: &mut [T], ends: &mut Ends) {
        let mut sources = self.hand_over_argsort(v, Some(ends));
        permute(v, &mut sources);
    }
}

/// Hands over to the standard sort without computing the first `keys` again.
#[inline(never)]
fn replay<T, K: Ord>(v: &mut [T], mut key: impl FnMut(&T) -> K, mut keys: Vec<Option<K>>) {
    let index_of = index_in(v);
    v.sort_by_cached_key(|element| {
        keys.get_mut(index_of(element)).and_then(Option::take).unwrap_or_else(|| key(element))
    });
}

/// Computes keys for the front of `v` into `keys` until `Auto` can choose a route.
pub fn probe<T, K: Ord>(
    v: &[T],
    key: &mut impl FnMut(&T) -> K,
    keys: &mut ArenaVec<'_, K>,
    digests: &mut Vec<u64>,
    arena: &Bump,
) -> Route {
    if auto::declines_cached(v.len()) {
        return Route::HandOver;
    }
    loop {
        keys.extend(v[keys.len()..BLOCK_KEYS.max(2 * keys.len())].iter().map(&mut *key));
        if let Some(route) = auto::route_cached(v.len(), keys, digests, arena) {
            return route;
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
    let mut rest = &v[keys.len()..];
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
    fold.close(B::close);
    rest.is_empty()
}
