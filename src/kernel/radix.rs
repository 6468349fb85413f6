//! Sorts indices by their words, stably. Whatever the words, it only rearranges the indices,
//! and the `unsafe` code that moves elements by a [`Permutation`](super::Permutation) relies on that.
//!
//! One or two counting passes order them by a few more leading bits than it takes to tell that many
//! keys apart, or comparing does if they are few. The stretches in which those bits tie and the words descend are
//! sorted again.

use super::digits::{INDEX_BITS, SHORT_ORDER, Top, bounds, count_digit, count_digits, in_rows};
use super::digits::{SHORT, SHORT_IF_SKEWED, in_rows_if, plan, put, suits_comparing};
use super::packed;
use crate::arch::MAY_BE_QUICK;
use crate::lean::{At, split};

/// Up to this many, insertion is the quickest.
const TINY: usize = 4;

/// The first counting pass over some of the indices, as [`count_some`].
pub type CountSome =
    for<'a> fn((&[u32], &[u64]), (Top, [u32; 2]), &'a mut [u32], &mut [u32]) -> &'a mut [u32];

/// Working memory.
pub struct Scratch<'a> {
    pub spare: &'a mut [u32],
    pub counters: &'a mut [u32],
    pub count_some: CountSome,
}

/// Sorts indices by these words.
pub struct Radix<'a, 's> {
    pub words: &'a [u64],
    pub scratch: &'a mut Scratch<'s>,
}

impl Radix<'_, '_> {
    /// Fills `order` with all the indices, sorted, given the words' bounds and expecting about `keys`
    /// distinct ones. Returns a better estimate of that number.
    pub fn sort_all(
        &mut self,
        order: &mut [u32],
        [least, greatest]: [u64; 2],
        keys: usize,
    ) -> usize {
        let (words, Scratch { spare, counters, .. }) = (self.words, &mut *self.scratch);
        let (top, digits) = plan(least, greatest, order.len(), keys);
        if order.len() <= SHORT_ORDER || suits_comparing(words, top) {
            number(order);
            return self.sort_between(order, [least, greatest], None).unwrap_or(keys);
        }
        match digits {
            [low, 0] => count_once(words, top, &mut counters[At(..1 << low)], order),
            _ => {
                let high = count_all(words, (top, digits), counters, spare);
                place_high(&spare[At(..order.len())], high, order);
            }
        }
        if top.shift == 0 { keys } else { self.mend(order, top) }
    }

    /// The same for some of the indices, which is a little slower. Text, whose words are costly to read,
    /// does not notice, and so sorts all by it too. The depth is bounded, as each level uses up bits of a word.
    pub fn sort(&mut self, order: &mut [u32], keys: usize) -> usize {
        let (words, len) = (self.words, order.len());
        if len <= TINY {
            insert(order, |a, b| words[At(a)] < words[At(b)]);
            return keys;
        }
        let (least, greatest) = bounds(order.iter().map(|&index| words[At(index)]));
        // Text is nearly always skewed, and so are words that tie in their leading bits. The network is as quick
        // as counting on any others.
        let short = if MAY_BE_QUICK { SHORT_IF_SKEWED } else { SHORT };
        let plan = (len > short).then(|| plan(least, greatest, len, keys));
        let plan = plan
            .filter(|&(top, _)| MAY_BE_QUICK || len < words.len() || !suits_comparing(words, top));
        self.sort_between(order, [least, greatest], plan).unwrap_or(keys)
    }

    /// Sorts by counting if there is a `plan`, and otherwise by comparing. Returns about how many
    /// words differ, if it has seen that.
    #[inline(never)]
    fn sort_between(
        &mut self,
        order: &mut [u32],
        [least, greatest]: [u64; 2],
        plan: Option<(Top, [u32; 2])>,
    ) -> Option<usize> {
        let (words, Scratch { spare, counters, count_some }) = (self.words, &mut *self.scratch);
        if least == greatest {
            return None;
        }
        let top = if let Some((top, digits)) = plan {
            let high = count_some((order, words), (top, digits), counters, spare);
            let spare = &spare[At(..order.len())];
            if digits[1] == 0 {
                order.copy_from_slice(spare)
            } else {
                place_high(spare, high, order)
            }
            top
        } else {
            packed::sort((order, words), [least, greatest], [counters, spare])
        };
        (top.shift > 0).then(|| self.mend(order, top))
    }

