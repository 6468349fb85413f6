//! Keeps small the code that every program which sorts must carry.

use alloc::vec::Vec;

/// Keeps the optimiser from unrolling a loop that is seldom hot, which would triple its code.
#[inline(always)]
pub fn keep_rolled() {
    core::hint::black_box(());
}

/// `Vec::resize`, which is also large when inlined.
#[inline(never)]
pub fn pad<I: Copy>(vec: &mut Vec<I>, len: usize, item: I) {
    vec.resize(len, item);
}
