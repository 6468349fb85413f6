//! What the probes, the ranges and the kernel can ask about a slice, with its types erased.
//!
//! Only the short loops in this module are compiled for each of a user's calls.

mod descent;
mod gallop;
mod lens;
pub mod merge;
mod partition;
mod picks;
mod run;
mod shown;
mod splitters;
mod step;
mod via;

use alloc::vec::Vec;
use core::{cmp::Ordering, hint::select_unpredictable, mem::needs_drop, ops::Range, ptr};

use crate::arch::{PREFETCH_PAYS, ReadAhead, keep_branchless, keep_whole, prefetch};
use crate::key::text::{Prefix, shared_end, wide, word_at};
use crate::key::{Number, Part, narrowing::Reach};
use crate::lean::{At, keep_rolled};
use crate::order::{Compare, Order, by_less};
use crate::tuning::or_tiny;
pub use descent::{ABREAST, descend};
pub use gallop::gallop;
pub use lens::{AHEAD, Lens, Shows, Sight, WIDE};
pub use picks::{jittered, positions, scattered};
pub use run::{COLD_LEN, extend_run};
use run::{run_len, scattered_run_len};
pub use shown::{other_order, shown_order};
pub use splitters::{rank_of, search_abreast};
pub use step::Pair;
use step::Step;
pub use via::{Indices, Itself, Via, in_turn, indices, sort_indices};

/// A node's number within its chunk.
pub type Label = u16;

/// The most elements to [`search`](Keys::search) for at once. With more, the CPU could not fetch the next
/// ones' text meanwhile.
pub const SEARCHED_TOGETHER: usize = or_tiny(16, 8);

/// Smaller elements that own nothing are *light*. A search makes as many comparisons as the standard sort, and gains by
/// moving elements less and by comparing with keys that stay in the cache, which is too little for those.
///
/// No smaller element takes the index sort under a key. That may be an enum, and with the code for both a call would
/// add more to a program than it should.
pub const SEARCH_MIN_SIZE: usize = 24;

/// How many elements early a search asks for one.
const SEARCHED_AHEAD: usize = 64;

/// Appends as much of `text[range]` as `prefix` has room for.
#[inline(never)]
fn fill_up(prefix: &mut Vec<u8>, text: &[u8], range: Range<usize>) {
    let room = prefix.capacity() - prefix.len();
    prefix.extend_from_slice(&text[At(range.start..range.end.min(range.start + room))]);
}

/// The elements of a slice, by index, in the user's order. Every method may run user code.
pub trait Keys: Compare {
    fn len(&self) -> usize;

    fn sight(&self) -> Sight;

    /// If they are pairs, they go on to show the `other` field or the usual one, inverted by `flip`.
    fn turn(&mut self, other: bool, flip: u64);

    /// Asks the CPU for an entry, if there is one.
    fn prefetch(&self, at: usize);

    /// Asks it for the text at `offset` of some elements that no loop can look ahead to: of those `picks` whose
    /// bits are set, or without any picks, of the first elements.
    fn prefetch_text(&mut self, picks: &[u32], bits: u64, offset: usize);

    /// Whether one element is less than another. No element is less than itself.
    fn is_less(&mut self, a: usize, b: usize) -> bool;

    /// A number that equal keys are likely to share, and how many bytes of text the key has. Only elements
    /// are probed, and all indices share one.
    fn digest(&mut self, at: usize) -> (u64, usize);

    /// Reads a word for each element from `start` on. Text is read after `prefix`, and text that
    /// lacks the prefix has the least word or the greatest.
    fn read(&mut self, start: usize, prefix: &[u8], words: &mut [u64]);

    /// Narrows each element's wide text to a word. Returns whether the words differ wherever the texts do.
    fn read_wide(&mut self, words: &mut [u64]) -> bool;

    /// Reads the word at `offset` in the text of each of `picks`, into `words` for the elements from some
    /// first one on. It also reads the number in a field of a pair.
    fn read_text(&mut self, picks: &[u32], offset: usize, words: (usize, &mut [u64]));

    /// Of texts that agree up to `offset`: where they first differ, and whether they are all the
    /// same. Their shared bytes are also appended to any `prefix`, up to its capacity.
    fn shared(
        &mut self,
        picks: &[u32],
        offset: usize,
        prefix: Option<&mut Vec<u8>>,
    ) -> (usize, bool);

    /// Labels each element from `start` on with the number of the ascending `splitters` that it is not less
    /// than. Whatever the order says, that is at most all of them.
    ///
    /// This and [`confirm`](Self::confirm) do nothing if the view is certain, or if [`Look::sorts_indices`].
    fn search(&mut self, start: usize, splitters: &[usize], labels: &mut [Label]);

    /// How many of the first `labels` are those that [`search`](Self::search) would give.
    fn confirm(&mut self, start: usize, splitters: &[usize], labels: &[Label]) -> usize;

