//! Sorts the words themselves, for integers, which can be made again from them.
//!
//! One counting pass gives about every word a digit of its own, and a sweep without branches orders
//! the few that share one. A digit that many share is sorted afresh.

use core::{hint::select_unpredictable, mem::take};

use super::digits::{EXTRA_BITS, SHORT, Top, accumulate, in_rows, plan, put, suits_comparing};
use super::digits::{Extent, SHORT_IF_SKEWED, widest};
use super::warp::Warp;
use super::{blocks, packed, sort_words};
use crate::arch::Block;
use crate::lean::At;
use crate::tuning::or_tiny;

/// Beyond this many, one pass would scatter words further than the cache reaches, and two are made.
const ONE_PASS_LEN: usize = or_tiny(8192, 100);

/// If a key has more elements than this, so few share a digit that a plain scan beats a sweep.
const SWEPT_REPEATS: usize = 5;

/// A word is not moved by insertion if it belongs further back than `FAR`, or if other words with
/// its digit go on for `CROWD` more.
const FAR: usize = or_tiny(48, 3);
const CROWD: usize = or_tiny(8, 2);

/// The counters that a sort of `len` words needs.
pub fn counters_for(len: usize) -> usize {
    (2 * len.min(ONE_PASS_LEN).next_power_of_two())
        .max(1 << widest(len))
        .max(packed::room(len.min(SHORT_IF_SKEWED)))
}

/// Sorts `from` into `to`, which is as long, expecting about `keys` distinct words.
///
/// The depth is bounded, as each level uses up bits of a word, and only one may take logarithms.
#[inline(never)]
pub fn sort(from: &mut [u64], to: &mut [u64], counters: &mut [u32], keys: usize, may_curve: bool) {
    let (len, extent, mut warp) = (from.len(), Extent::of(from, 0), Warp::default());
    // In a narrower span than this, the passes leave few ties however the words are skewed.
    let narrow = (len as u64) << if len > ONE_PASS_LEN { EXTRA_BITS } else { 1 };
    let [least, greatest] =
        if len > SHORT { warp.apply(from, extent, narrow, may_curve) } else { extent.bounds() };
    let (mut top, [low_bits, high_bits]) = plan(least, greatest, len, keys);
    let mut sweeps = keys * SWEPT_REPEATS >= len;
    if suits_comparing(from, top) {
        let blocks = Block::padded(Block::within(counters), len);
        Block::bits(blocks)[At(..len)].copy_from_slice(from);
        to.copy_from_slice(blocks::sort(blocks, len));
        top.shift = 0;
    } else if high_bits > 0 && len > ONE_PASS_LEN {
        pass(from, top, (1 << low_bits) - 1, &mut counters[At(..1 << low_bits)], to);
        let high = Top { shift: top.shift + low_bits, ..top };
        pass(to, high, usize::MAX, &mut counters[At(..1 << high_bits)], from);
        to.copy_from_slice(from);
        sweeps = false;
    } else {
        if high_bits > 0 {
            top.shift = u64::BITS - ((greatest - least) / (len + len / 2) as u64).leading_zeros();
        }
        pass(from, top, usize::MAX, &mut counters[At(..top.of(greatest) as usize + 1)], to);
    }
    let mut rest = &mut *to;
    while let Some(crowd) = mend(&mut rest, top, sweeps) {
        if crowd.len() <= SHORT {
            sort_words(crowd);
        } else {
            let spare = &mut from[At(..crowd.len())];
            spare.copy_from_slice(crowd);
            sort(spare, crowd, counters, crowd.len(), may_curve && !warp.is_curved());
        }
    }
    warp.undo(to);
}

/// About how many different words a sorted slice has.
pub fn distinct(sorted: &[u64]) -> usize {
    let stride = sorted.len() / 64 + 1;
    1 + stride * sorted.windows(2).step_by(stride).filter(|pair| pair[0] != pair[1]).count()
}

/// Sorts stably by the bits of each word's digit that are in `mask`.
#[inline(never)]
fn pass(words: &[u64], top: Top, mask: usize, places: &mut [u32], to: &mut [u64]) {
    let entry = |_, word: u64| (top.of(word) as usize & mask, word);
    places.fill(0);
    in_rows(words, entry, |row| row.iter().for_each(|&(digit, _)| places[At(digit)] += 1));
    accumulate(places);
    in_rows(words, entry, |row| put(row, places, to));
}

/// Finishes words that are sorted by their digits, up to the first crowd that shares one. That is
/// returned, and `rest` becomes what follows it.
#[inline(always)]
fn mend<'a>(rest: &mut &'a mut [u64], top: Top, sweeps: bool) -> Option<&'a mut [u64]> {
    let words = Some(take(rest)).filter(|_| top.shift > 0)?;
    let at = if sweeps { sweep(words, top) } else { scan(words, top) };
    let digit = top.of(*words.get(at)?);
    let ties = |other: &&u64| top.of(**other) == digit;
    let start = at - words[..at].iter().rev().take_while(ties).count();
    let end = at + words[at..].iter().take_while(ties).count();
    let done;
    (done, *rest) = words.split_at_mut_checked(end)?;
    done.get_mut(start..)
}

/// Sorts by insertion, up to the first word that [`insert`] refuses, and returns its index.
#[inline(never)]
fn scan(words: &mut [u64], top: Top) -> usize {
    let mut before = 0;
    for at in 0..words.len() {
        if words[at] >= before {
            before = words[at];
        } else if !insert(words, at, top) {
            return at;
        }
    }
    words.len()
}

/// The same, but it holds back the two greatest words so far, and so the first two steps of each
/// insertion take no branch.
#[inline(never)]
fn sweep(words: &mut [u64], top: Top) -> usize {
    let ordered = |a: u64, b: u64| select_unpredictable(b < a, (b, a), (a, b));
    let [first, second, ..] = *words else { return words.len() };
    let ((mut low, mut high), mut before) = (ordered(first, second), 0);
    let (mut held_at, mut stop) = (words.len() - 2, words.len());
    for at in 0..words.len() - 2 {
        let (middle, least);
        (middle, high) = ordered(high, words[at + 2]);
        (least, low) = ordered(low, middle);
        words[at] = least;
        if least >= before {
            before = least;
        } else if !insert(words, at, top) {
            (held_at, stop) = (at + 1, at);
            break;
        }
    }
    words[At(held_at..held_at + 2)].copy_from_slice(&[low, high]);
    stop
}

/// Moves a word back to its place among those before it, unless its digit is better sorted afresh.
#[inline(always)]
fn insert(words: &mut [u64], mut at: usize, top: Top) -> bool {
    let (word, before) = (words[at], words[At(at - 1)]);
    let is_crowded = |&later: &u64| later != before && top.of(later) == top.of(word);
    if at > FAR && words[at - FAR - 1] > word || words.get(at + CROWD).is_some_and(is_crowded) {
        return false;
    }
    while at > 0 && words[at - 1] > word {
        words[at] = words[at - 1];
        at -= 1;
    }
    words[At(at)] = word;
    true
}
