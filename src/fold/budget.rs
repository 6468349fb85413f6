//! Notices when a fold has stopped paying.

use crate::lean::keep_rolled;
use crate::tuning::or_tiny;

/// Estimates how many keys a population has, from how often each key turned up in a sample.
///
/// This is the bias-corrected Chao1 estimator (Anne Chao, 1984): many keys seen once and few seen
/// twice mean many not seen at all. It is close for even frequencies and low for skewed ones.
pub fn estimate_keys(counts: impl Iterator<Item = usize>) -> usize {
    let (mut seen, mut once, mut twice) = (0_usize, 0_usize, 0_usize);
    for count in counts {
        keep_rolled();
        seen += 1;
        once += usize::from(count == 1);
        twice += usize::from(count == 2);
    }
    seen + once.saturating_mul(once.saturating_sub(1)) / (2 * (twice + 1))
}

/// Whether it is quicker to fold the rest of `len` elements than to start again, even if each of them
/// opens a node.
pub fn is_nearly_done(done: usize, len: usize) -> bool {
    const SHARE: usize = 12;
    const MOST: usize = or_tiny(4096, 32);
    len - done <= MOST.min(len / SHARE)
}

/// How many nodes a fold may open.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    max_nodes: usize,
    /// The number of nodes at which to estimate again where the fold is heading.
    next_review: usize,
    /// Whether the probe found that keys with the same digest are equal.
    pub has_hints: bool,
}

impl Budget {
    pub const UNLIMITED: Self =
        Self { max_nodes: usize::MAX, next_review: usize::MAX, has_hints: false };

    /// A budget for input in which a probe expects `expected` keys.
    ///
    /// There is no review until the probe is clearly wrong: keys that come round in a cycle look
    /// all distinct from the front of the slice, and the probe knows better.
    pub fn new(max_nodes: usize, expected: usize, has_hints: bool) -> Self {
        Self { max_nodes, next_review: 2 * expected, has_hints }
    }

    /// How many keys the probe expected, while no fold has used this budget.
    #[cfg(feature = "rayon")]
    pub fn expected_keys(&self) -> usize {
        self.next_review / 2
    }

    /// Whether a fold whose nodes have these counts should go on.
    #[inline(never)]
    pub fn allows(&mut self, counts: &[usize]) -> bool {
        if counts.len() > self.next_review {
            // Reviews are spaced geometrically, so together they cost O(1) a node.
            self.next_review = counts.len() + counts.len() / 4;
            return estimate_keys(counts.iter().copied()) <= self.max_nodes;
        }
        counts.len() <= self.max_nodes
    }
}
