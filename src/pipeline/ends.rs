//! Where the groups of equal keys end.

use alloc::vec::Vec;

use crate::kernel::Permutation;
use crate::lean::{At, keep_rolled, rolled};
use crate::list::{List, Merge};
use crate::look::{Keys, Shows, Sight};
use crate::order::{Compare, Order};

/// The end of each group of equal keys in the sorted front of a slice.
pub type Ends = Vec<usize>;

/// What a sort does with its groups. A plain sort has `()`, and so links no code to find them.
pub trait Sink {
    fn ends(&mut self) -> Option<&mut Ends>;
}

impl Sink for () {
    #[inline(always)]
    fn ends(&mut self) -> Option<&mut Ends> {
        None
    }
}

impl Sink for Ends {
    #[inline(always)]
    fn ends(&mut self) -> Option<&mut Ends> {
        Some(self)
    }
}

/// Appends a group of this length.
#[inline(never)]
pub fn push_len(ends: &mut Ends, len: usize) {
    ends.push(ends.last().map_or(len, |end| end + len));
}

/// Appends the segments of a list that `merge` has sorted.
#[inline(always)]
pub fn push_segments(
    ends: &mut Ends,
    list: &mut List<'_>,
    merge: Merge,
    compare: &mut dyn Compare,
) {
    if merge == Merge::Baseline {
        list.find_hops(compare);
    }
    push_hops(ends, list);
}

#[inline(never)]
fn push_hops(ends: &mut Ends, list: &List<'_>) {
    list.segment_lens().for_each(|len| push_len(ends, len));
}

/// Sorts two neighbours and appends their groups. Pairs are common among the groups that a second
/// key refines, and the standard sort would be called for one question.
#[inline(always)]
pub fn group_pair<T>(a: &mut T, b: &mut T, order: &mut impl Order<T>, ends: &mut Ends) {
    let (base, is_swapped) = (ends.last().copied().unwrap_or(0), order.is_less(b, a));
    if is_swapped {
        core::mem::swap(a, b);
    }
    if is_swapped || order.is_less(a, b) {
        ends.push(base + 1);
    }
    ends.push(base + 2);
}

/// Appends the groups of `len` sorted elements, at least one.
#[inline(always)]
pub fn push_groups(ends: &mut Ends, len: usize, mut is_less: impl FnMut(usize, usize) -> bool) {
    const BLOCK_LEN: usize = u32::BITS as usize;
    let (base, mut start) = (ends.last().copied().unwrap_or(0), 1);
    while start + BLOCK_LEN <= len {
        if is_less(start - 1, start + BLOCK_LEN - 1) {
            // A branch on each answer would be hard to predict, and a store that depends on it would
            // hold up the next reads.
            let mut bits = 0;
            for end in start..start + BLOCK_LEN {
                bits = 2 * bits + u32::from(is_less(end - 1, end));
            }
            push_bits(ends, base + start, bits.reverse_bits());
        }
        start += BLOCK_LEN;
    }
    for end in start..len {
        if is_less(end - 1, end) {
            ends.push(base + end);
        }
    }
    ends.push(base + len);
}

/// Appends the number of each bit that is set, counting from `first`.
#[inline(never)]
fn push_bits(ends: &mut Ends, first: usize, mut bits: u32) {
    if bits == u32::MAX {
        return ends.extend(rolled(u32::BITS as usize).map(|at| first + at));
    }
    ends.extend((0..bits.count_ones()).map(|_| {
        let end = first + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        keep_rolled();
        end
    }));
}

/// As [`push_groups`], for `keys` that `order` will sort.
#[inline(always)]
pub fn push_keys(ends: &mut Ends, keys: &mut dyn Keys, order: &Permutation<'_>, sight: Sight) {
    if matches!(sight.shows, Shows::Words) && !sight.is_checked() {
        push_words(ends, order);
    } else {
        push_asked(ends, keys, order, !sight.is_guess);
    }
}

/// The same where each word is a whole key.
#[inline(never)]
fn push_words(ends: &mut Ends, order: &Permutation<'_>) {
    let sources = order.sources();
    push_groups(ends, sources.len(), |a, b| order.tells_apart(sources[At(a)], sources[At(b)]));
}

/// The same where the order must be asked, at least about words that tie if those `are_certain`.
#[inline(never)]
fn push_asked(ends: &mut Ends, keys: &mut dyn Keys, order: &Permutation<'_>, are_certain: bool) {
    push_groups(ends, keys.len(), |a, b| {
        let (a, b) = (order.sources()[At(a)], order.sources()[At(b)]);
        are_certain && order.tells_apart(a, b) || keys.is_less(a as usize, b as usize)
    });
}
