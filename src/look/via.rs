//! What is moved: the elements themselves, or their indices.

use core::cmp::Ordering;

use crate::order::Order;

/// The way from an entry of type `E` to the element that it stands for.
pub trait Via<E>: Copy {
    type Element;

    /// Whether an entry is its element.
    const IS_ITSELF: bool = false;

    fn get<'a>(&'a self, entry: &'a E) -> &'a Self::Element;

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

/// An entry is an index into these elements. Entries with equal keys are ascending.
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

    #[inline(always)]
    fn get<'a>(&'a self, &index: &'a usize) -> &'a T {
        &self.0[index]
    }

    #[inline]
    fn std_sort<O: Order<T>>(self, v: &mut [usize], order: &mut O) {
        // The standard sorts heed only `Less`, and may compare an index with a copy of itself.
        let mut is_less = move |a: usize, b: usize| {
            (O::OWNS_KEYS || a != b) && order.is_less(&self.0[a], &self.0[b])
        };
        let verdict = |is_less: bool| if is_less { Ordering::Less } else { Ordering::Greater };
        if LEAN {
            v.sort_unstable_by(|&a, &b| verdict(is_less(a.max(b), a.min(b)) != (a < b)));
        } else {
            v.sort_by(move |&a, &b| verdict(is_less(a, b)));
        }
    }
}
