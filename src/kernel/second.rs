//! Checks an order that was guessed from one field of a pair. Where the user's order breaks the ties of that
//! field, it is guessed to follow the other.

use super::check::check;
use super::radix::{Radix, Scratch, insert};
use super::ties::Ties;
use crate::lean::At;
use crate::look::{Keys, other_order};
use crate::tuning::or_tiny;

/// So few ties are quicker to compare than to read again, if both fields are numbers.
const FEW_TIES: usize = or_tiny(4, 2);

/// As [`check`], for an `order` that is sorted by `words`, or by texts that end in them. It only rearranges that, and
/// overwrites those.
pub fn settle<const HAS_TEXT: bool>(
    keys: &mut dyn Keys,
    order: &mut [u32],
    words: &mut [u64],
    scratch: &mut Scratch<'_>,
) -> bool {
    let usual = keys.sight();
    // Different texts may end in the same word, but no more often than this unless keys change.
    let mut strays = 0..if HAS_TEXT && usual.shows.is_slow_text() { 4 * order.len() } else { 0 };
    // The pairs before `unchecked` have passed, and no ties before `settled` are sorted again.
    let (mut unchecked, mut settled, mut falls) = (0, 0, None);
    loop {
        let wrong = unchecked + keys.stable_len(&order[At(unchecked..)]);
        let Some(&[greater, lesser]) = order[At(wrong - 1..)].first_chunk() else { return true };
        let is_tie = |index: &&u32| words[At(**index)] == words[At(lesser)];
        let before = order[At(settled.min(wrong)..wrong)].iter().rev().take_while(is_tie).count();
        let mut start = wrong - before;
        settled = wrong + order[At(wrong..)].iter().take_while(is_tie).count();
        let mut is_stray = |at: usize| {
            at != wrong
                && strays.next().is_some()
                && !keys.shared(&[lesser, order[At(at)]], 0, None).1
        };
        while is_stray(start) {
            start += 1;
        }
        while is_stray(settled - 1) {
            settled -= 1;
        }
        if start == wrong {
            return check(keys, order, words);
        }
        unchecked = start.saturating_sub(1);
        let ties = &mut order[At(start..settled)];
        if ties.len() == 2 {
            ties.swap(0, 1);
            continue;
        } else if !HAS_TEXT && ties.len() <= FEW_TIES {
            insert(ties, |a, b| keys.is_less(a as usize, b as usize));
            continue;
        }
        let falls = *falls.get_or_insert_with(|| other_order(keys, [lesser, greater]).is_gt());
        keys.turn(true, u64::from(falls).wrapping_neg());
        sort_field::<HAS_TEXT>(keys, ties, words, scratch);
        keys.turn(false, usual.flip);
    }
}

/// Sorts some indices by the field that `keys` show. Whatever it leaves unsorted fails the check.
#[inline(never)]
pub fn sort_field<const HAS_TEXT: bool>(
    keys: &mut dyn Keys,
    order: &mut [u32],
    words: &mut [u64],
    scratch: &mut Scratch<'_>,
) {
    if HAS_TEXT && keys.sight().shows.is_slow_text() {
        Ties::new(keys, words, scratch).sort(order, 0, 0);
    } else {
        keys.read_text(order, 0, (0, words));
        Radix { words, scratch }.sort(order, usize::MAX);
    }
}
