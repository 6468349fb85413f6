//! Finds a place in a run by strides that double, so that a near one takes few questions.

use core::hint::{black_box, select_unpredictable};
use core::ops::Range;

use super::Keys;

/// The first element of an ascending `run` that is greater than `key`, or else its end. If it
/// `stops_at_equals`, it is the first that is not less. The first `stride` is at least 1.
#[inline(never)]
pub fn gallop(
    keys: &mut dyn Keys,
    key: usize,
    run: Range<usize>,
    mut stride: usize,
    stops_at_equals: bool,
) -> usize {
    // Otherwise each loop is compiled twice.
    let swap = black_box(if stops_at_equals { usize::MAX } else { 0 });
    let mut stops = |at: usize| {
        let swap = (at ^ key) & swap;
        keys.is_less(key ^ swap, at ^ swap) != stops_at_equals
    };
    let mut first = run.start;
    while stride <= run.end - first && !stops(first + stride - 1) {
        (first, stride) = (first + stride, 2 * stride);
    }
    let mut outcomes = stride.min(run.end - first + 1);
    while outcomes > 1 {
        let half = outcomes / 2;
        first = select_unpredictable(stops(first + half - 1), first, first + half);
        outcomes -= half;
    }
    first
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::look::{Itself, Look};
    use crate::order::Natural;

    #[test]
    fn any_stride_finds_the_partition_point() {
        let v = [0, 1, 2, 3, 4, 5, 6, 1, 1, 1, 3, 3, 3, 3, 3, 4, 5, 5];
        let order = &mut Natural;
        let keys = &mut Look::new(&v, Itself, order);
        for (key, end, stride) in itertools::iproduct!(0..7, 7..=v.len(), 1..14) {
            let (run, found) =
                (&v[7..end], [true, false].map(|at| gallop(keys, key, 7..end, stride, at)));
            let expected =
                [run.partition_point(|&at| at < key), run.partition_point(|&at| at <= key)];
            assert_eq!(found, expected.map(|len| 7 + len), "{key}, {end}, {stride}");
        }
    }
}
