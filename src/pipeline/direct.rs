//! The four methods that look at an element whenever they need its key.

use alloc::vec::Vec;
use core::{mem::take, slice};

use super::ends::group_pair;
use super::ranges::{finish, finish_gaps, hand_over, hand_over_long};
use super::workspace::{Space, Workspace};
use super::{Method, Sink};
use crate::backend::front::{MIN_REST, sorted_front, suits_stretches};
use crate::backend::route::{Call, Finish, From, MIN_TEXT, Route, Task, declines};
use crate::backend::{Ordered, sealed::Strategy};
use crate::count::{self, LEFT_SHARE, Skimmed};
use crate::fold::{Fold, budget::Budget};
use crate::lean::At;
use crate::look::{Indices, Itself, Look};
use crate::order::Order;
use crate::write_back::{LARGE_ELEMENT, is_affordable, permute};

/// The standard sort keeps an element in each of its stack frames, so elements larger than this
/// could overflow a small stack, and it never gets them.
pub const HUGE_ELEMENT: usize = 1024;

/// Elements in an order that is asked afresh each time.
#[derive(Debug)]
pub struct Direct<O>(pub O);

impl<T, O: Order<T>> Method<T> for Direct<O> {
    type Key = O::Key;

    #[inline(always)]
    fn is_tiny(v: &[T]) -> bool {
        size_of::<T>() <= HUGE_ELEMENT && v.len() < MIN_TEXT
    }

    #[inline(always)]
    fn sort_tiny(&mut self, v: &mut [T]) {
        if const { size_of::<T>() <= HUGE_ELEMENT } {
            self.0.std_sort(v);
        }
    }

    #[inline(always)]
    fn sort<B: Strategy<O::Key>>(
        &mut self,
        v: &mut [T],
        space: &mut Workspace,
        sink: &mut impl Sink,
    ) {
        if const { size_of::<T>() > LARGE_ELEMENT } {
            sort_large::<B, T, O>(v, &mut self.0, space, sink);
        } else if let (true, Some(ends), [a, b]) = (B::ROUTED, sink.ends(), &mut *v) {
            group_pair(a, b, &mut self.0, ends);
        } else if B::ROUTED && declines::<B, T, O>(v, &mut self.0, true) {
            hand_over(v, Itself, &mut self.0, sink);
        } else {
            sort::<B, T, O>(v, &mut self.0, From::Count, space.parts().1, sink);
        }
    }

    #[inline(always)]
    fn argsort<B: Strategy<O::Key>>(&mut self, v: &[T], space: &mut Workspace) -> Vec<usize> {
        // Zero-sized elements cannot be told apart, not even by their addresses.
        if size_of::<T>() == 0 {
            (0..v.len()).collect()
        } else if let (true, [a, b]) = (B::ROUTED, v) {
            // Any set-up would be a noticeable part of this.
            let is_swapped = self.0.is_less(b, a);
            alloc::vec![is_swapped.into(), (!is_swapped).into()]
        } else if B::ROUTED && declines::<B, T, O>(v, &mut self.0, false) {
            Indices::<T, false>(v).std_sorted(&mut self.0)
        } else {
            argsort::<B, T, O>(v, &mut self.0, space.parts().1)
        }
    }
}

#[inline(never)]
fn argsort<B: Strategy<O::Key>, T, O: Order<T>>(
    v: &[T],
    order: &mut O,
    space: &mut Space,
) -> Vec<usize> {
    let via = Indices::<T, false>(v);
    match plan::<B, T, O>(v, order, From::Stretches, Task::Indices, space, &mut ()).1 {
        Outcome::Finish(Finish::HandOver) => via.std_sorted(order),
        Outcome::Finish(route) => {
            let mut sources: Vec<usize> = (0..v.len()).collect();
            finish(&mut sources, via, order, route, space, &mut ());
            sources
        }
        _ => {
            let mut sources = space.sources(v.len());
            if has_gaps::<B, T, O>(space) {
                finish_gaps(&mut sources, via, order, space, &mut ());
            }
            sources
        }
    }
}

