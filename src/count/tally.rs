//! Puts counted values in order.

use alloc::vec::Vec;
use core::{cmp::Ordering, hint::select_unpredictable};

use crate::arena::{Arena, items, zeros};
use crate::kernel::sort_words;
use crate::key::Number;
use crate::lean::At;
use crate::list::{List, Merge};
use crate::order::Order;

/// Each value, as its [`Number::word`], and how often it occurs.
pub type Tally = Vec<(u64, usize)>;

/// Puts a tally in `order`. `None` means that more than one pair of different values is equal.
pub fn sort<T, O: Order<T>>(tally: &mut Tally, order: &mut O, arena: &mut Arena) -> Option<Ties> {
    let number = Number::<T>::recognise()?;
    sort_by_word(tally, arena);
    if Number::<T>::is_float() {
        order_floats(tally, 1 << (8 * size_of::<T>().clamp(1, 8) - 1));
    }
    if O::ELEMENT_IS_KEY {
        return Some(Ties::default());
    }
    sort_by(tally, arena, &mut |a, b| order.compare(&number.key(a), &number.key(b), false))
}

/// Sorts a tally by its words, and adds up the counts of any that it has twice.
fn sort_by_word(tally: &mut Tally, arena: &mut Arena) {
    let len = tally.len();
    let arena = arena.with_room(2 * len * size_of::<u64>());
    let words = items(arena, len, |at| tally[at].0);
    sort_words(words);
    // All take each step of their search together, so that the CPU overlaps them.
    let (ranks, mut span) = (zeros::<usize>(arena, len), len);
    while span > 1 {
        let half = span / 2;
        for (rank, &(word, _)) in ranks.iter_mut().zip(&*tally) {
            *rank = select_unpredictable(words[At(*rank + half)] <= word, *rank + half, *rank);
        }
        span -= half;
    }
    tally.extend(words.iter().map(|&word| (word, 0)));
    for (at, rank) in ranks.iter().enumerate() {
        tally[At(len + rank)].1 += core::mem::take(&mut tally[At(at)].1);
    }
    tally.retain(|&(_, count)| count > 0);
}

/// Turns the order of floats' bits into their total order.
#[inline(never)]
fn order_floats(tally: &mut [(u64, usize)], sign_bit: u64) {
    let negatives = tally.len() - tally.partition_point(|&(word, _)| word < sign_bit);
    reverse(tally);
    reverse(&mut tally[At(negatives..)]);
}

#[inline(never)]
fn reverse(tally: &mut [(u64, usize)]) {
    tally.reverse();
}

/// Sorts a tally that is in the values' own order.
fn sort_by(
    tally: &mut Tally,
    arena: &mut Arena,
    compare: &mut dyn FnMut(u64, u64) -> Ordering,
) -> Option<Ties> {
    let values = tally.len();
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
    list.sort(0..values, Merge::Hop, &mut |a: usize, b: usize| {
        compare(tally[At(a)].0, tally[At(b)].0)
    });
    let (mut ties, mut place) = (Ties::default(), 0);
    for (index, node, ends_segment) in list.walk() {
        if !ends_segment && ties.first.replace((tally.len() - values, place)).is_some() {
            return None;
        }
        tally.push(tally[At(index)]);
        place += node.count;
    }
    tally.drain(..values);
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
        let order = &mut By(|a: &f32, b: &f32| (calls += 1, a.total_cmp(b)).1);
        assert_eq!(sort(&mut down, order, arena), Some(Ties::default()));
        assert_eq!((&down, calls), (&up, 6));
        sort(&mut down, &mut By(|a: &f32, b: &f32| b.total_cmp(a)), arena);
        assert_eq!(down, tally((0..7).rev()));
    }

    #[test]
    fn a_tie_at_either_end_is_found() {
        let order = &mut By(|a: &f32, b: &f32| a.partial_cmp(b).unwrap());
        for (ranks, first) in
            [(vec![3, 4], (0, 0)), (vec![3, 4, 5], (0, 0)), (vec![2, 3, 4], (1, 3))]
        {
            let ties = sort(&mut tally(ranks), order, &mut Arena::default());
            assert_eq!(ties, Some(Ties { first: Some(first) }));
        }
    }
}
