//! Finds the order of a range, or of a short slice: from its keys' words, or else by asking the order.
//! It also sorts the words themselves, and moves no element.

mod bare;
pub mod blocks;
mod check;
mod curve;
mod digits;
mod fields;
mod gap;
mod level;
mod packed;
pub mod quick;
mod radix;
mod rounds;
mod second;
#[cfg(test)]
mod tests;
mod ties;
mod values;
mod warp;

use alloc::vec::Vec;
use core::mem::replace;

use bumpalo::Bump;

use crate::arena::{items, room_for, zeros};
use crate::key::text::WORD_BYTES;
use crate::lean::{At, divide, ensure, split};
use crate::look::{Keys, Shows, Sight, WIDE};
use crate::tuning::TINY_THRESHOLDS;
pub use bare::sort_words;
use check::check;
pub use curve::CURVED_SPAN;
pub use digits::ROW;
use digits::{Extent, INDEX_BITS, SHORT_ORDER, counters_for, plan};
use radix::{CountSome, Radix, Scratch, count_some, number};
use ties::Ties;

/// The most elements that the kernel can number.
pub const MAX_LEN: usize = 1 << INDEX_BITS;

/// The bytes that the kernel needs for each element.
pub const BYTES_EACH: usize = size_of::<u64>() + 2 * size_of::<u32>();

/// A shorter prefix is not worth the pass that finds it. The first `GLANCED` texts tell which.
const SKIPPED_PREFIX: usize = 4;
const GLANCED: usize = 8;

/// For each place, the index of the element that belongs there.
///
/// Invariant: it names each index below its length once. Unless it was checked, it starts as all of
/// them, and this module only rearranges it: by swaps, by partitions, by merges whose ends met, by rounds
/// that found each place vacant, and by sorting or counting words that no user code can reach meanwhile.
#[derive(Debug)]
pub struct Permutation<'a> {
    sources: &'a mut [u32],
    /// If the view is certain, a word for each element, which differs only where the keys do.
    words: &'a [u64],
}

impl<'a> Permutation<'a> {
    /// The bytes of arena that [`checked`](Self::checked) takes for each element.
    pub const BYTES_EACH: usize = size_of::<u32>() + size_of::<u8>();

    /// The `source` of each of `len` places, which had no words. Panics unless all differ.
    pub fn checked(len: usize, source: impl FnMut(usize) -> u32, arena: &'a Bump) -> Self {
        let (sources, seen) = (items(arena, len, source), zeros::<u8>(arena, len));
        for &source in &*sources {
            ensure(replace(&mut seen[At(source)], 1) == 0, "an element has two places");
        }
        Self { sources, words: &[] }
    }

    /// The order that the kernel found.
    fn found(sources: &'a mut [u32], words: &'a [u64]) -> Self {
        assert!(!TINY_THRESHOLDS || is_permutation(sources));
        Self { sources, words }
    }

    #[inline]
    pub fn sources(&self) -> &[u32] {
        self.sources
    }

    /// The same, which may then be changed.
    #[inline]
    pub fn into_sources(self) -> &'a mut [u32] {
        self.sources
    }

    /// The same as an argsort's result.
    #[inline(never)]
    pub fn to_vec(&self) -> Vec<usize> {
        self.sources.iter().map(|&at| at as usize).collect()
    }

    /// Whether two elements of a certain view are known to have different keys.
    #[inline]
    pub fn tells_apart(&self, a: u32, b: u32) -> bool {
        self.words[At(a)] != self.words[At(b)]
    }
}

/// The most counters that any sort takes. Those of a short one are fewer than 8 an element, and a block of keys.
const MAX_COUNTERS: usize = 1 << 14;

/// At least the bytes of arena that a [`Sort`] takes for `len` elements.
pub fn room(len: usize) -> usize {
    len * BYTES_EACH
        + size_of::<u32>() * (8 * len + packed::room(1)).min(MAX_COUNTERS)
        + size_of::<u64>()
}

