//! Keeps long runs at the front of a slice out of a hand-over of its indices.
//!
//! A run's indices need neither reading nor a buffer, so it is quicker to find and to merge here.

use core::hint::select_unpredictable;

use super::ranges::hand_over;
use crate::lean::At;
use crate::look::{Indices, Itself, Look};
use crate::order::Order;

/// A run is kept if it is over this share of the slice: before a mergesort, and before a lean sort, which
/// makes no use of runs. The scan of a shorter one is lost.
const KEPT_SHARES: [usize; 2] = [4, 16];

/// Branches would mispredict in a merge whose rest is over half as long as its run, unless they take long
/// streaks from each. A rising run's first streak tells, by having this length.
const STREAK: usize = 8;

/// Neighbours that ascend, or strictly descend.
#[derive(Clone, Copy)]
pub struct Run {
    start: usize,
    pub end: usize,
    pub falls: bool,
}

impl Run {
    /// The run from `start`, which is not the last element.
    #[inline(always)]
    pub fn at<T>(v: &[T], start: usize, order: &mut impl Order<T>) -> Self {
        let falls = order.is_less(&v[At(start + 1)], &v[At(start)]);
        Self {
            start,
            end: Look::new(v, Itself, order).keys().run_end(start + 1..v.len(), falls),
            falls,
        }
    }

    /// Sorts `sources`, which are all the indices in turn, from this run on.
    #[inline]
    pub fn sort<T, const LEAN: bool>(
        self,
        sources: &mut [usize],
        via: Indices<'_, T, LEAN>,
        order: &mut impl Order<T>,
    ) {
        let is_kept = self.end - self.start > sources.len() / KEPT_SHARES[usize::from(LEAN)];
        let rest = if is_kept { self.end } else { self.start };
        if LEAN && is_kept && rest + 1 < sources.len() {
            // Only so many runs can have that share, which bounds the depth.
            Self::at(via.0, rest, order).sort(sources, via, order);
        } else if rest < sources.len() {
            hand_over(&mut sources[rest..], via, order, &mut ());
        }
        if is_kept {
            self.merge(via.0, sources, order);
        }
    }

    /// Merges its indices with the sorted `sources` that follow them.
    #[inline(always)]
    fn merge<T>(self, v: &[T], sources: &mut [usize], order: &mut impl Order<T>) {
        let Self { start, end, falls } = self;
        let placed = match sources.get(end) {
            _ if falls => 0,
            Some(&least) => {
                v[At(start..end)].partition_point(|own| !order.is_less(&v[At(least)], own))
            }
            None => return,
        };
        // Whatever the order says, `place` never passes `later`, so no index is overwritten unread.
        let (mut place, mut later, mut rank) = (start + placed, end, start + placed);
        let own = |rank: usize| if falls { start + end - 1 - rank } else { rank };
        if placed < STREAK && 2 * (sources.len() - end) > end - start {
            while rank < end
                && let Some(&other) = sources.get(later)
            {
                let is_other = order.is_less(&v[At(other)], &v[At(own(rank))]);
                sources[At(place)] = select_unpredictable(is_other, other, own(rank));
                (place, later, rank) =
                    (place + 1, later + is_other as usize, rank + !is_other as usize);
            }
        }
        for rank in rank..end {
            let own = own(rank);
            while let Some(&other) = sources.get(later)
                && order.is_less(&v[At(other)], &v[At(own)])
            {
                (sources[At(place)], place, later) = (other, place + 1, later + 1);
            }
            (sources[At(place)], place) = (own, place + 1);
        }
    }
}
