//! How to order two elements: the one notion in which the public methods meet.

use core::cmp::Ordering;

/// The user's order on elements of type `T`. Every method here may run user code.
pub trait Order<T>: Sized {
    /// What elements are compared by. A comparator has no key, and says `()`.
    type Key: Ord + ?Sized;

    /// Whether the key is the whole element, as in `hop_sort`.
    const ELEMENT_IS_KEY: bool = false;

    /// Lends `element`'s key to `then`, and the order too, so that it can ask for a second key.
    fn with_key<R>(&mut self, element: &T, then: impl FnOnce(&mut Self, &Self::Key) -> R) -> R;

    /// The key, if it is borrowed from the element. If not, no user code runs.
    #[inline(always)]
    fn borrow_key<'a>(&mut self, _: &'a T) -> Option<&'a Self::Key> {
        None
    }

    /// Sorts with the matching stable method of the standard library.
    fn std_sort(self, v: &mut [T]);

    /// The same where equal elements are indistinguishable, so that the sort need not be stable.
    /// Only the stable sort makes use of runs.
    fn std_sort_plain(&mut self, v: &mut [T], _has_runs: bool) {
        v.sort_by(|a, b| self.compare(a, b));
    }

    #[inline(always)]
    fn compare(&mut self, a: &T, b: &T) -> Ordering {
        self.with_key(a, |order, a| order.with_key(b, |_, b| a.cmp(b)))
    }

    /// The question that the standard sort asks.
    #[inline(always)]
    fn is_less(&mut self, a: &T, b: &T) -> bool {
        self.with_key(a, |order, a| order.with_key(b, |_, b| a.lt(b)))
    }
}

/// Elements in their own order.
#[derive(Clone, Copy, Debug)]
pub struct Natural;

impl<T: Ord> Order<T> for Natural {
    type Key = T;
    const ELEMENT_IS_KEY: bool = true;

    #[inline(always)]
    fn with_key<R>(&mut self, element: &T, then: impl FnOnce(&mut Self, &T) -> R) -> R {
        then(self, element)
    }

    #[inline(always)]
    fn borrow_key<'a>(&mut self, element: &'a T) -> Option<&'a T> {
        Some(element)
    }

    #[inline(always)]
    fn std_sort(self, v: &mut [T]) {
        v.sort();
    }

    fn std_sort_plain(&mut self, v: &mut [T], has_runs: bool) {
        // On single bytes the stable sort is the quicker anyway.
        if has_runs || size_of::<T>() == 1 { v.sort() } else { v.sort_unstable() }
    }
}

/// Elements in the order of a comparator.
#[derive(Clone, Copy, Debug)]
pub struct By<F>(pub F);

impl<T, F: FnMut(&T, &T) -> Ordering> Order<T> for By<F> {
    type Key = ();

    #[inline(always)]
    fn with_key<R>(&mut self, _: &T, then: impl FnOnce(&mut Self, &()) -> R) -> R {
        then(self, &())
    }

    #[inline(always)]
    fn std_sort(self, v: &mut [T]) {
        v.sort_by(self.0);
    }

    #[inline(always)]
    fn compare(&mut self, a: &T, b: &T) -> Ordering {
        (self.0)(a, b)
    }

    #[inline(always)]
    fn is_less(&mut self, a: &T, b: &T) -> bool {
        (self.0)(a, b) == Ordering::Less
    }
}

/// Elements in the order of an owned key.
#[derive(Clone, Copy, Debug)]
pub struct ByKey<F>(pub F);

impl<T, K: Ord, F: FnMut(&T) -> K> Order<T> for ByKey<F> {
    type Key = K;

    #[inline(always)]
    fn with_key<R>(&mut self, element: &T, then: impl FnOnce(&mut Self, &K) -> R) -> R {
        let key = (self.0)(element);
        then(self, &key)
    }

    #[inline(always)]
    fn std_sort(self, v: &mut [T]) {
        v.sort_by_key(self.0);
    }
}

/// Elements in the order of a key borrowed from them.
#[derive(Clone, Copy, Debug)]
pub struct ByKeyRef<F>(pub F);

impl<T, K: Ord + ?Sized, F: FnMut(&T) -> &K> Order<T> for ByKeyRef<F> {
    type Key = K;

    #[inline(always)]
    fn with_key<R>(&mut self, element: &T, then: impl FnOnce(&mut Self, &K) -> R) -> R {
        let key = (self.0)(element);
        then(self, key)
    }

    #[inline(always)]
    fn borrow_key<'a>(&mut self, element: &'a T) -> Option<&'a K> {
        Some((self.0)(element))
    }

    #[inline(always)]
    fn std_sort(mut self, v: &mut [T]) {
        v.sort_by(move |a, b| (self.0)(a).cmp((self.0)(b)));
    }
}