    /// How many of the first `picks`, at least one, are seen to be in stable order by one question
    /// for each neighbouring pair. Picks that have the same word must be ascending.
    fn stable_len(&mut self, picks: &[u32]) -> usize;

    /// Takes a step of the index sort if [`Look::sorts_indices`], and otherwise returns 0.
    fn take(&mut self, step: Step<'_>) -> usize;

    /// Where the run that begins a `span` ends, at the latest with it: the ascending one, or one that strictly `falls`.
    /// Only elements are asked about, and each index is a run of its own.
    fn run_end(&mut self, span: Range<usize>, falls: bool) -> usize;
}

/// The [`Keys`] of a slice whose entries lead to the elements `via` something.
pub struct Look<'a, E, V: Via<E>, O: Order<V::Element>> {
    v: &'a [E],
    via: V,
    order: &'a mut O,
    #[cfg(debug_assertions)]
    lens: Lens<V::Element, O>,
    /// All ones if the order is guessed to be the reverse of the view's.
    pub flip: u64,
    /// Whether it has been [turned](Keys::turn) to the other field.
    is_turned: bool,
    /// The backend's own digest for keys that show nothing.
    pub hash: Option<fn(&O::Key) -> u64>,
}

impl<'a, E, V: Via<E>, O: Order<V::Element>> Look<'a, E, V, O> {
    const MAY_SORT_INDICES: bool = V::IS_ITSELF
        && O::MERGES_RUNS
        && *merge::SIZES.start() <= size_of::<E>()
        && (O::IS_COMPARATOR || size_of::<E>() >= SEARCH_MIN_SIZE)
        && size_of::<E>() <= *merge::SIZES.end();

    /// Whether keys with this `sight` may take the index sort.
    #[inline(always)]
    pub fn sorts_indices(sight: Sight) -> bool {
        Self::MAY_SORT_INDICES && matches!(sight.shows, Shows::Nothing)
    }

    #[inline(always)]
    pub fn new(v: &'a [E], via: V, order: &'a mut O) -> Self {
        Self {
            v,
            via,
            order,
            #[cfg(debug_assertions)]
            lens: Lens::new(),
            flip: 0,
            is_turned: false,
            hash: None,
        }
    }

    /// Out of line, as each module that made this cast would get a table of methods of its own.
    #[inline(never)]
    pub fn keys(&mut self) -> &mut dyn Keys {
        self
    }

    /// A new lens is a constant to the optimiser, and without one a walk through all known types.
    #[inline(always)]
    fn lens(&self) -> Lens<V::Element, O> {
        #[cfg(debug_assertions)]
        return self.lens;
        #[cfg(not(debug_assertions))]
        Lens::new()
    }

    /// The same for the field of a pair that is being read.
    #[inline(always)]
    fn aimed(&self) -> Lens<V::Element, O> {
        let usual = self.order.field();
        self.lens().aimed(if self.is_turned { usual.other() } else { usual })
    }

    /// Those of keys that may take the index sort do not count, as they have [`search_abreast`].
    #[inline(always)]
    fn may_have_splitters(&self) -> bool {
        let sight = self.lens().sight();
        sight.is_guess && !(V::IS_ARGSORT && sight.is_trusted()) && !Self::sorts_indices(sight)
    }

    #[inline(always)]
    fn asks(&mut self, a: usize, b: usize) -> bool {
        self.order.is_less(self.via.get(&self.v[At(a)]), self.via.get(&self.v[At(b)]))
    }
}

/// It asks which is less, unless the key's type is known, and so its `cmp` agrees.
impl<E, V: Via<E>, O: Order<V::Element>> Compare for Look<'_, E, V, O> {
    fn compare(&mut self, a: usize, b: usize) -> Ordering {
        let Sight { shows, is_guess, .. } = self.lens().sight();
        if is_guess && (shows.is_slow_text() || needs_drop::<V::Element>()) {
            return compare_erased(self.keys(), a, b);
        }
        self.order.compare(self.via.get(&self.v[At(a)]), self.via.get(&self.v[At(b)]), !is_guess)
    }
}

/// Where a comparison is likely to make a call anyway, two more copies of it are not worth their code.
#[inline(never)]
fn compare_erased(keys: &mut dyn Keys, a: usize, b: usize) -> Ordering {
    by_less(a, b, |a, b| keys.is_less(a, b))
}

