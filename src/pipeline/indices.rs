//! Sorts indices in place of elements: for an argsort, and for elements that are too large to move twice.

use alloc::{vec, vec::Vec};

use super::Sink;
use super::plan::{Outcome, has_gaps, plan};
use super::ranges::{find_groups, finish, finish_gaps, sources_by_ranges};
use super::runs::Run;
use super::short;
use super::workspace::{Space, Workspace};
use crate::backend::route::{Call, Finish, From, Task, declines};
use crate::backend::sealed::Strategy;
use crate::backend::short::{Kind, Verdict};
use crate::look::{Indices, Itself, in_turn, indices};
use crate::order::Order;
use crate::tuning::or_tiny;
use crate::write_back::cycles;

/// Up to this length the standard sort inserts, which beats any set-up.
pub const INSERTED_LEN: usize = or_tiny(20, 4);

/// The indices of two or more elements, in stable order.
#[inline(always)]
pub fn argsort<B: Strategy<O::Key>, T, O: Order<T>>(
    v: &[T],
    order: &mut O,
    space: &mut Workspace,
) -> Vec<usize> {
    // Zero-sized elements cannot be told apart, not even by their addresses.
    if size_of::<T>() == 0 {
        in_turn(v.len())
    } else if let (true, [a, b]) = (B::ROUTED, v) {
        // Any set-up would be a noticeable part of this.
        let is_swapped = order.is_less(b, a);
        vec![is_swapped.into(), (!is_swapped).into()]
    } else if B::ROUTED && v.len() <= INSERTED_LEN {
        Indices::<T, false>(v).std_sorted(order)
    } else if let Some(kind) = Kind::of::<B, O>(Task::Indices) {
        let verdict = kind.probe(
            (Call::of::<B, T, O>().doing(Task::Indices, v.len()), Task::Indices),
            v,
            order,
        );
        if verdict == Verdict::Long {
            by_route::<B, T, O>(v, order, space.parts().1)
        } else if let Some(sources) = short::argsort(v, order, (kind, verdict), space) {
            sources
        } else {
            by_std(v, order)
        }
    } else if B::ROUTED && declines::<B, T, O>(v, order, Task::Indices) {
        by_std(v, order)
    } else {
        by_route::<B, T, O>(v, order, space.parts().1)
    }
}

#[inline(never)]
fn by_route<B: Strategy<O::Key>, T, O: Order<T>>(
    v: &[T],
    order: &mut O,
    space: &mut Space,
) -> Vec<usize> {
    match plan::<B, T, O>(v, order, From::Stretches, Task::Indices, space, &mut ()).1 {
        Outcome::Finish(route) => {
            sources_by_ranges(v, order, route, space).unwrap_or_else(|| by_std(v, order))
        }
        _ => {
            let mut sources = space.sources(v.len());
            if has_gaps::<B, T, O>(space) {
                finish_gaps(&mut sources, Indices::<T, false>(v), order, space, &mut ());
            }
            sources
        }
    }
}

/// The argsort of a slice that no route suits.
#[inline(never)]
fn by_std<T, O: Order<T>>(v: &[T], order: &mut O) -> Vec<usize> {
    let run = Run::at(v, 0, order);
    if run.end == v.len() && run.falls {
        return indices(v.len(), true);
    }
    let mut sources = in_turn(v.len());
    run.sort(&mut sources, Indices::<T, false>(v), order);
    sources
}

/// Large elements are moved only once, after their indices are sorted.
pub fn sort_large<B: Strategy<O::Key>, T, O: Order<T>>(
    v: &mut [T],
    order: &mut O,
    space: &mut Workspace,
    sink: &mut impl Sink,
) {
    let (via, mut outcome) = (Indices::<T, true>(v), Outcome::Finish(Finish::HandOver));
    if !(B::ROUTED && declines::<B, T, O>(v, order, Task::Large)) {
        outcome = plan::<B, T, O>(v, order, From::Stretches, Task::Large, space.parts().1, sink).1;
    }
    let run = matches!(outcome, Outcome::Finish(Finish::HandOver)).then(|| Run::at(v, 0, order));
    if run.is_some_and(|run| run.end == v.len() && !run.falls) {
        return find_groups(v, Itself, order, sink);
    }
    let (entries, space) = space.parts();
    if !matches!(outcome, Outcome::Finish(_)) && !has_gaps::<B, T, O>(space) {
        return space.write_back(v, Call::of::<B, T, O>());
    }
    let sources = entries.with_room(size_of::<usize>() * v.len()).alloc_slice_fill_iter(0..v.len());
    if let Some(run) = run {
        run.sort(sources, via, order);
        find_groups(sources, via, order, sink);
    } else if let Outcome::Finish(route) = outcome {
        finish(sources, via, order, route, space, sink);
    } else {
        let (plan, arena) = space.plan();
        plan.write_sources(sources, arena);
        finish_gaps(sources, via, order, space, sink);
    }
    cycles::rotate(v, sources, space.arena.with_room(cycles::room(size_of::<T>())));
}
