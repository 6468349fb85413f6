//! Guesses which field of a pair its comparator follows.

use crate::key::Field;
use crate::lean::{At, rolled};
use crate::look::Lens;
use crate::order::Order;

/// Each question is as likely as not to rule out a wrong field and direction, if its words differ.
const QUESTIONS: usize = 16;

/// Points the `order` at the field that it seems to follow, if `v` holds pairs. Only the speed depends on that.
#[inline(always)]
pub fn aim<T, O: Order<T>>(v: &[T], order: &mut O) {
    if const { O::IS_COMPARATOR }
        && let Lens::Fields([first, second]) = Lens::<T, O>::new()
    {
        // For each field, a bit for each direction that has been ruled out.
        let (mut wrong, step) = ([0; 2], v.len() / 2 / QUESTIONS);
        for question in rolled(QUESTIONS) {
            // They take turns to come first, or a field that numbers the elements would always give one answer.
            let [a, b] =
                [0, 1].map(|side| &v[At(question * step + (question + side) % 2 * (v.len() / 2))]);
            let is_less = order.is_less(a, b);
            let verdict = |a: u64, b: u64| u8::from(a != b) << u8::from((a < b) == is_less);
            wrong[0] |= verdict((first.read)(a), (first.read)(b));
            wrong[1] |= verdict((second.read)(a), (second.read)(b));
            if wrong.contains(&0b11) {
                break;
            }
        }
        // A field that never differs rules out no direction.
        order.aim(if matches!(wrong[0], 0b00 | 0b11) { Field::Second } else { Field::First });
    }
}
