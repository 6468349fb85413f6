//! Where probes and samples look. That depends on the length alone, so the same input always takes the
//! same steps.

use crate::lean::divide;
use crate::print::{MULTIPLIER, hash_of};

/// One position from each of `size` equal parts of `0..len`, ascending. Where it falls in its part
/// varies, so that periodic input cannot show the same key every time.
#[inline(always)]
pub fn positions(len: usize, size: usize) -> impl ExactSizeIterator<Item = usize> {
    let stride = divide(len, size);
    (0..size).map(move |part| part * stride + draw(part, stride))
}

/// A position in one `part` of those that each have so many. It is far quicker than one of [`positions`], and varies
/// enough that keys which come round in a cycle do not all look alike.
#[inline(always)]
pub fn jittered(part: usize, stride: usize) -> usize {
    part * stride + ((((part * part * 157) % 256) as u64 * stride as u64) >> 8) as usize
}

/// `size` different positions in `0..len`, of which two are as likely to be near each other as random
/// ones are. [`positions`] keep their distance, and so miss the repeats of input that is nearly in order.
#[inline(always)]
pub fn scattered(len: usize, size: usize) -> impl ExactSizeIterator<Item = usize> {
    let rows = divide(len, size);
    (0..size).map(move |column| scatter(column, rows, size))
}

/// Each pick has a column of its own in rows of `size`. Each row is turned, or a cycle of that length
/// would never show a key twice.
#[inline(never)]
fn scatter(column: usize, rows: usize, size: usize) -> usize {
    let row = draw(column, rows);
    let turned = column + draw(size + row, size);
    row * size + if turned < size { turned } else { turned - size }
}

/// A number below `bound`, which looks random but depends only on `seed`.
#[inline(never)]
fn draw(seed: usize, bound: usize) -> usize {
    ((u128::from(hash_of(&seed).wrapping_mul(MULTIPLIER)) * bound as u128) >> 64) as usize
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use itertools::Itertools;

    use super::*;

    #[test]
    fn both_kinds_are_different_and_in_bounds() {
        for (len, size) in (1..60).flat_map(|len| (1..=len).map(move |size| (len, size))) {
            for picks in [Vec::from_iter(positions(len, size)), scattered(len, size).collect()] {
                assert!(picks.len() == size && picks.iter().all_unique());
                assert!(picks.iter().all(|&at| at < len));
            }
        }
    }

    #[test]
    fn a_jittered_position_stays_in_its_part_however_long_that_is() {
        for (part, stride) in itertools::iproduct!(0..16, [1, 7, u32::MAX as usize / 16]) {
            assert_eq!(jittered(part, stride) / stride, part);
        }
    }

    #[test]
    fn scattered_positions_meet_a_key_again_as_often_in_any_order() {
        let (len, size) = (200_000, 300);
        for keys in [100, size, 2 * size, 701, 2000] {
            let (in_order, in_a_cycle) = (|at| at / (len / keys), |at| at % keys);
            for key in [&in_order as &dyn Fn(usize) -> usize, &in_a_cycle] {
                let counts = scattered(len, size).map(key).counts().into_values();
                let pairs: usize = counts.map(|count| count * (count - 1)).sum();
                let by_chance = size * (size - 1) / keys;
                assert!((by_chance / 2..2 * by_chance).contains(&pairs), "{keys}: {pairs}");
            }
        }
    }
}
