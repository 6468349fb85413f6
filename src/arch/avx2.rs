//! The [`Scanner`] and the [`Narrow`] loop for AVX2.
//!
//! The compiler vectorises no loop that prefetches, and such a CPU drops most of a burst before the
//! loop. A slice beyond the cache then takes up to half as long again. Nor does it turn a vector's
//! answers into bits.

use core::arch::x86_64::{
    __m256i, _mm256_add_epi8, _mm256_cmpeq_epi8, _mm256_cmpeq_epi16, _mm256_cmpeq_epi32,
    _mm256_cmpeq_epi64, _mm256_movemask_epi8, _mm256_or_si256, _mm256_packs_epi16,
    _mm256_permute4x64_epi64, _mm256_sad_epu8, _mm256_set1_epi8, _mm256_set1_epi64x,
    _mm256_setzero_si256, _mm256_slli_epi64, _mm256_sub_epi8, _mm256_sub_epi64, _mm256_testz_si256,
    _mm256_xor_si256,
};
use core::mem::transmute;

use super::narrow::{MAX_OFFSETS, Narrow};
use super::scanner::{MAX_PATTERNS, Row, Scanner};
use super::{CACHE_LINE, prefetch};
use crate::lean::{At, ensure, keep_rolled};

/// As [`Vectors::scanner`](super::Vectors::scanner).
///
/// # Safety
///
/// This CPU has AVX2.
#[inline(always)]
pub unsafe fn scanner(size: usize, together: usize) -> Option<Scanner> {
    match size {
        _ if !size.saturating_mul(together).is_multiple_of(size_of::<Row>()) => None,
        8 => Some(Scanner { count: count::<8>, sift: sift::<8> }),
        4 => Some(Scanner { count: count::<4>, sift: sift::<4> }),
        2 => Some(Scanner { count: count::<2>, sift: sift::<2> }),
        _ => None,
    }
}

#[target_feature(enable = "avx2")]
fn count<const SIZE: usize>(rows: &[Row], mut next: *const u8, patterns: &mut [u64]) {
    if patterns.is_empty() {
        return;
    }
    // A row adds up to four to each byte of a sum.
    ensure(rows.len() <= usize::from(u8::MAX / 4), "a sum could overflow");
    let mut sums = [_mm256_setzero_si256(); MAX_PATTERNS];
    for &row in rows {
        for _ in 0..size_of::<Row>() / CACHE_LINE {
            prefetch(next);
            next = next.wrapping_add(CACHE_LINE);
        }
        for (sum, &pattern) in sums.iter_mut().zip(&*patterns) {
            let [a, b, c, d] = matches::<SIZE>(row, pattern);
            let all = _mm256_add_epi8(_mm256_add_epi8(a, b), _mm256_add_epi8(c, d));
            *sum = _mm256_sub_epi8(*sum, all);
            keep_rolled();
        }
    }
    for (found, &sum) in patterns.iter_mut().zip(&sums) {
        *found = total(sum) / (SIZE / 2) as u64;
        keep_rolled();
    }
}

/// The sum of its bytes.
#[target_feature(enable = "avx2")]
#[inline]
fn total(sum: __m256i) -> u64 {
    // SAFETY: any bytes are valid integers.
    let parts: [u64; 4] = unsafe { transmute(_mm256_sad_epu8(sum, _mm256_setzero_si256())) };
    parts.iter().sum()
}

/// As [`Vectors::narrow`](super::Vectors::narrow).
///
/// # Safety
///
/// This CPU has AVX2.
#[inline(always)]
pub unsafe fn narrow(size: usize, sign_bit: u64, low: u64) -> Narrow {
    let size = size.clamp(1, 8);
    let highest = u64::MAX >> (64 - 8 * size);
    let patterns = [sign_bit, low, highest & !0xff].map(|bits| bits * (u64::MAX / highest));
    Narrow { count: count_narrow, size, patterns }
}

