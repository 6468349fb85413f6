//! Sorts plain numbers by counting each value and filling the slice.
//!
//! Numbers with the same bits cannot be told apart by any order, so they need no labels and no
//! moving, and the order is asked only about the distinct values.

mod few;
mod fill;
mod narrow;
mod range;
pub mod short;
pub mod sift;
mod skim;
mod slots;
mod strays;
mod tally;
mod values;

use crate::arch::Vectors;
use crate::arena::Arena;
use crate::fold::{BLOCK_LEN, Fold, budget::Budget};
use crate::key::Number;
use crate::tuning::or_tiny;
pub use fill::{fill, write_back};
use narrow::{Integers, Window};
use range::Histogram;
pub use skim::Skimmed;
use slots::Slots;
pub use strays::Strays;
use tally::list;
pub use tally::{Tally, Ties, sort};
use values::{Counter, Values};

/// Sorting a front that leaves more than this share, and joining it to the rest, gains little.
pub const LEFT_SHARE: usize = 4;

/// A count whose front would not be kept looks this near to the end first.
const SCOUTED_SHARE: usize = 8;

/// From this length on, the table takes over from slots that have too many strays, in case those
/// repeat after all. A shorter count gives up, as its ranges keep the promise on memory for few values.
pub const LONG: usize = or_tiny(1 << 15, 512);

/// Enough values to show that they have turned distinct.
const SCOUTED: usize = or_tiny(few::ROW, 48);

/// Counts the values of `v` into `tally`, until there are too many for its `limits`. Returns how many
/// of its first elements that is: all, or most, or else none. Fewer will do if the caller `keeps_front`.
///
/// `sample` holds the sorted digests of some of them, which but for floats are their words.
#[inline(always)]
pub fn count<T>(
    v: &[T],
    sample: &[u64],
    limits: (Budget, Strays),
    keeps_front: bool,
    fold: &mut Fold,
    tally: &mut Tally,
    arena: &mut Arena,
) -> usize {
    let left = v.len() / if keeps_front { LEFT_SHARE } else { SCOUTED_SHARE };
    let input = Input { values: &v, len: v.len(), left, size: size_of::<T>(), sample, limits };
    match Number::<T>::integer() {
        Some(integer) => {
            count_integers(&input, integer.bytes(v), integer.sign_bit(), fold, tally, arena)
        }
        None => count_floats(&input, fold, tally, arena),
    }
}

struct Input<'a> {
    values: &'a dyn Values,
    len: usize,
    /// How many of the last may stay uncounted.
    left: usize,
    /// The size of a value.
    size: usize,
    sample: &'a [u64],
    limits: (Budget, Strays),
}

fn count_integers(
    input: &Input<'_>,
    bytes: &[u8],
    sign_bit: u64,
    fold: &mut Fold,
    tally: &mut Tally,
    arena: &mut Arena,
) -> usize {
    count_erased(input, Some(Integers { bytes, sign_bit }), fold, tally, arena)
}

/// This copy links none of the counters for a narrow range.
fn count_floats(input: &Input<'_>, fold: &mut Fold, tally: &mut Tally, arena: &mut Arena) -> usize {
    count_erased(input, None, fold, tally, arena)
}

#[inline(always)]
fn count_erased(
    &Input { values, len, left, size, sample, limits: (mut budget, mut strays) }: &Input<'_>,
    integers: Option<Integers<'_>>,
    fold: &mut Fold,
    tally: &mut Tally,
    arena: &mut Arena,
) -> usize {
    fold.reset(0);
    let (table, nodes, vectors) = (&mut fold.tables.words, &mut fold.nodes, Vectors::widest());
    let span = integers.and_then(|_| range::span(sample, len));
    let few = few::max_values(vectors, size, span.is_some());
    tally::begin(tally, sample, if integers.is_none() { tally::sign_bit(size) } else { 0 });
    let mut window = span.and(integers).and_then(|all| Window::around(sample, all, size, vectors));
    // A value that the sample missed needs slots, which a short count does not repay.
    let is_narrow = (len >= LONG) & window.as_ref().is_some_and(|window| window.suits(tally.len()));
    let may_be_few = (tally.len() <= few) | is_narrow;
    let mut uses_slots = Slots::suit(budget.expected_keys(), len);
    if !may_be_few & (span.is_some() | !uses_slots) {
        tally.clear();
    }
    let arena = arena.with_room(span.map_or(0, range::room) + Slots::room(tally.len(), len));
    let (mut histogram, mut slots) = (span.map(|span| Histogram::over(span, arena)), None);

    // The end of the shortest front comes first, so that a count in vain is likely to stop at once.
    let front = (len - left).next_multiple_of(few::ROW).min(len);
    let scouted = front.min(SCOUTED);
    let mut done = 0;
    while budget.renews(nodes, len - done, len) {
        let (mut start, end) = match done.checked_sub(scouted) {
            None => (front - scouted + done, front),
            Some(start) if done < front => (start, front - scouted),
            Some(_) => (done, len),
        };
        // The first blocks are short, so that a count in vain ends soon.
        let (block, end) = (start, end.min(start + done.clamp(few::ROW, BLOCK_LEN)));
        // Each block goes to the quickest counter that can take it. The table takes anything.
        let has_twins = slots.as_ref().is_some_and(|slots: &Slots<'_>| slots.has_twins);
        let is_few = may_be_few && !has_twins;
        if let Some(window) = window.as_mut().filter(|window| is_few && window.suits(tally.len())) {
            start += window.count(start..end, tally);
        } else if is_few && tally.len() <= few {
            start += values.count(start..end, Counter::Few(vectors, tally));
        } else if let Some(histogram) = &mut histogram {
            start += values.count(start..end, Counter::Histogram(histogram));
        }
        if start < end && uses_slots {
            let left = len - done - (start - block);
            // This takes less code than `get_or_insert_with`.
            let slots = match &mut slots {
                Some(slots) => slots,
                none => none.insert(Slots::of(tally, left, arena)),
            };
            while start < end {
                start += values.count(start..end, Counter::Slots(slots, tally));
            }
            let counted = done + end - block;
            uses_slots = strays.allow(slots, tally, budget.max_nodes, (counted, len - counted));
            if !uses_slots && len < LONG {
                done += end - block;
                break;
            }
        } else if start < end {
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
    collect(table.prints(), &nodes.counts, histogram, slots.as_mut(), tally);
    done
}

#[inline(always)]
fn collect(
    words: &[u64],
    counts: &[usize],
    histogram: Option<Histogram<'_>>,
    slots: Option<&mut Slots<'_>>,
    tally: &mut Tally,
) {
    if let Some(slots) = slots {
        list(tally, 0, 0);
        slots.drain(tally);
    }
    words.iter().zip(counts).for_each(|(&word, &count)| list(tally, word, count));
    if let Some(histogram) = histogram {
        histogram.tally().for_each(|(word, count)| list(tally, word, count));
    }
}

#[cfg(test)]
mod tests;
