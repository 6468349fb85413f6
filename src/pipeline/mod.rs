//! Fold, merge, write back: the one pipeline behind every method and backend.
//!
//! [`Method::plan`] takes the first two steps, which run the user's code and move nothing. The
//! functions here take the third, which moves elements and runs none of it.

mod cached;
mod direct;
#[cfg(feature = "rayon")]
pub mod parallel;
mod spill;
mod workspace;

use alloc::{vec, vec::Vec};

use crate::backend::{Auto, auto::Goal, sealed::Strategy};
use crate::write_back::{Plan, permute};
pub use cached::Cached;
pub use direct::Direct;
pub use workspace::Workspace;

/// The standard sort keeps an element in each of its stack frames, so elements larger than this
/// could overflow a small stack. A hand-over sorts their indices instead.
const HUGE_ELEMENT: usize = 1024;

/// The end of each group of equal keys in a sorted slice.
pub type Ends = Vec<usize>;

/// One of the five ways in which a user can give an order.
pub trait Method<T>: Sized {
    type Key: ?Sized;

    /// Whether `Auto` hands over `len` elements without looking at them.
    fn is_declined(len: usize) -> bool;

    /// Folds and merges, and finds `ends` if they are wanted. `None` is a hand-over.
    fn plan<'w, B: Strategy<Self::Key>>(
        &mut self,
        v: &[T],
        space: &'w mut Workspace,
        goal: Goal,
        ends: Option<&mut Ends>,
    ) -> Option<Plan<'w>>;

    /// Sorts and returns `true` if the elements are plain integers, which need no plan.
    fn sort_plain(&mut self, _: &mut [T], _: &mut Workspace) -> bool {
        false
    }

    /// Hands a sort over to the standard library.
    fn hand_over(self, v: &mut [T]);

    /// Hands an argsort over, and finds `ends` if they are wanted.
    fn hand_over_argsort(self, v: &[T], ends: Option<&mut Ends>) -> Vec<usize>;

    /// Hands a grouping over.
    fn hand_over_group(self, v: &mut [T], ends: &mut Ends);
}

/// Sorts with `Auto`. Inlined, so that a short slice costs one test more than the standard sort.
#[inline(always)]
pub fn sort_once<T, M: Method<T>>(v: &mut [T], method: M) {
    #[inline(never)]
    fn sort_long<T, M: Method<T>>(v: &mut [T], method: M) {
        sort::<Auto, T, M>(v, method, &mut Workspace::default());
    }

    if M::is_declined(v.len()) { hand_over(v, method) } else { sort_long(v, method) }
}

pub fn sort<B: Strategy<M::Key>, T, M: Method<T>>(
    v: &mut [T],
    mut method: M,
    space: &mut Workspace,
) {
    if size_of::<T>() == 0 || v.len() < 2 || B::ROUTED && method.sort_plain(v, space) {
        return;
    }
    match method.plan::<B>(v, space, Goal::Sort, None) {
        Some(plan) => plan.write_back(v),
        None => hand_over(v, method),
    }
}

/// Sorts, and returns the end of each group.
pub fn group<B: Strategy<M::Key>, T, M: Method<T>>(
    v: &mut [T],
    mut method: M,
    space: &mut Workspace,
) -> Ends {
    let mut ends = Ends::new();
    if size_of::<T>() == 0 || v.len() < 2 {
        ends.extend((!v.is_empty()).then_some(v.len()));
        return last_drop(method, ends);
    }
    if let Some(plan) = method.plan::<B>(v, space, Goal::GroupOrArgsort, Some(&mut ends)) {
        plan.write_back(v);
        return last_drop(method, ends);
    }
    if const { size_of::<T>() > HUGE_ELEMENT } {
        let mut sources = method.hand_over_argsort(v, Some(&mut ends));
        permute(v, &mut sources);
    } else {
        method.hand_over_group(v, &mut ends);
    }
    ends
}

/// The indices of `v` in stable order.
pub fn argsort<B: Strategy<M::Key>, T, M: Method<T>>(
    v: &[T],
    mut method: M,
    space: &mut Workspace,
) -> Vec<usize> {
    if v.len() < 2 {
        return last_drop(method, vec![0; v.len()]);
    }
    let Some(plan) = method.plan::<B>(v, space, Goal::GroupOrArgsort, None) else {
        return method.hand_over_argsort(v, None);
    };
    let mut sources = vec![0; v.len()];
    plan.write_sources(&mut sources);
    last_drop(method, sources)
}

#[inline(always)]
fn hand_over<T, M: Method<T>>(v: &mut [T], method: M) {
    if const { size_of::<T>() > HUGE_ELEMENT } {
        let mut sources = method.hand_over_argsort(v, None);
        permute(v, &mut sources);
    } else {
        method.hand_over(v);
    }
}

/// Drops the user's closure or keys before returning `result`. Left to the end of the caller, a
/// panic in that drop would leak the value being returned.
#[inline]
fn last_drop<U, R>(users: U, result: R) -> R {
    drop(users);
    result
}

/// Appends where each of the consecutive groups with these lengths ends.
fn push_ends(ends: &mut Ends, lens: impl Iterator<Item = usize>) {
    let mut end = 0;
    ends.extend(lens.map(|len| {
        end += len;
        end
    }));
}
