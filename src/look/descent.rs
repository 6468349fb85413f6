//! Binary searches that take their steps together, so that the CPU overlaps their questions.

#![allow(unsafe_code)]

use core::hint::select_unpredictable;

use crate::arch::keep_whole;
use crate::lean::ensure;
use crate::order::Index;

/// The searches in a row.
pub const ABREAST: usize = 8;

/// The indices of so many elements, which a search replaces with their gaps.
pub type Row = [u32; ABREAST];

/// The searches of some `rows` among picks that are `sorted`.
#[derive(Debug)]
pub struct Search<'a> {
    sorted: &'a [u32],
    rows: &'a mut [Row],
    /// Invariant: no index in either is greater.
    last: u32,
}

impl<'a> Search<'a> {
    /// Panics unless all are among `len` elements.
    #[inline(always)]
    pub fn new(sorted: &'a [u32], rows: &'a mut [Row], len: usize) -> Self {
        let last = len.wrapping_sub(1) as u32;
        check(sorted, last);
        check(rows.as_flattened(), last);
        Self { sorted, rows, last }
    }

    /// Finds the gap of each element in the rows: how many of the sorted it is not less than.
    #[inline(always)]
    pub fn run<E>(self, v: &[E], mut is_less: impl FnMut(&E, &E) -> bool) {
        ensure((self.last as usize) < v.len(), "a pick has no element");
        for row in self.rows {
            // SAFETY: `v` has all of both, by `last`. A check of each lane would be a third of this code.
            let gaps = unsafe {
                descend(v, self.sorted, row.map(|at| v.get_unchecked(at as usize)), &mut is_less)
            };
            *row = gaps.map(|gap| gap as u32);
        }
    }
}

#[inline(never)]
fn check(picks: &[u32], last: u32) {
    // Unlike `all`, this takes vectors.
    ensure(picks.iter().fold(true, |fit, &pick| fit & (pick <= last)), "a pick has no element");
}

/// For each element of `row`, how many of the `sorted` it is not less than. Whatever the order says, that is at most
/// all of them.
///
/// # Safety
///
/// Each of `sorted` is an index into `v`.
#[inline(always)]
pub unsafe fn descend<E>(
    v: &[E],
    sorted: &[impl Index],
    row: [&E; ABREAST],
    mut is_less: impl FnMut(&E, &E) -> bool,
) -> [usize; ABREAST] {
    let (mut gaps, mut span) = ([0; ABREAST], sorted.len() + 1);
    while span > 1 {
        // Unoptimised, an iterator here would cost more than the comparisons.
        let (half, mut lane) = (span / 2, 0);
        let middles = sorted.as_ptr().wrapping_add(half - 1);
        while lane < ABREAST {
            let gap = gaps[lane];
            // SAFETY: whatever the order says, `gap + span` is at most one more than the number that are
            // sorted, and `half` is less than `span`. Checks here would add a tenth to a sort.
            let middle = unsafe { &*v.as_ptr().add((*middles.add(gap)).widen()) };
            let is_less = keep_whole(is_less(row[lane], middle), half);
            gaps[lane] = select_unpredictable(is_less, gap, gap + half);
            lane += 1;
        }
        span -= half;
    }
    gaps
}

#[cfg(test)]
mod tests {
    extern crate std;

    use alloc::vec::Vec;
    use std::panic::catch_unwind;

    use super::*;

    #[test]
    fn each_lane_finds_its_gap_among_any_number() {
        let v = Vec::from_iter((0..40_u32).map(|at| at % 20 / 2));
        for len in 0..20 {
            let sorted = Vec::from_iter(0..len);
            let mut rows = [0, 1].map(|row| core::array::from_fn(|at| 21 + 2 * at as u32 + row));
            let gap = |at: u32| sorted.partition_point(|&pick| v[pick as usize] <= v[at as usize]);
            let expected = rows.map(|row| row.map(|at| gap(at) as u32));
            Search::new(&sorted, &mut rows, v.len()).run(&v, u32::lt);
            assert_eq!(rows, expected);
        }
    }

    #[test]
    fn only_an_index_beyond_the_elements_is_refused() {
        let indices = [2, 3, 1 << 31, u32::MAX];
        for (pick, lane, claimed) in itertools::iproduct!(indices, indices, [0, 3, 4]) {
            let search = || {
                let mut row = [0; ABREAST];
                row[ABREAST - 1] = lane;
                Search::new(&[1, pick], &mut [row], claimed).run(&[5, 6, 7], u8::lt);
            };
            let is_valid = (pick, lane, claimed) == (2, 2, 3);
            assert_eq!(catch_unwind(search).is_ok(), is_valid, "{pick}, {lane}, {claimed}");
        }
    }
}
