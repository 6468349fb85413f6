//! Finds where two sorted runs take turns in their merge, if they seldom do.

use crate::lean::divide;
use crate::look::{Keys, gallop};

/// So many elements of the second run come next, and then so many of the first.
pub type Turn = [u32; 2];

/// The turns of the runs that meet at `middle` in at most `u32::MAX` keys, if they fit in `room`. The elements
/// before the first turn and behind the last are in their places.
#[inline(always)]
pub fn turns<'a>(keys: &mut dyn Keys, middle: usize, room: &'a mut [Turn]) -> Option<&'a [Turn]> {
    let (len, mut later, mut taken) = (keys.len(), middle, 0);
    let mut earlier = gallop(keys, later, 0..middle, divide(middle, len - later) + 1, false);
    while earlier < middle {
        let turn = room.get_mut(taken)?;
        // Whatever the order says, each run gives at least one element.
        let next_later = gallop(keys, earlier, later + 1..len, 1, true);
        let next_earlier = if next_later < len {
            let stride = divide(middle - earlier, len - next_later) + 1;
            gallop(keys, next_later, earlier + 1..middle, stride, false)
        } else {
            middle
        };
        *turn = [(next_later - later) as u32, (next_earlier - earlier) as u32];
        (earlier, later, taken) = (next_earlier, next_later, taken + 1);
    }
    room.get(..taken)
}
