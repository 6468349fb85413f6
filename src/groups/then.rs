//! Sorting by several keys in turn.

use core::cmp::Ordering;

use super::Groups;
use crate::backend::Auto;
use crate::order::{By, ByKey, ByKeyRef};
use crate::pipeline::{Cached, Direct, Ends, Workspace, group};

impl<T> Groups<'_, T> {
    /// Sorts each group with a comparator, and returns the finer groups.
    pub fn then_by<F>(self, mut compare: F) -> Self
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        self.refine(|v, space| group::<Auto, T, _>(v, Direct(By(&mut compare)), space))
    }

    /// Sorts each group by a key, and returns the finer groups.
    pub fn then_by_key<K, F>(self, mut key: F) -> Self
    where
        F: FnMut(&T) -> K,
        K: Ord,
    {
        self.refine(|v, space| group::<Auto, T, _>(v, Direct(ByKey(&mut key)), space))
    }

    /// Sorts each group by a key that is borrowed from the element, and returns the finer groups.
    pub fn then_by_key_ref<K, F>(self, mut key: F) -> Self
    where
        F: FnMut(&T) -> &K,
        K: Ord + ?Sized,
    {
        self.refine(|v, space| group::<Auto, T, _>(v, Direct(ByKeyRef(&mut key)), space))
    }

    /// Sorts each group by a key that is computed at most once for each element, and returns the
    /// finer groups.
    pub fn then_by_cached_key<K, F>(self, mut key: F) -> Self
    where
        F: FnMut(&T) -> K,
        K: Ord,
    {
        self.refine(|v, space| group::<Auto, T, _>(v, Cached::new(&mut key), space))
    }

    fn refine(self, mut sort: impl FnMut(&mut [T], &mut Workspace) -> Ends) -> Self {
        let (mut space, mut ends, mut start) = (Workspace::default(), Ends::new(), 0);
        for end in self.ends {
            let finer = space.reuse(|space| sort(&mut self.elements[start..end], space));
            ends.extend(finer.into_iter().map(|len| start + len));
            start = end;
        }
        Self { elements: self.elements, ends }
    }
}