/// The same for the index sort alone.
#[inline(always)]
pub fn index_sort_room(len: usize) -> usize {
    size_of::<u32>() * (len + quick::room(len))
}

/// The same with a copy of the elements, of this `size`. One block serves all, as allocators are quick to give
/// several back to the system.
#[inline(always)]
pub fn room_with_copy(len: usize, size: usize) -> usize {
    room(len) + room_for(len, size)
}

/// What the kernel has learnt from the last range.
#[derive(Debug, Default)]
pub struct Kernel {
    /// How many elements a key is expected to have, or 0 if that is not known.
    pub repeats: usize,
}

/// Finds the stable order of keys. `None` means that their words did not settle it.
pub type Sort = for<'a> fn(&mut Kernel, &mut dyn Keys, &'a Bump) -> Option<Permutation<'a>>;

impl Kernel {
    /// The sort for keys that show this, if there is one.
    #[inline(always)]
    pub fn sorter(sight: Sight) -> Option<Sort> {
        match sight.shows {
            Shows::Words if sight.is_partial => Some(Self::by_field),
            Shows::Words if sight.is_guess => Some(Self::by_words::<true>),
            Shows::Words => Some(Self::by_words::<false>),
            WIDE if sight.is_guess => Some(Self::by_wide::<true>),
            WIDE => Some(Self::by_wide::<false>),
            shows if shows.is_text_pair() => Some(Self::by_text_pair),
            Shows::Text(_) => Some(Self::by_text),
            Shows::Nothing => None,
        }
    }

