use alloc::vec::Vec;
use core::cmp::Ordering;

use super::container::Slice;
use crate::backend::Auto;
use crate::groups::Groups;
use crate::order::{By, ByKey, ByKeyRef, Natural};
use crate::pipeline::{Cached, Direct, Workspace, argsort};

/// Grouping and argsort for slices, from the work that the sort does anyway.
///
/// The `hop_group` methods sort the slice, stably, and return its [`Groups`] of equal keys. Where
/// keys repeat, that takes no comparisons beyond the sort's own. Elsewhere it takes up to one
/// more an element. They allocate an index for each group. To sort the groups by a further key, see
/// [`Groups::then_by_key`].
///
/// The `hop_argsort` methods leave the slice alone and return its indices in stable sorted order,
/// for data that is kept in separate columns.
///
/// ```
/// use hopsort::HopSliceExt;
///
/// let (years, titles) = ([1995, 1979, 1995], ["Heat", "Alien", "Babe"]);
/// let by_year: Vec<_> = years.hop_argsort().iter().map(|&row| titles[row]).collect();
/// assert_eq!(by_year, ["Alien", "Heat", "Babe"]);
/// ```
///
/// Time, memory and panics are otherwise as for [`HopSortExt`](crate::HopSortExt).
///
/// This trait is sealed.
pub trait HopSliceExt<T>: Slice<T> {
    /// Sorts the elements in their own order, and returns the groups.
    ///
    /// ```
    /// use hopsort::HopSliceExt;
    ///
    /// let mut levels = ["warn", "info", "warn"];
    /// let groups = levels.hop_group();
    /// assert_eq!(groups.get(1).unwrap(), ["warn", "warn"]);
    /// ```
    #[must_use = "if the groups are not needed, a sort does less work"]
    fn hop_group(&mut self) -> Groups<'_, T>
    where
        T: Ord,
    {
        Groups::new::<Auto, _>(self.as_mut(), Direct(Natural), &mut Workspace::default())
    }