// A method that a view has no use for returns at once, so that an optimised build drops its loop.
impl<E, V: Via<E>, O: Order<V::Element>> Keys for Look<'_, E, V, O> {
    fn len(&self) -> usize {
        self.v.len()
    }

    fn sight(&self) -> Sight {
        self.aimed().sight().flipped(self.flip)
    }

    fn turn(&mut self, other: bool, flip: u64) {
        if self.lens().sight().is_pair() {
            (self.is_turned, self.flip) = (other, flip);
        }
    }

    fn prefetch(&self, at: usize) {
        prefetch(self.v.as_ptr().wrapping_add(at).cast());
    }

    fn prefetch_text(&mut self, picks: &[u32], mut bits: u64, offset: usize) {
        let lens = self.aimed();
        while bits != 0 && matches!(lens.sight().shows, Shows::Text(_)) {
            let at = bits.trailing_zeros();
            let Some(entry) = self.v.get(*picks.get(at as usize).unwrap_or(&at) as usize) else {
                return;
            };
            lens.prefetch(self.order, self.via.get(entry), Part::word_at(offset));
            bits &= bits - 1;
        }
    }

    #[inline]
    fn is_less(&mut self, a: usize, b: usize) -> bool {
        a != b && self.asks(a, b)
    }

    fn digest(&mut self, at: usize) -> (u64, usize) {
        let element = self.via.get(&self.v[At(at)]);
        match self.hash {
            _ if !V::IS_ITSELF => (0, 0),
            Some(hash) => (self.order.with_key(element, |_, key| hash(key)), 0),
            None => self.aimed().digest(self.order, element),
        }
    }

    fn read(&mut self, start: usize, prefix: &[u8], words: &mut [u64]) {
        let (lens, via, order) = (self.aimed(), self.via, &mut *self.order);
        let (Sight { shows, flip, .. }, v) =
            (lens.sight().flipped(self.flip), &self.v[At(start..)]);
        let ahead = ReadAhead::within(self.v);
        match shows {
            Shows::Words => {
                for (at, (word, entry)) in words.iter_mut().zip(v).enumerate() {
                    ahead.of(entry);
                    via.prefetch(v, at + AHEAD);
                    *word = lens.word(order, via.get(entry)) ^ flip;
                }
            }
            Shows::Text(collation) => {
                let part = Part { offset: 0, len: prefix.len() + size_of::<u64>() };
                let prefix = Prefix::new(prefix, collation);
                for (at, (word, entry)) in words.iter_mut().zip(v).enumerate() {
                    ahead.of(entry);
                    via.prefetch(v, at + 2 * AHEAD);
                    if let Some(later) = v.get(at + AHEAD) {
                        lens.prefetch(order, via.get(later), part);
                    }
                    *word = flip
                        ^ lens.with_text(
                            order,
                            via.get(entry),
                            #[inline(always)]
                            |_, text| prefix.word_after(text, collation),
                        );
                }
            }
            Shows::Nothing => {}
        }
    }

    fn read_wide(&mut self, words: &mut [u64]) -> bool {
        let (lens, via, order) = (self.lens(), self.via, &mut *self.order);
        let Sight { shows: WIDE, flip, .. } = lens.sight().flipped(self.flip) else { return false };
        let mut read = |entry: &E| {
            lens.with_text(order, via.get(entry), |_, text| wide(text.unwrap_or_default()))
        };
        let mut reach = Reach::NONE;
        for entry in self.v {
            reach.add(read(entry));
        }
        let narrowing = reach.narrowing();
        for (word, entry) in words.iter_mut().zip(self.v) {
            *word = narrowing.word(read(entry)) ^ flip;
            // SSE2 has no product of words, so vectors would only add code.
            keep_rolled();
        }
        narrowing.is_exact()
    }

    fn read_text(&mut self, picks: &[u32], offset: usize, (first, words): (usize, &mut [u64])) {
        let lens = self.aimed();
        if self.lens().sight().is_pair() && matches!(lens.sight().shows, Shows::Words) {
            for &pick in picks {
                let element = self.via.get(&self.v[At(pick)]);
                words[At(pick as usize - first)] = self.flip ^ lens.word(self.order, element);
            }
        }
        let Sight { shows: Shows::Text(collation), flip, .. } = lens.sight().flipped(self.flip)
        else {
            return;
        };
        for (at, &pick) in picks.iter().enumerate() {
            if let Some(&later) = picks.get(at + AHEAD) {
                lens.prefetch(self.order, self.via.get(&self.v[At(later)]), Part::word_at(offset));
            }
            words[At(pick as usize - first)] = flip
                ^ lens.with_text(
                    self.order,
                    self.via.get(&self.v[At(pick)]),
                    #[inline(always)]
                    |_, text| word_at(text, offset, collation),
                );
        }
    }

    fn shared(
        &mut self,
        picks: &[u32],
        offset: usize,
        prefix: Option<&mut Vec<u8>>,
    ) -> (usize, bool) {
        let (lens, v, via) = (self.aimed(), self.v, self.via);
        let Shows::Text(collation) = lens.sight().shows else { return (offset, false) };
        lens.with_text(self.order, via.get(&v[At(picks[At(0_usize)])]), |order, first| {
            let Some(first) = first.filter(|text| text.len() >= offset) else {
                return (offset, false);
            };
            let (mut end, mut same_len) = (first.len(), true);
            for (at, &pick) in picks.iter().enumerate().skip(1) {
                if let Some(&later) = picks.get(at + AHEAD) {
                    lens.prefetch(
                        order,
                        via.get(&v[At(later)]),
                        Part { offset, len: end - offset },
                    );
                }
                lens.with_text(
                    order,
                    via.get(&v[At(pick)]),
                    #[inline(always)]
                    |_, text| {
                        same_len &= text.is_some_and(|text| text.len() == first.len());
                        end = shared_end(first, text.unwrap_or_default(), offset, end, collation);
                    },
                );
                // Only the ties of a pair need to know that empty texts are the same.
                if end == offset && !(lens.sight().is_pair() && same_len && first.is_empty()) {
                    return (offset, false);
                }
            }
            if let Some(prefix) = prefix {
                fill_up(prefix, first, offset..end);
            }
            (end, same_len && end == first.len())
        })
    }

    fn search(&mut self, start: usize, splitters: &[usize], labels: &mut [Label]) {
        if !self.may_have_splitters() {
            return;
        } else if V::IS_ARGSORT {
            return splitters::search_erased(self.keys(), start, splitters, labels);
        }
        // All take each step together, so that the CPU overlaps their comparisons.
        let (v, via, order) = (self.v, self.via, &mut *self.order);
        labels.fill(0);
        let ahead = (v.len() - start - labels.len()).min(SEARCHED_AHEAD);
        let mut span = splitters.len() + 1;
        while span > 1 {
            let (half, splitters) = ((span / 2) as Label, &splitters[At(span / 2 - 1..)]);
            span -= span / 2;
            for (label, entry) in labels.iter_mut().zip(&v[At(start..)]) {
                prefetch(ptr::from_ref(entry).wrapping_add(ahead).cast());
                let splitter = &v[At(splitters[At(*label)])];
                if ptr::eq(entry, splitter) {
                    keep_branchless();
                    *label += half;
                    continue;
                }
                let is_less = keep_whole(order.is_less(via.get(entry), via.get(splitter)), start);
                *label += select_unpredictable(is_less, 0, half);
            }
        }
    }

    fn confirm(&mut self, start: usize, splitters: &[usize], labels: &[Label]) -> usize {
        match self.may_have_splitters() && self.lens().sight().is_checked() {
            true if V::IS_ARGSORT => {
                splitters::confirm_erased(self.keys(), start, splitters, labels)
            }
            true => splitters::confirm(self, start, splitters, labels),
            false => 0,
        }
    }

    fn stable_len(&mut self, picks: &[u32]) -> usize {
        let number = match self.lens() {
            lens if !lens.sight().is_checked() => return 1,
            Lens::Element(_) if const { V::IS_ITSELF && size_of::<E>() <= 8 } => {
                Number::recognise()
            }
            _ => None,
        };
        let is_stable = |pair: &&[u32]| {
            let (a, b) = (pair[0] as usize, pair[1] as usize);
            // A pair in input order must not be reversed, and any other must be strictly less.
            let Some(number) = number else { return self.asks(a.max(b), a.min(b)) == (a > b) };
            // For numbers this answer is predictable, which matters to a comparator that branches.
            let (a, b) = (self.via.get(&self.v[At(a)]), self.via.get(&self.v[At(b)]));
            self.order.is_less(a, b) | (number.word(a) == number.word(b))
        };
        1 + picks.windows(2).take_while(is_stable).count()
    }

    fn take(&mut self, step: Step<'_>) -> usize {
        let (sight, via, order) = (self.lens().sight(), self.via, &mut *self.order);
        if const { Self::MAY_SORT_INDICES } && Self::sorts_indices(sight) {
            step.take(self.v, |a, b| order.is_less(via.get(a), via.get(b)))
        } else {
            0
        }
    }

    fn run_end(&mut self, Range { start, end }: Range<usize>, falls: bool) -> usize {
        let is_text = self.lens().sight().shows.is_slow_text();
        let (v, via, order) = (&self.v[At(start..end)], self.via, &mut *self.order);
        if !V::IS_ITSELF {
            return start + 1;
        }
        if const { O::ELEMENT_IS_KEY && PREFETCH_PAYS }
            && let Some(len) = scattered_run_len(v, via, order, falls)
        {
            return start + len;
        }
        let len = match cfg!(debug_assertions) {
            true => extend_run(
                v,
                1,
                falls,
                #[inline(always)]
                |a, b| order.is_less(via.get(a), via.get(b)),
            ),
            false => run_len(v, falls, is_text, |a, b| order.is_less(via.get(a), via.get(b))),
        };
        start + len
    }
}
