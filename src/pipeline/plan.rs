//! The steps that move nothing: trying routes in turn, and the merge.

use core::hint::black_box;

use super::Sink;
use super::workspace::Space;
use crate::backend::front::{MIN_REST, sorted_front};
use crate::backend::route::{Call, Finish, From, Route, Task, keeps_front};
use crate::backend::{Ordered, sealed::Strategy};
use crate::count;
use crate::fold::{Fold, budget::Budget};
use crate::lean::At;
use crate::look::{Itself, Look};
use crate::order::Order;

/// Whether the nodes that a plan has placed include gaps. For most types it is a constant.
#[inline(always)]
pub fn has_gaps<B: Strategy<O::Key>, T, O: Order<T>>(space: &Space) -> bool {
    Call::of::<B, T, O>().may_have_gaps && space.fold.has_gaps
}

/// What is left to do once the steps that move nothing are over.
pub enum Outcome {
    /// The nodes of so many of the first elements have their places. Unless the task is a sort, that
    /// is all of them.
    Placed(usize),
    /// The tally of so many is sorted.
    Counted(usize, count::Ties),
    Skim(From),
    Finish(Finish),
}

/// Takes the first route from the `first` on that suits `v` and does not give up. A sort or a grouping may
/// leave out a sorted front, whose length comes with the outcome.
#[inline(always)]
pub fn plan<B: Strategy<O::Key>, T, O: Order<T>>(
    whole: &[T],
    order: &mut O,
    first: From,
    task: Task,
    space: &mut Space,
    sink: &mut impl Sink,
) -> (usize, Outcome) {
    let call = Call::of::<B, T, O>().doing(task, whole.len());
    let is_sort = matches!(task, Task::Sort);
    let heeds_fronts = is_sort || matches!(task, Task::Group) && call.is_like_a_sort();
    let (mut start, mut from) = (0, first);
    let done = loop {
        // Otherwise the optimiser writes this loop out again for each way in which a count may give up.
        if call.is_number {
            from = black_box(from);
        }
        let v = &whole[At(start..)];
        // If the order must be asked, what was done before a late surprise is worth keeping.
        let suffices = |done: usize| done == v.len() || done > 0 && is_sort && call.is_guess;
        let mut look = Look::new(v, Itself, order);
        look.hash = B::HASH.filter(|_| call.is_hashed);
        let look = look.keys();
        let route = if B::ROUTED {
            space.choose(call, look, from, is_sort)
        } else {
            Route::Fold(Budget::UNLIMITED)
        };
        let may_have_front = B::ROUTED && heeds_fronts && O::MERGES_RUNS && first != From::Runs;
        let is_text = call.has_certain_text();
        let front =
            if may_have_front { sorted_front(look, &route, call.is_light(), is_text) } else { 0 };
        if front > 0 && v.len() - front < MIN_REST {
            return (0, Outcome::Finish(Finish::HandOver));
        } else if front > 0 {
            (start, from) = (start + front, first);
            continue;
        }
        from = match route {
            Route::Count(budget, strays)
                if const { size_of::<T>() <= 8 } && call.is_number && is_sort =>
            {
                let Space { digests, fold, tally, arena, .. } = space;
                let done =
                    count::count(v, digests, (budget, strays), call.is_guess, fold, tally, arena);
                if !suffices(done) {
                    if call.is_integer && from == From::Count { From::Skim } else { From::Finish }
                } else if let Some(ties) = count::sort(tally, order, arena) {
                    return (start, Outcome::Counted(done, ties));
                } else {
                    From::Finish
                }
            }
            Route::Count(..) => From::Stretches,
            Route::Skim(rest) => return (start, Outcome::Skim(rest)),
            // A count takes what these could, so they need not be linked.
            Route::Stretches(_) | Route::Fold(_) if B::ROUTED && call.is_number && is_sort => {
                From::Finish
            }
            // Nor is a fold ever chosen for pairs.
            Route::Fold(_) if B::ROUTED && call.is_partial => From::Finish,
            Route::Stretches(min_len) => {
                if space.fold_stretches(look, min_len, size_of::<T>()) {
                    break v.len();
                }
                From::Fold
            }
            Route::Fold(ref budget) => {
                let goes_on =
                    if call.may_have_gaps { Fold::goes_on_with_gaps } else { Fold::goes_on };
                let done = if call.is_hashed && budget.allows_gaps() {
                    space.fold.run::<Ordered, T, O>(v, order, budget, goes_on)
                } else {
                    space.fold.run::<B, T, O>(v, order, budget, goes_on)
                };
                let (left, nodes) = (v.len() - done, space.fold.nodes.len());
                if suffices(done)
                    || is_sort && call.is_light() && keeps_front(v.len(), call.size, left, nodes)
                {
                    break done;
                }
                if call.is_hashed && !budget.allows_gaps() { From::Gaps } else { From::Finish }
            }
            Route::Finish(route) => {
                if let (Finish::HandOver, Task::Indices | Task::Large) = (route, task) {
                    space.make_way(false);
                }
                return (start, Outcome::Finish(route));
            }
        };
    };
    let v = &whole[At(start..)];
    if B::IS_THREE_WAY {
        space.merge(B::MERGE, &mut |a: usize, b: usize| order.three_way(&v[a], &v[b]), sink);
    } else {
        space.merge(B::MERGE, Look::new(v, Itself, order).keys(), sink);
    }
    (start, Outcome::Placed(done))
}
