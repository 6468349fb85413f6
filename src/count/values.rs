//! A slice of plain numbers with its type erased, so that only the counters' loops are compiled for
//! each type.

use core::ops::Range;

use super::{Tally, few, range::Histogram, slots::Slots};
use crate::arch::{Vectors, next_block};
use crate::fold::{BLOCK_LEN, Block, Nodes, hash, table::Table};
use crate::key::Number;
use crate::lean::At;
use crate::order::ByKey;

/// A way to count, and what it counts in.
pub enum Counter<'a, 'b> {
    /// For a tally that has no word twice.
    Few(Vectors, &'a mut [(u64, usize)]),
    Histogram(&'a mut Histogram<'b>),
    Slots(&'a mut Slots<'b>, &'a mut Tally),
}

/// Each method counts values from the front of a `block` of at most [`BLOCK_LEN`], and says how many.
pub trait Values {
    fn count(&self, block: Range<usize>, counter: Counter<'_, '_>) -> usize;

    /// Stops only if the table is full or the nodes are over their limit.
    fn count_by_table(
        &self,
        block: Range<usize>,
        table: &mut Table<u64>,
        nodes: &mut Nodes,
    ) -> usize;
}

impl<T> Values for &[T] {
    fn count(&self, block: Range<usize>, counter: Counter<'_, '_>) -> usize {
        let (later, block) = (&self[At(block.end..)], &self[At(block)]);
        let next = next_block(block, later);
        match counter {
            // The guards drop the loops that no count would choose.
            Counter::Few(vectors, _) if few::max_values(vectors, size_of::<T>(), false) == 0 => 0,
            Counter::Few(vectors, tally) => {
                let (rows, rest) = block.as_chunks();
                if few::count(vectors, rows, next, tally) { block.len() - rest.len() } else { 0 }
            }
            Counter::Histogram(_) if Number::<T>::is_float() => 0,
            Counter::Histogram(histogram) => histogram.count(block, next),
            Counter::Slots(slots, tally) => slots.count(block, next, tally),
        }
    }

    fn count_by_table(
        &self,
        block: Range<usize>,
        table: &mut Table<u64>,
        nodes: &mut Nodes,
    ) -> usize {
        let Some(number) = Number::<T>::recognise() else { return 0 };
        // Nothing reads the labels, so the optimiser leaves them out.
        let labels = &mut [0; BLOCK_LEN][At(..block.len())];
        let (block, order) = (
            Block { v: self, start: block.start, labels, nodes },
            &mut ByKey(|value: &T| number.word(value)),
        );
        hash::label::<_, _, _, 4, true>(table, block, order, None, |&word| word, |_| true)
    }
}
