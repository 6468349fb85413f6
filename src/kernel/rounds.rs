//! Sorts indices by binary insertion, in rounds that each double those which are sorted.
//!
//! A round's new picks search for their gaps eight abreast, and those that meet in a gap are compared each with
//! each. On distinct keys in no order, that is about half a question an element over the fewest possible, and a
//! step of a search is half the work of a merge's.
//!
//! Picks are taken in the order of the input, which makes the sort stable. Where keys repeat or drift they crowd into
//! a few gaps, which go back to the quicksort.

use core::mem::{replace, swap, take};

use super::quick;
use crate::lean::{At, split};
use crate::look::{ABREAST, Keys, Pair};
use crate::tuning::or_tiny;

/// The most picks. Longer parts miss the cache more than a partition does.
pub const MAX_LEN: usize = or_tiny(4096, 100);
const _: () = assert!(MAX_LEN < u16::MAX as usize);

/// So many are merged to begin with. One less than a power of two wastes no step of a search.
pub const FIRST_LEN: usize = or_tiny(31, 3);

/// The quicksort is ahead if a key has over so many picks.
const REPEATS: usize = 12;

/// More than so many in a gap are a crowd. By chance, one gap in 500 has one.
const MAX_PAIRED: usize = or_tiny(8, 3);

/// It gives up if over this share of a round are in crowds, unless over this share of all are sorted by then.
const CROWDED_SHARE: usize = 3;
const EARLY_SHARE: usize = 4;

/// No pick is this.
const VACANT: u32 = u32::MAX;

/// The `room` for so many picks.
pub const fn room(len: usize) -> usize {
    2 * (len + 1) + 3 * max_new(len) + max_new(len) * (MAX_PAIRED - 1) / 2
}

/// A round that would leave few takes those too, up to 5/4 of the sorted ones. This has room to pad its last row.
const fn max_new(len: usize) -> usize {
    len * 9 / 16 + 2 * ABREAST
}

/// Sorts over [`FIRST_LEN`] `picks` stably, and so only rearranges them. `tallies` has room for as many.
///
/// `false` means that their keys repeat or drift, or that the order is inconsistent. They are then unchanged.
pub fn sort(
    keys: &mut dyn Keys,
    picks: &mut [u32],
    tallies: &mut [u32],
    mut room: &mut [u32],
) -> bool {
    let (len, mut done) = (picks.len(), FIRST_LEN);
    let mut part = |len: usize| {
        let first;
        (first, room) = split(take(&mut room), len);
        first
    };
    let (mut sorted, mut next) = (part(len + 1), part(len + 1));
    let (gaps, ranks, earliers) = (part(max_new(len)), part(max_new(len)), part(max_new(len)));
    sorted[At(..done)].copy_from_slice(&picks[At(..done)]);
    // Among m keys drawn from k, about m²/2k repeat. One tie shows little.
    let has_repeats = |ties: usize| ties > 1 && ties * len > REPEATS * FIRST_LEN * FIRST_LEN / 2;
    if quick::ties(keys, &mut sorted[..done], next).is_none_or(has_repeats) {
        return false;
    }
    while done < len {
        let count = if len - done <= done + done / 4 { len - done } else { done + 1 };
        let new = &picks[At(done..done + count)];
        let mut round = Round {
            gaps: find_gaps(keys, &sorted[At(..done)], new, gaps),
            tallies: &mut tallies[At(..done + 1)],
            ranks: &mut ranks[At(..count + 1)],
        };
        let (pairs, crowded) = round.pairs(&mut earliers[At(..count + 1)], room);
        if crowded * CROWDED_SHARE > count && (done + count) * EARLY_SHARE <= len {
            return false;
        }
        keys.find_greater(&picks[At(done - 1..done + count)], pairs);
        pairs.iter().for_each(|&greater| round.ranks[At(greater)] += 1);
        let Some(crowds) = round.place(sorted, new, &mut next[At(..done + count + 1)], room) else {
            return false;
        };
        for &[start, end] in crowds {
            if !quick::sort(keys, &mut next[At(start as usize..end as usize)], sorted, None) {
                return false;
            }
        }
        swap(&mut sorted, &mut next);
        done += count;
    }
    picks.copy_from_slice(&sorted[At(..len)]);
    true
}

