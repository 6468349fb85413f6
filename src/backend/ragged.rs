//! Notices a *ragged* slice: distant elements are in order, but it has dozens of runs or more, as after that many changes.
//!
//! The other probes would take it for a few runs and hand it over. The standard sort then merges them all, or
//! ignores them if they are short.

use super::call::{Call, MIN_HASHED, MIN_SHAPED};
use super::probe::direction_at;
use crate::lean::keep_rolled;
use crate::look::{Keys, Shows};
use crate::tuning::{AS_OPTIMISED, or_tiny};

/// The runs that such a slice is taken to have.
pub const RUNS: usize = 32;

/// A window of one in so many elements has a break as often as not at about the number of runs from which ranges
/// gain: on most keys, and on guessed words.
const WINDOW_SHARES: [usize; 2] = [or_tiny(RUNS, 8), or_tiny(2 * RUNS, 12)];
const MIN_WINDOW: usize = 4;

/// There is a window at the start of each of so many parts. All but one must have a break.
const PARTS: usize = 5;

impl Call {
    /// The length of a window in a slice of `len`, or 0 unless the call has a route that gains on a ragged one.
    #[inline(always)]
    pub fn ragged_window(self, len: usize) -> usize {
        let least = match self.shows {
            _ if !AS_OPTIMISED || self.is_partial => return 0,
            // Only stretches or a fold can gain.
            Shows::Nothing => MIN_SHAPED,
            _ if self.shows.is_slow_text() => self.min_len(),
            // Shorter slices of words rely on their first probes to find few keys.
            _ => MIN_HASHED,
        };
        let share = WINDOW_SHARES[usize::from(self.is_guess && self.shows == Shows::Words)];
        if len >= least.max(MIN_WINDOW * share) { len / share } else { 0 }
    }
}

/// Whether `keys` seem ragged, given that distant ones are in order and where their first run has its `end`.
#[inline(always)]
pub fn is_ragged(keys: &mut dyn Keys, end: usize, window: usize) -> bool {
    let (part, mut unbroken) = (keys.len() / PARTS, usize::from(end > window));
    window > 0
        && (1..PARTS).all(|number| {
            unbroken += usize::from(direction_at(keys, number * part, window).is_some());
            keep_rolled();
            unbroken < 2
        })
}
