//! Notices a sorted front with other elements behind it, as in a vector that has grown since its last sort.
//!
//! Only the rest then needs a route, and the standard sort merges the two runs.

use super::call::{MIN_SEARCHED, MIN_SHAPED};
use super::probe::direction_at;
use super::route::{Finish, Route};
use crate::fold::FEW_KEYS;
use crate::look::Keys;
use crate::tuning::or_tiny;

/// The front is looked at in steps of one of so many parts of the slice.
const PARTS: usize = 32;

/// The fewest parts in order for which a route for the rest beats a hand-over, a fold that shuns fronts,
/// and ranges. The merge costs more than a count, a hash or a hint would spend on the front.
const PARTS_OVER_HAND_OVER: usize = 2;
const PARTS_OVER_SEARCH: usize = 8;
const PARTS_OVER_RANGES: usize = 14;

/// The same for ranges of known text, which a merge must fetch again for each question.
const PARTS_OVER_TEXT_RANGES: usize = 24;

/// The same for a count or a hash of light elements, if a key has fewer of them than `SLOW_REPEATS`.
const PARTS_OVER_SLOW_HASH: usize = 22;
const SLOW_REPEATS: usize = 256;

/// The merge of more would break the promise on memory for integers with few values.
const MAX_SLOW_LEN: usize = 1 << 16;

/// Beyond these bytes it would do so for other elements with few keys.
const MAX_MERGED_BYTES: usize = or_tiny(2 << 20, 8 << 10);

/// Elements among which keys are counted: enough to show over `FEW_KEYS` of a few thousand skewed ones.
const COUNTED_PICKS: usize = 8 * FEW_KEYS;

/// A rest of fewer parts takes the standard sort much less time than the merge.
const REST_PARTS: usize = 2;

/// A shorter rest is handed over, as routes for such slices rely on probes that it has not had.
pub const MIN_REST: usize = MIN_SEARCHED;

/// Long enough that skewed keys seldom pass for a run.
const WINDOW: usize = or_tiny(12, 4);

/// Whether stretches should try to join a `front` and its sorted rest, in less memory than a merge. They
/// are slower, so a slice with a short rest is handed over, as a few long runs are.
#[inline(always)]
pub fn suits_stretches<T>(whole: &[T], front: usize) -> bool {
    size_of_val(whole) > MAX_MERGED_BYTES && front < whole.len() - whole.len() / 4
}

/// Whether one of the runs of `keys` certainly has too many keys for the promise on memory for few to apply.
pub fn has_many_keys(keys: &mut dyn Keys) -> bool {
    let len = keys.len();
    let step = len / COUNTED_PICKS + 1;
    let (mut at, mut rises) = (step, 0);
    while at < len && rises < FEW_KEYS {
        let order = keys.compare(at - step, at);
        rises = if order.is_gt() { 0 } else { rises + usize::from(order.is_lt()) };
        at += step;
    }
    rises >= FEW_KEYS
}

/// The length of the sorted front, if leaving it out beats the `route` that was chosen for all the
/// `keys`, and otherwise 0. It is a guess, on which only the speed depends.
#[inline(never)]
pub fn sorted_front(keys: &mut dyn Keys, route: &Route, is_light: bool, is_text: bool) -> usize {
    let (len, mut parts) = (keys.len(), 0);
    let least = match route {
        Route::Finish(Finish::HandOver) => PARTS_OVER_HAND_OVER,
        Route::Finish(Finish::Ranges { .. }) if is_text => PARTS_OVER_TEXT_RANGES,
        Route::Finish(Finish::Ranges { .. }) => PARTS_OVER_RANGES,
        Route::Fold(budget) if budget.shuns_fronts => PARTS_OVER_SEARCH,
        Route::Count(budget, _) | Route::Fold(budget)
            if is_light && len <= MAX_SLOW_LEN && budget.expected_keys() > len / SLOW_REPEATS =>
        {
            PARTS_OVER_SLOW_HASH
        }
        _ => return 0,
    };
    let step = len / PARTS;
    if len < MIN_SHAPED || direction_at(keys, len - REST_PARTS * step, WINDOW).is_some() {
        return 0;
    }
    while parts < PARTS - REST_PARTS {
        let next = (parts + 1) * step;
        if keys.is_less(next, next - step) || direction_at(keys, next, WINDOW) != Some(false) {
            break;
        }
        parts += 1;
    }
    // Windows also pass where a few elements are out of place, but a whole part does not.
    let end = if parts < least { 0 } else { keys.run_end((parts - 1) * step..len, false) };
    if end > parts * step { end } else { 0 }
}
