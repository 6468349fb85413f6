//! The four methods that look at an element whenever they need its key.

use alloc::vec::Vec;
use core::{hint::black_box, mem::take};

use super::ends::group_pair;
use super::indices::{INSERTED_LEN, argsort, sort_large};
use super::plan::{Outcome, has_gaps, plan};
use super::ranges::{find_groups, finish, finish_gaps, hand_over};
use super::repair::{join, keep_run};
use super::short;
use super::workspace::{Space, Workspace};
use super::{Method, Sink};
use crate::backend::Auto;
use crate::backend::front::suits_stretches;
use crate::backend::presorted::{MIN_NARROW_LEN, max_turns};
use crate::backend::route::{Call, Finish, From, MIN_TEXT, Task, declines};
use crate::backend::sealed::Strategy;
use crate::backend::short::{Kind, Verdict};
use crate::count::{self, Skimmed};
use crate::key::Part;
use crate::lean::At;
use crate::look::{Itself, Lens};
use crate::order::Order;
use crate::tuning::or_tiny;
use crate::write_back::LARGE_ELEMENT;

/// The standard sort keeps an element in each of its stack frames, so elements larger than this
/// could overflow a small stack, and it never gets them.
pub const HUGE_ELEMENT: usize = 1024;

/// An unoptimised build is slow to sort indices, and moves large elements as quickly as any. So it hands over
/// these bytes of them, whose copy keeps the promise on memory.
const UNOPTIMISED_BYTES: usize = or_tiny(1 << 19, 0);

/// Elements in an order that is asked afresh each time.
#[derive(Debug)]
pub struct Direct<O>(pub O);

impl<T, O: Order<T>> Method<T> for Direct<O> {
    type Key = O::Key;

    #[inline(always)]
    fn is_tiny(v: &[T]) -> bool {
        let min_len = if const { size_of::<T>() > LARGE_ELEMENT } {
            // Sorting indices already pays.
            MIN_TEXT
        } else if let Some(kind) = Kind::of::<Auto, O>(Task::Sort) {
            kind.short_lens::<O>().start.min(MIN_NARROW_LEN)
        } else if cfg!(debug_assertions) {
            // Recognising the type would take too long.
            MIN_TEXT
        } else {
            let call = Call::of::<Auto, T, O>();
            call.min_len().min(call.min_repaired_len())
        };
        size_of::<T>() <= HUGE_ELEMENT && v.len() < min_len
    }

    #[inline(always)]
    fn sort_tiny(&mut self, v: &mut [T]) {
        if const { size_of::<T>() <= HUGE_ELEMENT } {
            self.0.std_sort(v);
        }
    }

    #[inline(always)]
    fn prefetch(&mut self, v: &[T]) {
        let lens = Lens::<T, O>::new();
        v.iter().for_each(|element| lens.prefetch(&mut self.0, element, Part::word_at(0)));
    }

    #[inline(always)]
    fn sort<B: Strategy<O::Key>>(
        &mut self,
        v: &mut [T],
        space: &mut Workspace,
        sink: &mut impl Sink,
    ) {
        let repairs = B::ROUTED && O::MERGES_RUNS && sink.ends().is_none();
        let most = if repairs { max_turns::<B, T, O>(v.len()) } else { 0 };
        let mut kept = if most > 0 { keep_run(v, &mut self.0, most) } else { 0 };
        let mut may_leave = most > 0 && kept == 0;
        while kept < v.len() {
            if v.len() - kept > 1 {
                let left =
                    self.sort_afresh::<B, T>(&mut v[kept..], take(&mut may_leave), space, sink);
                if left > 0 {
                    kept = v.len() - left;
                    continue;
                }
            }
            if !repairs || kept == 0 || join(v, &mut self.0, [kept, most], space) {
                break;
            }
            // Otherwise the optimiser writes this loop out twice.
            kept = black_box(0);
        }
    }

