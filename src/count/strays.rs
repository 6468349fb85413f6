//! Notices when the slots list too many *strays*: values that do not repeat.

use super::slots::Slots;
use crate::fold::budget::Census;
use crate::tuning::or_tiny;

/// Strays may be one element in this many for each pass that the standard sort would make. Where a
/// skim could follow, they may be one such share in all, or else a few.
const SHARE: usize = or_tiny(36, 8);
const FEW: usize = or_tiny(240, 8);

/// A longer tally would break the promise on memory for a thousand values.
const MOST: usize = or_tiny(8000, 64);

/// How many values the slots may list.
#[derive(Clone, Copy, Debug)]
pub struct Strays {
    /// If more than this are still to come, it is quicker to start afresh.
    most: usize,
    /// The number of values beyond which to estimate again where the count is heading.
    next_review: usize,
}

impl Strays {
    /// For `len` numbers that repeat as often as so many `common_keys` would.
    ///
    /// There is no review until twice the `expected` values have come. Those that come round in a
    /// cycle all look like strays at first, and the probe knows better.
    #[inline(always)]
    pub fn new(len: usize, expected: usize, common_keys: f32, may_skim: bool) -> Self {
        let (share, passes) = (len / SHARE, (u32::from(common_keys as u8).max(1) + 1).ilog2());
        let most = if may_skim { share.clamp(FEW, MOST) } else { MOST };
        Self { most: most.min(share * passes as usize), next_review: 2 * expected }
    }

    /// Whether `slots` that have filled `tally` from so many elements are to go on with those `left`.
    /// They do if it seems that there are at most `max_values` in all, or few strays to come.
    #[inline(always)]
    pub fn allow(
        &mut self,
        slots: &mut Slots<'_>,
        tally: &mut [(u64, usize)],
        max_values: usize,
        (done, left): (usize, usize),
    ) -> bool {
        // New values come about as often as loners have.
        let few = ((self.most as u64).saturating_mul(done as u64) / (left as u64 | 1))
            .min(MOST as u64) as usize;
        if tally.len() <= few.max(self.next_review) {
            return tally.len() <= MOST;
        }
        self.next_review = tally.len() + tally.len() / 2;
        slots.drain(tally);
        let Census { keys, loners } = Census::of(tally.iter().map(|&(_, count)| count));
        tally.len() <= MOST && (keys <= max_values || loners <= few)
    }
}
