//! The parallel sort that computes each key at most once.

use alloc::{vec, vec::Vec};
use core::{iter, mem};

use bumpalo::{Bump, collections::Vec as ArenaVec};
use rayon::prelude::*;

use super::{MIN_CACHED_LEN, MIN_PART_LEN, Part, Parts, is_shared, map, merge, ranges, write_back};
use crate::backend::Auto;
use crate::backend::route::Finish;
use crate::fold::budget::Budget;
use crate::list::Merge;
use crate::look::{Itself, Look};
use crate::order::{ByCache, Keyed};
use crate::pipeline::cached::{Cached, fold_keys, is_numbered, probe};
use crate::pipeline::ranges::finish;
use crate::pipeline::sort_once;
use crate::pipeline::spill::{Spill, route_for_keys};
use crate::pipeline::workspace::Space;

/// So many keys behind a run are inserted one by one. Rayon's sort takes only a pass or two over such input.
const INSERTED_KEYS: usize = 8;

/// The keys of the first `known` of `len` elements, each with the first element that it stands for.
struct Front<K> {
    keyed: Vec<Keyed<K>>,
    known: usize,
    len: usize,
}

pub fn sort_cached<T: Send, K: Ord + Send>(v: &mut [T], key: impl Fn(&T) -> K + Sync) {
    if !is_shared(v, MIN_CACHED_LEN) {
        return sort_once(v, Cached(key));
    } else if !is_numbered(v) {
        return v.par_sort_by_cached_key(key);
    }
    let (arena, space, mut next) = (Bump::new(), &mut Space::default(), Vec::new());
    let mut probed = ArenaVec::new_in(&arena);
    let budget = probe::<Auto, T, K, _>(v, &mut &key, &mut probed, space);
    let probed: Vec<Keyed<K>> = probed.into_iter().collect();
    let fronts = match budget {
        Some(budget) => fold_and_move(v, &key, probed, budget, &mut next, space),
        None => vec![Front { known: probed.len(), keyed: probed, len: v.len() }],
    };
    if fronts.is_empty() {
        return;
    }

    let total = fronts.iter().map(|front| front.keyed.len() + front.len - front.known).sum();
    let (mut keyed, mut start) = (Vec::with_capacity(total), 0);
    for Front { keyed: mut front, known, len } in fronts {
        keyed.append(&mut front);
        let rest = v[start + known..start + len].par_iter_mut().enumerate();
        keyed.par_extend(rest.map(|(at, element)| (key(element), (start + known + at) as u32)));
        start += len;
    }
    sort_keys(&mut keyed, space);
    let front = &mut vec![0; v.len() - keyed.len()];
    Spill::new(&mut keyed, &next, front, None).write_back(v, &mut space.arena);
}

fn sort_keys<K: Ord + Send>(keyed: &mut [Keyed<K>], space: &mut Space) {
    let front = keyed.len().saturating_sub(INSERTED_KEYS);
    if keyed[..front].is_sorted_by(|a, b| !b.0.lt(&a.0)) {
        for last in front..keyed.len() {
            let place = keyed[..last].partition_point(|other| !keyed[last].0.lt(&other.0));
            keyed[place..=last].rotate_right(1);
        }
        return;
    }
    match route_for_keys(keyed, space) {
        None => {}
        Some(Finish::Ranges { flip: Some(flip), .. }) if is_shared(keyed, MIN_PART_LEN) => {
            ranges::sort(keyed, ByCache, flip, space);
        }
        Some(route @ Finish::Ranges { flip: Some(_), .. }) => {
            finish(keyed, Itself, &mut ByCache, route, space, &mut ())
        }
        Some(_) => keyed.par_sort_unstable(),
    }
}

/// Sorts, given the `probed` keys of the first elements, and returns nothing. If a part gives up,
/// it returns instead what each has computed, and chains their folded elements in `next`.
fn fold_and_move<T: Send, K: Ord + Send>(
    v: &mut [T],
    key: &(impl Fn(&T) -> K + Sync),
    probed: Vec<Keyed<K>>,
    budget: Budget,
    next: &mut Vec<u32>,
    space: &mut Space,
) -> Vec<Front<K>> {
    let mut parts = Parts::new(v.len(), budget.expected_keys().max(probed.len()), MIN_CACHED_LEN);
    let mut keys: Vec<Vec<Keyed<K>>> =
        iter::once(probed).chain(iter::repeat_with(Vec::new)).take(parts.folds.len()).collect();
    let lists = map(parts.split(v).zip(&mut keys), |(Part { v, fold, arena, .. }, keys)| {
        let own = Bump::new();
        let mut kept = ArenaVec::from_iter_in(mem::take(keys), &own);
        let finished = fold_keys::<Auto, T, K, _>(fold, v, &mut &key, &mut kept, budget);
        keys.extend(kept);
        finished.then(|| {
            fold.sorted_list(arena, Merge::Hop, &mut Look::new(keys, Itself, &mut ByCache))
        })
    });

    let Some(lists) = lists.into_iter().collect::<Option<Vec<_>>>() else {
        let front =
            |(Part { v, offset, fold, .. }, mut keyed): (Part<'_, '_, T>, Vec<Keyed<K>>)| {
                next.resize(offset, u32::MAX);
                fold.chain(offset as u32, next);
                keyed.iter_mut().for_each(|(_, index)| *index += offset as u32);
                Front { keyed, known: fold.labels.len(), len: v.len() }
            };
        return parts.split(v).zip(keys).map(front).collect();
    };
    let mut all = Vec::new();
    let offsets = keys.iter_mut().map(|keys| {
        let offset = all.len();
        all.append(keys);
        offset
    });
    let lists: Vec<_> = lists.into_iter().zip(offsets).collect();
    merge(&lists, &mut Look::new(&all, Itself, &mut ByCache), space);
    write_back(v, &parts.folds, space);
    Vec::new()
}
