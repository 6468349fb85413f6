//! Decides, with the types erased, whether a piece of the slice is split or finished.

use alloc::vec::Vec;
use core::slice;

use bumpalo::Bump;

use super::workspace::Space;
use crate::arch::CACHE_LINE;
use crate::fold::Fold;
use crate::fold::ranges::{MAX_RANGES, Ranges, Splitter};
use crate::kernel::{self, Kernel, Permutation, Sort};
use crate::lean::{At, divide, push};
use crate::look::{Keys, merge};
use crate::tuning::or_tiny;
use crate::write_back::{MIN_ROTATED_SIZE, rearranging_room};

/// The most memory in which a piece is finished, by the kernel and any copy. Beyond that, a split
/// costs less than the cache misses and page faults that it saves.
const FINISH_BYTES: usize = or_tiny(3 << 20, 8 << 10);
const _: () = assert!(FINISH_BYTES / kernel::BYTES_EACH <= kernel::MAX_LEN);

/// The most memory that a range should take to finish: about a second-level cache. A quarter of that
/// leaves room for its elements and their text, which pays until `QUICK_RANGES` make pages small.
const RANGE_BYTES: usize = or_tiny(1 << 20, 1 << 10);
const QUICK_RANGES: usize = or_tiny(256, 0);

/// The length of a range for each byte of an element. Small elements cost mostly the kernel's time,
/// which is least on short ranges. Large ones cost mostly their moves, which long pages speed up.
const RANGE_LEN_A_BYTE: usize = 192;

/// Without words, each range costs a share of the sample and a probe, which one of this length repays. Those
/// of elements from the index sort's least size to a cache line are twice as long, and still fit the cache.
const SEARCHED_RANGE_LEN: usize = or_tiny(1024, 24);

/// A shorter range is not worth the probe that the index sort needs.
const MIN_INDEXED_RANGE: usize = 32;
const _: () = assert!(FINISH_BYTES / kernel::BYTES_EACH <= merge::MAX_LEN);

/// What is read for a longer piece would leave the cache again before it was sorted.
const WARMED_LEN: usize = 8192;

/// The promise on memory for few keys has room for a copy of so much beside a write-back's buffers.
const BESIDE_ARENA_BYTES: usize = 512 << 10;

/// How often a piece may be split before it is handed over, which bounds what a misleading sample
/// can waste.
const MAX_SPLITS: u8 = 4;

/// Splitters leave over one in so many elements in a long range only if it has a common key, which no
/// further split would set apart.
const COMMON_SHARE: usize = or_tiny(32, 2);

/// The next elements of the slice, which belong together but may not be in order yet.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub len: usize,
    /// Whether all have the same key.
    pub is_settled: bool,
    splits_left: u8,
    /// Unless this is 0, the piece is split even if it is short.
    least_ranges: u16,
}

impl Piece {
    pub fn whole(len: usize, least_ranges: u16) -> Self {
        Self { len, is_settled: false, splits_left: MAX_SPLITS, least_ranges }
    }

    /// A gap of a fold, or a key between two.
    pub fn folded(len: usize, is_key: bool) -> Self {
        Self { len, is_settled: is_key || len == 1, splits_left: 0, least_ranges: 0 }
    }

    #[inline(never)]
    pub fn wait_in(self, pending: &mut Vec<Self>) {
        push(pending, self);
    }

    pub fn must_split(self) -> bool {
        self.least_ranges > 0
    }

    /// The memory that the kernel and a copy take, with entries of `size` bytes.
    #[inline(always)]
    fn bytes(self, size: usize) -> usize {
        self.len.saturating_mul(size + kernel::BYTES_EACH)
    }

    /// Whether it can be finished whole. Wide entries that `may_rotate` need no copy.
    #[inline(always)]
    pub fn fits(self, size: usize, may_rotate: bool) -> bool {
        let is_rotated = may_rotate & (size >= MIN_ROTATED_SIZE);
        self.bytes(if is_rotated { 0 } else { size }) <= FINISH_BYTES
    }

