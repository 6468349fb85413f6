use core::cmp::Ordering;

use super::container::Container;
use crate::order::{By, ByKey, ByKeyRef, Natural};
use crate::pipeline::{Cached, Direct, sort_once};

/// Stable sorts that replace the standard ones, and are faster for most keys.
///
/// Slices (and so `Vec`, arrays, boxed slices and `SmallVec`) and `VecDeque` are sorted in place,
/// and a `LinkedList` through a full copy. An iterator is collected and sorted at once, and gives a
/// [`Sorted`] iterator.
///
/// ```
/// use hopsort::HopSortExt;
/// use std::collections::VecDeque;
///
/// let mut queue = VecDeque::from([3, 1, 2]);
/// queue.hop_sort();
/// assert_eq!(queue, [1, 2, 3]);
///
/// let letters: String = "banana".chars().hop_sort().collect();
/// assert_eq!(letters, "aaabnn");
/// ```
///
/// Every method gives the result of its namesake on slices, in O(n log n) time at worst, and
/// within the [limits on memory](crate#memory). [`Auto`](crate::backend::Auto) says which keys gain.
///
/// `T` is the element type, and `Marker` is always inferred. This trait is sealed.
///
/// # Panics
///
/// The methods may panic if the order is not total, and pass on any panic of your own code. The
/// container then still holds every element.
///
/// [`Sorted`]: crate::Sorted
pub trait HopSortExt<T, Marker>: Sized + Container<T, Marker, Self::Output> {
    /// `()` for a container, and [`Sorted`](crate::Sorted) for an iterator.
    type Output;

    /// Sorts the elements, as [`slice::sort`] does.
    ///
    /// Stable. Plain integers with few values are counted, in memory that does not grow with the
    /// length. Floats are not `Ord`: sort them with [`hop_sort_by`](Self::hop_sort_by), or by the
    /// key [`Total`](crate::Total).
    ///
    /// ```
    /// use hopsort::HopSortExt;
    ///
    /// let mut levels = vec!["warn", "info", "error", "info"];
    /// levels.hop_sort();
    /// assert_eq!(levels, ["error", "info", "info", "warn"]);
    /// ```
    #[inline(always)]
    fn hop_sort(self) -> Self::Output
    where
        T: Ord,
    {
        self.lend(|v| sort_once(v, Direct(Natural)))
    }

    /// Sorts with a comparator, as [`slice::sort_by`] does.
    ///
    /// Stable. A comparator shows nothing of its order, so unless the elements are themselves
    /// numbers, strings or pairs of those, the methods that take a key are faster.
    ///
    /// ```
    /// use hopsort::HopSortExt;
    ///
    /// let mut menu = [("tea", 2.5_f64), ("cake", 4.0), ("milk", 2.5)];
    /// menu.hop_sort_by(|a, b| b.1.total_cmp(&a.1));
    /// assert_eq!(menu, [("cake", 4.0), ("tea", 2.5), ("milk", 2.5)]);
    /// ```
    #[inline(always)]
    fn hop_sort_by<F>(self, compare: F) -> Self::Output
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        self.lend(|v| sort_once(v, Direct(By::new(compare))))
    }

    /// Sorts by a key, as [`slice::sort_by_key`] does.
    ///
    /// Stable. `key` may be called more than once for an element.
    ///
    /// ```
    /// use hopsort::HopSortExt;
    ///
    /// let mut films = [("Heat", 1995), ("Alien", 1979), ("Babe", 1995)];
    /// films.hop_sort_by_key(|film| film.1);
    /// assert_eq!(films, [("Alien", 1979), ("Heat", 1995), ("Babe", 1995)]);
    /// ```
    ///
    /// | If the key is | Use |
    /// | --- | --- |
    /// | borrowed from the element ("lifetime may not live long enough") | [`hop_sort_by_key_ref`](Self::hop_sort_by_key_ref) |
    /// | a float ("`f64: Ord` is not satisfied") | this method, with the float in [`Total`](crate::Total) |
    /// | a tuple of columns, unless it is [a few numbers or a pair with text](crate::backend::Auto) | [`then_by_key`](crate::Groups::then_by_key), a column at a time |
    /// | your own type | the field that it wraps, or [`Hashed`](crate::backend::Hashed) if keys repeat |
    /// | costly to compute | [`hop_sort_by_cached_key`](Self::hop_sort_by_cached_key) |
    ///
    /// The element will move, so `key` cannot keep the reference that it is given:
    ///
    /// ```compile_fail,E0521
    /// use hopsort::HopSortExt;
    ///
    /// let mut kept = Vec::new();
    /// [2, 1].hop_sort_by_key(|n: &i32| {
    ///     kept.push(n);
    ///     *n
    /// });
    /// ```
    #[inline(always)]
    fn hop_sort_by_key<K, F>(self, key: F) -> Self::Output
    where
        F: FnMut(&T) -> K,
        K: Ord,
    {
        self.lend(|v| sort_once(v, Direct(ByKey(key))))
    }

    /// Sorts by a key that is borrowed from the element, such as a string field.
    ///
    /// Stable: the result is that of `sort_by(|a, b| key(a).cmp(key(b)))`.
    ///
    /// ```
    /// use hopsort::HopSortExt;
    ///
    /// let mut visits = [(String::from("Oslo"), 1), (String::from("Lima"), 2)];
    /// visits.hop_sort_by_key_ref(|visit| visit.0.as_str());
    /// assert_eq!(visits.map(|visit| visit.1), [2, 1]);
    /// ```
    ///
    /// The element will move, so `key` cannot keep the reference that it is given:
    ///
    /// ```compile_fail,E0521
    /// use hopsort::HopSortExt;
    ///
    /// let mut kept = Vec::new();
    /// [2, 1].hop_sort_by_key_ref(|n: &i32| {
    ///     kept.push(n);
    ///     n
    /// });
    /// ```
    #[inline(always)]
    fn hop_sort_by_key_ref<K, F>(self, key: F) -> Self::Output
    where
        F: FnMut(&T) -> &K,
        K: Ord + ?Sized,
    {
        self.lend(|v| sort_once(v, Direct(ByKeyRef(key))))
    }

    /// Sorts by a key that is computed at most once for each element, as
    /// [`slice::sort_by_cached_key`] does.
    ///
    /// Stable. Where keys repeat it keeps one of each, not one for every element.
    ///
    /// ```
    /// use hopsort::HopSortExt;
    ///
    /// let mut cities = ["oslo", "Lima", "OSLO", "lima"];
    /// cities.hop_sort_by_cached_key(|city| city.to_lowercase());
    /// assert_eq!(cities, ["Lima", "lima", "oslo", "OSLO"]);
    /// ```
    ///
    /// The element will move, so the key cannot borrow from it:
    ///
    /// ```compile_fail
    /// use hopsort::HopSortExt;
    ///
    /// [String::from("Oslo")].hop_sort_by_cached_key(|city| city.as_str());
    /// ```
    #[inline(always)]
    fn hop_sort_by_cached_key<K, F>(self, key: F) -> Self::Output
    where
        F: FnMut(&T) -> K,
        K: Ord,
    {
        self.lend(|v| sort_once(v, Cached(key)))
    }
}
