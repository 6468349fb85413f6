//! The groups of equal keys in a sorted slice.

mod iter;
mod then;

use alloc::{borrow::Cow, vec::Vec};
use core::{cmp::Ordering, fmt, ops::Range};

use crate::backend::sealed::Strategy;
use crate::pipeline::{self, Method, Workspace};
pub use iter::{GroupsIter, GroupsIterMut};

/// A sorted slice, divided into its groups of equal keys.
///
/// The groups are in ascending order and none is empty. Within a group, elements are in their
/// original order. The `hop_group` methods of [`HopSliceExt`](crate::HopSliceExt) return this.
///
/// ```
/// use hopsort::HopSliceExt;
///
/// let mut orders = [("NO", 30), ("PE", 5), ("NO", 12)];
/// let groups = orders.hop_group_by_key(|order| order.0);
/// let totals: Vec<(&str, u32)> =
///     groups.iter().map(|group| (group[0].0, group.iter().map(|order| order.1).sum())).collect();
/// assert_eq!(totals, [("NO", 42), ("PE", 5)]);
/// ```
pub struct Groups<'a, T> {
    elements: &'a mut [T],
    /// Where each group ends: strictly ascending, and the last is the slice's length.
    ends: Vec<usize>,
}

/// Where the group at `index` starts.
fn start(ends: &[usize], index: usize) -> usize {
    index.checked_sub(1).map_or(0, |before| ends[before])
}

impl<'a, T> Groups<'a, T> {
    pub(crate) fn new<B: Strategy<M::Key>, M: Method<T>>(
        elements: &'a mut [T],
        method: M,
        space: &mut Workspace,
    ) -> Self {
        let ends = pipeline::group::<B, T, M>(elements, &[elements.len()], method, space);
        Self { elements, ends }
    }

    /// The number of groups, which is the number of distinct keys, in O(1).
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// assert_eq!([200, 404, 200].hop_group().len(), 2);
    /// ```
    #[must_use]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no groups, as for an empty slice.
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// assert!(Vec::<u8>::new().hop_group().is_empty());
    /// ```
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The group at `index`, or `None` if there are not that many.
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// let mut statuses = [200, 404, 200];
    /// let groups = statuses.hop_group();
    /// assert_eq!(groups.get(0), Some(&[200, 200][..]));
    /// assert_eq!(groups.get(2), None);
    /// ```
    #[must_use]
    pub fn get(&self, index: usize) -> Option<&[T]> {
        self.range(index).map(|range| &self.elements[range])
    }

    /// Where the group at `index` lies in the sorted slice, or `None` if there are not that many.
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// assert_eq!([200, 404, 200].hop_group().range(1), Some(2..3));
    /// ```
    #[must_use]
    pub fn range(&self, index: usize) -> Option<Range<usize>> {
        self.ends.get(index).map(|&end| start(&self.ends, index)..end)
    }

    /// The groups in order, each as a slice.
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// let sizes: Vec<usize> = [200, 404, 200].hop_group().iter().map(<[_]>::len).collect();
    /// assert_eq!(sizes, [2, 1]);
    /// ```
    pub fn iter(&self) -> GroupsIter<'_, T> {
        GroupsIter::new(self.elements, &self.ends)
    }

    /// The groups in order, each as a mutable slice.
    ///
    /// The groups keep their bounds. If a key is changed, searches may give wrong answers.
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// let mut orders = [("NO", 30), ("PE", 5), ("NO", 12)];
    /// for group in orders.hop_group_by_key(|order| order.0).iter_mut() {
    ///     group.sort_by_key(|order| order.1);
    /// }
    /// assert_eq!(orders, [("NO", 12), ("NO", 30), ("PE", 5)]);
    /// ```
    pub fn iter_mut(&mut self) -> GroupsIterMut<'_, T> {
        GroupsIterMut::new(self.elements, Cow::Borrowed(&self.ends))
    }

    /// Searches for a group in O(log k) calls, as [`slice::binary_search_by`] does.
    ///
    /// `compare` is given the first element of a group, and says how it compares with the target.
    ///
    /// # Errors
    ///
    /// If no group matches, the error is the index at which such a group would be.
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// let mut years = [1999, 1979, 1979, 2005];
    /// let groups = years.hop_group();
    /// assert_eq!(groups.binary_search_by(|year| year.cmp(&1999)), Ok(1));
    /// assert_eq!(groups.binary_search_by(|year| year.cmp(&2000)), Err(2));
    /// ```
    pub fn binary_search_by<F>(&self, compare: F) -> Result<usize, usize>
    where
        F: FnMut(&T) -> Ordering,
    {
        self.search(0..self.len(), compare)
    }

    /// Searches forward from the group at `from`, in O(log distance) calls, as a merge join needs.
    ///
    /// `compare` is as for [`binary_search_by`](Self::binary_search_by). Groups before `from` are
    /// not looked at, and the index that is returned counts from the first group of all.
    ///
    /// # Errors
    ///
    /// If no group from `from` on matches, the error is the index of the first of them that is
    /// greater than the target, or else [`len`](Self::len).
    ///
    /// ```
    /// # use hopsort::HopSliceExt;
    /// let mut years = [1999, 1979, 1979, 2005];
    /// let groups = years.hop_group();
    /// assert_eq!(groups.exponential_search_by(1, |year| year.cmp(&2005)), Ok(2));
    /// assert_eq!(groups.exponential_search_by(1, |year| year.cmp(&1979)), Err(1));
    /// ```
    pub fn exponential_search_by<F>(&self, from: usize, mut compare: F) -> Result<usize, usize>
    where
        F: FnMut(&T) -> Ordering,
    {
        let (mut low, mut step) = (from.min(self.len()), 1);
        while step <= self.len() - low {
            let index = low + step - 1;
            match compare(&self.elements[start(&self.ends, index)]) {
                Ordering::Less => (low, step) = (index + 1, 2 * step),
                Ordering::Equal => return Ok(index),
                Ordering::Greater => return self.search(low..index, compare),
            }
        }
        self.search(low..self.len(), compare)
    }

    fn search(
        &self,
        mut among: Range<usize>,
        mut compare: impl FnMut(&T) -> Ordering,
    ) -> Result<usize, usize> {
        while !among.is_empty() {
            let middle = among.start + among.len() / 2;
            match compare(&self.elements[start(&self.ends, middle)]) {
                Ordering::Less => among.start = middle + 1,
                Ordering::Equal => return Ok(middle),
                Ordering::Greater => among.end = middle,
            }
        }
        Err(among.start)
    }
}

impl<T: fmt::Debug> fmt::Debug for Groups<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<'a, T> IntoIterator for Groups<'a, T> {
    type Item = &'a mut [T];
    type IntoIter = GroupsIterMut<'a, T>;

    fn into_iter(self) -> GroupsIterMut<'a, T> {
        GroupsIterMut::new(self.elements, Cow::Owned(self.ends))
    }
}

impl<'a, T> IntoIterator for &'a Groups<'_, T> {
    type Item = &'a [T];
    type IntoIter = GroupsIter<'a, T>;

    fn into_iter(self) -> GroupsIter<'a, T> {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Groups<'_, T> {
    type Item = &'a mut [T];
    type IntoIter = GroupsIterMut<'a, T>;

    fn into_iter(self) -> GroupsIterMut<'a, T> {
        self.iter_mut()
    }
}
