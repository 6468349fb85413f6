//! Batcher's bitonic sorting network, for AVX2.
//!
//! It sorts floats, as AVX2 has no minimum of 64-bit integers. A part that must descend is negated and sorted like
//! any other, so one loop serves every step.

use core::arch::x86_64::{
    __m256d, _mm256_max_pd, _mm256_min_pd, _mm256_permute2f128_pd, _mm256_set1_pd,
    _mm256_unpackhi_pd, _mm256_unpacklo_pd, _mm256_xor_pd,
};
use core::slice;

use super::Block;
use crate::lean::At;

/// A block in registers.
type Rows = [__m256d; 8];
type Half = [__m256d; 4];

/// As [`Vectors::sort_floats`](super::Vectors::sort_floats).
///
/// Neighbouring groups go in opposite directions, and the last always ascends. So the blocks that a power of two
/// would add behind it can be thought infinite, and left out.
#[target_feature(enable = "avx2")]
pub fn sort(blocks: &mut [Block]) {
    const {
        assert!(
            size_of::<Block>() == size_of::<Rows>() && align_of::<Block>() == align_of::<Rows>()
        )
    };
    // SAFETY: the two types have one layout, and any bytes are valid for either.
    let blocks: &mut [Rows] =
        unsafe { slice::from_raw_parts_mut(blocks.as_mut_ptr().cast(), blocks.len()) };
    for level in 0.. {
        merge_within(blocks, level);
        if 1 << level >= 2 * blocks.len() {
            return;
        }
        merge_across(blocks.as_flattened_mut().as_chunks_mut().0, 1 << level);
    }
}

/// The steps of a merge that are a `stride` of halves of a block long, and all shorter ones down to a block.
#[target_feature(enable = "avx2")]
#[inline]
fn merge_across(halves: &mut [Half], mut stride: usize) {
    while stride > 1 {
        let mut at = stride;
        while at < halves.len() {
            let (mut lows, mut highs) = (halves[At(at - stride)], halves[at]);
            for row in 0..lows.len() {
                (lows[row], highs[row]) = ordered(lows[row], highs[row]);
            }
            (halves[at - stride], halves[at]) = (lows, highs);
            at = (at + 1) | stride;
        }
        stride /= 2;
    }
}

/// The last steps of a merge into groups of 2^`level` halves of a block. It then negates those whose direction
/// changes for the next.
#[target_feature(enable = "avx2")]
#[inline]
fn merge_within(blocks: &mut [Rows], level: u32) {
    let last = blocks.len().wrapping_sub(1);
    for (at, block) in blocks.iter_mut().enumerate() {
        let mut rows = *block;
        if level == 0 {
            make_runs(&mut rows);
            negate(&mut rows[..4], 1);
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
            negate(rows, (distance ^ distance >> 1) >> level);
        }
        *block = rows;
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
fn evens([a, b, c, d]: Half) -> [__m256d; 2] {
    join(_mm256_unpacklo_pd(a, b), _mm256_unpacklo_pd(c, d))
}

/// Lanes 1 and 3.
#[target_feature(enable = "avx2")]
#[inline]
fn odds([a, b, c, d]: Half) -> [__m256d; 2] {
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

/// Negates `rows` so many `times`.
#[target_feature(enable = "avx2")]
#[inline]
fn negate(rows: &mut [__m256d], times: usize) {
    let sign = _mm256_set1_pd(f64::from_bits((times as u64) << 63));
    for row in rows {
        *row = _mm256_xor_pd(*row, sign);
    }
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};
    use core::mem::MaybeUninit;

    use crate::arch::{Block, Vectors};
    use crate::tuning::or_tiny;

    fn check(mut floats: Vec<f64>) {
        let mut memory = vec![MaybeUninit::uninit(); floats.len().div_ceil(Block::LEN)];
        let blocks = Block::init(&mut memory, floats.len());
        Block::bits(blocks)
            .iter_mut()
            .zip(&floats)
            .for_each(|(bits, float)| *bits = float.to_bits());
        let vectors = Vectors::widest();
        assert_eq!(vectors.sort_floats(blocks), vectors.bytes() >= 32);
        if vectors.bytes() >= 32 {
            floats.sort_by(f64::total_cmp);
        }
        floats.resize(blocks.len() * Block::LEN, f64::MAX);
        assert!(Block::bits(blocks).iter().map(|&bits| f64::from_bits(bits)).eq(floats));
    }

    #[test]
    fn any_number_of_blocks_is_sorted() {
        let mut rng = fastrand::Rng::with_seed(1);
        let ends = [f64::MIN, -f64::MIN_POSITIVE, f64::MIN_POSITIVE, f64::MAX];
        for (blocks, keys) in itertools::iproduct!(0..or_tiny(131, 8), [2, 4, 9, usize::MAX]) {
            let float = |id: usize| *ends.get(id).unwrap_or(&(id.cast_signed() as f64));
            check(
                (0..blocks * Block::LEN - blocks % 3).map(|_| float(rng.usize(..keys))).collect(),
            );
        }
    }

    /// A network that sorts every sequence of two values sorts any. These are all that one lane can hold.
    #[test]
    fn each_lane_may_hold_any_sequence_of_two_values() {
        for bits in (0..256).step_by(or_tiny(1, 37)) {
            check((0..Block::LEN).map(|at| f64::from(1 + (bits >> (at / 4) & 1))).collect());
        }
    }
}
