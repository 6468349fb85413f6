//! Notices when a fold has stopped paying.

use super::{Gaps, Nodes};
use crate::lean::{divide, keep_rolled};
use crate::tuning::or_tiny;

/// What the counts of the keys in a sample say about the population.
#[derive(Clone, Copy, Debug)]
pub struct Census {
    /// How many keys it has, by the bias-corrected Chao1 estimator (Anne Chao, 1984): many keys seen
    /// once and few seen twice mean many not seen at all. It is close for even frequencies and low for
    /// skewed ones.
    pub keys: usize,
    /// How many keys were seen once. New ones come about as often as these have (I. J. Good, 1953).
    pub loners: usize,
}

impl Census {
    #[inline(always)]
    pub fn of(counts: impl Iterator<Item = usize>) -> Self {
        let (mut seen, mut loners, mut pairs) = (0_usize, 0_usize, 0_usize);
        for count in counts {
            keep_rolled();
            seen += 1;
            loners += usize::from(count == 1);
            pairs += usize::from(count == 2);
        }
        let unseen = divide(loners.saturating_mul(loners.saturating_sub(1)) / 2, pairs + 1);
        Self { keys: seen + unseen, loners }
    }
}

/// This share of a slice is quicker to fold than to give up, even if each element opens a node. As a
/// directory takes quadratic time to fill, its square may also be only so many times the length.
const LAST_SHARE: usize = 20;
const LAST_SQUARE: usize = 32;

/// So many more nodes cost less than the set-up of another route.
const SPARE_NODES: usize = or_tiny(32, 0);

/// So many nodes may be opened close together by chance.
const BY_CHANCE: usize = 5;

/// How many nodes a fold may open.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub max_nodes: usize,
    /// The number of nodes at which to estimate again where the fold is heading.
    next_review: usize,
    /// How many elements were left at the last review.
    last_left: usize,
    /// Heading into a tail of keys that do not repeat, it may open `max_nodes` halved so many times.
    tail_shift: u8,
    pub(super) gaps: Gaps,
    /// Whether the probe found that keys with the same digest are equal.
    pub has_hints: bool,
    /// Whether it is slow on a sorted front: it would search for each element, or take the keys of that
    /// front for the frequent ones.
    pub shuns_fronts: bool,
}

impl Budget {
    pub const UNLIMITED: Self = Self {
        max_nodes: usize::MAX,
        next_review: usize::MAX,
        last_left: usize::MAX,
        tail_shift: 0,
        gaps: Gaps::NONE,
        has_hints: false,
        shuns_fronts: false,
    };

    /// A budget for input in which a probe expects `expected` keys.
    ///
    /// There is no review until twice as many have come: keys that come round in a cycle look
    /// all distinct from the front of the slice, and the probe knows better.
    pub fn new(max_nodes: usize, expected: usize, has_hints: bool) -> Self {
        // What was not worth starting may be worth finishing.
        Self {
            max_nodes: max_nodes + max_nodes / 4 + SPARE_NODES,
            next_review: 2 * expected,
            has_hints,
            ..Self::UNLIMITED
        }
    }

    /// A budget with no review until it has run out.
    #[inline(always)]
    pub fn up_to(max_nodes: usize) -> Self {
        Self { max_nodes, next_review: max_nodes, ..Self::UNLIMITED }
    }

    /// The same, but for a tail of keys that do not repeat its limit is halved so many times.
    #[inline(always)]
    pub fn wary_of_tails(self, halvings: u8) -> Self {
        Self { tail_shift: halvings, ..self }
    }

    /// The same, but for no more than `max_nodes`.
    #[inline(always)]
    pub fn within(self, max_nodes: usize) -> Self {
        Self { max_nodes: self.max_nodes.min(max_nodes), ..self }
    }

    #[inline(always)]
    pub fn with_gaps(self, gaps: Gaps) -> Self {
        Self { gaps, ..self }
    }

    #[inline(always)]
    pub fn allows_gaps(&self) -> bool {
        self.gaps.are_allowed()
    }

    /// How many keys the probe expected, while no fold has used this budget.
    #[inline(always)]
    pub fn expected_keys(&self) -> usize {
        self.next_review / 2
    }

    /// Whether a fold with these `nodes` should go on, with some of `len` elements `left`. If so, the
    /// nodes get the limit at which to ask again.
    #[inline(never)]
    pub fn renews(&mut self, nodes: &mut Nodes, left: usize, len: usize) -> bool {
        let is_nearly_done =
            left <= len / LAST_SHARE && left.saturating_mul(left) / LAST_SQUARE < len;
        let goes_on = is_nearly_done || self.allows(&nodes.counts, left, len);
        nodes.limit =
            if is_nearly_done { usize::MAX } else { self.next_review.min(self.max_nodes) };
        left > 0 && goes_on
    }

    /// Whether a fold whose nodes have these counts should go on, with some of `len` elements `left`.
    #[inline(never)]
    pub fn allows(&mut self, counts: &[usize], left: usize, len: usize) -> bool {
        if counts.len() > self.next_review {
            // Reviews are spaced geometrically, so together they cost O(1) a node.
            self.next_review = counts.len() + counts.len() / 4;
            let Census { keys, loners } = Census::of(counts.iter().copied());
            let to_come = (loners as u64).saturating_mul(left as u64) / (len - left).max(1) as u64;
            // Unless the input has turned, which the nodes since the last review show. Those are
            // a fifth of all. They count as more, as giving up late keeps the front.
            let since = core::mem::replace(&mut self.last_left, left).saturating_sub(left);
            let opened = (counts.len() / 4).saturating_sub(BY_CHANCE) as u64;
            let lately = opened.saturating_mul(left as u64) / since.max(1) as u64;
            return keys <= self.max_nodes
                || to_come.max(lately).saturating_add(counts.len() as u64)
                    <= self.max_nodes as u64 >> self.tail_shift;
        }
        counts.len() <= self.max_nodes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tail_of_distinct_keys_is_judged_by_how_many_are_still_to_come() {
        // After a tenth of the elements, so many keys were seen once and none twice.
        let allows = |mut budget: Budget, loners: usize| {
            let counts = [alloc::vec![1; loners], alloc::vec![2000; 5]].concat();
            budget.allows(&counts, 90_000, 100_000)
        };
        let budget = Budget::new(1600, 5, false);
        assert!(allows(budget, 190) && !allows(budget, 210));
        assert!(allows(budget.wary_of_tails(2), 60) && !allows(budget.wary_of_tails(2), 70));
        let budget = Budget::new(32_000, 5, false).wary_of_tails(2);
        assert!(allows(budget, 950) && !allows(budget, 1050));
    }

    #[test]
    fn a_tail_that_has_just_begun_is_judged_by_its_own_rate() {
        // Nine more keys come within so many elements, late in the slice.
        let allows = |since: usize| {
            let counts = |loners| [alloc::vec![1; loners], alloc::vec![18_000; 5]].concat();
            let mut budget = Budget::new(300, 5, false);
            assert!(budget.allows(&counts(30), 10_000, 100_000));
            budget.allows(&counts(39), 10_000 - since, 100_000)
        };
        assert!(allows(1000) && !allows(9));
    }
}