    /// Finishes indices that are sorted by their `top` bits. Returns about how many words differ.
    #[inline(never)]
    fn mend(&mut self, order: &mut [u32], top: Top) -> usize {
        let words = self.words;
        let (mut at, mut last, mut keys) = (0, 0, 1);
        while at < order.len() {
            let word = words[At(order[At(at)])];
            if word >= last {
                keys += usize::from(word > last);
                (at, last) = (at + 1, word);
                continue;
            }
            let ties = |index: &&u32| top.of(words[At(**index)]) == top.of(word);
            let start = at - order[..at].iter().rev().take_while(ties).count();
            at += order[at..].iter().take_while(ties).count();
            self.sort(&mut order[At(start..at)], usize::MAX);
            keys += 1;
        }
        keys
    }
}

/// Fills `order` with the indices in turn.
#[inline(never)]
pub fn number(order: &mut [u32]) {
    order.iter_mut().zip(0..).for_each(|(entry, index)| *entry = index);
}

#[inline(never)]
fn count_once(words: &[u64], top: Top, counters: &mut [u32], order: &mut [u32]) {
    let entry = |at: usize, word: u64| (top.of(word) as usize, at as u32);
    counters.fill(0);
    count_digit(words, |at, word| entry(at, word).0, counters);
    in_rows(
        words,
        entry,
        #[inline(always)]
        |row| put(row, counters, order),
    );
}

#[inline(never)]
fn count_all<'a>(
    words: &[u64],
    plan: (Top, [u32; 2]),
    counters: &'a mut [u32],
    spare: &mut [u32],
) -> &'a mut [u32] {
    count_low::<_, true>((words, |at: usize, word: u64| (word, at as u32)), plan, counters, spare)
}

/// Only text does this often enough to repay the code that takes it `IN_ROWS`.
pub fn count_some<'a, const IN_ROWS: bool>(
    (order, words): (&[u32], &[u64]),
    plan: (Top, [u32; 2]),
    counters: &'a mut [u32],
    spare: &mut [u32],
) -> &'a mut [u32] {
    count_low::<_, IN_ROWS>(
        (order, |_, index: u32| (words[At(index)], index)),
        plan,
        counters,
        spare,
    )
}

/// Sorts into `spare` by the low digit, and returns the places for the high one.
#[inline(always)]
fn count_low<'a, I: Copy, const IN_ROWS: bool>(
    (items, entry): (&[I], impl Fn(usize, I) -> (u64, u32)),
    (top, [low_bits, high_bits]): (Top, [u32; 2]),
    counters: &'a mut [u32],
    spare: &mut [u32],
) -> &'a mut [u32] {
    let counters = &mut counters[At(..(1 << low_bits) + (1 << high_bits))];
    counters.fill(0);
    let (low, high) = split(counters, 1 << low_bits);
    let mask = low.len() - 1;
    count_digits::<I, IN_ROWS>(items, |at, item| top.of(entry(at, item).0) as usize, low, high);
    let read = |at, item| {
        let (word, index) = entry(at, item);
        let digits = top.of(word) as usize;
        (digits & mask, ((digits >> low_bits) as u32) << INDEX_BITS | index)
    };
    in_rows_if(
        IN_ROWS,
        items,
        read,
        #[inline(always)]
        |row| put(row, low, spare),
    );
    high
}

#[inline(never)]
fn place_high(entries: &[u32], places: &mut [u32], order: &mut [u32]) {
    let read = |_, entry: u32| ((entry >> INDEX_BITS) as usize, entry & ((1 << INDEX_BITS) - 1));
    in_rows(
        entries,
        read,
        #[inline(always)]
        |row| put(row, places, order),
    );
}

#[inline(always)]
pub fn insert(order: &mut [u32], mut is_less: impl FnMut(u32, u32) -> bool) {
    for end in 1..order.len() {
        let mut at = end;
        while at > 0 && is_less(order[at], order[at - 1]) {
            order.swap(at, at - 1);
            at -= 1;
        }
    }
}
