//! The probes for pairs under a comparator: which field it follows, and for two numbers, what it does where that ties.

use alloc::vec::Vec;
use core::{cmp::Ordering, mem::replace};

use super::call::{Call, MIN_SEARCHED};
use super::probe::{Sample, glance, sample_digests};
use super::survey::Survey;
use crate::arena::Arena;
use crate::key::Field;
use crate::lean::{At, float, rolled, root};
use crate::look::{Keys, Lens, other_order, scattered};
use crate::order::Order;
use crate::print::MULTIPLIER;
use crate::tuning::or_tiny;

/// Each question is as likely as not to rule out a wrong field and direction, if its words differ.
const QUESTIONS: usize = 16;

/// The same for so many ties, and the other field.
const TIES: usize = or_tiny(8, 3);

/// The kernel takes so many pairs whole. A longer slice is split first, where one field cannot tell the ranges
/// of a common word apart.
pub const WHOLE_LEN: usize = or_tiny(98_000, 250);

/// Points the `order` at the field that it seems to follow, if `v` holds pairs. Only the speed depends on that.
#[inline]
pub fn aim<T, O: Order<T>>(v: &[T], order: &mut O) {
    if const { O::IS_COMPARATOR } && Lens::<T, O>::new().sight().is_pair() {
        let field = followed_field(v, order);
        order.aim(field);
    }
}

/// Inlined, its loop would be written out twice.
#[inline(never)]
fn followed_field<T, O: Order<T>>(v: &[T], order: &mut O) -> Field {
    let lens = Lens::<T, O>::new();
    // For each field, a bit for each direction that has been ruled out.
    let (mut wrong, step) = ([0; 2], v.len() / 2 / QUESTIONS);
    for question in rolled(QUESTIONS) {
        // Neighbours tell a field that rises on the whole from one that numbers the elements. They take turns
        // to come first, or ties would seem to descend.
        let apart = if question % 4 < 2 { 1 } else { v.len() / 2 };
        let [a, b] = [0, 1].map(|side| &v[At(question * step + (question + side) % 2 * apart)]);
        let is_less = order.is_less(a, b);
        let verdict = |by: Ordering| u8::from(by.is_ne()) << u8::from(by.is_lt() == is_less);
        wrong[0] |= verdict(lens.aimed(Field::First).compare(order, a, b));
        wrong[1] |= verdict(lens.aimed(Field::Second).compare(order, a, b));
        if wrong.contains(&0b11) {
            break;
        }
    }
    // A field that never differs rules out no direction.
    let is_second = matches!(wrong, [0b11, _] | [0b00, 0b01 | 0b10]);
    if is_second { Field::Second } else { Field::First }
}

/// Samples their words. They have no fold, so it tells only whether keys repeat too often for ranges.
pub fn survey(
    _: &Call,
    keys: &mut dyn Keys,
    len: usize,
    _: Option<usize>,
    digests: &mut Vec<u64>,
    _: &mut Arena,
) -> Survey {
    let mut sample = match len < MIN_SEARCHED {
        true => glance(keys),
        false => sample_digests(keys, root(len), digests),
    };
    match (sample.common_keys < float(len as u64 / 2)).then(|| breaks_ties(keys)).flatten() {
        Some(true) if len <= WHOLE_LEN => sample = Sample::DISTINCT,
        Some(false) => sample = Sample { common_keys: 1.0, ..Sample::DISTINCT },
        _ => {}
    }
    Survey { sample, most: 0, has_hints: false }
}

/// Whether the order breaks the ties of a field by the other, or else in some way that no guess follows. `None`
/// means that it leaves them, or that a sample has too few.
fn breaks_ties(keys: &mut dyn Keys) -> Option<bool> {
    let (mut seen, mut follows, mut ties) = ([(0, usize::MAX); 256], None, 0);
    for at in scattered(keys.len(), 2 * root(keys.len())) {
        let (word, _) = keys.digest(at);
        let slot = (word.wrapping_mul(MULTIPLIER) >> (u64::BITS - u8::BITS)) as usize;
        let (last_word, last) = replace(&mut seen[slot], (word, at));
        if last == usize::MAX || last_word != word {
            continue;
        }
        let order = Some(keys.compare(last, at)).filter(|order| order.is_ne())?;
        let agrees = order == other_order(keys, [last as u32, at as u32]);
        ties += 1;
        if *follows.get_or_insert(agrees) != agrees || ties == TIES {
            return Some(follows == Some(agrees));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::order::By;

    #[test]
    fn a_field_that_ties_in_every_question_is_chosen_once_the_other_is_ruled_out() {
        let v: Vec<(u32, u32)> = (0..64).map(|at| (u32::from(at == 63), at)).collect();
        let order = &mut By::new(|a: &(u32, u32), b: &(u32, u32)| a.0.cmp(&b.0));
        order.aim(Field::Second);
        aim(&v, order);
        assert_eq!(order.field(), Field::First);
    }
}
