//! Puts counted values in order.

use alloc::vec::Vec;
use core::{
    cmp::Ordering,
    hint::select_unpredictable,
    mem::{replace, swap},
};

use crate::arena::{Arena, items, zeros};
use crate::kernel::sort_words;
use crate::key::Number;
use crate::lean::{At, Callback, counted, keep_rolled, push, split};
use crate::list::{List, Merge};
use crate::order::Order;

/// Each value, as its [`Number::word`], and how often it occurs. Until it is sorted, a value may have
/// several entries, and a count may be 0.
pub type Tally = Vec<(u64, usize)>;

/// Begins a tally with each word of a sorted `sample` of digests, and no counts. Only floats have a
/// `sign_bit`, and digests that are not their words.
#[inline(always)]
pub fn begin(tally: &mut Tally, sample: &[u64], sign_bit: u64) {
    tally.clear();
    tally.reserve(sample.len());
    for (digest, _) in counted(sample) {
        let is_negative = !digest & sign_bit > 0;
        list(tally, digest ^ if is_negative { sign_bit | (sign_bit - 1) } else { sign_bit }, 0);
    }
}

/// Out of line, as a vector's growth would be a large part of each loop that lists words.
#[inline(never)]
pub fn list(tally: &mut Tally, word: u64, count: usize) {
    push(tally, (word, count));
}

/// Puts a tally in `order`. `None` means that more than one pair of different values is equal.
pub fn sort<T, O: Order<T>>(tally: &mut Tally, order: &mut O, arena: &mut Arena) -> Option<Ties> {
    let number = Number::<T>::recognise()?;
    sort_by_word(tally, arena);
    if Number::<T>::is_float() {
        order_floats(tally, sign_bit(size_of::<T>()));
    }
    if O::ELEMENT_IS_KEY {
        return Some(Ties::default());
    }
    sort_by(tally, arena, &mut |[a, b]: [u64; 2]| {
        order.compare(&number.key(a), &number.key(b), false)
    })
}

/// The top bit of a number of `size` bytes.
#[inline(always)]
pub fn sign_bit(size: usize) -> u64 {
    1 << (8 * size.clamp(1, 8) - 1)
}

/// Sorts a tally by its words, joins the entries of each, and drops those with no count.
fn sort_by_word(tally: &mut Tally, arena: &mut Arena) {
    let len = tally.len();
    let arena = arena.with_room(3 * len * size_of::<u64>());
    let words = items(arena, len, |at| tally[at].0);
    sort_words(words);
    // Each word stands for one element. Only an entry with another count must find it, to say so.
    let mut others = 0;
    for at in 0..len {
        tally[At(others)] = tally[at];
        others += usize::from(tally[at].1 != 1);
        keep_rolled();
    }
    let (extras, ranks) = split(zeros::<usize>(arena, len + others), len);
    // All take each step of their search together, so that the CPU overlaps them.
    let mut span = len;
    while span > 1 {
        let half = span / 2;
        for (rank, &(word, _)) in ranks.iter_mut().zip(&*tally) {
            *rank = select_unpredictable(words[At(*rank + half)] <= word, *rank + half, *rank);
        }
        span -= half;
    }
    for (&rank, &(_, count)) in ranks.iter().zip(&*tally) {
        extras[At(rank)] = extras[At(rank)].wrapping_add(count).wrapping_sub(1);
    }
    // A search ends at the last of equal words.
    let (mut kept, mut start) = (0, 0);
    for (end, (&word, &extra)) in (1..).zip(words.iter().zip(&*extras)) {
        if words.get(end) != Some(&word) {
            let count = extra.wrapping_add(end - replace(&mut start, end));
            (tally[At(kept)], kept) = ((word, count), kept + usize::from(count > 0));
        }
    }
    tally.truncate(kept);
}

/// Turns the order of floats' bits into their total order.
#[inline(never)]
fn order_floats(tally: &mut [(u64, usize)], sign_bit: u64) {
    let negatives = tally.len() - tally.partition_point(|&(word, _)| word < sign_bit);
    reverse(tally);
    reverse(&mut tally[At(negatives..)]);
}

/// The slice's own method is unrolled, which takes three times the code.
#[inline(never)]
fn reverse(tally: &mut [(u64, usize)]) {
    let mut rest = tally;
    while let [first, between @ .., last] = rest {
        swap(first, last);
        rest = between;
        keep_rolled();
    }
}

