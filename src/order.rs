//! How to order two elements: the one notion in which the public methods meet.

use core::{cmp::Ordering, mem::needs_drop};

use crate::key::{Field, Part, Text, View, variant, view, view_of_any};

/// The user's order on elements of type `T`. Every method here may run user code.
pub trait Order<T>: Sized {
    /// What elements are compared by. A comparator has no key, and says `()`.
    type Key: Ord + ?Sized;

    /// Whether the key is the whole element, as in `hop_sort`.
    const ELEMENT_IS_KEY: bool = false;

    /// Whether the key is the element, or a cached key and so all of it that matters.
    const HOLDS_KEY: bool = Self::ELEMENT_IS_KEY;

    /// Whether [`std_sort`](Self::std_sort) is a mergesort, which profits from any long runs.
    const MERGES_RUNS: bool = true;

    /// Whether each comparison gets keys of its own, even if it is of an element with itself.
    const OWNS_KEYS: bool = false;

    /// Whether a key that it owns is no more than a reference, as a `&str` is, and so is worth computing early.
    const HAS_LIGHT_KEYS: bool = false;

    /// Whether [`variant`](Self::variant) tells anything.
    const HAS_VARIANTS: bool = false;

    /// Whether it is a comparator, and so keeps a [`field`](Self::field).
    const IS_COMPARATOR: bool = false;

    /// What the key shows.
    fn view() -> View<Self::Key>;

    /// Lends `element`'s key to `then`, and the order too, so that it can ask for a second key.
    fn with_key<R>(&mut self, element: &T, then: impl FnOnce(&mut Self, &Self::Key) -> R) -> R;

    /// The key, if it is borrowed from the element. If not, no user code runs.
    #[inline(always)]
    fn borrow_key<'a>(&mut self, _: &'a T) -> Option<&'a Self::Key> {
        None
    }

    /// Asks the CPU for a `part` of the key's `text`, unless the key is costly. Returns it if it is borrowed.
    #[inline(always)]
    fn prefetch<'a>(
        &mut self,
        element: &'a T,
        text: Text<Self::Key>,
        part: Part,
    ) -> Option<&'a Self::Key> {
        if Self::HAS_LIGHT_KEYS && text.is_prefetched() {
            self.with_key(
                element,
                #[inline(always)]
                |_, key| text.prefetch(key, part),
            );
        }
        let key = self.borrow_key(element)?;
        text.prefetch(key, part);
        Some(key)
    }

    /// The key's [`variant`], or 0 where the key may be unsized.
    #[inline(always)]
    fn variant(&mut self, _: &T) -> u64 {
        0
    }

    /// The field of a pair that it is guessed to follow.
    #[inline(always)]
    fn field(&self) -> Field {
        Field::First
    }

    /// Changes that guess.
    #[inline(always)]
    fn aim(&mut self, _: Field) {}

    /// Sorts with the matching method of the standard library.
    fn std_sort(&mut self, v: &mut [T]);

    /// The one question that the standard sort asks.
    #[inline(always)]
    fn is_less(&mut self, a: &T, b: &T) -> bool {
        self.with_key(
            a,
            #[inline(always)]
            |order, a| {
                order.with_key(
                    b,
                    #[inline(always)]
                    |_, b| a.lt(b),
                )
            },
        )
    }

    /// Whether neither is less.
    #[inline(always)]
    fn is_equal(&mut self, a: &T, b: &T) -> bool {
        self.with_key(a, |order, a| order.with_key(b, |_, b| !a.lt(b) && !b.lt(a)))
    }

    /// One three-way call, which need not agree with [`is_less`](Self::is_less).
    #[inline(always)]
    fn three_way(&mut self, a: &T, b: &T) -> Ordering {
        self.with_key(a, |order, a| order.with_key(b, |_, b| a.cmp(b)))
    }

    /// How `a` and `b` are ordered: by one three-way call if `is_three_way`, and otherwise by
    /// asking which is less.
    #[inline(always)]
    fn compare(&mut self, a: &T, b: &T, is_three_way: bool) -> Ordering {
        match is_three_way {
            true => self.three_way(a, b),
            false => by_less(
                a,
                b,
                #[inline(always)]
                |a, b| self.is_less(a, b),
            ),
        }
    }
}

/// How `a` and `b` are ordered, by asking which `is_less`.
#[inline(always)]
pub fn by_less<X: Copy>(a: X, b: X, mut is_less: impl FnMut(X, X) -> bool) -> Ordering {
    if is_less(a, b) {
        Ordering::Less
    } else if is_less(b, a) {
        Ordering::Greater
    } else {
        Ordering::Equal
    }
}

/// Orders two different elements or cached keys, given their indices.
pub trait Compare {
    fn compare(&mut self, a: usize, b: usize) -> Ordering;
}

impl<F: FnMut(usize, usize) -> Ordering> Compare for F {
    #[inline(always)]
    fn compare(&mut self, a: usize, b: usize) -> Ordering {
        self(a, b)
    }
}

/// Elements in their own order.
#[derive(Clone, Copy, Debug)]
pub struct Natural;

impl<T: Ord> Order<T> for Natural {
    type Key = T;
    const ELEMENT_IS_KEY: bool = true;
    const HAS_VARIANTS: bool = true;

    #[inline(always)]
    fn view() -> View<T> {
        view()
    }

    #[inline(always)]
    fn with_key<R>(&mut self, element: &T, then: impl FnOnce(&mut Self, &T) -> R) -> R {
        then(self, element)
    }

    #[inline(always)]
    fn borrow_key<'a>(&mut self, element: &'a T) -> Option<&'a T> {
        Some(element)
    }

    #[inline(always)]
    fn variant(&mut self, element: &T) -> u64 {
        variant(element)
    }

    #[inline(always)]
    fn std_sort(&mut self, v: &mut [T]) {
        v.sort();
    }
}

