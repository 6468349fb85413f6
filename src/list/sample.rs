//! Sorts a sample of the keys, for a probe or for splitters.

use core::cmp::Ordering;

use super::{List, Merge};
use crate::arena::Arena;
use crate::look::{Keys, scattered};

impl<'a> List<'a> {
    /// Makes an unlinked node for each of `size` sampled `keys`.
    #[inline(never)]
    pub fn sample(keys: &dyn Keys, size: usize, arena: &'a mut Arena) -> Self {
        Self::new(arena, scattered(keys.len(), size).map(|at| (at, 1)))
    }

    /// Sorts unlinked nodes at one question a step, which finds no segments.
    #[inline(always)]
    pub fn sort_by_less(&mut self, keys: &mut dyn Keys) {
        self.sort_all(Merge::Baseline, &mut |a: usize, b: usize| {
            if keys.is_less(a, b) { Ordering::Less } else { Ordering::Greater }
        });
    }
}
