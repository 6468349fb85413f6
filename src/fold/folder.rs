//! What a fold asks of a backend.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{Block, Label, Nodes, Tables};
use crate::order::Order;

/// A way to give equal keys of type `K` the same label.
pub trait Folder<K: ?Sized> {
    /// Labels elements from the start of `block` and says how many: all of them, unless the chunk
    /// must close first or the nodes pass their limit. Within that limit, and in a chunk that has no
    /// nodes yet, it labels at least one. The fold counts them.
    fn label<T, O: Order<T, Key = K>>(
        tables: &mut Tables,
        block: Block<'_, T>,
        order: &mut O,
    ) -> usize;

    /// Empties the folder's table. If that shows the order of the open chunk's keys, it pushes the
    /// chunk's labels to `ascending` in that order, which spares the merge from finding it.
    fn close<T, O: Order<T, Key = K>>(tables: &mut Tables, ascending: &mut Vec<Label>);
}

pub type Close = fn(&mut Tables, &mut Vec<Label>);

/// A [`Folder`] with its slice and order, and their types erased.
pub trait Labeller {
    fn label(&mut self, _: &mut Tables, start: usize, _: &mut [Label], _: &mut Nodes) -> usize;

    fn close(&self) -> Close;
}

pub struct Folding<'a, F, T, O> {
    pub v: &'a [T],
    pub order: &'a mut O,
    pub folder: PhantomData<F>,
}

impl<F: Folder<O::Key>, T, O: Order<T>> Labeller for Folding<'_, F, T, O> {
    fn label(
        &mut self,
        tables: &mut Tables,
        start: usize,
        labels: &mut [Label],
        nodes: &mut Nodes,
    ) -> usize {
        F::label(tables, Block { v: self.v, start, labels, nodes }, self.order)
    }

    fn close(&self) -> Close {
        F::close::<T, O>
    }
}
