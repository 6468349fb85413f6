use alloc::vec::Vec;

use super::{Backend, ComparatorBackend, Linked, sealed::Strategy};
use crate::fold::{Block, Folder, Label, Tables};
use crate::list::Merge;
use crate::order::Order;

/// The paper's Algorithm 1: a bottom-up mergesort of a linked list, without hop pointers.
///
/// Like [`Linked`], it makes one three-way call of `cmp` or the comparator a step.
///
/// It is here to reproduce the paper's comparison counts. [`Linked`] never makes more.
///
/// ```
/// use hopsort::{Sorter, backend::Baseline};
///
/// let mut ascending: Vec<u32> = (0..128).collect();
/// let mut calls = 0;
/// Sorter::new(Baseline).sort_by(&mut ascending, |a, b| {
///     calls += 1;
///     a.cmp(b)
/// });
/// assert_eq!(calls, 448);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Baseline;

impl<K: Ord + ?Sized> Backend<K> for Baseline {}
impl ComparatorBackend for Baseline {}

impl<K: ?Sized> Strategy<K> for Baseline {
    const IS_THREE_WAY: bool = true;
    const MERGE: Merge = Merge::Baseline;
}

impl<K: ?Sized> Folder<K> for Baseline {
    fn label<T, O: Order<T, Key = K>>(
        tables: &mut Tables,
        block: Block<'_, T>,
        order: &mut O,
    ) -> usize {
        Linked::label(tables, block, order)
    }

    fn close<T, O: Order<T, Key = K>>(_: &mut Tables, _: &mut Vec<Label>) {}
}
