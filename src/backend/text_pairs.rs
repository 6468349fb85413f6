//! The probes for pairs with text in them, once [`aim`](super::pairs::aim) has chosen their field.

use alloc::vec::Vec;

use super::call::{Call, MIN_SEARCHED, Way};
use super::pairs::WHOLE_LEN;
use super::probe::{Questions, Sample, guess};
use super::survey::{Survey, sample_size};
use crate::arena::Arena;
use crate::lean::{divide, root};
use crate::look::{Itself, Keys, Lens, Look, Shows, jittered, other_order};
use crate::order::Order;
use crate::print::MULTIPLIER;
use crate::tuning::or_tiny;
use crate::write_back::MIN_ROTATED_SIZE;

/// The standard sort's passes beat the kernel on fewer keys than this, if the field is text.
const TEXT_KEYS: usize = or_tiny(5, 2);

/// If it is a number, they do so on one key for so many elements, within these bounds.
const NUMBER_REPEATS: usize = 16;
pub const NUMBER_KEYS: [usize; 2] = [or_tiny(16, 2), or_tiny(128, 4)];

/// A comparator may leave the ties of a number, and so be done with a shorter slice too soon to repay a sample. An
/// unoptimised kernel needs as many elements in any case.
const MIN_NUMBERS: usize = or_tiny(384, 48);

/// A sample is sized to show so many pairs of ties at those limits.
const TELLING_TIES: usize = 5;

/// An order that follows the other field in so many ties is taken to do so in all.
const BROKEN_TIES: usize = 5;

/// Whether a short slice is better handed over.
#[inline]
pub fn are_unsuited<T, O: Order<T>>(v: &[T], order: &mut O) -> bool {
    let is_number = Lens::<T, O>::new().aimed(order.field()).sight().shows == Shows::Words;
    (O::IS_COMPARATOR && is_number || cfg!(debug_assertions)) && v.len() < MIN_NUMBERS
        || v.len() < MIN_SEARCHED && ties(Look::new(v, Itself, order).keys()) != Ties::Suit
}

/// What the ties of a field say about the kernel.
#[derive(PartialEq)]
enum Ties {
    /// They are rare, or the order breaks them by the other field.
    Suit,
    /// It leaves them, and the field has too few values.
    Abound,
    /// It breaks them in a way that no guess follows.
    Mislead,
}

pub static QUESTIONS: Questions =
    Questions { has_ties: Some(|keys, _, _| ties(keys) == Ties::Mislead), guess };

#[inline(never)]
fn ties(keys: &mut dyn Keys) -> Ties {
    let len = keys.len();
    let least = match keys.sight().shows.is_slow_text() {
        true => TEXT_KEYS,
        false => (len / NUMBER_REPEATS).clamp(NUMBER_KEYS[0], NUMBER_KEYS[1]),
    };
    let size = root(2 * TELLING_TIES * least) + 1;
    // Each slot has a digest, the last pick that had it, and how many did.
    let (mut seen, stride) = ([[0; 3]; 32], divide(len.min(u32::MAX as usize), size));
    let (mut ties, mut broken, mut has_equals, mut follows) = (0, 0, false, None);
    for at in (0..size).map(|part| jittered(part, stride)) {
        let digest = (keys.digest(at).0.wrapping_mul(MULTIPLIER) >> 32) as u32;
        let slot = &mut seen[(digest >> 27) as usize];
        let earlier = if slot[0] == digest { slot[2] } else { 0 };
        if earlier > 0 && !has_equals {
            let order = keys.compare(slot[1] as usize, at);
            has_equals = order.is_eq();
            if !has_equals {
                let agrees = order == other_order(keys, [slot[1], at as u32]);
                broken += 1;
                if *follows.get_or_insert(agrees) != agrees {
                    return Ties::Mislead;
                }
            }
        }
        (*slot, ties) = ([digest, at as u32, earlier + 1], ties + earlier as usize);
        if has_equals && ties >= TELLING_TIES {
            return Ties::Abound;
        } else if broken == BROKEN_TIES {
            break;
        }
    }
    Ties::Suit
}

/// The kernel beats a fold on what it takes whole. Any other slice is sampled by the order, as one field is no hint.
pub fn survey(
    call: &Call,
    keys: &mut dyn Keys,
    len: usize,
    _: Option<usize>,
    _: &mut Vec<u64>,
    arena: &mut Arena,
) -> Survey {
    let was_asked = call.merges_runs && len < MIN_SEARCHED;
    let (mut sample, mut most) = (Sample::DISTINCT, 0);
    if len > WHOLE_LEN << u8::from(call.size >= MIN_ROTATED_SIZE)
        || !was_asked && ties(keys) == Ties::Abound
    {
        sample.common_keys = 1.0;
        if let Some(ask) = call.search.filter(|_| len >= MIN_SEARCHED) {
            most = call.max_keys(len, Way::Search);
            sample = (ask.sample_order)(keys, sample_size(most), arena);
        }
    }
    Survey { sample: Sample { text_len: keys.digest(len / 2).1, ..sample }, most, has_hints: false }
}

#[cfg(all(test, not(any(hopsort_tiny_thresholds, miri))))]
mod tests {
    use alloc::{format, string::String};
    use core::cmp::Ordering;

    use super::*;
    use crate::backend::Auto;
    use crate::backend::route::{Finish, From, Route, Task, choose, declines};
    use crate::order::By;
    use crate::print::hash_of;

    type Entry = (String, u64);

    /// Whether the kernel gets `len` entries with so many `words` and `counts`.
    fn is_guessed(
        len: u64,
        [words, counts]: [u64; 2],
        compare: fn(&Entry, &Entry) -> Ordering,
    ) -> bool {
        let entry = |at: u64| {
            (format!("{:x}", hash_of(&(hash_of(&at) % words))), hash_of(&hash_of(&at)) % counts)
        };
        let (v, order) = (Vec::from_iter((0..len).map(entry)), &mut By::new(compare));
        let call = Call::of::<Auto, Entry, By<fn(&Entry, &Entry) -> Ordering>>();
        let (digests, arena) = (&mut Vec::new(), &mut Arena::default());
        !declines::<Auto, _, _>(&v, order, Task::Sort)
            && matches!(
                choose(call, &mut Look::new(&v, Itself, order), From::Count, true, digests, arena),
                Route::Finish(Finish::Ranges { flip: Some(_), .. })
            )
    }

    #[test]
    fn a_number_needs_more_elements_and_more_values_than_text() {
        let [by_word, by_count]: [fn(&Entry, &Entry) -> Ordering; 2] =
            [|a, b| a.0.cmp(&b.0), |a, b| a.1.cmp(&b.1)];
        assert_ne!(is_guessed(200, [999; 2], by_word), cfg!(debug_assertions));
        assert!(!is_guessed(200, [999; 2], by_count));
        for len in [1000, 6000, 30_000] {
            assert!(is_guessed(len, [20; 2], by_word) && !is_guessed(len, [20; 2], by_count));
            assert!(!is_guessed(len, [2, 999], by_word) && is_guessed(len, [2, 999], by_count));
        }
    }

    #[test]
    fn ties_suit_the_kernel_only_if_the_other_field_breaks_them() {
        for len in [1000, 6000, 30_000] {
            assert!(is_guessed(len, [u64::MAX, 3], |a, b| a.1.cmp(&b.1).then(b.0.cmp(&a.0))));
            let scrambled =
                |a: &Entry, b: &Entry| a.1.cmp(&b.1).then(hash_of(&a.0).cmp(&hash_of(&b.0)));
            assert!(!is_guessed(len, [u64::MAX, 3], scrambled));
        }
    }
}