/// The gap of each `new` pick among the `old`.
#[inline(always)]
fn find_gaps<'a>(keys: &mut dyn Keys, old: &[u32], new: &[u32], gaps: &'a mut [u32]) -> &'a [u32] {
    let rows = &mut gaps.as_chunks_mut().0[At(..new.len().div_ceil(ABREAST))];
    if let (Some(last), &[any, ..]) = (rows.last_mut(), new) {
        *last = [any; ABREAST];
    }
    rows.as_flattened_mut()[At(..new.len())].copy_from_slice(new);
    keys.find_gaps(old, rows);
    &gaps[At(..new.len())]
}

/// The new picks of a round. They are numbered from 1, so that 0 can mean none.
struct Round<'a> {
    gaps: &'a [u32],
    /// For each gap: in the high half how many are in it, and in the low half the last of those.
    tallies: &'a mut [u32],
    /// By number: how many of the others in its gap go before it.
    ranks: &'a mut [u32],
}

impl Round<'_> {
    /// Lists every two that share a gap, and says how many are in crowds instead. Those are ranked as they came.
    #[inline(always)]
    fn pairs<'p>(
        &mut self,
        earliers: &mut [u32],
        pairs: &'p mut [Pair],
    ) -> (&'p mut [Pair], usize) {
        // Each notes the tally that it finds, which links it to the one before.
        self.tallies.fill(0);
        for (number, (&gap, earlier)) in (1..).zip(self.gaps.iter().zip(&mut earliers[1..])) {
            let tally = &mut self.tallies[At(gap)];
            *earlier = replace(tally, (*tally | 0xffff) + 1 + number);
        }
        let (mut found, mut crowded) = (0, 0);
        let news = self.gaps.iter().zip(&earliers[1..]).zip(&mut self.ranks[1..]);
        for (number, ((&gap, &earlier), rank)) in (1..).zip(news) {
            if is_crowd(self.tallies[At(gap)]) {
                (*rank, crowded) = (earlier >> 16, crowded + 1);
            } else {
                (*rank, pairs[At(found)]) = (0, number << 16 | earlier & 0xffff);
                found += usize::from(earlier > 0);
            }
        }
        let mut at = 0;
        while at < found {
            let pair = pairs[At(at)];
            let earlier = earliers[At(pair & 0xffff)];
            pairs[At(found)] = pair & !0xffff | earlier & 0xffff;
            (at, found) = (at + 1, found + usize::from(earlier > 0));
        }
        (&mut pairs[At(..found)], crowded)
    }

    /// Writes the `old` picks and the `new` to `next`, and one more that means nothing. Returns the bounds of the crowds
    /// there, unless two got one place, as they may if the order is inconsistent.
    #[inline(always)]
    fn place<'c>(
        &mut self,
        old: &[u32],
        new: &[u32],
        next: &mut [u32],
        crowds: &'c mut [u32],
    ) -> Option<&'c [[u32; 2]]> {
        let (crowds, mut found, mut place) = (crowds.as_chunks_mut().0, 0, 0);
        next.fill(VACANT);
        // Each tally becomes the first place in its gap.
        for (tally, &pick) in self.tallies.iter_mut().zip(old) {
            let end = place + (*tally >> 16);
            if is_crowd(replace(tally, place)) {
                (crowds[At(found)], found) = ([place, end], found + 1);
            }
            (next[At(end)], place) = (pick, end + 1);
        }
        let mut news = self.gaps.iter().zip(&self.ranks[1..]).zip(new);
        news.all(|((&gap, &rank), &pick)| {
            replace(&mut next[At(self.tallies[At(gap)] + rank)], pick) == VACANT
        })
        .then(|| &crowds[At(..found)])
    }
}

