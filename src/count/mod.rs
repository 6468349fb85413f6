//! Sorts plain numbers by counting each value and filling the slice.
//!
//! Numbers with the same bits cannot be told apart by any order, so they need no labels and no
//! moving, and the order is asked only about the distinct values.

mod few;
mod fill;
mod range;
mod skim;
mod slots;
mod tally;
mod values;

use crate::arch::Vectors;
use crate::arena::Arena;
use crate::fold::table::{Entry, Table};
use crate::fold::{BLOCK_LEN, Fold, Nodes, budget::Budget};
use crate::key::Number;
use crate::lean::{At, keep_rolled};
use crate::tuning::or_tiny;
pub use fill::{fill, write_back};
use range::Histogram;
pub use skim::Skimmed;
use slots::Slots;
pub use tally::{Tally, Ties, sort};
use values::{Counter, Values};

/// Sorting a front that leaves more than this share, and merging it with the rest, gains nothing.
pub const LEFT_SHARE: usize = 8;

/// Enough values to show that they have turned distinct.
const SCOUTED: usize = or_tiny(few::ROW, 48);

/// Counts the values of `v` into `tally`, some perhaps twice, until there are too many for
/// `budget`. Returns how many of its first elements that is: all, or most, or else none.
///
/// `sample` holds the sorted digests of some of them, which but for floats are their words.
#[inline(always)]
pub fn count<T>(
    v: &[T],
    sample: &[u64],
    budget: Budget,
    fold: &mut Fold,
    tally: &mut Tally,
    arena: &mut Arena,
) -> usize {
    let input =
        Input { values: &v, len: v.len(), size: size_of::<T>(), is_float: Number::<T>::is_float() };
    count_erased(&input, sample, budget, fold, tally, arena)
}

struct Input<'a> {
    values: &'a dyn Values,
    len: usize,
    /// The size of a value.
    size: usize,
    is_float: bool,
}

fn count_erased(
    &Input { values, len, size, is_float }: &Input<'_>,
    sample: &[u64],
    mut budget: Budget,
    fold: &mut Fold,
    tally: &mut Tally,
    arena: &mut Arena,
) -> usize {
    fold.reset(0);
    let (table, nodes, vectors) = (&mut fold.tables.words, &mut fold.nodes, Vectors::widest());
    let span = if is_float { None } else { range::span(sample, len) };
    let few = few::max_values(vectors, size, span.is_some());
    let may_be_few = distinct(sample) <= few;
    let (mut histogram, mut slots, mut arena) = match span {
        Some(span) => (Some(Histogram::over(span, arena)), None::<Slots<'_>>, None),
        None => (None, None, Some(arena)),
    };

    // The end of the shortest front comes first, so that a count in vain is likely to stop at once.
    let front = len - len / LEFT_SHARE;
    let scouted = front.min(SCOUTED);
    let mut done = 0;
    while budget.renews(nodes, len - done, len) {
        let (mut start, end) = match done.checked_sub(scouted) {
            None => (front - scouted + done, front),
            Some(start) if done < front => (start, front - scouted),
            Some(_) => (done, len),
        };
        let (block, end) = (start, end.min(start + BLOCK_LEN));
        // Each block goes to the quickest counter that can take it. The table takes anything.
        if may_be_few && nodes.len() <= few {
            start +=
                values.count(start..end, Counter::Few(vectors, table.prints(), &mut nodes.counts));
        } else if let Some(histogram) = &mut histogram {
            start += values.count(start..end, Counter::Histogram(histogram));
        } else if let Some(slots) = slots.as_mut().filter(|slots| slots.pay()) {
            start += values.count(start..end, Counter::Slots(slots));
            if !slots.missed().iter().all(|&word| count_word(word, table, nodes)) {
                return 0;
            }
        } else if let Some(arena) = arena.take_if(|_| Slots::suit(nodes.len(), done, len)) {
            slots = Some(Slots::of(table.prints(), arena));
        }
        if start < end {
            start += values.count_by_table(start..end, table, nodes);
        }
        if start < end && !nodes.are_over_limit() {
            // The table is full.
            return 0;
        }
        done += start - block;
    }
    if done < front {
        return 0;
    }
    collect(table.prints(), &nodes.counts, histogram, slots, tally);
    done
}

/// Counts a word whatever the limit on nodes, unless the table is full.
fn count_word(word: u64, table: &mut Table<u64>, nodes: &mut Nodes) -> bool {
    let label = match table.find_or_add_exact(word) {
        Entry::Found(label) => label,
        Entry::Added => nodes.open(0),
        Entry::Full => return false,
    };
    nodes.counts[At(label)] += 1;
    true
}

#[inline(never)]
fn distinct(sorted: &[u64]) -> usize {
    sorted.chunk_by(u64::eq).inspect(|_| keep_rolled()).count()
}

#[inline(never)]
fn collect(
    words: &[u64],
    counts: &[usize],
    histogram: Option<Histogram<'_>>,
    slots: Option<Slots<'_>>,
    tally: &mut Tally,
) {
    tally.clear();
    tally.extend(words.iter().copied().zip(counts.iter().copied()));
    if let Some(histogram) = histogram {
        histogram.tally().for_each(|entry| tally.push(entry));
    } else if let Some(slots) = slots {
        slots.tally().for_each(|entry| tally.push(entry));
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::order::Natural;
    use crate::print::hash_of;

    /// Counts `len` values, of which `id` numbers each given its index, within a budget for `most`.
    /// Returns what `count` does, and how many values the table took.
    fn counted(len: usize, most: usize, id: impl Fn(usize) -> usize) -> (usize, usize) {
        let v: Vec<u64> = (0..len).map(|at| hash_of(&id(at))).collect();
        let (fold, budget) = (&mut Fold::default(), Budget::new(most, most / 3, false));
        let (mut tally, arena) = (Tally::new(), &mut Arena::default());
        let done = count(&v, &[0, u64::MAX], budget, fold, &mut tally, arena);
        let mut front = v[..done].to_vec();
        front.sort_unstable();
        sort::<u64, _>(&mut tally, &mut Natural, arena);
        assert!(front.chunk_by(u64::eq).map(|same| (same[0], same.len())).eq(tally));
        (done, fold.nodes.counts.iter().sum())
    }

    #[test]
    fn a_late_surprise_keeps_its_front_and_an_earlier_one_is_seen_at_once() {
        let counted = |turn| counted(40_000, 60, |at| if at < turn { at % 20 } else { at });
        assert_eq!(counted(40_000), (40_000, 40_000));
        assert!((36_000..36_100).contains(&counted(36_000).0));
        assert!(matches!(counted(30_000), (0, ..100)));
    }

    #[test]
    fn slots_take_over_in_a_long_slice_for_as_long_as_they_have_its_values() {
        let (len, values) = (slots::MIN_LEN.max(20 * BLOCK_LEN) + 3, or_tiny(100, 9));
        let (done, by_table) = counted(len, 600, |at| at % values);
        assert!(done == len && by_table < len / 4, "{by_table}");
        let (done, by_table) =
            counted(len, 600, |at| at % values + values * usize::from(4 * at / len == 2));
        assert!(done == len && (len / 3..2 * len / 3).contains(&by_table), "{by_table}");
    }
}
