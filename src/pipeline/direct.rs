//! The four methods that look at an element whenever they need its key.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::workspace::{Workspace, merge};
use super::{Ends, Method, last_drop, push_ends};
use crate::backend::auto::{self, Goal, Route};
use crate::backend::sealed::Strategy;
use crate::count;
use crate::fold::budget::Budget;
use crate::known::Integer;
use crate::order::Order;
use crate::write_back::Plan;

/// Whether the elements are integers and their own keys, so that equal ones are indistinguishable.
#[inline(always)]
pub fn is_plain<T, O: Order<T>>() -> bool {
    O::ELEMENT_IS_KEY && Integer::<T>::recognise().is_some()
}

/// Elements in an order that is asked afresh each time.
#[derive(Debug)]
pub struct Direct<O>(pub O);

impl<T, O: Order<T>> Method<T> for Direct<O> {
    type Key = O::Key;

    #[inline(always)]
    fn is_declined(len: usize) -> bool {
        auto::declines::<T, O::Key>(len)
    }

    fn plan<'w, B: Strategy<O::Key>>(
        &mut self,
        v: &[T],
        space: &'w mut Workspace,
        goal: Goal,
        ends: Option<&mut Ends>,
    ) -> Option<Plan<'w>> {
        let Workspace { arena, fold, digests, .. } = space;
        let route = if B::ROUTED {
            auto::route(v, &mut self.0, goal, digests, arena).route
        } else {
            Route::Fold(Budget::UNLIMITED)
        };
        let Route::Fold(budget) = route else { return None };
        fold.run::<B, T, O>(v, &mut self.0, budget)
            .then(|| merge(fold, arena, B::MERGE, &mut |a, b| self.0.compare(&v[a], &v[b]), ends))
    }

    #[inline(always)]
    fn sort_plain(&mut self, v: &mut [T], space: &mut Workspace) -> bool {
        // The constant keeps this from being compiled for every other element type.
        if const { O::ELEMENT_IS_KEY && size_of::<T>() <= 8 } {
            let is_plain = is_plain::<T, O>();
            if is_plain {
                sort_plain(v, &mut self.0, space);
            }
            return is_plain;
        }
        false
    }

    #[inline(always)]
    fn hand_over(self, v: &mut [T]) {
        self.0.std_sort(v);
    }

    fn hand_over_argsort(mut self, v: &[T], ends: Option<&mut Ends>) -> Vec<usize> {
        let mut sources: Vec<usize> = (0..v.len()).collect();
        // The standard sort may compare an index with a copy of itself.
        sources
            .sort_by(|&a, &b| if a == b { Ordering::Equal } else { self.0.compare(&v[a], &v[b]) });
        if let Some(ends) = ends {
            push_ends(
                ends,
                sources.chunk_by(|&a, &b| !self.0.is_less(&v[a], &v[b])).map(<[usize]>::len),
            );
        }
        last_drop(self, sources)
    }

    fn hand_over_group(mut self, v: &mut [T], ends: &mut Ends) {
        v.sort_by(|a, b| self.0.compare(a, b));
        push_ends(ends, v.chunk_by(|a, b| !self.0.is_less(a, b)).map(<[T]>::len));
    }
}

fn sort_plain<T, O: Order<T>>(v: &mut [T], order: &mut O, space: &mut Workspace) {
    let Workspace { arena, fold, digests, tally } = space;
    let verdict = auto::route(v, order, Goal::Count, digests, arena);
    match verdict.route {
        Route::Fold(budget) if count::count(v, digests, budget, fold, tally, arena) => {
            count::sort(tally);
            count::fill(v, tally, 0);
        }
        _ => order.std_sort_plain(v, verdict.has_runs),
    }
}
