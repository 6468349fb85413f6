use core::cmp::Ordering;

use super::container::Slice;
use crate::order::{By, ByKey, ByKeyRef, Natural};
use crate::pipeline::parallel::{sort, sort_cached};

/// Parallel stable sorts for slices, with the bounds of rayon's `par_sort` family.
///
/// They run on the calling thread and in the current rayon pool, and give the result of
/// [`HopSortExt`](crate::HopSortExt) for any number of threads. Where threads cannot share the work of one
/// sort, as with many keys in an order that shows nothing, each sorts a part and rayon's `par_sort` merges
/// the parts. It also gets most slices that are a few long runs.
///
/// A short slice stays on the calling thread: always if it has under 4,096 elements. So do the moves of elements
/// over 512 bytes, of elements with many cached keys, and of sorted batches or clusters with thousands of keys.
/// With many keys, the whole sort stays there if elements are over 1 KiB, or over 512 bytes with a known key type.
///
/// They allocate two bytes an element and a few megabytes a thread, besides any cached keys. Elements
/// over 512 bytes take eight more bytes each, and those batches and clusters a copy of half of the
/// slice. A part takes what a sort of it on one thread would, and rayon then takes a whole copy.
///
/// This trait is sealed, and needs the `rayon` feature.
///
/// # Panics
///
/// A panic on any thread reaches the caller, and the slice still holds every element.
///
/// # Bounds
///
/// Elements must be `Send`:
///
/// ```compile_fail,E0599
/// use hopsort::ParHopSortExt;
///
/// [std::rc::Rc::new(1)].par_hop_sort();
/// ```
///
/// Closures must be `Sync`:
///
/// ```compile_fail,E0277
/// use hopsort::ParHopSortExt;
///
/// let calls = std::cell::Cell::new(0);
/// [2, 1].par_hop_sort_by_key(|&n| {
///     calls.set(calls.get() + 1);
///     n
/// });
/// ```
///
/// Cached keys must be `Send`:
///
/// ```compile_fail,E0277
/// use hopsort::ParHopSortExt;
///
/// [2, 1].par_hop_sort_by_cached_key(|&n| std::rc::Rc::new(n));
/// ```
pub trait ParHopSortExt<T: Send>: Slice<T> {
    /// Sorts the elements in their own order.
    ///
    /// ```
    /// use hopsort::ParHopSortExt;
    ///
    /// let mut levels = ["warn", "info", "warn"];
    /// levels.par_hop_sort();
    /// assert_eq!(levels, ["info", "warn", "warn"]);
    /// ```
    fn par_hop_sort(&mut self)
    where
        T: Ord,
    {
        sort(self.as_mut(), Natural);
    }

    /// Sorts the elements with a comparator.
    ///
    /// ```
    /// use hopsort::ParHopSortExt;
    ///
    /// let mut prices = [9.5_f64, 2.0, 9.5];
    /// prices.par_hop_sort_by(f64::total_cmp);
    /// assert_eq!(prices, [2.0, 9.5, 9.5]);
    /// ```
    fn par_hop_sort_by<F>(&mut self, compare: F)
    where
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        sort(self.as_mut(), By::new(&compare));
    }

    /// Sorts the elements by a key.
    ///
    /// ```
    /// use hopsort::ParHopSortExt;
    ///
    /// let mut films = [("Heat", 1995), ("Alien", 1979), ("Babe", 1995)];
    /// films.par_hop_sort_by_key(|film| film.1);
    /// assert_eq!(films, [("Alien", 1979), ("Heat", 1995), ("Babe", 1995)]);
    /// ```
    fn par_hop_sort_by_key<K, F>(&mut self, key: F)
    where
        F: Fn(&T) -> K + Sync,
        K: Ord,
    {
        sort(self.as_mut(), ByKey(&key));
    }

    /// Sorts the elements by a key that is borrowed from the element.
    ///
    /// ```
    /// use hopsort::ParHopSortExt;
    ///
    /// let mut fruits = ["pear", "fig", "plum"].map(String::from);
    /// fruits.par_hop_sort_by_key_ref(|fruit| &fruit[..1]);
    /// assert_eq!(fruits, ["fig", "pear", "plum"]);
    /// ```
    fn par_hop_sort_by_key_ref<K, F>(&mut self, key: F)
    where
        F: Fn(&T) -> &K + Sync,
        K: Ord + ?Sized,
    {
        sort(self.as_mut(), ByKeyRef(&key));
    }

    /// Sorts the elements by a key that is computed at most once for each element.
    ///
    /// ```
    /// use hopsort::ParHopSortExt;
    ///
    /// let mut cities = ["oslo", "Lima", "OSLO"];
    /// cities.par_hop_sort_by_cached_key(|city| city.to_lowercase());
    /// assert_eq!(cities, ["Lima", "oslo", "OSLO"]);
    /// ```
    fn par_hop_sort_by_cached_key<K, F>(&mut self, key: F)
    where
        F: Fn(&T) -> K + Sync,
        K: Ord + Send,
    {
        sort_cached(self.as_mut(), key);
    }
}

impl<T: Send> ParHopSortExt<T> for [T] {}