#[inline(never)]
fn sort<B: Strategy<O::Key>, T, O: Order<T>>(
    whole: &mut [T],
    order: &mut O,
    from: From,
    space: &mut Space,
    sink: &mut impl Sink,
) {
    let call = Call::of::<B, T, O>();
    let task = if sink.ends().is_none() { Task::Sort } else { Task::Group };
    let earlier_groups = sink.ends().map_or(0, |ends| ends.len());
    let (start, outcome) = plan::<B, T, O>(whole, order, from, task, space, sink);
    let v = &mut whole[At(start..)];
    let sorted = match outcome {
        Outcome::Placed(len) => {
            space.write_back(&mut v[At(..len)]);
            if has_gaps::<B, T, O>(space) {
                finish_gaps(v, Itself, order, space, sink);
            }
            len
        }
        // The constants keep these from being compiled for other elements.
        Outcome::Counted(len, ties) => {
            if const { size_of::<T>() <= 8 } && B::ROUTED && call.is_integer {
                count::fill(&mut v[At(..len)], &space.tally, 0);
            } else if const { size_of::<T>() <= 8 } && B::ROUTED && call.is_number {
                count::write_back(&mut v[At(..len)], &space.tally, ties);
            }
            len
        }
        Outcome::Skim(from) => {
            if const { size_of::<T>() <= 8 } && call.is_integer && sink.ends().is_none() {
                let mut tally = take(&mut space.skimmed);
                let mut skimmed = Skimmed::new(v, &space.digests, &mut tally, &mut space.arena);
                match skimmed.rest() {
                    rest if rest.len() < call.min_len() => {
                        hand_over_long(rest, Itself, order, sink)
                    }
                    rest => sort::<B, T, O>(rest, order, from, space, sink),
                }
                drop(skimmed);
                space.skimmed = tally;
            }
            v.len()
        }
        Outcome::Finish(Finish::HandOver) => 0,
        Outcome::Finish(route) => {
            finish(v, Itself, order, route, space, sink);
            v.len()
        }
    };
    if let Some(ends) = sink.ends().filter(|_| start > 0) {
        // The groups of the rest are found again with those of the front, and make way for the merge.
        ends.truncate(earlier_groups);
        ends.shrink_to(2 * earlier_groups);
    }
    let has_two_runs = B::ROUTED && start > 0 && sorted == v.len();
    if has_two_runs && !call.is_number && suits_stretches(whole, start) {
        sort::<B, T, O>(whole, order, From::Runs, space, sink);
    } else if B::ROUTED && sorted < whole.len() {
        // The standard sort takes what is sorted as one run.
        space.make_way(false);
        hand_over_long(whole, Itself, order, sink);
    }
}

/// Large elements are moved only once, after their indices are sorted.
fn sort_large<B: Strategy<O::Key>, T, O: Order<T>>(
    v: &mut [T],
    order: &mut O,
    space: &mut Workspace,
    sink: &mut impl Sink,
) {
    let (entries, space) = space.parts();
    let outcome = if B::ROUTED && declines::<B, T, O>(v, order, false) {
        Outcome::Finish(Finish::HandOver)
    } else {
        plan::<B, T, O>(v, order, From::Stretches, Task::Indices, space, sink).1
    };
    if !matches!(outcome, Outcome::Finish(_)) && !has_gaps::<B, T, O>(space) {
        return space.write_back(v);
    }
    let sources = entries.with_room(size_of::<usize>() * v.len()).alloc_slice_fill_iter(0..v.len());
    if let Outcome::Finish(route) = outcome {
        finish(sources, Indices::<T, true>(v), order, route, space, sink);
    } else {
        let (plan, arena) = space.plan();
        plan.write_sources(sources, arena);
        finish_gaps(sources, Indices::<T, true>(v), order, space, sink);
    }
    permute(v, sources);
}

/// Whether the nodes that a plan has placed include gaps. For most types it is a constant.
#[inline(always)]
fn has_gaps<B: Strategy<O::Key>, T, O: Order<T>>(space: &Space) -> bool {
    Call::of::<B, T, O>().may_have_gaps && space.fold.has_gaps
}

/// What is left to do once the steps that move nothing are over.
enum Outcome {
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
fn plan<B: Strategy<O::Key>, T, O: Order<T>>(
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
        let front = if may_have_front { sorted_front(look, &route, call.is_light()) } else { 0 };
        if front > 0 && v.len() - front < MIN_REST {
            return (0, Outcome::Finish(Finish::HandOver));
        } else if front > 0 {
            (start, from) = (start + front, first);
            continue;
        }
        from = match route {
            Route::Count(budget, strays) if const { size_of::<T>() <= 8 } && call.is_number => {
                let Space { digests, fold, tally, arena, .. } = space;
                let done = count::count(v, digests, (budget, strays), fold, tally, arena);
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
            Route::Stretches(min_len) => {
                if space.fold.run_stretches(look, min_len, &mut space.arena)
                    && is_affordable(v.len(), size_of::<T>(), slice::from_ref(&space.fold))
                {
                    break v.len();
                }
                From::Fold
            }
            Route::Fold(budget) => {
                let goes_on =
                    if call.may_have_gaps { Fold::goes_on_with_gaps } else { Fold::goes_on };
                let done = if call.is_hashed && budget.allows_gaps() {
                    space.fold.run::<Ordered, T, O>(v, order, budget, goes_on)
                } else {
                    space.fold.run::<B, T, O>(v, order, budget, goes_on)
                };
                if suffices(done)
                    || is_sort && call.is_light() && v.len() - done <= v.len() / LEFT_SHARE
                {
                    break done;
                }
                if call.is_hashed && !budget.allows_gaps() { From::Gaps } else { From::Finish }
            }
            Route::Finish(route) => {
                if let (Finish::HandOver, Task::Indices) = (route, task) {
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
