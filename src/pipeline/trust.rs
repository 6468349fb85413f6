//! An argsort by guessed words takes them for certain, and checks its result once.
//!
//! A sort must confirm each step before it moves an element, as that loses the order of the input. Indices
//! keep it, so a wrong guess can still be mended at the end.

use core::hint::select_unpredictable;

use super::ranges::hand_over;
use crate::kernel::sort_words;
use crate::lean::At;
use crate::look::{Indices, Lens, Via, sort_indices};
use crate::order::Order;

/// Whether an argsort's ranges do so.
#[inline(always)]
pub fn is_trusted<T, O: Order<T>>() -> bool {
    Lens::<T, O>::new().sight().is_trusted()
}

/// Whether these indices are in stable order. Asked range by range, it finds their elements in the cache.
#[inline(never)]
pub fn is_stable<E, V: Via<E>>(indices: &[E], via: V, order: &mut impl Order<V::Element>) -> bool {
    indices.windows(2).all(|pair| {
        // A pair in input order must not be reversed, and any other must be strictly less.
        let (a, b) = (&pair[0], &pair[1]);
        let falls = V::index(a) > V::index(b);
        let (later, earlier) = select_unpredictable(falls, (a, b), (b, a));
        order.is_less(via.get(later), via.get(earlier)) == falls
    })
}

/// The standard sort takes what is right as runs. Equal keys then get back the order of the input.
#[cold]
pub fn mend<T, O: Order<T>>(v: &[T], sources: &mut [usize], order: &mut O) {
    hand_over(sources, Indices::<T, false>(v), order, &mut ());
    for equals in sources.chunk_by_mut(|&a, &b| !order.is_less(&v[At(a)], &v[At(b)])) {
        if equals.len() > 1 {
            sort_indices(equals, sort_words);
        }
    }
}