#[inline(always)]
fn is_crowd(tally: u32) -> bool {
    tally as usize >= (MAX_PAIRED + 1) << 16
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};
    use core::cmp::Ordering;

    use itertools::{Itertools, iproduct};

    use super::*;
    use crate::look::{Itself, Look};
    use crate::order::By;
    use crate::print::hash_of;
    use crate::tuning::TINY_THRESHOLDS;

    /// A length whose last round is as long as one can be.
    const LOPSIDED: [usize; 2] = [or_tiny(1023, 31), or_tiny(1278, 38)];

    /// The order that is found for every other row, if one is, and the calls for each.
    fn sorted(
        len: usize,
        mut compare: impl FnMut(usize, usize) -> Ordering,
    ) -> (Option<Vec<usize>>, f64) {
        let (v, mut calls) = (Vec::from_iter((0..2 * len).map(|at| [at / 2; 3])), 0);
        let order = &mut By::new(|a: &[usize; 3], b: &[usize; 3]| {
            assert_ne!(a, b);
            (calls += 1, compare(a[0], b[0])).1
        });
        let given = Vec::from_iter((0..len as u32).map(|at| 2 * at + 1));
        let (mut picks, keys) = (given.clone(), &mut Look::new(&v, Itself, order));
        let is_sorted = sort(keys, &mut picks, &mut vec![7; len], &mut vec![7; room(len)]);
        assert!(is_sorted || picks == given);
        let found = picks.iter().map(|&pick| pick as usize / 2).collect();
        (is_sorted.then_some(found), f64::from(calls) / len as f64)
    }

    /// Whether it sorted them, and the calls for each.
    fn check(len: usize, key: impl Fn(usize) -> u64) -> (bool, f64) {
        let (found, calls) = sorted(len, |a, b| key(a).cmp(&key(b)));
        let expected = (0..len).sorted_by_key(|&at| key(at)).collect_vec();
        assert!(found.as_ref().is_none_or(|found| *found == expected), "{len}");
        (found.is_some(), calls)
    }

    #[test]
    fn any_length_with_distinct_keys_or_a_few_ties_is_sorted() {
        let lens = (FIRST_LEN + 1..or_tiny(300, 40)).chain([MAX_LEN - 1, MAX_LEN]);
        for (len, repeats) in iproduct!(lens, [0, 1, 3]) {
            let keys = len.checked_div(repeats).map_or(u64::MAX, |keys| keys as u64);
            let (is_sorted, _) = check(len, |at| hash_of(&(at, len)) % keys);
            assert!(is_sorted || repeats > 0 || TINY_THRESHOLDS, "{len}");
        }
    }

    #[test]
    fn gaps_that_are_all_just_short_of_a_crowd_or_just_one_have_room() {
        let [old, new] = LOPSIDED;
        for each in [MAX_PAIRED, MAX_PAIRED + 1] {
            let key = |at: usize| match at.checked_sub(old) {
                None => hash_of(&at) << 3,
                Some(later) => (hash_of(&(later / each)) << 3) + hash_of(&at) % 8,
            };
            assert!(check(old + new, key).0 || TINY_THRESHOLDS, "{each}");
        }
    }

    #[test]
    fn a_late_crowd_is_sorted_in_any_gap() {
        for (first, keys) in iproduct!([0, 1 << 63, u64::MAX - 99], [1, 5, 99]) {
            let key =
                |at| if at < MAX_LEN / 2 { hash_of(&at) } else { first + hash_of(&at) % keys };
            assert!(check(MAX_LEN, key).0, "{first}, {keys}");
        }
    }

    #[test]
    #[cfg(not(any(hopsort_tiny_thresholds, miri)))]
    fn distinct_keys_take_nearly_the_fewest_calls() {
        for len in [1000, 1500, LOPSIDED.iter().sum(), MAX_LEN] {
            let fewest = (1..=len).map(|count| (count as f64).log2()).sum::<f64>() / len as f64;
            let (_, calls) = check(len, |at| hash_of(&at));
            assert!(calls < fewest + 0.65, "{len}: {calls}");
        }
    }

    #[test]
    #[cfg(not(any(hopsort_tiny_thresholds, miri)))]
    fn keys_that_repeat_or_come_in_clusters_are_given_up_early() {
        let keys: [fn(usize) -> u64; 2] =
            [|at| hash_of(&at) % 60, |at| hash_of(&(at / 20)) << 8 | hash_of(&at) >> 56];
        for (key, most) in keys.into_iter().zip([0.05, 0.15]) {
            let (is_sorted, calls) = check(MAX_LEN, key);
            assert!(!is_sorted && calls < most, "{calls}");
        }
    }

    #[test]
    fn an_order_that_is_sometimes_wrong_rearranges_or_is_refused() {
        let (mut rng, mut refused) = (fastrand::Rng::with_seed(1), 0);
        let (rounds, len) = (or_tiny(300, 40), or_tiny(200, 60));
        for _ in 0..rounds {
            // Only neighbours are compared each with each.
            let compare = |a: usize, b: usize| {
                let (a, b) = (hash_of(&a), hash_of(&b));
                let lies = a.abs_diff(b) < u64::MAX / len as u64 * 2 && rng.u8(..8) == 0;
                if lies { b.cmp(&a) } else { a.cmp(&b) }
            };
            match sorted(len, compare).0 {
                Some(found) => assert!(found.into_iter().sorted().eq(0..len)),
                None => refused += 1,
            }
        }
        assert!((1..rounds).contains(&refused), "{refused}");
    }
}
