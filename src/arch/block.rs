//! The memory of the sorting network.

use core::{hint::black_box, mem::MaybeUninit, ptr, slice};

use crate::lean::At;

/// The bits of the floats that it holds in registers at once. A vector that crossed a cache line would take
/// twice as long to read or write.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(32))]
pub struct Block([u64; Self::LEN]);

impl Block {
    pub const LEN: usize = 32;

    /// The greatest normal floats. As a constant they would be kept in the program, and copied.
    #[inline(always)]
    fn padding() -> Self {
        Self([black_box(f64::MAX.to_bits()); _])
    }

    /// The blocks that fit in `memory`. Memory of their own would cost a sort that never uses it 5%.
    #[inline(always)]
    pub fn within(memory: &mut [u32]) -> &mut [Self] {
        // SAFETY: both types are integers without padding, so any bytes are valid for either.
        unsafe { memory.align_to_mut().1 }
    }

    /// The first of `blocks` that hold `len` floats, with padding after those.
    #[inline(always)]
    pub fn padded(blocks: &mut [Self], len: usize) -> &mut [Self] {
        let blocks = &mut blocks[At(..len.div_ceil(Self::LEN))];
        if let Some(last) = blocks.last_mut() {
            *last = Self::padding();
        }
        blocks
    }

    /// The same where those floats are there already.
    #[inline(always)]
    pub fn cut(blocks: &mut [Self], len: usize) -> &mut [Self] {
        let blocks = &mut blocks[At(..len.div_ceil(Self::LEN))];
        for bits in &mut Self::bits(blocks)[At(len..)] {
            *bits = black_box(f64::MAX.to_bits());
        }
        blocks
    }

    /// Enough of `memory` for `len` floats, as blocks of padding.
    #[inline(never)]
    pub fn init(memory: &mut [MaybeUninit<Self>], len: usize) -> &mut [Self] {
        let blocks = &mut memory[At(..len.div_ceil(Self::LEN))];
        for block in &mut *blocks {
            block.write(Self::padding());
        }
        // SAFETY: each has just been written.
        unsafe { &mut *(ptr::from_mut(blocks) as *mut [Self]) }
    }

    #[inline(always)]
    pub fn bits(blocks: &mut [Self]) -> &mut [u64] {
        // SAFETY: a block is just so many words, and is aligned for them.
        unsafe { slice::from_raw_parts_mut(blocks.as_mut_ptr().cast(), blocks.len() * Self::LEN) }
    }
}
