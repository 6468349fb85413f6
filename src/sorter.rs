//! A chosen backend, with memory that is kept between sorts.

use alloc::vec::Vec;
use core::{cmp::Ordering, fmt};

use crate::backend::{Auto, Backend, ComparatorBackend};
use crate::groups::Groups;
use crate::order::{By, ByKey, ByKeyRef, Natural};
use crate::pipeline::{Cached, Direct, Workspace, argsort, sort, sort_again};

/// Sorts, groups and argsorts slices with a chosen [`backend`](crate::backend).
///
/// The methods are those of [`HopSortExt`](crate::HopSortExt) and
/// [`HopSliceExt`](crate::HopSliceExt), and give the same results. All are stable.
///
/// A `Sorter` keeps its working memory, so a later sort of like input allocates nothing. The
/// exception is a hand-over to the standard sort, which takes its own and may free some of the
/// `Sorter`'s first. It can be used with any element type, and again after a panic. It is `Send`,
/// `Sync` and `UnwindSafe`.
///
/// ```
/// use hopsort::{Sorter, backend::Hashed};
///
/// let mut days = [[("WA", 2), ("OR", 1)], [("WA", 1), ("ID", 3)]];
/// let mut sorter = Sorter::new(Hashed);
/// for sales in &mut days {
///     sorter.sort(sales);
/// }
/// assert_eq!(days, [[("OR", 1), ("WA", 2)], [("ID", 3), ("WA", 1)]]);
/// ```
#[derive(Default)]
pub struct Sorter<B = Auto> {
    backend: B,
    space: Workspace,
}

impl<B: fmt::Debug> fmt::Debug for Sorter<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sorter").field("backend", &self.backend).finish_non_exhaustive()
    }
}

impl<B> Sorter<B> {
    /// Makes a sorter, without allocating.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Ordered};
    ///
    /// assert_eq!(Sorter::new(Ordered).argsort(&['b', 'a']), [1, 0]);
    /// ```
    #[must_use]
    pub fn new(backend: B) -> Self {
        Self { backend, space: Workspace::default() }
    }

    /// Sorts `v`.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Auto};
    ///
    /// let mut levels = ["warn", "info", "warn"];
    /// Sorter::new(Auto).sort(&mut levels);
    /// assert_eq!(levels, ["info", "warn", "warn"]);
    /// ```
    pub fn sort<T>(&mut self, v: &mut [T])
    where
        T: Ord,
        B: Backend<T>,
    {
        sort_again::<B, T, _>(v, Direct(Natural), &mut self.space);
    }

    /// Sorts `v` with a comparator.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Ordered};
    ///
    /// let mut prices = [9.5_f64, 2.0, 9.5];
    /// Sorter::new(Ordered).sort_by(&mut prices, f64::total_cmp);
    /// assert_eq!(prices, [2.0, 9.5, 9.5]);
    /// ```
    pub fn sort_by<T, F>(&mut self, v: &mut [T], compare: F)
    where
        F: FnMut(&T, &T) -> Ordering,
        B: ComparatorBackend,
    {
        sort_again::<B, T, _>(v, Direct(By::new(compare)), &mut self.space);
    }

    /// Sorts `v` by a key.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Hashed};
    ///
    /// let mut films = [("Heat", 1995), ("Alien", 1979), ("Babe", 1995)];
    /// Sorter::new(Hashed).sort_by_key(&mut films, |film| film.1);
    /// assert_eq!(films, [("Alien", 1979), ("Heat", 1995), ("Babe", 1995)]);
    /// ```
    pub fn sort_by_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        F: FnMut(&T) -> K,
        K: Ord,
        B: Backend<K>,
    {
        sort_again::<B, T, _>(v, Direct(ByKey(key)), &mut self.space);
    }

    /// Sorts `v` by a key that is borrowed from the element.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Hashed};
    ///
    /// let mut fruits = ["pear", "fig", "plum"].map(String::from);
    /// Sorter::new(Hashed).sort_by_key_ref(&mut fruits, |fruit| &fruit[..1]);
    /// assert_eq!(fruits, ["fig", "pear", "plum"]);
    /// ```
    pub fn sort_by_key_ref<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        F: FnMut(&T) -> &K,
        K: Ord + ?Sized,
        B: Backend<K>,
    {
        sort_again::<B, T, _>(v, Direct(ByKeyRef(key)), &mut self.space);
    }

