//! The pipeline on several threads.
//!
//! Each thread folds one part of the slice and sorts that part's list. The lists then merge in
//! O(k) steps each, however long the parts are, and the threads share the write-back. No element
//! is seen by two threads at once, so elements need only be `Send`.

mod cached;
mod direct;
mod ranges;
mod repair;
mod runs;

use alloc::vec::Vec;

use super::workspace::Space;
use crate::arena::Arena;
use crate::fold::Fold;
use crate::list::List;
use crate::order::Compare;
use crate::tuning::or_tiny;
use crate::workers::Workers;
use crate::write_back::{Plan, cycles};
pub use cached::sort_cached;
pub use direct::sort;

/// The shortest part that is worth waking a thread for: in a route that threads share, and with cached
/// keys, which may be of any cost.
const MIN_PART_LEN: usize = or_tiny(16_384, 256);
const MIN_CACHED_LEN: usize = or_tiny(2048, 128);

/// Every part opens its own node for each key, so it must have this many elements for each.
const MIN_PART_REPEATS: usize = 8;

/// Whether there are two threads, and `least` elements for each.
fn is_shared<T>(v: &[T], least: usize) -> bool {
    size_of::<T>() > 0 && v.len() >= 2 * least && rayon::current_num_threads() > 1
}

/// Whether one thread moves such elements as quickly as the pool does.
fn is_wide<T>() -> bool {
    cycles::outruns(size_of::<T>(), Workers::Pool)
}

/// The length of every part but the last, if each thread that takes one should have `least` elements.
fn part_len(len: usize, least: usize) -> usize {
    len.div_ceil((len / least).clamp(1, rayon::current_num_threads()))
}

/// Maps `inputs` in parallel.
fn map<I: Send, R: Send>(inputs: impl Iterator<Item = I>, work: impl Fn(I) -> R + Sync) -> Vec<R> {
    let mut jobs: Vec<(Option<I>, Option<R>)> = inputs.map(|input| (Some(input), None)).collect();
    Workers::Pool.each(&mut jobs, |(input, result)| *result = input.take().map(&work));
    jobs.into_iter().filter_map(|(_, result)| result).collect()
}

/// What the threads work in.
struct Parts {
    /// The length of every part but the last.
    len: usize,
    folds: Vec<Fold>,
    arenas: Vec<Arena>,
}

/// One thread's share.
struct Part<'v, 'a, T> {
    v: &'v mut [T],
    /// The index of its first element in the whole slice.
    offset: usize,
    fold: &'v mut Fold,
    arena: &'a mut Arena,
}

impl Parts {
    /// For `len` elements with so many `keys`, in parts of the `least` length or more.
    fn new(len: usize, keys: usize, least: usize) -> Self {
        let part_len = part_len(len, least.max(MIN_PART_REPEATS * keys));
        let (folds, arenas) = (0..len.div_ceil(part_len)).map(|_| Default::default()).unzip();
        Self { len: part_len, folds, arenas }
    }

    /// Divides `v` into the parts.
    fn split<'v, 'a: 'v, T>(&'a mut self, v: &'v mut [T]) -> impl Iterator<Item = Part<'v, 'a, T>> {
        let len = self.len;
        let parts = v.chunks_mut(len).zip(&mut self.folds).zip(&mut self.arenas).enumerate();
        parts.map(move |(number, ((v, fold), arena))| Part { v, offset: number * len, fold, arena })
    }
}

/// Merges the parts' lists, each given with the number to add to its nodes' `first`, and gives the
/// nodes their places.
fn merge(lists: &[(List<'_>, usize)], compare: &mut dyn Compare, space: &mut Space) {
    space.places.follow(&List::merge_all(&mut space.arena, lists, compare));
}

fn write_back<T: Send>(v: &mut [T], folds: &[Fold], space: &mut Space) {
    Plan { folds, places: &space.places }.par_write_back(v, &mut space.arena);
}
