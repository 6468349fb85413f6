//! The steps of the index sort that ask the order. They share one method of [`Keys`], as each method costs every
//! call a place in a table, whether it may take that sort or not.

use core::hint::select_unpredictable;

use super::descent::{Row, Search};
use super::{Keys, merge, partition::partition};
use crate::arch::keep_branchless;
use crate::lean::At;

/// Two places in a list of picks: the later one's in the high half.
pub type Pair = u32;

/// The arguments of the methods below.
pub enum Step<'a> {
    Partition { picks: &'a mut [u32], spare: &'a mut [u32], pivot: usize, takes_equals: bool },
    Merge { picks: &'a mut [u32], spare: &'a mut [u32] },
    FindGaps(Search<'a>),
    FindGreater { picks: &'a [u32], pairs: &'a mut [Pair] },
}

impl Step<'_> {
    /// Takes this step among the elements of `v`.
    #[inline(always)]
    pub fn take<E>(self, v: &[E], mut is_less: impl FnMut(&E, &E) -> bool) -> usize {
        match self {
            Self::Partition { picks, spare, pivot, takes_equals: true } => {
                partition(v, picks, spare, (pivot, true), |a, b| !is_less(b, a))
            }
            Self::Partition { picks, spare, pivot, .. } => {
                partition(v, picks, spare, (pivot, false), is_less)
            }
            Self::Merge { picks, spare } => merge::sort(v, picks, spare, is_less).into(),
            Self::FindGaps(search) => {
                search.run(v, is_less);
                0
            }
            Self::FindGreater { picks, pairs } => {
                for pair in pairs {
                    keep_branchless();
                    let (later, earlier) = (*pair >> 16, *pair & 0xffff);
                    let falls = is_less(&v[At(picks[At(later)])], &v[At(picks[At(earlier)])]);
                    *pair = select_unpredictable(falls, earlier, later);
                }
                0
            }
        }
    }
}

impl dyn Keys + '_ {
    /// A [`partition()`] that puts first what is less than the pivot, or if it `takes_equals`, what is no greater.
    #[inline(always)]
    pub fn partition(
        &mut self,
        picks: &mut [u32],
        spare: &mut [u32],
        pivot: usize,
        takes_equals: bool,
    ) -> usize {
        self.take(Step::Partition { picks, spare, pivot, takes_equals })
    }

    /// As [`merge::sort`].
    #[inline(always)]
    pub fn merge(&mut self, picks: &mut [u32], spare: &mut [u32]) -> bool {
        self.take(Step::Merge { picks, spare }) > 0
    }

    /// As [`Search::run`]. No row may have one of the `sorted`.
    #[inline(always)]
    pub fn find_gaps(&mut self, sorted: &[u32], rows: &mut [Row]) {
        self.take(Step::FindGaps(Search::new(sorted, rows, self.len())));
    }

    /// Replaces each pair of `picks` with the place of the greater, or on a tie of the later.
    #[inline(always)]
    pub fn find_greater(&mut self, picks: &[u32], pairs: &mut [Pair]) {
        self.take(Step::FindGreater { picks, pairs });
    }
}
