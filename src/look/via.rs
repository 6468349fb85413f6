//! What is moved: the elements themselves, or their indices.

#![allow(unsafe_code)]

use alloc::vec::Vec;
use core::{cmp::Ordering, hint::black_box, mem::needs_drop, slice};

use super::{Lens, Shows};
use crate::arch::{CACHE_LINE, PREFETCH_PAYS, keep_whole, prefetch_element, unlikely};
use crate::key::{Number, View};
use crate::lean::ensure;
use crate::order::Order;

/// The way from an entry of type `E` to the element that it stands for.
pub trait Via<E>: Copy {
    type Element;

    /// Whether an entry is its element.
    const IS_ITSELF: bool = false;

    /// Whether the entries are an argsort's result.
    const IS_ARGSORT: bool = false;

    fn get<'a>(&'a self, entry: &'a E) -> &'a Self::Element;

    /// Asks the CPU for the element of `entries[at]`, if there is one and it lies elsewhere.
    #[inline(always)]
    fn prefetch(self, _entries: &[E], _at: usize) {}

    /// The entry, if it is an index.
    #[inline(always)]
    fn index(_: &E) -> usize {
        0
    }

    /// The entries, if they are indices.
    #[inline(always)]
    fn indices(_: &mut [E]) -> Option<&mut [usize]> {
        None
    }

    /// Hands the entries over to the standard library.
    fn std_sort<O: Order<Self::Element>>(self, v: &mut [E], order: &mut O);
}

/// An entry is its element.
#[derive(Clone, Copy, Debug)]
pub struct Itself;

impl<T> Via<T> for Itself {
    type Element = T;
    const IS_ITSELF: bool = true;

    #[inline(always)]
    fn get<'a>(&'a self, entry: &'a T) -> &'a T {
        entry
    }

    #[inline(always)]
    fn std_sort<O: Order<T>>(self, v: &mut [T], order: &mut O) {
        order.std_sort(v);
    }
}

/// An entry is an index into these elements. Entries with equal keys are ascending, unless a guess
/// is being mended.
///
/// If `LEAN`, a hand-over allocates nothing, and makes no use of runs or equal keys.
#[derive(Debug)]
pub struct Indices<'v, T, const LEAN: bool>(pub &'v [T]);

impl<T, const LEAN: bool> Clone for Indices<'_, T, LEAN> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, const LEAN: bool> Copy for Indices<'_, T, LEAN> {}

impl<T, const LEAN: bool> Via<usize> for Indices<'_, T, LEAN> {
    type Element = T;
    const IS_ARGSORT: bool = !LEAN;

    #[inline(always)]
    fn get<'a>(&'a self, &index: &'a usize) -> &'a T {
        &self.0[index]
    }

    #[inline(always)]
    fn prefetch(self, entries: &[usize], at: usize) {
        // The key may be anywhere in it, so a wider one would be fetched mostly in vain.
        if PREFETCH_PAYS
            && size_of::<T>() <= 2 * CACHE_LINE
            && let Some(&index) = entries.get(at)
        {
            prefetch_element(self.0.as_ptr().wrapping_add(index));
        }
    }

    #[inline(always)]
    fn index(&index: &usize) -> usize {
        index
    }

    #[inline(always)]
    fn indices(entries: &mut [usize]) -> Option<&mut [usize]> {
        Some(entries)
    }

    #[inline]
    fn std_sort<O: Order<T>>(self, v: &mut [usize], order: &mut O) {
        // Beyond the last, an index or its distance from that has the top bit. Vectors test that more quickly.
        let last = self.0.len().wrapping_sub(1);
        let bits = v.iter().fold(0, |bits, &index| bits | index | last.wrapping_sub(index));
        ensure(bits.cast_signed() >= 0, "an index has no element");
        // SAFETY: just checked.
        unsafe { self.sort_unchecked(v, order) };
    }
}

