//! Where threads cannot share a route, each sorts a part as a slice of its own, and rayon merges the runs.

use core::cmp::Ordering;

use rayon::slice::ParallelSliceMut;

use super::{map, part_len};
use crate::backend::threads::{MIN_RUN_LEN, Runs};
use crate::order::Order;
use crate::pipeline::direct::Direct;
use crate::pipeline::sort_once;
use crate::tuning::or_tiny;

/// Rayon looks for runs in chunks of this length. A part that ended within one would add a run.
const RAYON_CHUNK_LEN: usize = or_tiny(2000, 7);

/// Sorts by merging these `runs`. Rayon keeps elements on the stack, so they must not be huge.
pub fn sort<T: Send, O: Order<T> + Copy + Sync>(v: &mut [T], order: O, runs: Runs) {
    // Entering the pool once for both steps, and not once for each, gains up to a third.
    rayon::scope(|_| {
        if let Runs::Parts { front } = runs {
            let rest = &mut v[front - front % RAYON_CHUNK_LEN..];
            let len = part_len(rest.len(), MIN_RUN_LEN).next_multiple_of(RAYON_CHUNK_LEN);
            map(rest.chunks_mut(len), |part| sort_once(part, Direct(order)));
        }
        // Rayon heeds only `Less`.
        v.par_sort_by(
            |a, b| if { order }.is_less(a, b) { Ordering::Less } else { Ordering::Greater },
        );
    });
}
