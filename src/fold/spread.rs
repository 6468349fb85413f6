//! Arranges stretches that are in no order by ranges of their keys, ready for the merge.
//!
//! A step of a merge waits for the last, mispredicts and misses the cache. The steps of a search
//! among splitters do none of that, and leave the merge a few stretches at a time.

use alloc::vec::Vec;
use core::mem::replace;

use super::stretches::Stretch;
use crate::arena::{Arena, items};
use crate::lean::{At, keep_rolled, pad};
use crate::list::List;
use crate::look::{Keys, positions};
use crate::tuning::or_tiny;

/// About how many stretches a range has.
const RANGE_LEN: usize = or_tiny(16, 3);

/// More splitters would not stay in the cache.
const MAX_RANGES: usize = 2048;

/// Stretches that take each step of their search together.
const BLOCK_LEN: usize = or_tiny(128, 8);

/// A stretch's number, and the index of its first element.
pub type Entry = (u32, u32);

/// The memory in which stretches are arranged.
#[derive(Debug, Default)]
pub struct Spread {
    entries: Vec<Entry>,
    splitters: Vec<u32>,
    ends: Vec<u32>,
}

impl Spread {
    /// The ranges of at least `2 * RANGE_LEN` stretches, in ascending order. Equal keys share a
    /// range, and within a range the stretches keep their order.
    pub fn arrange<'a>(
        &'a mut self,
        keys: &mut dyn Keys,
        stretches: &[Stretch],
        arena: &mut Arena,
    ) -> impl Iterator<Item = &'a [Entry]> + use<'a> {
        let (count, Self { entries, splitters, ends }) = (stretches.len(), self);
        let ranges = 1 << (count / RANGE_LEN).clamp(1, MAX_RANGES).ilog2();
        let mut end = 0;
        entries.clear();
        entries.extend(stretches.iter().map(|stretch| {
            keep_rolled();
            end += stretch.len;
            (0, end - stretch.len)
        }));

        let sample = positions(count, ranges - 1).map(|at| (entries[At(at)].1 as usize, 1));
        let mut list = List::new(arena, sample);
        list.sort_by_less(keys);
        splitters.clear();
        splitters.extend(list.walk().map(|(_, node, _)| node.first as u32));

        let labelled =
            items(arena.with_room(size_of_val(&entries[..])), count, |at| entries[At(at)]);
        for (block, labelled) in labelled.chunks_mut(BLOCK_LEN).enumerate() {
            let later = entries.get((block + 1) * BLOCK_LEN..).unwrap_or_default();
            for &(_, first) in &later[..later.len().min(BLOCK_LEN)] {
                keys.prefetch(first as usize);
            }
            search(keys, splitters, labelled);
        }
        ends.clear();
        pad(ends, ranges + 1, 0);
        for &(label, _) in &*labelled {
            ends[At(label as usize + 1)] += 1;
            keep_rolled();
        }
        ends.iter_mut().fold(0, |sum, end| {
            keep_rolled();
            *end += sum;
            *end
        });
        // Each range's start moves up to its end.
        for (&(label, first), stretch) in labelled.iter().zip(0..) {
            entries[At(ends[At(label)])] = (stretch, first);
            ends[At(label)] += 1;
        }
        let (entries, mut start) = (&entries[..], 0);
        ends[At(..ranges)]
            .iter()
            .map(move |&end| &entries[At(replace(&mut start, end as usize)..end as usize)])
    }
}

/// Sets each label, which is zero, to the number of `splitters` that its element is not less than.
fn search(keys: &mut dyn Keys, splitters: &[u32], labelled: &mut [(u32, u32)]) {
    for step in (0..(splitters.len() + 1).ilog2()).rev() {
        let splitters = &splitters[At((1 << step) - 1..)];
        for (label, first) in &mut *labelled {
            let splitter = splitters[At((*label as usize) << (step + 1))];
            *label = 2 * *label + u32::from(!keys.is_less(*first as usize, splitter as usize));
        }
    }
}
