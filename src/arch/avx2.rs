//! Counts a handful of values with AVX2.
//!
//! The compiler vectorises no loop that prefetches, and such a CPU drops most of a burst before the
//! loop. A slice beyond the cache then takes up to half as long again.

use core::arch::x86_64::{
    __m256i, _mm256_add_epi8, _mm256_castps_si256, _mm256_castsi256_ps, _mm256_cmpeq_epi16,
    _mm256_cmpeq_epi32, _mm256_cmpeq_epi64, _mm256_sad_epu8, _mm256_set1_epi64x,
    _mm256_setzero_si256, _mm256_shuffle_ps, _mm256_sub_epi8,
};
use core::mem::transmute;

use super::{CACHE_LINE, MAX_PATTERNS, prefetch};
use crate::lean::{ensure, keep_rolled};

/// Eight vectors, which stay in registers while they are compared with each value.
pub const ROW_BYTES: usize = 256;

/// As [`Vectors::count`](super::Vectors::count).
#[target_feature(enable = "avx2")]
pub fn count<const SIZE: usize>(
    rows: &[[u8; ROW_BYTES]],
    mut next: *const u8,
    patterns: &mut [u64],
) {
    if patterns.is_empty() {
        return;
    }
    // Each match adds one to every byte of a lane.
    ensure(rows.len() < if SIZE == 8 { 64 } else { 32 }, "a sum could overflow");
    let mut sums = [_mm256_setzero_si256(); MAX_PATTERNS];
    for row in rows {
        for _ in 0..ROW_BYTES / CACHE_LINE {
            prefetch(next);
            next = next.wrapping_add(CACHE_LINE);
        }
        // SAFETY: any bytes are valid vectors.
        let [a, b, c, d, e, f, g, h] = unsafe { transmute::<[u8; ROW_BYTES], [__m256i; 8]>(*row) };
        for (sum, &pattern) in sums.iter_mut().zip(&*patterns) {
            let pattern = _mm256_set1_epi64x(pattern as i64);
            let of = |a: __m256i, b: __m256i| matches::<SIZE>(a, b, pattern);
            let halves = [_mm256_add_epi8(of(a, b), of(c, d)), _mm256_add_epi8(of(e, f), of(g, h))];
            *sum = _mm256_sub_epi8(*sum, _mm256_add_epi8(halves[0], halves[1]));
            keep_rolled();
        }
    }
    for (found, &sum) in patterns.iter_mut().zip(&sums) {
        // SAFETY: any bytes are valid integers.
        let parts: [u64; 4] = unsafe { transmute(_mm256_sad_epu8(sum, _mm256_setzero_si256())) };
        *found = parts.iter().sum::<u64>() / SIZE.min(4) as u64;
        keep_rolled();
    }
}

/// Takes one from `SIZE` bytes of a zero vector, but at most four, for each value of `a` and `b` that
/// is in `pattern`.
#[target_feature(enable = "avx2")]
#[inline]
fn matches<const SIZE: usize>(a: __m256i, b: __m256i, pattern: __m256i) -> __m256i {
    match SIZE {
        // A shuffle runs on a unit that the comparisons and sums leave idle.
        8 => _mm256_castps_si256(_mm256_shuffle_ps::<0b1000_1000>(
            _mm256_castsi256_ps(_mm256_cmpeq_epi64(a, pattern)),
            _mm256_castsi256_ps(_mm256_cmpeq_epi64(b, pattern)),
        )),
        4 => _mm256_add_epi8(_mm256_cmpeq_epi32(a, pattern), _mm256_cmpeq_epi32(b, pattern)),
        _ => _mm256_add_epi8(_mm256_cmpeq_epi16(a, pattern), _mm256_cmpeq_epi16(b, pattern)),
    }
}