/// Elements in the order of a comparator.
#[derive(Clone, Copy, Debug)]
pub struct By<F>(F, Field);

impl<F> By<F> {
    #[inline(always)]
    pub fn new(compare: F) -> Self {
        Self(compare, Field::First)
    }
}

impl<T, F: FnMut(&T, &T) -> Ordering> Order<T> for By<F> {
    type Key = ();
    const IS_COMPARATOR: bool = true;

    #[inline(always)]
    fn view() -> View<()> {
        View::Opaque
    }

    #[inline(always)]
    fn with_key<R>(&mut self, _: &T, then: impl FnOnce(&mut Self, &()) -> R) -> R {
        then(self, &())
    }

    #[inline(always)]
    fn field(&self) -> Field {
        self.1
    }

    #[inline(always)]
    fn aim(&mut self, field: Field) {
        self.1 = field;
    }

    #[inline(always)]
    fn std_sort(&mut self, v: &mut [T]) {
        // Lent as `&mut F`, a comparator that unwraps a `partial_cmp` mispredicts on equal keys.
        v.sort_by(|a, b| (self.0)(a, b));
    }

    /// The optimiser must see this alone before it is inlined. Only then does it reduce a three-way
    /// comparison of floats to one question without a branch.
    #[cfg_attr(debug_assertions, inline(always))]
    #[cfg_attr(not(debug_assertions), inline)]
    fn is_less(&mut self, a: &T, b: &T) -> bool {
        matches!((self.0)(a, b), Ordering::Less)
    }

    #[inline(always)]
    fn is_equal(&mut self, a: &T, b: &T) -> bool {
        !self.is_less(a, b) && !self.is_less(b, a)
    }

    #[inline(always)]
    fn three_way(&mut self, a: &T, b: &T) -> Ordering {
        (self.0)(a, b)
    }
}

/// Elements in the order of an owned key.
#[derive(Clone, Copy, Debug)]
pub struct ByKey<F>(pub F);

impl<T, K: Ord, F: FnMut(&T) -> K> Order<T> for ByKey<F> {
    type Key = K;
    const OWNS_KEYS: bool = true;
    const HAS_LIGHT_KEYS: bool = !needs_drop::<K>() && size_of::<K>() <= size_of::<&str>();
    const HAS_VARIANTS: bool = true;

    #[inline(always)]
    fn view() -> View<K> {
        view()
    }

    #[inline(always)]
    fn with_key<R>(&mut self, element: &T, then: impl FnOnce(&mut Self, &K) -> R) -> R {
        let key = (self.0)(element);
        then(self, &key)
    }

    #[inline(always)]
    fn variant(&mut self, element: &T) -> u64 {
        variant(&(self.0)(element))
    }

    #[inline(always)]
    fn std_sort(&mut self, v: &mut [T]) {
        v.sort_by_key(&mut self.0);
    }
}

/// Elements in the order that `cmp` gives to a key borrowed from them.
#[derive(Clone, Copy, Debug)]
pub struct ByKeyRef<F>(pub F);

impl<T, K: Ord + ?Sized, F: FnMut(&T) -> &K> Order<T> for ByKeyRef<F> {
    type Key = K;

    #[inline(always)]
    fn view() -> View<K> {
        view_of_any()
    }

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
    fn std_sort(&mut self, v: &mut [T]) {
        v.sort_by(move |a, b| (self.0)(a).cmp((self.0)(b)));
    }

    #[inline(always)]
    fn is_less(&mut self, a: &T, b: &T) -> bool {
        matches!((self.0)(a).cmp((self.0)(b)), Ordering::Less)
    }

    #[inline(always)]
    fn is_equal(&mut self, a: &T, b: &T) -> bool {
        !self.is_less(a, b) && !self.is_less(b, a)
    }
}

/// A cached key, and the index of the first element that it stands for.
pub type Keyed<K, I = u32> = (K, I);

/// How a [`Keyed`] holds its index.
pub trait Index: Copy + Ord {
    fn get(self) -> u32;

    fn widen(self) -> usize;

    /// The low bits of an `index`.
    fn wrap(index: usize) -> Self;
}

macro_rules! index {
    ($($index:ty),+) => {$(
        impl Index for $index {
            #[inline(always)]
            fn get(self) -> u32 {
                self as u32
            }

            #[inline(always)]
            fn widen(self) -> usize {
                self as usize
            }

            #[inline(always)]
            fn wrap(index: usize) -> Self {
                index as Self
            }
        }
    )+};
}

index!(u32, usize);

/// Cached keys, which are in the order of their indices to begin with. No two indices are equal, so
/// even an unstable sort of the pairs is stable.
#[derive(Clone, Copy, Debug)]
pub struct ByCache;

impl<K: Ord, I: Index> Order<Keyed<K, I>> for ByCache {
    type Key = K;
    const HOLDS_KEY: bool = true;
    const MERGES_RUNS: bool = false;
    const HAS_VARIANTS: bool = true;

    #[inline(always)]
    fn view() -> View<K> {
        view()
    }

    #[inline(always)]
    fn with_key<R>(&mut self, pair: &Keyed<K, I>, then: impl FnOnce(&mut Self, &K) -> R) -> R {
        then(self, &pair.0)
    }

    #[inline(always)]
    fn borrow_key<'a>(&mut self, pair: &'a Keyed<K, I>) -> Option<&'a K> {
        Some(&pair.0)
    }

    #[inline(always)]
    fn variant(&mut self, pair: &Keyed<K, I>) -> u64 {
        variant(&pair.0)
    }

    #[inline(always)]
    fn std_sort(&mut self, v: &mut [Keyed<K, I>]) {
        v.sort_unstable();
    }
}
