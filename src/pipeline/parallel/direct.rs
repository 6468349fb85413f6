//! The parallel sorts that look at an element whenever they need its key.

use alloc::vec::Vec;

use super::repair::keep_run;
use super::{MIN_PART_LEN, Part, Parts, is_shared, is_wide, map, ranges, runs, write_back};
use crate::arena::Arena;
use crate::backend::Auto;
use crate::backend::pairs::aim;
use crate::backend::presorted::max_turns;
use crate::backend::route::{Call, Finish, From, Route};
use crate::backend::threads::{MIN_RUN_LEN, Runs, outruns_ranges, runs_of, runs_of_short};
use crate::count::{self, Strays, Ties};
use crate::fold::{Fold, budget::Budget};
use crate::list::Merge;
use crate::look::{Itself, Look};
use crate::order::Order;
use crate::pipeline::direct::{Direct, HUGE_ELEMENT};
use crate::pipeline::repair::join;
use crate::pipeline::sort_once;
use crate::pipeline::workspace::{Space, Workspace};
use crate::write_back::{LARGE_ELEMENT, is_affordable};

pub fn sort<T: Send, O: Order<T> + Copy + Sync>(v: &mut [T], order: O) {
    let most = if is_shared(v, MIN_PART_LEN) { max_turns::<Auto, T, O>(v.len()) } else { 0 };
    let kept = if most > 0 { keep_run(v, order, most) } else { 0 };
    sort_afresh(&mut v[kept..], order);
    if (1..v.len()).contains(&kept)
        && !join(v, &mut { order }, [kept, most], &mut Workspace::default())
    {
        sort_afresh(v, order);
    }
}

fn sort_afresh<T: Send, O: Order<T> + Copy + Sync>(v: &mut [T], mut order: O) {
    // Each part would have gaps of its own, which no merge could join.
    let call = Call { may_have_gaps: false, ..Call::of::<Auto, T, O>() };
    let (is_large, own) = (size_of::<T>() > LARGE_ELEMENT, &mut { order });
    let runs = if is_shared(v, MIN_PART_LEN) {
        let space = &mut Space::default();
        aim(v, &mut order);
        match try_routes(v, order, call, space) {
            None => return,
            // Moving such elements once, on one thread, beats merging them or sharing their ranges.
            Some(_) if size_of::<T>() > HUGE_ELEMENT => None,
            Some(Finish::Ranges { flip: Some(_), .. }) if is_large => None,
            Some(Finish::Ranges { flip: Some(flip), .. }) => {
                if !outruns_ranges(&call, &mut Look::new(v, Itself, own)) {
                    return ranges::sort(v, order, flip, space);
                }
                Some(Runs::Found)
            }
            Some(_) => Some(runs_of(&mut Look::new(v, Itself, own))),
        }
    } else if is_shared(v, MIN_RUN_LEN) && !is_large && !is_wide::<T>() {
        runs_of_short(&call, &mut Look::new(v, Itself, own), &mut Arena::default())
    } else {
        None
    };
    match runs {
        Some(runs) if const { size_of::<T>() <= HUGE_ELEMENT } => runs::sort(v, order, runs),
        _ => sort_once(v, Direct(order)),
    }
}

/// Sorts by the first count or fold that suits `v` and does not give up, or else says how to finish.
fn try_routes<T: Send, O: Order<T> + Copy + Sync>(
    v: &mut [T],
    order: O,
    call: Call,
    space: &mut Space,
) -> Option<Finish> {
    let mut from = From::Count;
    loop {
        let route = space.choose(call, &mut Look::new(v, Itself, &mut { order }), from, true);
        let is_sorted;
        (is_sorted, from) = match route {
            Route::Count(budget, strays) => {
                (count_and_fill(v, order, (budget, strays), space), From::Stretches)
            }
            // Threads gain more by sharing a count or ranges.
            Route::Skim(rest) => (false, rest.min(From::Stretches)),
            Route::Stretches(_) => (fold_and_move(v, order, route, space), From::Fold),
            Route::Fold(_) => (fold_and_move(v, order, route, space), From::Finish),
            Route::Finish(route) => return Some(route),
        };
        if is_sorted {
            return None;
        }
    }
}

/// Sorts, or leaves `v` as it was and returns `false` if the fold of any part gives up.
fn fold_and_move<T: Send, O: Order<T> + Copy + Sync>(
    v: &mut [T],
    order: O,
    route: Route,
    space: &mut Space,
) -> bool {
    let keys = if let Route::Fold(budget) = route { budget.expected_keys() } else { 0 };
    let mut parts = Parts::new(v.len(), keys, MIN_PART_LEN);
    let lists = map(parts.split(v), |Part { v, offset, fold, arena }| {
        let order = &mut { order };
        let is_folded = match route {
            Route::Fold(budget) => {
                fold.run::<Auto, T, O>(v, order, &budget, Fold::goes_on) == v.len()
            }
            Route::Stretches(len) => {
                fold.run_stretches(&mut Look::new(v, Itself, order), len, arena)
            }
            _ => false,
        };
        let compare = &mut Look::new(v, Itself, order);
        is_folded.then(|| (fold.sorted_list(arena, Merge::Hop, compare), offset))
    });
    let Some(lists) = lists.into_iter().collect::<Option<Vec<_>>>() else { return false };
    super::merge(&lists, &mut Look::new(v, Itself, &mut { order }), space);
    if keys == 0 && !is_affordable(v.len(), size_of::<T>(), &parts.folds) {
        *space = Space::default();
        return false;
    }
    write_back(v, &parts.folds, space);
    true
}

/// The same for plain numbers.
fn count_and_fill<T: Send, O: Order<T>>(
    v: &mut [T],
    mut order: O,
    limits: (Budget, Strays),
    space: &mut Space,
) -> bool {
    if const { size_of::<T>() <= 8 } {
        let (mut parts, sample) =
            (Parts::new(v.len(), limits.0.expected_keys(), MIN_PART_LEN), &space.digests);
        let tallies = map(parts.split(v), |Part { v, fold, arena, .. }| {
            let mut tally = Vec::new();
            (count::count(v, sample, limits, false, fold, &mut tally, arena) == v.len())
                .then_some(tally)
        });
        let Some(tallies) = tallies.into_iter().collect::<Option<Vec<_>>>() else { return false };
        let (mut tally, len) = (tallies.concat(), parts.len);
        let Some(ties) = count::sort(&mut tally, &mut order, &mut space.arena) else {
            return false;
        };
        if ties == Ties::default() {
            map(v.chunks_mut(len).enumerate(), |(number, v)| count::fill(v, &tally, number * len));
        } else {
            count::write_back(v, &tally, ties);
        }
        return true;
    }
    false
}
