//! Guesses the node of a string from its bytes, where a comparator or an unknown key orders it.
//!
//! Identical strings almost always have equal keys, but the user's order has the last word: one
//! comparison checks each guess, and a wrong one falls back to the search.

use alloc::vec::Vec;

use super::lookahead::DISTANCE;
use super::print::{Bytes, Print};
use super::search::{Directory, MAX_KEYS};
use super::table::MULTIPLIER;
use super::{Block, Label};
use crate::arch::{prefetch, read_ahead};
use crate::known::ByteView;
use crate::order::Order;

/// Enough that most keys of a full directory have a slot to themselves.
const SLOTS: usize = (4 * MAX_KEYS).next_power_of_two();

/// The label last given to a string with each hash.
#[derive(Debug, Default)]
pub struct Hints {
    slots: Vec<Label>,
    guesses: usize,
    misses: usize,
}

impl Hints {
    pub fn clear(&mut self) {
        self.slots.clear();
        (self.guesses, self.misses) = (0, 0);
    }

    /// Labels as [`Folder::label`](super::Folder::label) does.
    #[inline(always)]
    pub fn label<T, O: Order<T>>(
        &mut self,
        directory: &mut Directory,
        block: Block<'_, T>,
        order: &mut O,
        view: ByteView<T>,
    ) -> usize {
        // Each node costs one miss. Many more mean that different strings share their keys.
        if self.misses > block.nodes.open_len() + self.guesses / 4 {
            return directory.label(block, order);
        }
        let Block { v, start, labels, nodes } = block;
        self.slots.resize(SLOTS, Label::MAX);
        self.guesses += labels.len();
        for (done, (element, label)) in v[start..].iter().zip(labels.iter_mut()).enumerate() {
            read_ahead(element);
            if let Some(later) = v.get(start + done + DISTANCE) {
                prefetch(view(later).as_ptr());
            }
            let hash = Bytes::of(view(element)).digest().wrapping_mul(MULTIPLIER);
            let hint = &mut self.slots[(hash >> (u64::BITS - SLOTS.ilog2())) as usize];
            let ((firsts, counts), node) = (nodes.by_label(), usize::from(*hint));
            if firsts.get(node).is_some_and(|&first| order.compare(element, &v[first]).is_eq()) {
                counts[node] += 1;
            } else {
                let Some(found) = directory.find_or_add(v, start + done, nodes, order) else {
                    return done;
                };
                *hint = found;
                self.misses += 1;
            }
            *label = *hint;
        }
        labels.len()
    }
}
