//! The parallel sort that computes each key at most once.

use alloc::vec::Vec;
use core::{iter, mem};
use std::sync::{Mutex, PoisonError};

use bumpalo::{Bump, collections::Vec as ArenaVec};
use rayon::slice::ParallelSliceMut;

use super::{Part, Parts, map, merge, split, stays_on_one_thread};
use crate::backend::{Auto, auto::Route};
use crate::fold::budget::Budget;
use crate::list::Merge;
use crate::pipeline::cached::{Cached, fold_keys, probe};
use crate::pipeline::sort_once;
use crate::pipeline::spill::{Spill, index_in};
use crate::write_back::permute;

pub fn sort_cached<T: Send, K: Ord + Send>(v: &mut [T], key: impl Fn(&T) -> K + Sync) {
    if stays_on_one_thread(v) {
        return sort_once(v, Cached::new(key));
    }
    let arena = Bump::new();
    let mut probed = ArenaVec::new_in(&arena);
    let route = probe(v, &mut &key, &mut probed, &mut Vec::new(), &arena);
    let probed = probed.into_iter().collect();
    match route {
        Route::Fold(budget) => fold_and_move(v, &key, probed, budget, &arena),
        Route::HandOver => replay(v, &key, probed),
    }
}

/// Sorts, given the `probed` keys of the first elements.
fn fold_and_move<T: Send, K: Ord + Send>(
    v: &mut [T],
    key: &(impl Fn(&T) -> K + Sync),
    probed: Vec<K>,
    budget: Budget,
    arena: &Bump,
) {
    let Parts { len, mut folds, mut arenas } =
        Parts::new(v.len(), budget.expected_keys().max(probed.len()));
    let mut keys: Vec<Vec<K>> =
        iter::once(probed).chain(iter::repeat_with(Vec::new)).take(folds.len()).collect();
    let parts = split(v, len, &mut folds, &mut arenas).zip(&mut keys);
    let lists = map(parts, |(Part { v, fold, arena, .. }, keys)| {
        let mut kept = ArenaVec::from_iter_in(mem::take(keys), arena);
        let finished = fold_keys::<Auto, T, K>(fold, v, &mut &key, &mut kept, budget);
        keys.extend(kept);
        finished.then(|| fold.sorted_list(arena, Merge::Hop, &mut |a, b| keys[a].cmp(&keys[b])))
    });

    if let Some(lists) = lists.into_iter().collect::<Option<Vec<_>>>() {
        let mut all = Vec::new();
        let offsets = keys.iter_mut().map(|keys| {
            let offset = all.len();
            all.append(keys);
            offset
        });
        let lists: Vec<_> = lists.into_iter().zip(offsets).collect();
        let plan = merge(&folds, &lists, arena, &mut |a, b| all[a].cmp(&all[b]));
        return plan.par_write_back(v);
    }

    // Some part gave up, so the keys of all go to rayon's sort.
    let parts = split(v, len, &mut folds, &mut arenas).zip(keys);
    let spills = map(parts, |(Part { v, offset, fold, .. }, keys)| {
        let mut spill = Spill::folded(fold, keys, offset);
        spill.complete(v, key, offset);
        spill
    });
    if let Some(mut spill) = spills.into_iter().reduce(Spill::append) {
        spill.keyed.par_sort_unstable();
        permute(v, &mut spill.into_sources(None));
    }
}

/// Hands over to rayon without computing the `probed` keys of the first elements again.
fn replay<T: Send, K: Ord + Send>(v: &mut [T], key: &(impl Fn(&T) -> K + Sync), probed: Vec<K>) {
    let probed: Vec<Mutex<Option<K>>> =
        probed.into_iter().map(|key| Mutex::new(Some(key))).collect();
    let index_of = index_in(v);
    v.par_sort_by_cached_key(|element| {
        let slot = probed.get(index_of(element));
        slot.and_then(|slot| slot.lock().unwrap_or_else(PoisonError::into_inner).take())
            .unwrap_or_else(|| key(element))
    });
}