    /// How many ranges to split into, if any, for entries of `size` bytes, and given whether it `fits`.
    pub fn ranges(self, size: usize, fits: bool, has_words: bool) -> Option<usize> {
        let bytes = self.bytes(size);
        let wanted = if has_words {
            let by_bytes = (bytes / (RANGE_BYTES / 4)).min(QUICK_RANGES).max(bytes / RANGE_BYTES);
            let by_len = divide(self.len, RANGE_LEN_A_BYTE * size.max(16));
            let least = usize::from(self.least_ranges);
            (!fits || self.must_split()).then_some(by_bytes.max(by_len).max(least))
        } else {
            // A second split by splitters would gain nothing.
            let is_narrow = (*merge::SIZES.start()..=CACHE_LINE).contains(&size);
            self.must_split().then_some(self.len / (SEARCHED_RANGE_LEN << u8::from(is_narrow)))
        };
        let wanted = wanted.filter(|_| self.splits_left > 0 && !self.is_settled)?.min(self.len / 4);
        // A search among a power of two wastes no step.
        (wanted >= 2).then(|| 1 << wanted.min(MAX_RANGES).ilog2())
    }

    /// The pieces that this one's `ranges` become, given the `folds` of its parts.
    pub fn split<'a>(
        self,
        ranges: &'a Ranges,
        folds: &'a [Fold],
    ) -> impl DoubleEndedIterator<Item = Self> + 'a {
        let longest = if ranges.has_splitters() { self.len / COMMON_SHARE } else { self.len };
        let piece = move |(range, &is_settled): (usize, &bool)| {
            let len = folds.iter().map(|fold| fold.nodes.counts[At(range)]).sum();
            Self {
                len,
                is_settled: is_settled || len == 1,
                splits_left: if len > longest { 0 } else { self.splits_left - 1 },
                least_ranges: 0,
            }
        };
        ranges.settled.iter().enumerate().map(piece).filter(|piece| piece.len > 0)
    }
}

/// What is to be done with a piece's elements.
pub enum Step<'a> {
    /// Write them back. Their ranges are then pending.
    Split,
    Settled,
    Gather(Permutation<'a>, &'a Bump),
    Overwrite(&'a [u64]),
    HandOver,
}

/// What the kernel is to find.
#[derive(Clone, Copy)]
pub enum Finisher {
    Order(Sort),
    Words(for<'a> fn(&mut Kernel, &mut dyn Keys, &'a Bump) -> &'a [u64]),
}

/// How keys that show nothing are finished, unless the standard sort is to.
#[derive(Clone, Copy)]
pub struct IndexSort {
    pub sort: Sort,
    pub is_unsuited: fn(&mut dyn Keys, u8) -> bool,
    /// The most elements to a key that it suits.
    pub repeats: u8,
}

/// How one call's pieces are sorted. It names only what its view can use, and the linker drops
/// the rest.
pub struct Steps {
    pub splitter: &'static Splitter,
    /// The kernel, if there are words.
    pub finisher: Option<Finisher>,
    pub index_sort: Option<&'static IndexSort>,
    /// The size of an entry.
    pub size: usize,
    /// [`warm`], if comparing may follow pointers.
    pub warm: Option<fn(&mut dyn Keys)>,
}

/// Brings what the order reads into the cache. These comparisons do not depend on each other, so
/// their misses overlap, where those of a sort come one by one.
pub fn warm(keys: &mut dyn Keys) {
    for pair in 0..keys.len() / 2 {
        keys.is_less(2 * pair + 1, 2 * pair);
    }
}

