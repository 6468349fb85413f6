//! The memory that a sort works in, and the merge step that fills it.

use alloc::vec::Vec;
use core::slice;

use bumpalo::Bump;

use super::{Ends, push_ends};
use crate::count::Tally;
use crate::fold::Fold;
use crate::list::{Compare, Merge};
use crate::write_back::{Places, Plan};

/// All that a sort allocates. It holds no elements or keys between sorts.
#[derive(Debug, Default)]
pub struct Workspace {
    /// Holds the list, cached keys and the buffers of the write-back.
    pub(super) arena: Bump,
    pub(super) fold: Fold,
    /// The probe's sample.
    pub(super) digests: Vec<u64>,
    pub(super) tally: Tally,
}

impl Workspace {
    /// Runs one of many sorts.
    #[inline]
    pub fn reuse<R>(&mut self, sort: impl FnOnce(&mut Self) -> R) -> R {
        // The last sort may have panicked.
        self.arena.reset();
        let result = sort(self);
        self.recycle();
        result
    }

    /// Empties the arena, and leaves it with room for all that it held.
    ///
    /// A reset alone keeps only the arena's last block, so the next sort would allocate again.
    fn recycle(&mut self) {
        let needed = self.arena.allocated_bytes();
        self.arena.reset();
        if self.arena.allocated_bytes() < needed {
            self.arena = Bump::new();
            self.arena = Bump::with_capacity(needed);
        }
    }
}

/// Merges the nodes of a finished fold and gives each its place.
pub fn merge<'w>(
    fold: &'w Fold,
    arena: &'w Bump,
    merge: Merge,
    compare: &mut Compare<'_>,
    ends: Option<&mut Ends>,
) -> Plan<'w> {
    let mut list = fold.sorted_list(arena, merge, compare);
    if let Some(ends) = ends {
        if merge == Merge::Baseline {
            list.find_hops(compare);
        }
        push_ends(ends, list.segment_lens());
    }
    Plan { folds: slice::from_ref(fold), places: Places::new(arena, &list), arena }
}
