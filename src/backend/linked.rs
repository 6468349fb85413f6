use alloc::vec::Vec;

use super::{Backend, ComparatorBackend, sealed::Strategy};
use crate::fold::{Block, CHUNK_NODES, Folder, Label, Tables};
use crate::order::Order;

/// The paper's Algorithm 2, made stable: a node for every element, merged with hop pointers.
///
/// It makes one three-way call of `cmp` or the comparator a merge step and none at any other time,
/// which is fewer calls than the standard sort makes when keys repeat. That pays only when
/// comparisons are very costly, because following links is slow. It never uses `PartialOrd`.
///
/// It never panics of its own accord on an inconsistent order, and keeps every element.
///
/// ```
/// use hopsort::{Sorter, backend::Linked};
///
/// let mut readings = [2.5, f64::NAN, 1.0];
/// let lenient = |a: &f64, b: &f64| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal);
/// Sorter::new(Linked).sort_by(&mut readings, lenient);
/// assert_eq!(readings.iter().filter(|r| r.is_nan()).count(), 1);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Linked;

impl<K: Ord + ?Sized> Backend<K> for Linked {}
impl ComparatorBackend for Linked {}
impl<K: ?Sized> Strategy<K> for Linked {
    const IS_THREE_WAY: bool = true;
}

impl<K: ?Sized> Folder<K> for Linked {
    fn label<T, O: Order<T, Key = K>>(_: &mut Tables, block: Block<'_, T>, _: &mut O) -> usize {
        let len = block.labels.len().min(CHUNK_NODES - block.nodes.open_len());
        for (offset, label) in block.labels[..len].iter_mut().enumerate() {
            *label = block.nodes.open(block.start + offset);
        }
        len
    }

    fn close<T, O: Order<T, Key = K>>(_: &mut Tables, _: &mut Vec<Label>) {}
}