#[target_feature(enable = "avx2")]
fn count_narrow(
    block: &[u8],
    mut next: *const u8,
    offsets: &mut [u64],
    size: usize,
    patterns: &[u64; 3],
) -> bool {
    const VECTORS: usize = Narrow::ROW / size_of::<__m256i>();
    let [sign_bit, low, high_bits] = patterns.map(|bits| _mm256_set1_epi64x(bits as i64));
    let (mut sums, mut seen) = ([_mm256_setzero_si256(); MAX_OFFSETS], _mm256_setzero_si256());
    let parts = block.as_chunks::<{ Narrow::ROW }>().0;
    ensure(VECTORS * parts.len() <= usize::from(u8::MAX) * size, "a sum could overflow");
    for row in parts.chunks(size.max(1)) {
        // Each part of a row fills one byte of every integer here. The sequence does not matter to a count.
        let mut bytes = [_mm256_setzero_si256(); VECTORS];
        for &part in row {
            for line in 0..Narrow::ROW / CACHE_LINE {
                prefetch(next.wrapping_add(line * CACHE_LINE));
            }
            next = next.wrapping_add(Narrow::ROW);
            // SAFETY: any bytes are valid vectors.
            let part = unsafe { transmute::<[u8; Narrow::ROW], [__m256i; VECTORS]>(part) };
            for (bytes, integers) in bytes.iter_mut().zip(part) {
                // An integer borrows from its neighbour only if it is below `low`, and then has high bits.
                let distances = _mm256_sub_epi64(_mm256_xor_si256(integers, sign_bit), low);
                seen = _mm256_or_si256(seen, distances);
                *bytes = _mm256_or_si256(_mm256_slli_epi64::<8>(*bytes), distances);
            }
            keep_rolled();
        }
        for (sum, &offset) in sums.iter_mut().zip(&*offsets) {
            let offset = _mm256_set1_epi8(offset as i8);
            for bytes in bytes {
                *sum = _mm256_sub_epi8(*sum, _mm256_cmpeq_epi8(bytes, offset));
            }
            keep_rolled();
        }
    }
    for (found, &sum) in offsets.iter_mut().zip(&sums) {
        *found = if *found <= u8::MAX.into() { total(sum) } else { 0 };
        keep_rolled();
    }
    _mm256_testz_si256(seen, high_bits) == 1
}

#[target_feature(enable = "avx2")]
fn sift<const SIZE: usize>(rows: &[Row], patterns: &[u64], others: &mut [u16]) {
    ensure(!patterns.is_empty(), "there is nothing to sift");
    // Of the bits that stand for a value, the lowest.
    let (firsts, mut listed) = (u128::MAX / ((1 << (SIZE / 2)) - 1), 0);
    for (number, &row) in rows.iter().enumerate() {
        let mut known = [_mm256_setzero_si256(); 4];
        for &pattern in patterns {
            let found = matches::<SIZE>(row, pattern);
            (0..4).for_each(|at| known[at] = _mm256_or_si256(known[at], found[at]));
            keep_rolled();
        }
        let mut bits = 0;
        for (at, known) in known.into_iter().enumerate() {
            let in_turn = _mm256_permute4x64_epi64::<0b11_01_10_00>(known);
            bits |= u128::from(_mm256_movemask_epi8(in_turn) as u32) << (32 * at);
        }
        bits = !bits & firsts;
        while bits != 0 {
            let byte = number * size_of::<Row>() + 2 * bits.trailing_zeros() as usize;
            others[At(listed)] = (byte / SIZE) as u16;
            (listed, bits) = (listed + 1, bits & (bits - 1));
        }
    }
    ensure(listed == others.len(), "a value was miscounted");
}

/// For each value of `row`, half as many bytes: all ones if it is that of `pattern`, or else zeros. The
/// second and third quarters of each vector have changed places.
#[target_feature(enable = "avx2")]
#[inline]
fn matches<const SIZE: usize>(row: Row, pattern: u64) -> [__m256i; 4] {
    // SAFETY: any bytes are valid vectors.
    let [a, b, c, d, e, f, g, h] = unsafe { transmute::<Row, [__m256i; 8]>(row) };
    let pattern = _mm256_set1_epi64x(pattern as i64);
    let equal = |values: __m256i| match SIZE {
        8 => _mm256_cmpeq_epi64(values, pattern),
        4 => _mm256_cmpeq_epi32(values, pattern),
        _ => _mm256_cmpeq_epi16(values, pattern),
    };
    // This runs on a unit that the comparisons and sums leave idle.
    let both = |a: __m256i, b: __m256i| _mm256_packs_epi16(equal(a), equal(b));
    [both(a, b), both(c, d), both(e, f), both(g, h)]
}
