//! A loop that counts integers by their distance from a word, written by hand for one set of vectors.

use crate::tuning::or_tiny;

/// The most distances to look for.
pub const MAX_OFFSETS: usize = 24;

type Count = unsafe fn(&[u8], *const u8, &mut [u64], usize, &[u64; 3]) -> bool;

/// That loop for one size of integer and one word, and proof that this CPU can run it.
#[derive(Clone, Copy, Debug)]
pub struct Narrow {
    pub(super) count: Count,
    pub(super) size: usize,
    /// Eight bytes of copies of each: the sign bit, the word, and the bits beyond a byte.
    pub(super) patterns: [u64; 3],
}

impl Narrow {
    /// The integers that it takes at a time.
    pub const ROW: usize = or_tiny(128, 32);

    /// Replaces each of `offsets` by the number of integers in `block` at that distance. Those are up to
    /// 1,024, in whole rows, and it prefetches as many from `next`. `false` means that some are beyond 255.
    #[inline(always)]
    pub fn count(&self, block: &[u8], next: *const u8, offsets: &mut [u64]) -> bool {
        // SAFETY: the loop needs only the instructions that `self` is proof of.
        unsafe { (self.count)(block, next, offsets, self.size, &self.patterns) }
    }
}