/// Sorts a tally that is in the values' own order.
fn sort_by(
    tally: &mut Tally,
    arena: &mut Arena,
    compare: &mut dyn Callback<[u64; 2], Ordering>,
) -> Option<Ties> {
    let (values, mut compare) = (tally.len(), |a: u64, b: u64| compare.call([a, b]));
    // Most comparators give that order or its reverse.
    let mut steps = tally.windows(2).map(|two| compare(two[0].0, two[1].0));
    let first = steps.next().unwrap_or(Ordering::Less);
    if first.is_ne() && steps.all(|step| step == first) {
        if first.is_gt() {
            reverse(tally);
        }
        return Some(Ties::default());
    }
    let mut list = List::new(arena, tally.iter().map(|&(_, count)| count).enumerate());
    list.sort_all(Merge::Hop, &mut |a: usize, b: usize| compare(tally[At(a)].0, tally[At(b)].0));
    let (mut ties, mut place) = (Ties::default(), 0);
    for (index, node, ends_segment) in list.walk() {
        if !ends_segment && ties.first.replace((tally.len() - values, place)).is_some() {
            return None;
        }
        let (word, count) = tally[At(index)];
        self::list(tally, word, count);
        place += node.count;
    }
    // This takes less code than `drain`.
    let (old, sorted) = split(tally, values);
    for (old, sorted) in old.iter_mut().zip(sorted) {
        *old = *sorted;
        keep_rolled();
    }
    tally.truncate(values);
    Some(ties)
}

/// The one pair of different values that are equal in the order, as 0.0 and -0.0 may be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ties {
    /// The first one's index in the sorted tally, and its place in the sorted slice.
    pub(super) first: Option<(usize, usize)>,
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::*;
    use crate::key::{View, view};
    use crate::order::{By, Natural};
    use crate::total::Total;

    const VALUES: [f32; 7] = [-f32::NAN, -2.5, -1.0, -0.0, 0.0, 3.0, f32::INFINITY];

    fn tally(ranks: impl IntoIterator<Item = usize>) -> Tally {
        ranks.into_iter().map(|rank| (VALUES[rank].to_bits().into(), rank + 1)).collect()
    }

    #[test]
    fn the_values_own_order_and_its_reverse_cost_a_step_for_each_value() {
        let (arena, shuffled) = (&mut Arena::default(), tally([4, 0, 6, 2, 5, 3, 1]));
        let (mut up, mut down, mut calls) = (shuffled.clone(), shuffled, 0);
        assert_eq!(sort::<Total<f32>, _>(&mut up, &mut Natural, arena), Some(Ties::default()));
        assert_eq!(up, tally(0..7));
        let order = &mut By::new(|a: &f32, b: &f32| (calls += 1, a.total_cmp(b)).1);
        assert_eq!(sort(&mut down, order, arena), Some(Ties::default()));
        assert_eq!((&down, calls), (&up, 6));
        sort(&mut down, &mut By::new(|a: &f32, b: &f32| b.total_cmp(a)), arena);
        assert_eq!(down, tally((0..7).rev()));
    }

    #[test]
    fn a_sample_of_floats_begins_a_tally_of_their_bits() {
        let View::Word(view) = view::<f32>() else { panic!() };
        let sample: Vec<u64> = VALUES.iter().flat_map(|value| [(view.read)(value); 2]).collect();
        let mut begun = vec![(1, 1)];
        begin(&mut begun, &sample, sign_bit(size_of::<f32>()));
        assert_eq!(begun, VALUES.map(|value| (value.to_bits().into(), 0)));
    }

    #[test]
    fn twins_are_added_up_and_words_without_a_count_dropped() {
        let mut tally =
            vec![(9, 1), (4, 0), (7, 0), (0, 1), (9, 5), (7, 1), (9, 1), (2, 0), (2, 0)];
        sort_by_word(&mut tally, &mut Arena::default());
        assert_eq!(tally, [(0, 1), (7, 1), (9, 7)]);
    }

    #[test]
    fn a_tie_at_either_end_is_found() {
        let order = &mut By::new(|a: &f32, b: &f32| a.partial_cmp(b).unwrap());
        for (ranks, first) in
            [(vec![3, 4], (0, 0)), (vec![3, 4, 5], (0, 0)), (vec![2, 3, 4], (1, 3))]
        {
            let ties = sort(&mut tally(ranks), order, &mut Arena::default());
            assert_eq!(ties, Some(Ties { first: Some(first) }));
        }
    }
}
