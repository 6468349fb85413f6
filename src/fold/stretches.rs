//! Folds input whose equal keys are already neighbours: a node stands for a stretch of the input.
//!
//! One pass finds the runs, and galloping finds each run's segments. Each run is a sublist, and the
//! hop merge joins the segments that different runs have for one key.

use core::{hint::black_box, mem::replace};

use super::spread::Entry;
use super::{Fold, Nodes};
use crate::arena::Arena;
use crate::lean::{At, divide, push};
use crate::list::{List, Merge};
use crate::look::{Keys, gallop};
use crate::tuning::or_tiny;

/// Neighbouring elements with equal keys.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub len: u32,
    /// Its key's node. Until the merge, how it follows the stretch before it.
    pub node: u32,
}

/// A stretch starts a sublist, or its key is greater than the last, or less.
const STARTS: u32 = 0;
const RISES: u32 = 1;
const FALLS: u32 = 2;

/// So many stretches, in runs of fewer than `SHORT_RUN`, are quicker to merge range by range.
const MIN_SPREAD: usize = or_tiny(1024, 24);
const SHORT_RUN: usize = 8;

/// Segments are long wherever they are looked for, so a gallop starts with this.
const STRIDE: usize = 16;

impl Fold {
    /// Folds at most `u32::MAX` keys into a node for each, in ascending order. Returns `false` as
    /// soon as stretches prove shorter than `min_len` on average.
    pub fn run_stretches(
        &mut self,
        keys: &mut dyn Keys,
        min_len: usize,
        arena: &mut Arena,
    ) -> bool {
        self.reset(0);
        let Some(runs) = self.find_stretches(keys, min_len) else { return false };
        let Self { stretches, nodes, spread, .. } = self;
        if stretches.len() < MIN_SPREAD || runs * SHORT_RUN <= stretches.len() {
            let list = merge_runs(stretches, keys, arena);
            open_nodes(&list, None, stretches, nodes);
            return true;
        }
        let mut ranges = spread.arrange(keys, stretches, arena).peekable();
        while let Some(range) = ranges.next() {
            for &(_, first) in ranges.peek().copied().unwrap_or_default() {
                keys.prefetch(first as usize);
            }
            let spans = range
                .iter()
                .map(|&(stretch, first)| (first as usize, stretches[At(stretch)].len as usize));
            let mut list = List::new(arena, spans);
            list.sort_all(Merge::Hop, keys);
            open_nodes(&list, Some(range), stretches, nodes);
        }
        true
    }

    /// Returns how many runs the stretches make.
    fn find_stretches(&mut self, keys: &mut dyn Keys, min_len: usize) -> Option<usize> {
        let len = keys.len();
        self.stretches.reserve_exact(divide(len, min_len) + 1);
        let (mut start, mut runs, mut follows_one_key) = (0, 0, false);
        while start < len {
            let (run_start, run_end) = (start, keys.run_end(start..len, false));
            let has_one_key = !keys.is_less(run_start, run_end - 1);
            // A descending run shows as ascending runs of one key each.
            let mut step = if has_one_key && follows_one_key { FALLS } else { STARTS };
            (runs, follows_one_key) = (runs + usize::from(step == STARTS), has_one_key);
            while start < run_end {
                // Otherwise the optimiser writes this loop out three times.
                let end = match black_box(has_one_key) {
                    true => run_end,
                    false => gallop(keys, start, start + 1..run_end, STRIDE, false),
                };
                // The front may spend a little of what the rest is allowed.
                if self.stretches.len() * min_len > len.min(end + len / 16) {
                    return None;
                }
                push(&mut self.stretches, Stretch { len: (end - start) as u32, node: step });
                (start, step) = (end, RISES);
            }
        }
        Some(runs)
    }
}

/// Opens a node for each segment of a sorted list, of the stretches in `range` or else of all.
#[inline(never)]
fn open_nodes(
    list: &List<'_>,
    range: Option<&[Entry]>,
    stretches: &mut [Stretch],
    nodes: &mut Nodes,
) {
    let mut begins_segment = true;
    for (index, node, ends_segment) in list.walk() {
        if replace(&mut begins_segment, ends_segment) {
            nodes.open_cold(node.first);
        }
        let last = nodes.len() - 1;
        stretches[At(range.map_or(index, |range| range[At(index)].0 as usize))].node = last as u32;
        nodes.counts[At(last)] += node.count;
    }
}

/// Sorts a list of all the stretches, with each run as a sublist.
fn merge_runs<'a>(stretches: &[Stretch], keys: &mut dyn Keys, arena: &'a mut Arena) -> List<'a> {
    let mut end = 0;
    let spans = stretches.iter().map(|stretch| {
        end += stretch.len as usize;
        (end - stretch.len as usize, stretch.len as usize)
    });
    let mut list = List::new(arena, spans);
    let runs = stretches.chunk_by(|_, next| next.node != STARTS).scan(0, |end, run| {
        *end += run.len();
        Some((*end - run.len()..*end, run[run.len() - 1].node == FALLS))
    });
    for (nodes, falls) in runs.clone() {
        list.link(
            nodes.clone().map(|node| if falls { nodes.start + nodes.end - 1 - node } else { node }),
        );
    }
    let heads = runs.map(|(nodes, falls)| if falls { nodes.end - 1 } else { nodes.start });
    list.sort(heads, Merge::Hop, keys);
    list
}