    /// Sorts the elements with a comparator, and returns the groups.
    ///
    /// ```
    /// use hopsort::HopSliceExt;
    ///
    /// let mut prices = [9.5_f64, 2.0, 9.5];
    /// let groups = prices.hop_group_by(f64::total_cmp);
    /// assert_eq!(groups.get(1).unwrap(), [9.5, 9.5]);
    /// ```
    #[must_use = "if the groups are not needed, a sort does less work"]
    fn hop_group_by<F>(&mut self, compare: F) -> Groups<'_, T>
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        Groups::new::<Auto, _>(self.as_mut(), Direct(By::new(compare)), &mut Workspace::default())
    }

    /// Sorts the elements by a key, and returns the groups.
    ///
    /// ```
    /// use hopsort::HopSliceExt;
    ///
    /// let mut films = [("Heat", 1995), ("Alien", 1979), ("Babe", 1995)];
    /// let groups = films.hop_group_by_key(|film| film.1);
    /// assert_eq!(groups.get(1).unwrap(), [("Heat", 1995), ("Babe", 1995)]);
    /// ```
    #[must_use = "if the groups are not needed, a sort does less work"]
    fn hop_group_by_key<K, F>(&mut self, key: F) -> Groups<'_, T>
    where
        F: FnMut(&T) -> K,
        K: Ord,
    {
        Groups::new::<Auto, _>(self.as_mut(), Direct(ByKey(key)), &mut Workspace::default())
    }

    /// Sorts the elements by a key that is borrowed from the element, and returns the groups.
    ///
    /// ```
    /// use hopsort::HopSliceExt;
    ///
    /// let mut fruits = ["pear", "fig", "plum"].map(String::from);
    /// let groups = fruits.hop_group_by_key_ref(|fruit| &fruit[..1]);
    /// assert_eq!(groups.get(1).unwrap(), ["pear", "plum"]);
    /// ```
    #[must_use = "if the groups are not needed, a sort does less work"]
    fn hop_group_by_key_ref<K, F>(&mut self, key: F) -> Groups<'_, T>
    where
        F: FnMut(&T) -> &K,
        K: Ord + ?Sized,
    {
        Groups::new::<Auto, _>(self.as_mut(), Direct(ByKeyRef(key)), &mut Workspace::default())
    }

    /// Sorts the elements by a key that is computed at most once for each element, and returns the
    /// groups.
    ///
    /// ```
    /// use hopsort::HopSliceExt;
    ///
    /// let mut cities = ["oslo", "Lima", "OSLO"];
    /// let groups = cities.hop_group_by_cached_key(|city| city.to_lowercase());
    /// assert_eq!(groups.get(1).unwrap(), ["oslo", "OSLO"]);
    /// ```
    #[must_use = "if the groups are not needed, a sort does less work"]
    fn hop_group_by_cached_key<K, F>(&mut self, key: F) -> Groups<'_, T>
    where
        F: FnMut(&T) -> K,
        K: Ord,
    {
        Groups::new::<Auto, _>(self.as_mut(), Cached(key), &mut Workspace::default())
    }

    /// Returns the indices that would sort the elements in their own order.
    ///
    /// ```
    /// use hopsort::HopSliceExt;
    ///
    /// let levels = ["warn", "info", "warn"];
    /// let order = levels.hop_argsort();
    /// assert_eq!(order, [1, 0, 2]);
    /// ```
    #[must_use]
    fn hop_argsort(&self) -> Vec<usize>
    where
        T: Ord,
    {
        argsort::<Auto, T, _>(self.as_ref(), Direct(Natural), &mut Workspace::default())
    }

    /// Returns the indices that would sort the elements with a comparator.
    ///
    /// ```
    /// use hopsort::HopSliceExt;
    ///
    /// let prices = [9.5_f64, 2.0, 9.5];
    /// let order = prices.hop_argsort_by(f64::total_cmp);
    /// assert_eq!(order, [1, 0, 2]);
    /// ```
    #[must_use]
    fn hop_argsort_by<F>(&self, compare: F) -> Vec<usize>
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        argsort::<Auto, T, _>(self.as_ref(), Direct(By::new(compare)), &mut Workspace::default())
    }

    /// Returns the indices that would sort the elements by a key.
    ///
    /// ```
    /// use hopsort::HopSliceExt;
    ///
    /// let films = [("Heat", 1995), ("Alien", 1979), ("Babe", 1995)];
    /// let order = films.hop_argsort_by_key(|film| film.1);
    /// assert_eq!(order, [1, 0, 2]);
    /// ```
    #[must_use]
    fn hop_argsort_by_key<K, F>(&self, key: F) -> Vec<usize>
    where
        F: FnMut(&T) -> K,
        K: Ord,
    {
        argsort::<Auto, T, _>(self.as_ref(), Direct(ByKey(key)), &mut Workspace::default())
    }

    /// Returns the indices that would sort the elements by a key that is borrowed from the element.
    ///
    /// ```
    /// use hopsort::HopSliceExt;
    ///
    /// let fruits = ["pear", "fig", "plum"].map(String::from);
    /// let order = fruits.hop_argsort_by_key_ref(|fruit| &fruit[..1]);
    /// assert_eq!(order, [1, 0, 2]);
    /// ```
    #[must_use]
    fn hop_argsort_by_key_ref<K, F>(&self, key: F) -> Vec<usize>
    where
        F: FnMut(&T) -> &K,
        K: Ord + ?Sized,
    {
        argsort::<Auto, T, _>(self.as_ref(), Direct(ByKeyRef(key)), &mut Workspace::default())
    }

    /// Returns the indices that would sort the elements by a key that is computed at most once for
    /// each element.
    ///
    /// ```
    /// use hopsort::HopSliceExt;
    ///
    /// let cities = ["oslo", "Lima", "OSLO"];
    /// let order = cities.hop_argsort_by_cached_key(|city| city.to_lowercase());
    /// assert_eq!(order, [1, 0, 2]);
    /// ```
    #[must_use]
    fn hop_argsort_by_cached_key<K, F>(&self, key: F) -> Vec<usize>
    where
        F: FnMut(&T) -> K,
        K: Ord,
    {
        argsort::<Auto, T, _>(self.as_ref(), Cached(key), &mut Workspace::default())
    }
}

impl<T> HopSliceExt<T> for [T] {}
