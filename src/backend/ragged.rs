//! Notices a *ragged* slice: one with dozens of runs or more, as after that many changes to a sorted one.
//!
//! The other probes look at a few steps, or at distant elements, and would hand it over for its runs. The standard sort
//! then merges them all, or ignores them if they are short. Only a sort looks this closely, and only where a repair would
//! have taken a sorted slice.

use super::call::{Call, TEXT_LENS};
use super::passes::Task;
use crate::lean::rolled;
use crate::look::{Itself, Keys, Look, Shows};
use crate::order::Order;
use crate::tuning::{AS_OPTIMISED, or_tiny};

/// The runs that such a slice is taken to have, which is about where ranges begin to gain. A window of one in so many
/// elements then has a break more often than not. Guessed words need twice as many, and long text more again.
pub const RUNS: usize = 32;
const LONG_TEXT_HALVINGS: u8 = 2;

/// The standard sort ignores runs of about twice this, however few they are.
const MIN_WINDOW: usize = or_tiny(32, 8);

/// In a shorter slice, two windows would be a noticeable part of a merge.
const MIN_LEN: usize = 16 * MIN_WINDOW;

/// There is a window between each two of so many parts. All but one must have a break.
const PARTS: usize = 5;

impl Call {
    /// Whether a short slice that seems to have runs is ragged, if a route for the `task` would then gain.
    #[inline(always)]
    pub fn finds_ragged<T>(self, task: Task, v: &[T], order: &mut impl Order<T>) -> bool {
        let has_ranges = self.shows != Shows::Nothing && !self.is_partial;
        (AS_OPTIMISED && matches!(task, Task::Sort) && has_ranges && v.len() >= MIN_LEN)
            && is_ragged(Look::new(v, Itself, order).keys())
    }
}

/// Whether at least `MIN_LEN` keys seem ragged.
#[inline(never)]
pub fn is_ragged(keys: &mut dyn Keys) -> bool {
    let (len, sight) = (keys.len(), keys.sight());
    let halvings = match sight.shows {
        Shows::Words => u8::from(sight.is_guess),
        Shows::Text(_) if keys.digest(len / 2).1 > TEXT_LENS[1] => LONG_TEXT_HALVINGS,
        _ => 0,
    };
    let window = ((len / RUNS) >> halvings).max(MIN_WINDOW);
    let (part, mut unbroken) = (len / PARTS, 0);
    rolled(PARTS - 1).all(|number| {
        let start = part + part * number;
        let falls = keys.is_less(start + 1, start);
        unbroken += usize::from(keys.run_end(start..start + window, falls) == start + window);
        unbroken < 2
    })
}
