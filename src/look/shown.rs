//! Compares two elements by what they show, which tells whether the order follows that.

use core::{cmp::Ordering, slice};

use super::{Keys, Shows};
use crate::lean::rolled;

/// How the words of two `picks` are ordered, or the first words in which their texts differ.
#[inline(never)]
pub fn shown_order(keys: &mut dyn Keys, picks: [u32; 2]) -> Ordering {
    let ((offset, _), mut words) = (keys.shared(&picks, 0, None), [0; 2]);
    for ((_, &at), word) in rolled(2).zip(&picks).zip(&mut words) {
        match keys.sight().shows {
            Shows::Text(_) => keys.read_text(&[at], offset, (at as usize, slice::from_mut(word))),
            _ => keys.read(at as usize, &[], slice::from_mut(word)),
        }
    }
    words[0].cmp(&words[1])
}

/// The same for the other field of pairs. It leaves them at the usual one, with no flip.
#[inline(always)]
pub fn other_order(keys: &mut dyn Keys, picks: [u32; 2]) -> Ordering {
    keys.turn(true, 0);
    let order = shown_order(keys, picks);
    keys.turn(false, 0);
    order
}
