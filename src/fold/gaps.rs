//! Lets a fold by search carry on where keys are too many for a node each.
//!
//! The frequent keys keep their nodes. Any other element gets the node of the *gap* between two of
//! those, which is a range that is finished after the write-back.

use super::budget::Budget;
use super::{BLOCK_LEN, Fold};
use crate::lean::{At, divide, keep_rolled, pad, rolled};
use crate::tuning::or_tiny;

/// A key is rare if it has one element, or the mean number halved so many times: without hints, and with
/// them, as a node is then quicker to find than a gap. Rare keys may repeat, as they often come in clusters.
const RARE_HALVINGS: [u32; 2] = [1, 2];

/// A key that is rare in this share of the slice has too few elements to repay a node.
const TELLING_SHARE: usize = or_tiny(64, 8);

/// Where half of the keys are rare, they are a tail. Equally frequent keys look like that only until they
/// have repeated, and the rare ones then have more than this share of the elements.
const TAIL_SHARE: usize = 4;

/// Up to so many keys, the promise on memory is tighter.
pub const FEW_KEYS: usize = or_tiny(1024, 16);

/// So many elements of a block are not all in one gap by chance.
const PICKS: usize = or_tiny(32, 8);

const ALL: u8 = 100;

/// When a fold may open gaps.
#[derive(Clone, Copy, Debug)]
pub struct Gaps {
    /// The percentage of the elements that may fall in them.
    percent: u8,
    /// The percentage that may fall in any one, unless keys are known to be many. The standard sort may
    /// copy a gap whole. Unless that is all, neither may the fold give up.
    percent_each: u8,
}

impl Gaps {
    pub const NONE: Self = Self { percent: 0, percent_each: ALL };

    /// Gaps for `percent` of `len` elements, of which any one may have the `widest` number.
    #[inline(always)]
    pub fn new(percent: u8, widest: usize, len: usize) -> Self {
        Self {
            percent,
            percent_each: divide(widest.saturating_mul(100), len).min(ALL.into()) as u8,
        }
    }

    #[inline(always)]
    pub fn are_allowed(self) -> bool {
        self.percent > 0
    }

    /// Whether they would take few enough, if so many of the elements `seen` had `rare` keys.
    #[inline(always)]
    pub fn hold(self, rare: usize, seen: usize) -> bool {
        (rare as u64).wrapping_mul(100) < seen as u64 * u64::from(self.percent)
    }
}

impl Fold {
    /// The [`Review`](super::Review) that opens gaps in place of giving up, or sooner for a tail.
    ///
    /// It opens none for a budget of [`Gaps::NONE`]. With any other, the folder must search.
    pub fn goes_on_with_gaps(&mut self, budget: &mut Budget, len: usize) -> bool {
        if !self.has_gaps && self.nodes.len() > FEW_KEYS {
            budget.gaps.percent_each = ALL;
        }
        if !(self.has_gaps && self.has_wide_gap(budget.gaps, len)) {
            let goes_on = self.review(budget, len);
            if goes_on || self.labels.len() == len || budget.gaps.percent_each == ALL {
                return goes_on;
            }
        }
        // Only a node for each key is sure to keep the promise on memory, until they are many.
        if self.has_gaps {
            self.reset(len);
        }
        *budget = Budget::up_to(FEW_KEYS).with_gaps(Gaps { percent_each: ALL, ..budget.gaps });
        self.goes_on(budget, len)
    }

    /// The same without regard for memory.
    #[inline(always)]
    fn review(&mut self, budget: &mut Budget, len: usize) -> bool {
        // Later on its front would be kept, in which hints have not been confirmed.
        if self.has_gaps && self.labels.len() <= len / 2 && self.has_left_its_keys() {
            return false;
        }
        let (done, is_paused) = (self.labels.len(), self.nodes.are_over_limit());
        let goes_on = self.goes_on(budget, len);
        if !is_paused || done == len || !self.chunks.is_empty() {
            return goes_on;
        }
        let keys = self.nodes.len();
        let most =
            (divide(done, keys.max(1)) >> RARE_HALVINGS[usize::from(self.tables.has_hints)]).max(1);
        let (mut rare_keys, mut rare) = (0, 0);
        for &count in self.nodes.counts.iter().filter(|&&count| count <= most) {
            (rare_keys, rare) = (rare_keys + 1, rare + count);
            keep_rolled();
        }
        let is_tail = rare_keys >= keys / 2
            && (most > 1 || rare <= done / TAIL_SHARE)
            && done >= len / TELLING_SHARE;
        if goes_on && !is_tail || !budget.gaps.hold(rare, done) {
            return goes_on;
        }
        self.open_gaps(most);
        *budget = Budget::UNLIMITED.with_gaps(budget.gaps);
        true
    }

    /// Whether the last block seems to lie in one gap, as it does where the input ascends.
    #[inline(always)]
    fn has_left_its_keys(&self) -> bool {
        let Some(block) = self.labels.last_chunk::<BLOCK_LEN>() else { return false };
        let is_same = |pick: usize| block[pick % PICKS * (BLOCK_LEN / PICKS)] == block[0];
        block[0] % 2 == 0 && rolled(PICKS).all(is_same)
    }

    /// Whether a gap has more than its share of the elements so far. It looks only as often as those
    /// double, and when they are all of `len`.
    #[inline(always)]
    fn has_wide_gap(&self, gaps: Gaps, len: usize) -> bool {
        let done = self.labels.len();
        let is_wide = |(node, &count): (usize, &usize)| {
            node % 2 == 0 && count as u64 * 100 > done as u64 * u64::from(gaps.percent_each)
        };
        (done == len || (done / BLOCK_LEN).is_power_of_two())
            && self.nodes.counts.iter().enumerate().any(is_wide)
    }

    /// Numbers the nodes afresh, and moves each key that has at `most` so many elements to its gap.
    #[inline(always)]
    fn open_gaps(&mut self, most: usize) {
        let Self { labels, nodes, tables, ascending: renamed, .. } = self;
        pad(renamed, nodes.len(), 0);
        tables.directory.open_gaps(nodes, most, renamed);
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
