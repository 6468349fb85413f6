//! Checks an order that was guessed from one field of a pair. Where the user's order breaks the ties of that
//! field, it is guessed to follow the other.

use super::check::check;
use super::radix::{Radix, Scratch, insert};
use crate::lean::{At, keep_rolled};
use crate::look::Keys;
use crate::tuning::or_tiny;

/// So few ties are quicker to compare than to read again.
const FEW_TIES: usize = or_tiny(4, 2);

/// As [`check`], for an `order` that is sorted by `words`. It only rearranges that, and overwrites those.
pub fn settle(
    keys: &mut dyn Keys,
    order: &mut [u32],
    words: &mut [u64],
    scratch: &mut Scratch<'_>,
) -> bool {
    // The pairs before `unchecked` have passed, and no ties before `settled` are sorted again.
    let (mut unchecked, mut settled) = (0, 0);
    loop {
        let wrong = unchecked + keys.stable_len(&order[At(unchecked..)]);
        let Some(&[greater, lesser]) = order[At(wrong - 1..)].first_chunk() else { return true };
        let is_tie = |index: &&u32| words[At(**index)] == words[At(lesser)];
        if wrong <= settled || !is_tie(&&greater) {
            return check(keys, order, words);
        }
        let start = wrong - order[At(settled..wrong)].iter().rev().take_while(is_tie).count();
        settled = wrong + order[At(wrong..)].iter().take_while(is_tie).count();
        unchecked = start.saturating_sub(1);
        let ties = &mut order[At(start..settled)];
        if ties.len() <= FEW_TIES {
            insert(ties, |a, b| keys.is_less(a as usize, b as usize));
            continue;
        }
        keys.read_text(ties, 0, (0, words));
        for &index in if words[At(lesser)] > words[At(greater)] { &*ties } else { &[] } {
            words[At(index)] ^= u64::MAX;
            keep_rolled();
        }
        Radix { words, scratch }.sort(ties, usize::MAX);
    }
}
