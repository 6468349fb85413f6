//! The pipeline on several threads.
//!
//! Each thread folds one part of the slice and sorts that part's list. The lists then merge in
//! O(k) steps each, however long the parts are, and the threads share the write-back. No element
//! is seen by two threads at once, so elements need only be `Send`.

use alloc::vec::Vec;
use core::mem;
use std::sync::{Mutex, PoisonError};

use bumpalo::{Bump, collections::Vec as ArenaVec};
use rayon::prelude::*;

use super::cached::{self, Cached};
use super::direct::{Direct, is_plain};
use super::{Workspace, sort_once};
use crate::backend::Auto;
use crate::backend::auto::{self, Route};
use crate::count;
use crate::fold::{Fold, budget::Budget};
use crate::list::{Compare, List, Merge};
use crate::order::Order;
use crate::write_back::{MAX_PAGE_LEN, Places, Plan};

/// The shortest part that is worth waking a thread for.
const MIN_PART_LEN: usize = 4 * MAX_PAGE_LEN;

pub fn sort<T: Send, O: Order<T> + Copy + Sync>(v: &mut [T], order: O) {
    if is_short(v) {
        return sort_once(v, Direct(order));
    }
    let mut space = Workspace::default();
    let verdict = auto::route(v, &mut { order }, &mut space.digests, &space.arena);
    let sorted = match verdict.route {
        Route::Fold(budget) if is_plain::<T, O>() => {
            count_and_fill(v, order, &space.digests, budget)
        }
        Route::Fold(budget) => fold_and_move(v, order, budget, &space.arena),
        Route::HandOver => false,
    };
    if sorted {
    } else if const { size_of::<T>() > super::HUGE_ELEMENT } {
        super::hand_over(v, Direct(order));
    } else {
        v.par_sort_by(|a, b| { order }.compare(a, b));
    }
}

pub fn sort_cached<T: Send, K: Ord + Send>(v: &mut [T], key: impl Fn(&T) -> K + Sync) {
    if is_short(v) {
        return sort_once(v, Cached::new(key));
    }
    let (mut digests, arena) = (Vec::new(), Bump::new());
    let mut probed = ArenaVec::new_in(&arena);
    let route = cached::probe(v, &mut &key, &mut probed, &mut digests, &arena);
    let probed: Vec<K> = probed.into_iter().collect();
    let Route::Fold(budget) = route else { return hand_over_cached(v, key, probed) };

    let mut parts = Parts::new(v.len(), budget.expected_keys().max(probed.len()));
    let mut keys: Vec<Vec<K>> = parts.folds.iter().map(|_| Vec::new()).collect();
    keys[0] = probed;
    let lists: Vec<List<'_>> =
        (v.par_chunks_mut(parts.len), &mut parts.folds, &mut parts.arenas, &mut keys)
            .into_par_iter()
            .map(|(part, fold, arena, keys)| {
                let mut kept = ArenaVec::from_iter_in(mem::take(keys), arena);
                cached::fold_keys::<Auto, T, K>(fold, part, &mut &key, &mut kept, budget);
                keys.extend(kept);
                fold.sorted_list(arena, Merge::Hop, &mut |a, b| keys[a].cmp(&keys[b]))
            })
            .collect();
    let mut all = Vec::new();
    let offsets = keys.iter_mut().map(|keys| {
        let offset = all.len();
        all.append(keys);
        offset
    });
    let lists: Vec<(List<'_>, usize)> = lists.into_iter().zip(offsets).collect();
    let plan = merge(&parts.folds, &lists, &arena, &mut |a, b| all[a].cmp(&all[b]));
    drop(all);
    plan.par_write_back(v);
}

fn is_short<T>(v: &[T]) -> bool {
    size_of::<T>() == 0 || v.len() < 2 * MIN_PART_LEN || rayon::current_num_threads() == 1
}

/// What each thread works in.
struct Parts {
    /// The length of every part but the last.
    len: usize,
    folds: Vec<Fold>,
    arenas: Vec<Bump>,
}

impl Parts {
    /// Every part opens its own node for each key, so a part must be much longer than `keys`.
    fn new(len: usize, keys: usize) -> Self {
        let wanted = (len / MIN_PART_LEN.max(8 * keys)).clamp(1, rayon::current_num_threads());
        let part_len = len.div_ceil(wanted).next_multiple_of(MAX_PAGE_LEN);
        let parts = 0..len.div_ceil(part_len);
        Self {
            len: part_len,
            folds: parts.clone().map(|_| Fold::default()).collect(),
            arenas: parts.map(|_| Bump::new()).collect(),
        }
    }
}

/// Sorts, or leaves `v` as it was and returns `false` if any part exceeds the budget.
fn fold_and_move<T: Send, O: Order<T> + Copy + Sync>(
    v: &mut [T],
    order: O,
    budget: Budget,
    arena: &Bump,
) -> bool {
    let mut parts = Parts::new(v.len(), budget.expected_keys());
    let lists: Option<Vec<(List<'_>, usize)>> =
        (v.par_chunks_mut(parts.len), &mut parts.folds, &mut parts.arenas)
            .into_par_iter()
            .enumerate()
            .map(|(number, (part, fold, arena))| {
                let mut order = order;
                fold.run::<Auto, T, O>(part, &mut order, budget).then(|| {
                    let list = fold.sorted_list(arena, Merge::Hop, &mut |a, b| {
                        order.compare(&part[a], &part[b])
                    });
                    (list, number * parts.len)
                })
            })
            .collect();
    let Some(lists) = lists else { return false };
    merge(&parts.folds, &lists, arena, &mut |a, b| { order }.compare(&v[a], &v[b]))
        .par_write_back(v);
    true
}

/// The same for plain integers.
fn count_and_fill<T: Send, O: Order<T> + Copy + Sync>(
    v: &mut [T],
    order: O,
    sample: &[u64],
    budget: Budget,
) -> bool {
    let mut parts = Parts::new(v.len(), budget.expected_keys());
    let tallies: Option<Vec<count::Tally>> =
        (v.par_chunks_mut(parts.len), &mut parts.folds, &mut parts.arenas)
            .into_par_iter()
            .map(|(part, fold, arena)| {
                let mut tally = Vec::new();
                count::count(part, &mut { order }, sample, budget, (fold, &mut tally, arena))
                    .then_some(tally)
            })
            .collect();
    let Some(mut tally) = tallies.map(|tallies| tallies.concat()) else { return false };
    count::sort(&mut tally);
    v.par_chunks_mut(parts.len)
        .enumerate()
        .for_each(|(number, part)| count::fill(part, &tally, number * parts.len));
    true
}

fn merge<'a>(
    folds: &'a [Fold],
    lists: &[(List<'_>, usize)],
    arena: &'a Bump,
    compare: &mut Compare<'_>,
) -> Plan<'a> {
    Plan { folds, places: Places::new(arena, &List::merge_all(arena, lists, compare)), arena }
}

/// Hands over to rayon without computing the `probed` keys of the first elements again.
fn hand_over_cached<T: Send, K: Ord + Send>(
    v: &mut [T],
    key: impl Fn(&T) -> K + Sync,
    probed: Vec<K>,
) {
    let probed: Vec<Mutex<Option<K>>> =
        probed.into_iter().map(|key| Mutex::new(Some(key))).collect();
    let index_of = cached::index_in(v);
    v.par_sort_by_cached_key(|element| {
        let slot = probed.get(index_of(element));
        slot.and_then(|slot| slot.lock().unwrap_or_else(PoisonError::into_inner).take())
            .unwrap_or_else(|| key(element))
    });
}