impl Steps {
    pub fn take<'a>(
        &self,
        mut piece: Piece,
        keys: &mut dyn Keys,
        space: &'a mut Space,
    ) -> Step<'a> {
        let Space { fold, ranges, pending, places, arena, .. } = space;
        let fits = piece.fits(self.size, true);
        if let Some(wanted) = piece.ranges(self.size, fits, self.finisher.is_some()) {
            (self.splitter.choose)(ranges, keys, wanted, self.finisher.is_some(), arena);
            (self.splitter.fold)(ranges, keys, fold);
            places.interleave(slice::from_ref(fold));
            piece
                .split(ranges, slice::from_ref(fold))
                .rev()
                .for_each(|piece| piece.wait_in(pending));
            // If all fall in one range, as copies of a long text do, nothing needs to move. Another split would
            // take the same sample.
            let Some(only) = pending.pop_if(|first| first.len == piece.len) else {
                return Step::Split;
            };
            piece = only;
        }
        if piece.is_settled {
            return Step::Settled;
        }
        let is_whole = piece.splits_left == MAX_SPLITS;
        if let Some(warm) = self.warm.filter(|_| !is_whole && piece.len <= WARMED_LEN) {
            warm(keys);
        }
        // A whole slice has been probed already.
        let suits = |by: &&IndexSort| {
            is_whole || piece.len >= MIN_INDEXED_RANGE && !(by.is_unsuited)(keys, by.repeats)
        };
        let by_indices =
            self.index_sort.filter(|_| fits).filter(suits).map(|by| Finisher::Order(by.sort));
        let Some(finisher) = self.finisher.filter(|_| fits).or(by_indices) else {
            space.make_way(piece.len * self.size > BESIDE_ARENA_BYTES);
            return Step::HandOver;
        };
        let Space { kernel, arena, .. } = space;
        let arena =
            arena.with_room(kernel::room(piece.len) + rearranging_room(piece.len, self.size));
        match finisher {
            Finisher::Order(sort) => {
                sort(kernel, keys, arena).map_or(Step::HandOver, |order| Step::Gather(order, arena))
            }
            Finisher::Words(sort) => Step::Overwrite(sort(kernel, keys, arena)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::look::{Itself, Look};
    use crate::order::{By, Natural, Order};
    use crate::print::hash_of;

    fn steps_for(keys: &dyn Keys, size: usize) -> Steps {
        let (splitter, finisher) = (Splitter::of(keys.sight()), Kernel::sorter(keys.sight()));
        Steps {
            splitter,
            finisher: finisher.map(Finisher::Order),
            index_sort: None,
            size,
            warm: None,
        }
    }

    #[test]
    fn the_range_of_a_common_key_is_split_again_only_if_words_are_certain() {
        fn splits_left<O: Order<u64>>(order: &mut O) -> [u8; 2] {
            let v: Vec<u64> =
                (0..4000).map(|at| if at % 4 > 0 { 1 << 63 } else { hash_of(&at) }).collect();
            let (keys, space) = (&mut Look::new(&v, Itself, order), &mut Space::default());
            let steps = steps_for(keys, 8);
            assert!(matches!(steps.take(Piece::whole(v.len(), 128), keys, space), Step::Split));
            space.pending.sort_by_key(|piece| piece.len);
            [0, space.pending.len() - 1].map(|at| space.pending[at].splits_left)
        }
        assert_eq!(splits_left(&mut By::new(u64::cmp)), [MAX_SPLITS - 1, 0]);
        assert_eq!(splits_left(&mut Natural), [MAX_SPLITS - 1; 2]);
    }

    #[test]
    fn a_split_into_one_range_moves_nothing() {
        let mut v = alloc::vec!["longer than a word"; 100];
        for is_same in [true, false] {
            v[50] = if is_same { v[0] } else { "other" };
            let (order, space) = (&mut Natural, &mut Space::default());
            let keys = &mut Look::new(&v, Itself, order);
            let steps = steps_for(keys, 16);
            let step = steps.take(Piece::whole(v.len(), 4), keys, space);
            assert!(matches!((step, is_same), (Step::Settled, true) | (Step::Split, false)));
            assert_eq!(space.pending.is_empty(), is_same);
        }
    }
}
