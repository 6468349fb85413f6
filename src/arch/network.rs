//! A bitonic sorting network for AVX2, after K. E. Batcher, "Sorting Networks and Their Applications".
//!
//! It sorts floats, as AVX2 has no minimum of 64-bit integers. A part that must descend is negated and sorted like
//! any other, so one loop serves every step.

use core::arch::x86_64::{
    __m256d, _mm256_max_pd, _mm256_min_pd, _mm256_permute2f128_pd, _mm256_set1_pd,
    _mm256_unpackhi_pd, _mm256_unpacklo_pd, _mm256_xor_pd,
};
use core::mem::transmute;

use super::Block;
use crate::lean::At;

/// A block in registers.
type Rows = [__m256d; 8];

/// As [`Vectors::sort_floats`](super::Vectors::sort_floats).
///
/// Neighbouring groups go in opposite directions, and the last always ascends. So the blocks that a power of two
/// would add behind it can be thought infinite, and left out.
#[target_feature(enable = "avx2")]
pub fn sort(blocks: &mut [Block]) {
    let mut halves = 1;
    loop {
        merge_within(blocks, halves);
        if halves / 2 >= blocks.len() {
            return;
        }
        merge_across(blocks, halves / 2);
        halves *= 2;
    }
}

/// The steps of a merge that are a `stride` of blocks long, and all shorter ones down to one block.
#[target_feature(enable = "avx2")]
#[inline]
fn merge_across(blocks: &mut [Block], mut stride: usize) {
    while stride > 0 {
        let mut at = stride;
        while at < blocks.len() {
            let (mut lows, mut highs) = (load(&blocks[At(at - stride)]), load(&blocks[at]));
            for row in 0..lows.len() {
                (lows[row], highs[row]) = ordered(lows[row], highs[row]);
            }
            store(lows, &mut blocks[at - stride]);
            store(highs, &mut blocks[at]);
            at = (at + 1) | stride;
        }
        stride /= 2;
    }
}

/// The last steps of a merge into groups of so many `halves` of a block. It then negates those whose direction
/// changes for the next.
#[target_feature(enable = "avx2")]
#[inline]
fn merge_within(blocks: &mut [Block], halves: usize) {
    let last = blocks.len().wrapping_sub(1);
    for (at, block) in blocks.iter_mut().enumerate() {
        let mut rows = load(block);
        if halves == 1 {
            make_runs(&mut rows);
            negate(&mut rows[..4], true);
        } else {
            step::<4>(&mut rows);
        }
        for _ in 0..2 {
            step::<2>(&mut rows);
            step::<1>(&mut rows);
            transpose(&mut rows);
        }
        // Each bit of a half's distance from the last says whether it descends in one merge.
        for (half, rows) in rows.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let distance = (2 * at + half) ^ (2 * last + 1);
            negate(rows, (distance ^ distance >> 1) & halves != 0);
        }
        store(rows, block);
    }
}

/// Sorts each lane, by the fewest steps for eight, and lays them out as runs that ascend and descend in turn.
#[target_feature(enable = "avx2")]
#[inline]
fn make_runs(rows: &mut Rows) {
    step::<1>(rows);
    step::<2>(rows);
    step::<4>(rows);
    for (low, high) in [(2, 4), (3, 5), (1, 4), (3, 6), (1, 2), (3, 4), (5, 6)] {
        (rows[low], rows[high]) = ordered(rows[low], rows[high]);
    }
    let [a, b, c, d, e, f, g, h] = *rows;
    let [[a, e], [b, f], [c, g], [d, h]] =
        [evens([a, b, c, d]), evens([e, f, g, h]), odds([h, g, f, e]), odds([d, c, b, a])];
    *rows = [a, b, c, d, e, f, g, h];
}

/// Orders the rows that are a `STRIDE` apart.
#[target_feature(enable = "avx2")]
#[inline]
fn step<const STRIDE: usize>(rows: &mut Rows) {
    for at in 0..rows.len() {
        if at & STRIDE == 0 {
            (rows[at], rows[at + STRIDE]) = ordered(rows[at], rows[at + STRIDE]);
        }
    }
}

/// Swaps the rows of each half with its lanes.
#[target_feature(enable = "avx2")]
#[inline]
fn transpose(rows: &mut Rows) {
    for half in rows.as_chunks_mut().0 {
        let ([a, c], [b, d]) = (evens(*half), odds(*half));
        *half = [a, b, c, d];
    }
}

/// Lanes 0 and 2 of four rows.
#[target_feature(enable = "avx2")]
#[inline]
fn evens([a, b, c, d]: [__m256d; 4]) -> [__m256d; 2] {
    join(_mm256_unpacklo_pd(a, b), _mm256_unpacklo_pd(c, d))
}

/// Lanes 1 and 3.
#[target_feature(enable = "avx2")]
#[inline]
fn odds([a, b, c, d]: [__m256d; 4]) -> [__m256d; 2] {
    join(_mm256_unpackhi_pd(a, b), _mm256_unpackhi_pd(c, d))
}

/// The first two lanes of both, and the last two.
#[target_feature(enable = "avx2")]
#[inline]
fn join(a: __m256d, b: __m256d) -> [__m256d; 2] {
    [_mm256_permute2f128_pd::<0x20>(a, b), _mm256_permute2f128_pd::<0x31>(a, b)]
}

#[target_feature(enable = "avx2")]
#[inline]
fn ordered(a: __m256d, b: __m256d) -> (__m256d, __m256d) {
    (_mm256_min_pd(a, b), _mm256_max_pd(a, b))
}

#[target_feature(enable = "avx2")]
#[inline]
fn negate(rows: &mut [__m256d], is_wanted: bool) {
    let sign = _mm256_set1_pd(f64::from_bits(u64::from(is_wanted) << 63));
    for row in rows {
        *row = _mm256_xor_pd(*row, sign);
    }
}

#[inline(always)]
fn load(block: &Block) -> Rows {
    // SAFETY: any bytes are valid vectors.
    unsafe { transmute(*block) }
}

#[inline(always)]
fn store(rows: Rows, block: &mut Block) {
    // SAFETY: any bytes are valid integers.
    *block = unsafe { transmute::<Rows, Block>(rows) };
}