    /// Sorts `v` by a key that is computed at most once for each element.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Hashed};
    ///
    /// let mut cities = ["oslo", "Lima", "OSLO"];
    /// Sorter::new(Hashed).sort_by_cached_key(&mut cities, |city| city.to_lowercase());
    /// assert_eq!(cities, ["Lima", "oslo", "OSLO"]);
    /// ```
    pub fn sort_by_cached_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        F: FnMut(&T) -> K,
        K: Ord,
        B: Backend<K>,
    {
        self.space.reuse(|space| sort::<B, T, _>(v, Cached(key), space));
    }

    /// Sorts `v`, and returns the groups.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Auto};
    ///
    /// let mut levels = ["warn", "info", "warn"];
    /// let groups = Sorter::new(Auto).group(&mut levels);
    /// assert_eq!(groups.get(1).unwrap(), ["warn", "warn"]);
    /// ```
    #[must_use = "if the groups are not needed, a sort does less work"]
    pub fn group<'v, T>(&mut self, v: &'v mut [T]) -> Groups<'v, T>
    where
        T: Ord,
        B: Backend<T>,
    {
        self.space.reuse(|space| Groups::new::<B, _>(v, Direct(Natural), space))
    }

    /// Sorts `v` with a comparator, and returns the groups.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Ordered};
    ///
    /// let mut prices = [9.5_f64, 2.0, 9.5];
    /// let groups = Sorter::new(Ordered).group_by(&mut prices, f64::total_cmp);
    /// assert_eq!(groups.get(1).unwrap(), [9.5, 9.5]);
    /// ```
    #[must_use = "if the groups are not needed, a sort does less work"]
    pub fn group_by<'v, T, F>(&mut self, v: &'v mut [T], compare: F) -> Groups<'v, T>
    where
        F: FnMut(&T, &T) -> Ordering,
        B: ComparatorBackend,
    {
        self.space.reuse(|space| Groups::new::<B, _>(v, Direct(By::new(compare)), space))
    }

    /// Sorts `v` by a key, and returns the groups.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Hashed};
    ///
    /// let mut films = [("Heat", 1995), ("Alien", 1979), ("Babe", 1995)];
    /// let groups = Sorter::new(Hashed).group_by_key(&mut films, |film| film.1);
    /// assert_eq!(groups.get(1).unwrap(), [("Heat", 1995), ("Babe", 1995)]);
    /// ```
    #[must_use = "if the groups are not needed, a sort does less work"]
    pub fn group_by_key<'v, T, K, F>(&mut self, v: &'v mut [T], key: F) -> Groups<'v, T>
    where
        F: FnMut(&T) -> K,
        K: Ord,
        B: Backend<K>,
    {
        self.space.reuse(|space| Groups::new::<B, _>(v, Direct(ByKey(key)), space))
    }

    /// Sorts `v` by a key that is borrowed from the element, and returns the groups.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Hashed};
    ///
    /// let mut fruits = ["pear", "fig", "plum"].map(String::from);
    /// let groups = Sorter::new(Hashed).group_by_key_ref(&mut fruits, |fruit| &fruit[..1]);
    /// assert_eq!(groups.get(1).unwrap(), ["pear", "plum"]);
    /// ```
    #[must_use = "if the groups are not needed, a sort does less work"]
    pub fn group_by_key_ref<'v, T, K, F>(&mut self, v: &'v mut [T], key: F) -> Groups<'v, T>
    where
        F: FnMut(&T) -> &K,
        K: Ord + ?Sized,
        B: Backend<K>,
    {
        self.space.reuse(|space| Groups::new::<B, _>(v, Direct(ByKeyRef(key)), space))
    }

    /// Sorts `v` by a key that is computed at most once for each element, and returns the groups.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Hashed};
    ///
    /// let mut cities = ["oslo", "Lima", "OSLO"];
    /// let groups = Sorter::new(Hashed).group_by_cached_key(&mut cities, |city| city.to_lowercase());
    /// assert_eq!(groups.get(1).unwrap(), ["oslo", "OSLO"]);
    /// ```
    #[must_use = "if the groups are not needed, a sort does less work"]
    pub fn group_by_cached_key<'v, T, K, F>(&mut self, v: &'v mut [T], key: F) -> Groups<'v, T>
    where
        F: FnMut(&T) -> K,
        K: Ord,
        B: Backend<K>,
    {
        self.space.reuse(|space| Groups::new::<B, _>(v, Cached(key), space))
    }

    /// Returns the indices that would sort `v`.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Auto};
    ///
    /// let levels = ["warn", "info", "warn"];
    /// let order = Sorter::new(Auto).argsort(&levels);
    /// assert_eq!(order, [1, 0, 2]);
    /// ```
    #[must_use]
    pub fn argsort<T>(&mut self, v: &[T]) -> Vec<usize>
    where
        T: Ord,
        B: Backend<T>,
    {
        self.space.reuse(|space| argsort::<B, T, _>(v, Direct(Natural), space))
    }

    /// Returns the indices that would sort `v` with a comparator.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Ordered};
    ///
    /// let prices = [9.5_f64, 2.0, 9.5];
    /// let order = Sorter::new(Ordered).argsort_by(&prices, f64::total_cmp);
    /// assert_eq!(order, [1, 0, 2]);
    /// ```
    #[must_use]
    pub fn argsort_by<T, F>(&mut self, v: &[T], compare: F) -> Vec<usize>
    where
        F: FnMut(&T, &T) -> Ordering,
        B: ComparatorBackend,
    {
        self.space.reuse(|space| argsort::<B, T, _>(v, Direct(By::new(compare)), space))
    }

    /// Returns the indices that would sort `v` by a key.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Hashed};
    ///
    /// let films = [("Heat", 1995), ("Alien", 1979), ("Babe", 1995)];
    /// let order = Sorter::new(Hashed).argsort_by_key(&films, |film| film.1);
    /// assert_eq!(order, [1, 0, 2]);
    /// ```
    #[must_use]
    pub fn argsort_by_key<T, K, F>(&mut self, v: &[T], key: F) -> Vec<usize>
    where
        F: FnMut(&T) -> K,
        K: Ord,
        B: Backend<K>,
    {
        self.space.reuse(|space| argsort::<B, T, _>(v, Direct(ByKey(key)), space))
    }

    /// Returns the indices that would sort `v` by a key that is borrowed from the element.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Hashed};
    ///
    /// let fruits = ["pear", "fig", "plum"].map(String::from);
    /// let order = Sorter::new(Hashed).argsort_by_key_ref(&fruits, |fruit| &fruit[..1]);
    /// assert_eq!(order, [1, 0, 2]);
    /// ```
    #[must_use]
    pub fn argsort_by_key_ref<T, K, F>(&mut self, v: &[T], key: F) -> Vec<usize>
    where
        F: FnMut(&T) -> &K,
        K: Ord + ?Sized,
        B: Backend<K>,
    {
        self.space.reuse(|space| argsort::<B, T, _>(v, Direct(ByKeyRef(key)), space))
    }

    /// Returns the indices that would sort `v` by a key that is computed at most once for each
    /// element.
    ///
    /// ```
    /// use hopsort::{Sorter, backend::Hashed};
    ///
    /// let cities = ["oslo", "Lima", "OSLO"];
    /// let order = Sorter::new(Hashed).argsort_by_cached_key(&cities, |city| city.to_lowercase());
    /// assert_eq!(order, [1, 0, 2]);
    /// ```
    #[must_use]
    pub fn argsort_by_cached_key<T, K, F>(&mut self, v: &[T], key: F) -> Vec<usize>
    where
        F: FnMut(&T) -> K,
        K: Ord,
        B: Backend<K>,
    {
        self.space.reuse(|space| argsort::<B, T, _>(v, Cached(key), space))
    }
}
