use alloc::vec::Vec;

use super::{Backend, ComparatorBackend, sealed::Strategy};
use crate::fold::{Block, Folder, Label, Tables};
use crate::order::Order;

/// Finds each key by binary search among the distinct keys seen so far.
///
/// It takes any `Ord` key or comparator, and makes about log₂ k + 1 comparisons an element for up
/// to a few thousand distinct keys. Like the standard sort, it asks only "is it less?".
///
/// It never panics of its own accord on an inconsistent order, and keeps every element.
///
/// ```
/// use hopsort::{Sorter, backend::Ordered};
///
/// let mut prices = [9.5_f64, 2.0, 9.5, 2.0];
/// Sorter::new(Ordered).sort_by(&mut prices, f64::total_cmp);
/// assert_eq!(prices, [2.0, 2.0, 9.5, 9.5]);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Ordered;

impl<K: Ord + ?Sized> Backend<K> for Ordered {}
impl ComparatorBackend for Ordered {}
impl<K: ?Sized> Strategy<K> for Ordered {}

impl<K: ?Sized> Folder<K> for Ordered {
    fn label<T, O: Order<T, Key = K>>(
        tables: &mut Tables,
        block: Block<'_, T>,
        order: &mut O,
    ) -> usize {
        tables.directory.label(block, order)
    }

    fn close<T, O: Order<T, Key = K>>(tables: &mut Tables, ascending: &mut Vec<Label>) {
        tables.directory.drain_ascending(ascending);
    }
}