    #[inline(always)]
    fn argsort<B: Strategy<O::Key>>(&mut self, v: &[T], space: &mut Workspace) -> Vec<usize> {
        argsort::<B, T, O>(v, &mut self.0, space)
    }
}

impl<O> Direct<O> {
    /// As [`sort`], by any route.
    #[inline(always)]
    fn sort_afresh<B: Strategy<O::Key>, T>(
        &mut self,
        v: &mut [T],
        may_leave: bool,
        space: &mut Workspace,
        sink: &mut impl Sink,
    ) -> usize
    where
        O: Order<T>,
    {
        if const { size_of::<T>() > LARGE_ELEMENT } {
            if const { size_of::<T>() <= HUGE_ELEMENT }
                && B::ROUTED
                && (v.len() <= INSERTED_LEN
                    || cfg!(debug_assertions)
                        && size_of_val(v) <= UNOPTIMISED_BYTES
                        && declines::<B, T, O>(v, &mut self.0, Task::Large))
            {
                hand_over(v, Itself, &mut self.0, sink);
            } else {
                sort_large::<B, T, O>(v, &mut self.0, space, sink);
            }
        } else if let (true, Some(ends), [a, b]) = (B::ROUTED, sink.ends(), &mut *v) {
            group_pair(a, b, &mut self.0, ends);
        } else if B::ROUTED && sink.ends().is_some() && v.len() <= INSERTED_LEN {
            // The search for groups is too long to have twice, but for the few steps of a tiny slice.
            self.0.std_sort(v);
            find_groups(v, Itself, &mut self.0, sink);
        } else if let Some(kind) = Kind::of::<B, O>(task(sink)) {
            let verdict = kind.probe((Call::of::<B, T, O>(), task(sink)), v, &mut self.0);
            if verdict == Verdict::Long {
                return sort::<B, T, O>(
                    v,
                    &mut self.0,
                    (From::Count, may_leave),
                    space.parts().1,
                    sink,
                );
            } else if !short::sort(v, &mut self.0, (kind, verdict), space, sink) {
                hand_over(v, Itself, &mut self.0, sink);
            }
        } else if B::ROUTED && declines::<B, T, O>(v, &mut self.0, task(sink)) {
            hand_over(v, Itself, &mut self.0, sink);
        } else {
            return sort::<B, T, O>(
                v,
                &mut self.0,
                (From::Count, may_leave),
                space.parts().1,
                sink,
            );
        }
        0
    }
}

#[inline(always)]
fn task(sink: &mut impl Sink) -> Task {
    if sink.ends().is_none() { Task::Sort } else { Task::Group }
}

/// Takes the routes `from` one on. If a count or a fold gives up late it `may_leave` the last elements as they are,
/// and says how many.
#[inline(never)]
fn sort<B: Strategy<O::Key>, T, O: Order<T>>(
    whole: &mut [T],
    order: &mut O,
    (from, may_leave): (From, bool),
    space: &mut Space,
    sink: &mut impl Sink,
) -> usize {
    let call = Call::of::<B, T, O>();
    let earlier_groups = sink.ends().map_or(0, |ends| ends.len());
    let (start, outcome) = plan::<B, T, O>(whole, order, from, task(sink), space, sink);
    let v = &mut whole[At(start..)];
    let sorted = match outcome {
        Outcome::Placed(len) => {
            space.write_back(&mut v[At(..len)], call);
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
                    rest if rest.len() < call.min_len() => hand_over(rest, Itself, order, sink),
                    rest => _ = sort::<B, T, O>(rest, order, (from, false), space, sink),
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
        sort::<B, T, O>(whole, order, (From::Runs, false), space, sink);
    } else if may_leave && !call.is_integer && start == 0 && sorted > 0 {
        return whole.len() - sorted;
    } else if B::ROUTED && sorted < whole.len() {
        // The standard sort takes what is sorted as one run.
        space.make_way(false);
        hand_over(whole, Itself, order, sink);
    }
    0
}
