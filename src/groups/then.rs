//! Sorting by several keys in turn.

use core::cmp::Ordering;

use super::Groups;
use crate::backend::Auto;
use crate::order::{By, ByKey, ByKeyRef};
use crate::pipeline::{Cached, Direct, Method, Workspace, group};

/// # Several keys in turn
///
/// Each `then_by` method sorts the elements within each group, stably, and returns the finer
/// groups. A chain gives the result of one sort by all its keys, but each step takes the best route
/// for its own key, and keys can be borrowed. Groups of one element are skipped.
///
/// A step allocates an index for each finer group, and shares its working memory between groups.
/// If your code panics, the slice still holds every element.
///
/// ```
/// use hopsort::{HopSliceExt, Total};
/// use std::cmp::Reverse;
///
/// let mut cities = [("PE", -12.0, "Lima"), ("NO", 59.9, "Oslo"), ("NO", 69.6, "Tromsø")];
/// cities.hop_group_by_key_ref(|city| city.0).then_by_key(|city| Reverse(Total(city.1)));
/// assert_eq!(cities.map(|city| city.2), ["Tromsø", "Oslo", "Lima"]);
/// ```
///
/// For data that is kept in columns, sort a vector of row numbers:
///
/// ```
/// use hopsort::HopSliceExt;
///
/// let (countries, people) = (["PE", "NO", "NO"].map(String::from), [9_700, 700, 80]);
/// let mut rows: Vec<usize> = (0..3).collect();
/// rows.hop_group_by_key(|&row| countries[row].as_str()).then_by_key(|&row| people[row]);
/// assert_eq!(rows, [2, 1, 0]);
/// ```
impl<T> Groups<'_, T> {
    /// Sorts each group with a comparator, and returns the finer groups.
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// let mut films = [(1995, "Babe"), (1979, "Alien"), (1995, "Heat")];
    /// films.hop_group_by_key(|film| film.0).then_by(|a, b| b.1.cmp(a.1));
    /// assert_eq!(films.map(|film| film.1), ["Alien", "Heat", "Babe"]);
    /// ```
    pub fn then_by<F>(self, compare: F) -> Self
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        self.refine(Direct(By::new(compare)))
    }

    /// Sorts each group by a key, and returns the finer groups.
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// let mut flights = [("UA", 1714), ("AA", 1141), ("UA", 1545), ("UA", 1714)];
    /// let routes = flights.hop_group_by_key(|flight| flight.0).then_by_key(|flight| flight.1);
    /// assert_eq!(routes.get(2).unwrap(), [("UA", 1714), ("UA", 1714)]);
    /// ```
    pub fn then_by_key<K, F>(self, key: F) -> Self
    where
        F: FnMut(&T) -> K,
        K: Ord,
    {
        self.refine(Direct(ByKey(key)))
    }

    /// Sorts each group by a key that is borrowed from the element, and returns the finer groups.
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// let mut films = [(1995, "Heat"), (1979, "Alien"), (1995, "Babe")].map(|f| (f.0, f.1.to_owned()));
    /// films.hop_group_by_key(|film| film.0).then_by_key_ref(|film| film.1.as_str());
    /// assert_eq!(films.map(|film| film.1), ["Alien", "Babe", "Heat"]);
    /// ```
    pub fn then_by_key_ref<K, F>(self, key: F) -> Self
    where
        F: FnMut(&T) -> &K,
        K: Ord + ?Sized,
    {
        self.refine(Direct(ByKeyRef(key)))
    }

    /// Sorts each group by a key that is computed at most once for each element, and returns the
    /// finer groups.
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// let mut cities = [("NO", "Oslo"), ("PE", "Lima"), ("NO", "bergen")];
    /// cities.hop_group_by_key(|city| city.0).then_by_cached_key(|city| city.1.to_lowercase());
    /// assert_eq!(cities.map(|city| city.1), ["bergen", "Oslo", "Lima"]);
    /// ```
    pub fn then_by_cached_key<K, F>(self, key: F) -> Self
    where
        F: FnMut(&T) -> K,
        K: Ord,
    {
        self.refine(Cached(key))
    }

    fn refine<M: Method<T>>(self, method: M) -> Self {
        let ends =
            group::<Auto, T, M>(self.elements, &self.ends, method, &mut Workspace::default());
        Self { elements: self.elements, ends }
    }
}
