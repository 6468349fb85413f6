//! Lets a fold by search carry on where keys are too many for a node each.
//!
//! The keys that have repeated keep their nodes. Any other element gets the node of the *gap* between
//! two of those, which is a range that is finished after the write-back.

use super::budget::{Budget, Census};
use super::{BLOCK_LEN, Fold};
use crate::lean::{At, keep_rolled, pad};
use crate::tuning::or_tiny;

/// A key that has not repeated in this share of the slice has too few elements to repay a node.
const TELLING_SHARE: usize = or_tiny(64, 8);

/// Where half of the keys have not repeated, but those have at most this share of the elements, they
/// are a tail. Keys that are equally frequent never give both.
const TAIL_SHARE: usize = 4;

/// Up to so many keys, the promise on memory is tighter.
const FEW_KEYS: usize = or_tiny(1024, 16);

/// So many elements of a block are not all in one gap by chance.
const PICKS: usize = or_tiny(32, 8);

/// When a fold may open gaps.
#[derive(Clone, Copy, Debug)]
pub struct Gaps {
    /// The percentage of the elements that may fall in them.
    pub percent: u8,
    /// The percentage that may fall in any one, unless keys are known to be many. The standard sort may
    /// copy a gap whole.
    pub percent_each: u8,
}

impl Gaps {
    pub const NONE: Self = Self { percent: 0, percent_each: 100 };

    /// Whether they would take few enough, if so many of the elements `seen` were `loners`.
    #[inline(always)]
    pub fn hold(self, loners: usize, seen: usize) -> bool {
        (loners as u64).wrapping_mul(100) < seen as u64 * u64::from(self.percent)
    }
}

impl Fold {
    /// The [`Review`](super::Review) that opens gaps in place of giving up, or sooner for a tail.
    ///
    /// If one grows too wide while keys may still be few, the fold starts again, and waits to see.
    /// It gives up if, in the first half, the input moves on from the keys that have nodes.
    ///
    /// It never does so for a budget of [`Gaps::NONE`]. With any other, the folder must search.
    pub fn goes_on_with_gaps(&mut self, budget: &mut Budget, len: usize) -> bool {
        if self.has_gaps && self.has_wide_gap(budget.gaps, len) {
            // This happens at most once, as there is then no pause until keys are many.
            self.reset(len);
            *budget = Budget::up_to(FEW_KEYS).with_gaps(budget.gaps);
        } else if self.has_gaps && self.labels.len() <= len / 2 && self.has_left_its_keys() {
            return false;
        }
        let (done, is_paused) = (self.labels.len(), self.nodes.are_over_limit());
        let goes_on = self.goes_on(budget, len);
        if !is_paused || done == len || !self.chunks.is_empty() {
            return goes_on;
        }
        let (keys, loners) = (self.nodes.len(), Census::of_nodes(&self.nodes.counts).loners);
        let is_tail =
            (keys / 2..=done / TAIL_SHARE).contains(&loners) && done >= len / TELLING_SHARE;
        if goes_on && !is_tail || !budget.gaps.hold(loners, done) {
            return goes_on;
        }
        self.open_gaps();
        *budget =
            Budget::UNLIMITED.with_gaps(if keys > FEW_KEYS { Gaps::NONE } else { budget.gaps });
        true
    }

    /// Whether the last block seems to lie in one gap, as it does where the input ascends.
    #[inline(always)]
    fn has_left_its_keys(&self) -> bool {
        let mut picks = self.labels.iter().rev().step_by(BLOCK_LEN / PICKS).take(PICKS);
        self.labels.last().is_some_and(|last| last % 2 == 0 && picks.all(|label| label == last))
    }

    /// Whether a gap has more than its share of the elements so far. It looks only as often as those
    /// double, and when they are all of `len`.
    #[inline(always)]
    fn has_wide_gap(&self, gaps: Gaps, len: usize) -> bool {
        let done = self.labels.len();
        let is_wide =
            |&count: &usize| count as u64 * 100 > done as u64 * u64::from(gaps.percent_each);
        (done == len || (done / BLOCK_LEN).is_power_of_two())
            && self.nodes.counts.iter().step_by(2).any(is_wide)
    }

    /// Numbers the nodes afresh, and moves each loner to its gap.
    fn open_gaps(&mut self) {
        let Self { labels, nodes, tables, ascending: renamed, .. } = self;
        pad(renamed, nodes.len(), 0);
        tables.directory.open_gaps(nodes, renamed);
        for label in &mut *labels {
            *label = renamed[At(*label)];
            keep_rolled();
        }
        nodes.count(labels);
        renamed.clear();
        tables.hints.clear();
        self.has_gaps = true;
    }
}