impl<T, const LEAN: bool> Indices<'_, T, LEAN> {
    /// All the indices, sorted by the standard library. Checks of bounds would slow a run by a quarter.
    #[inline(always)]
    pub fn std_sorted(self, order: &mut impl Order<T>) -> Vec<usize> {
        let mut all = in_turn(self.0.len());
        // SAFETY: they are the indices of the elements.
        unsafe { self.sort_unchecked(&mut all, order) };
        all
    }

    /// # Safety
    ///
    /// Each of `v` is the index of an element.
    #[inline(always)]
    unsafe fn sort_unchecked<O: Order<T>>(self, v: &mut [usize], order: &mut O) {
        let Some(rising) = self.rising(order) else { return };
        // The standard sorts heed only `Less`.
        if LEAN {
            v.sort_unstable_by(|&a, &b| {
                let (later, earlier) = if a < b { (b, a) } else { (a, b) };
                // SAFETY: whatever the order says, a standard sort compares only what was in its slice.
                let is_less = unsafe { self.is_less([later, earlier], rising, order) } != (a < b);
                if is_less { Ordering::Less } else { Ordering::Greater }
            });
        } else {
            v.sort_by(move |&a, &b| {
                // SAFETY: likewise.
                if unsafe { self.is_less([a, b], rising, order) } {
                    Ordering::Less
                } else {
                    Ordering::Greater
                }
            });
        }
    }

    /// The first two indices, if there are two. Where they are to stand in, the second's element is not less.
    #[inline(always)]
    fn rising<O: Order<T>>(self, order: &mut O) -> Option<[usize; 2]> {
        let [first, second, ..] = self.0 else { return None };
        Some(if Self::stands_in::<O>() && order.is_less(second, first) { [1, 0] } else { [0, 1] })
    }

    /// Whether two other elements stand in for one that would meet itself. An answer that the order did not give would
    /// cost a quick comparison a third more. But its branch keeps those of text free of others. A pair with text is mostly
    /// handed over for the few values of its number.
    #[inline(always)]
    fn stands_in<O: Order<T>>() -> bool {
        if const { cfg!(debug_assertions) || O::OWNS_KEYS } {
            return false;
        }
        let shows = Lens::<T, O>::new().sight().shows;
        !needs_drop::<T>() && matches!(shows, Shows::Nothing)
            || O::IS_COMPARATOR && shows.is_text_pair()
    }

    /// A standard sort may compare an index with a copy of itself, and user code must not get the same
    /// reference twice.
    ///
    /// # Safety
    ///
    /// `a` and `b` are the indices of elements. So are the `rising` two, of which the second is not less.
    #[inline(always)]
    unsafe fn is_less<O: Order<T>>(
        self,
        [a, b]: [usize; 2],
        rising: [usize; 2],
        order: &mut O,
    ) -> bool {
        if cfg!(debug_assertions) {
            // What follows would take several calls, and a walk through the known types.
            return (O::OWNS_KEYS || a != b) && order.is_less(&self.0[a], &self.0[b]);
        }
        // SAFETY: the caller's promise.
        let (first, second) = unsafe { (self.0.get_unchecked(a), self.0.get_unchecked(b)) };
        if O::OWNS_KEYS || matches!(O::view(), View::Word(_)) {
            order.is_less(first, second)
        } else if const { size_of::<T>() <= 8 }
            && let Some(number) = Number::<T>::recognise()
        {
            // Unless the order looks at addresses, this copy and its test cost no instruction.
            let copy = number.key(number.word(second));
            order.is_less(first, if a == b { &copy } else { second })
        } else if Self::stands_in::<O>() {
            let [a, b] = if a == b {
                unlikely();
                [rising[1], rising[0]]
            } else {
                [a, b]
            };
            // SAFETY: likewise.
            let (first, second) = unsafe { (self.0.get_unchecked(a), self.0.get_unchecked(b)) };
            keep_whole(order.is_less(first, second), a)
        } else if a == b {
            unlikely();
            // The optimiser would merge a constant into the branches of a `partial_cmp`, and so keep those.
            black_box(false)
        } else {
            keep_whole(order.is_less(first, second), a)
        }
    }
}

/// The indices of `len` elements.
#[inline(always)]
pub fn in_turn(len: usize) -> Vec<usize> {
    indices(len, false)
}

/// The same, or from the last to the first if they `fall`. Inlined, its vector loop would be compiled again for
/// each call.
#[inline(never)]
pub fn indices(len: usize, fall: bool) -> Vec<usize> {
    let flip = black_box(usize::from(fall).wrapping_neg());
    (0..len).map(|at| (at ^ flip).wrapping_add(len & flip)).collect()
}

/// Sorts indices by their own values.
#[inline]
pub fn sort_indices(indices: &mut [usize], sort_words: fn(&mut [u64])) {
    if const { size_of::<usize>() == size_of::<u64>() && align_of::<usize>() >= align_of::<u64>() }
    {
        // SAFETY: both are plain integers, of one size and well aligned. A sort of their own would add
        // 3 kB to a program.
        sort_words(unsafe {
            slice::from_raw_parts_mut(indices.as_mut_ptr().cast(), indices.len())
        });
    } else {
        indices.sort_unstable();
    }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use super::*;
    use crate::order::{By, Natural};

    #[test]
    fn no_element_is_less_than_itself_or_is_compared_with_itself() {
        for keys in [[1, 2, 0], [2, 1, 0], [1, 1, 0]] {
            let v = keys.map(|key| [key; 5]);
            let order = &mut By::new(|a: &[u64; 5], b: &[u64; 5]| {
                assert!(!core::ptr::eq(a, b));
                a.cmp(b)
            });
            let via = Indices::<_, false>(&v);
            let rising = via.rising(order).unwrap();
            for (a, b) in itertools::iproduct!(0..3, 0..3) {
                // SAFETY: there are three elements.
                assert_eq!(unsafe { via.is_less([a, b], rising, order) }, v[a] < v[b]);
            }
        }
    }

    #[test]
    fn only_an_index_beyond_the_elements_is_refused() {
        let top = isize::MIN.cast_unsigned();
        for (len, index) in itertools::iproduct!(0..3, [0, 1, 2, top - 1, top, top + 2, usize::MAX])
        {
            // One index alone is never looked up, so only the check can refuse it.
            let sort = || Indices::<u8, false>(&[7, 5][..len]).std_sort(&mut [index], &mut Natural);
            assert_eq!(std::panic::catch_unwind(sort).is_ok(), index < len, "{index} of {len}");
        }
    }
}