    /// The order of keys that show nothing. It takes only [`index_sort_room`] of the arena.
    pub fn by_order<'a>(
        &mut self,
        keys: &mut dyn Keys,
        arena: &'a Bump,
    ) -> Option<Permutation<'a>> {
        let (order, spare) = split(zeros(arena, 2 * keys.len()), keys.len());
        number(order);
        quick::sort(keys, order, spare, Some(arena)).then(|| Permutation::found(order, &[]))
    }

    /// The certain words of `keys`, sorted.
    pub fn sorted_words<'a>(&mut self, keys: &mut dyn Keys, arena: &'a Bump) -> &'a [u64] {
        let len = keys.len();
        let (words, sorted) = zeros(arena, 2 * len).split_at_mut(len);
        keys.read(0, &[], words);
        let counters = zeros(arena, values::counters_for(len));
        self.learn(len, |expected| {
            values::sort(words, sorted, counters, expected, true);
            values::distinct(sorted)
        });
        sorted
    }

    /// Tells a `sort` of `len` words how many are expected to differ, and keeps what it finds.
    #[inline(always)]
    fn learn(&mut self, len: usize, sort: impl FnOnce(usize) -> usize) {
        self.repeats = divide(len, sort(divide(len, self.repeats.max(1))).max(1));
    }

    fn by_words<'a, const IS_GUESS: bool>(
        &mut self,
        keys: &mut dyn Keys,
        arena: &'a Bump,
    ) -> Option<Permutation<'a>> {
        let (words, order, is_blurred) = self.read_and_order(keys, arena);
        let is_right = match IS_GUESS {
            true => check(keys, order, words),
            false => !is_blurred || keys.stable_len(order) == order.len(),
        };
        is_right.then(|| Permutation::found(order, words))
    }

    fn by_field<'a>(&mut self, keys: &mut dyn Keys, arena: &'a Bump) -> Option<Permutation<'a>> {
        let (words, order, ref mut scratch) = allocate(keys.len(), count_some::<false>, arena);
        keys.read(0, &[], words);
        self.order_words(words, order, scratch);
        second::settle::<false>(keys, order, words, scratch)
            .then(|| Permutation::found(order, words))
    }

    /// The words of `keys`, their order, and whether any of them stands for several keys.
    #[inline(never)]
    fn read_and_order<'a>(
        &mut self,
        keys: &mut dyn Keys,
        arena: &'a Bump,
    ) -> (&'a mut [u64], &'a mut [u32], bool) {
        let (words, order, ref mut scratch) = allocate(keys.len(), count_some::<false>, arena);
        keys.read(0, &[], words);
        let bounds = self.order_words(words, order, scratch);
        (words, order, bounds.map(Some).contains(&keys.sight().blur))
    }

    /// 128-bit integers seldom need more bits than a word has, or tie in those if so.
    fn by_wide<'a, const IS_GUESS: bool>(
        &mut self,
        keys: &mut dyn Keys,
        arena: &'a Bump,
    ) -> Option<Permutation<'a>> {
        let (words, order, ref mut scratch) = allocate(keys.len(), count_some::<false>, arena);
        let are_whole = keys.read_wide(words);
        self.order_words(words, order, scratch);
        if !are_whole {
            Ties::new(keys, words, scratch).settle(order, 0, 0)?;
        }
        (!IS_GUESS || check(keys, order, words)).then(|| Permutation::found(order, words))
    }

    /// Fills `order` by `words`, which it may level. Returns the bounds that they had.
    #[inline(always)]
    fn order_words(
        &mut self,
        words: &mut [u64],
        order: &mut [u32],
        scratch: &mut Scratch<'_>,
    ) -> [u64; 2] {
        let (len, extent) = (words.len(), Extent::of(words, 0));
        self.learn(len, |expected| {
            let mut bounds = extent.bounds();
            if len > SHORT_ORDER && plan(bounds[0], bounds[1], len, expected).0.shift > 0 {
                bounds = level::level(words, extent, scratch.counters);
            }
            Radix { words, scratch }.sort_all(order, bounds, expected)
        });
        extent.bounds()
    }

    fn by_text<'a>(&mut self, keys: &mut dyn Keys, arena: &'a Bump) -> Option<Permutation<'a>> {
        let (len, sight) = (keys.len(), keys.sight());
        let (words, order, ref mut scratch) = allocate(len, count_some::<true>, arena);
        number(order);
        let mut offset = 0;
        if keys.shared(&order[..len.min(GLANCED)], 0, None).0 >= SKIPPED_PREFIX {
            offset = keys.shared(order, 0, None).0;
        }
        if offset == 0 {
            keys.read(0, &[], words)
        } else {
            keys.read_text(order, offset, (0, words))
        }
        self.learn(len, |expected| Radix { words, scratch }.sort(order, expected));
        Ties::new(keys, words, scratch).settle(order, offset + WORD_BYTES, 0)?;
        (!sight.is_guess || check(keys, order, words)).then(|| Permutation::found(order, words))
    }

    fn by_text_pair<'a>(
        &mut self,
        keys: &mut dyn Keys,
        arena: &'a Bump,
    ) -> Option<Permutation<'a>> {
        let (words, order, ref mut scratch) = allocate(keys.len(), count_some::<false>, arena);
        number(order);
        second::sort_field::<true>(keys, order, words, scratch);
        second::settle::<true>(keys, order, words, scratch)
            .then(|| Permutation::found(order, words))
    }
}

/// Room for `len` words and their order.
#[allow(clippy::mut_from_ref, reason = "as with any allocation in an arena")]
#[inline(always)]
fn allocate(
    len: usize,
    count_some: CountSome,
    arena: &Bump,
) -> (&mut [u64], &mut [u32], Scratch<'_>) {
    ensure((1..=MAX_LEN).contains(&len), "a range is too long");
    let words = zeros(arena, len);
    let (order, rest) = split(zeros(arena, 2 * len + counters_for(len)), len);
    let (spare, counters) = split(rest, len);
    (words, order, Scratch { spare, counters, count_some })
}

fn is_permutation(order: &[u32]) -> bool {
    // The sums of the indices and of their squares catch any likely slip, and allocate nothing.
    let sums = |sums: (u64, u64), index: u64| (sums.0 + index, sums.1 + index * index);
    order.iter().map(|&index| u64::from(index)).fold((0, 0), sums)
        == (0..order.len() as u64).fold((0, 0), sums)
}
