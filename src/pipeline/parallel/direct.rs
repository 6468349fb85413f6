//! The parallel sorts that look at an element whenever they need its key.

use alloc::vec::Vec;

use bumpalo::Bump;
use rayon::slice::ParallelSliceMut;

use super::{Part, Parts, map, merge, split, stays_on_one_thread};
use crate::backend::Auto;
use crate::backend::auto::{self, Goal, Route};
use crate::count;
use crate::fold::budget::Budget;
use crate::list::Merge;
use crate::order::Order;
use crate::pipeline::direct::{Direct, is_plain};
use crate::pipeline::{HUGE_ELEMENT, hand_over, sort_once};

pub fn sort<T: Send, O: Order<T> + Copy + Sync>(v: &mut [T], order: O) {
    if stays_on_one_thread(v) {
        return sort_once(v, Direct(order));
    }
    let (mut sample, arena) = (Vec::new(), Bump::new());
    let goal = if is_plain::<T, O>() { Goal::Count } else { Goal::Sort };
    let sorted = match auto::route(v, &mut { order }, goal, &mut sample, &arena).route {
        Route::Fold(budget) if goal == Goal::Count => count_and_fill(v, &sample, budget),
        Route::Fold(budget) => fold_and_move(v, order, budget, &arena),
        Route::HandOver => false,
    };
    if sorted {
        return;
    }
    if const { size_of::<T>() > HUGE_ELEMENT } {
        hand_over(v, Direct(order));
    } else {
        v.par_sort_by(|a, b| { order }.compare(a, b));
    }
}

/// Sorts, or leaves `v` as it was and returns `false` if any part exceeds the budget.
fn fold_and_move<T: Send, O: Order<T> + Copy + Sync>(
    v: &mut [T],
    order: O,
    budget: Budget,
    arena: &Bump,
) -> bool {
    let Parts { len, mut folds, mut arenas } = Parts::new(v.len(), budget.expected_keys());
    let lists = map(split(v, len, &mut folds, &mut arenas), |Part { v, offset, fold, arena }| {
        let mut order = order;
        fold.run::<Auto, T, O>(v, &mut order, budget).then(|| {
            (fold.sorted_list(arena, Merge::Hop, &mut |a, b| order.compare(&v[a], &v[b])), offset)
        })
    });
    let Some(lists) = lists.into_iter().collect::<Option<Vec<_>>>() else { return false };
    merge(&folds, &lists, arena, &mut |a, b| { order }.compare(&v[a], &v[b])).par_write_back(v);
    true
}

/// The same for plain integers.
fn count_and_fill<T: Send>(v: &mut [T], sample: &[u64], budget: Budget) -> bool {
    if const { size_of::<T>() <= 8 } {
        let Parts { len, mut folds, mut arenas } = Parts::new(v.len(), budget.expected_keys());
        let tallies =
            map(split(v, len, &mut folds, &mut arenas), |Part { v, fold, arena, .. }| {
                let mut tally = Vec::new();
                count::count(v, sample, budget, fold, &mut tally, arena).then_some(tally)
            });
        if let Some(tallies) = tallies.into_iter().collect::<Option<Vec<_>>>() {
            let mut tally = tallies.concat();
            count::sort(&mut tally);
            map(v.chunks_mut(len).enumerate(), |(number, v)| count::fill(v, &tally, number * len));
            return true;
        }
    }
    false
}
