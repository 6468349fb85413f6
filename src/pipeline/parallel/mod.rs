//! The pipeline on several threads.
//!
//! Each thread folds one part of the slice and sorts that part's list. The lists then merge in
//! O(k) steps each, however long the parts are, and the threads share the write-back. No element
//! is seen by two threads at once, so elements need only be `Send`.

mod cached;
mod direct;

use alloc::vec::Vec;

use bumpalo::Bump;

use crate::fold::Fold;
use crate::list::{Compare, List};
use crate::workers::Workers;
use crate::write_back::{MAX_PAGE_LEN, Places, Plan};
pub use cached::sort_cached;
pub use direct::sort;

/// The shortest part that is worth waking a thread for.
const MIN_PART_LEN: usize = 4 * MAX_PAGE_LEN;

/// Every part opens its own node for each key, so it must have this many elements for each.
const MIN_PART_REPEATS: usize = 8;

fn stays_on_one_thread<T>(v: &[T]) -> bool {
    size_of::<T>() == 0 || v.len() < 2 * MIN_PART_LEN || rayon::current_num_threads() == 1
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
    arenas: Vec<Bump>,
}

/// One thread's share.
struct Part<'v, 'a, T> {
    v: &'v mut [T],
    /// The index of its first element in the whole slice.
    offset: usize,
    fold: &'v mut Fold,
    arena: &'a mut Bump,
}

impl Parts {
    fn new(len: usize, keys: usize) -> Self {
        let wanted = len / MIN_PART_LEN.max(MIN_PART_REPEATS * keys);
        let part_len = len
            .div_ceil(wanted.clamp(1, rayon::current_num_threads()))
            .next_multiple_of(MAX_PAGE_LEN);
        let (folds, arenas) = (0..len.div_ceil(part_len)).map(|_| Default::default()).unzip();
        Self { len: part_len, folds, arenas }
    }
}

/// Divides `v` into parts of `len` elements.
fn split<'v, 'a, T>(
    v: &'v mut [T],
    len: usize,
    folds: &'v mut [Fold],
    arenas: &'a mut [Bump],
) -> impl Iterator<Item = Part<'v, 'a, T>> {
    let parts = v.chunks_mut(len).zip(folds).zip(arenas).enumerate();
    parts.map(move |(number, ((v, fold), arena))| Part { v, offset: number * len, fold, arena })
}

/// Merges the parts' lists, each given with the number to add to its nodes' `first`.
fn merge<'a>(
    folds: &'a [Fold],
    lists: &[(List<'_>, usize)],
    arena: &'a Bump,
    compare: &mut Compare<'_>,
) -> Plan<'a> {
    Plan { folds, places: Places::new(arena, &List::merge_all(arena, lists, compare)), arena }
}
