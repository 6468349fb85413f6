//! Loops that look for a handful of values, written by hand for one set of vector instructions.

/// The most values to look for.
pub const MAX_PATTERNS: usize = 16;

/// Eight vectors, which stay in registers while they are compared with each value.
pub(super) type Row = [u8; 256];

/// Such loops for values of one size, and proof that this CPU can run them.
///
/// A *block* is up to 1,024 values in whole rows, and a *pattern* eight bytes of copies of a value.
#[derive(Clone, Copy, Debug)]
pub struct Scanner {
    pub(super) count: unsafe fn(&[Row], *const u8, &mut [u64]),
    pub(super) sift: unsafe fn(&[Row], &[u64], &mut [u16]),
}

impl Scanner {
    /// Replaces each of `patterns` by the occurrences of its value in `block`. It prefetches as many
    /// bytes from `next`.
    #[inline(always)]
    pub fn count(self, block: &[u8], next: *const u8, patterns: &mut [u64]) {
        // SAFETY: the loop needs only the instructions that `self` is proof of.
        unsafe { (self.count)(block.as_chunks().0, next, patterns) }
    }

    /// Lists the indices of the values in `block` that are in none of `patterns`. They must fill `others`.
    #[inline(always)]
    pub fn sift(self, block: &[u8], patterns: &[u64], others: &mut [u16]) {
        // SAFETY: as for `count`.
        unsafe { (self.sift)(block.as_chunks().0, patterns, others) }
    }
}
