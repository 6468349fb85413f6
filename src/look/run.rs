//! Finds the end of a run.

use core::mem::replace;

use crate::lean::At;

/// The steps that are taken in one turn of the loop, through a rising run and a falling one. The speed of a
/// shorter loop depends on where its code happens to lie.
const RISING_ROW: usize = 4;
const FALLING_ROW: usize = 2;

/// How many of the first elements, at least one, ascend, or else strictly descend if it `falls`. A step that
/// `is_slow` gains nothing from a longer loop.
#[inline(always)]
pub fn run_len<E>(
    v: &[E],
    falls: bool,
    is_slow: bool,
    mut is_less: impl FnMut(&E, &E) -> bool,
) -> usize {
    let len = match (falls, is_slow) {
        (false, true) => return rows::<E, 1>(v, |a, b| !is_less(b, a)),
        (true, true) => return rows::<E, 1>(v, |a, b| is_less(b, a)),
        (false, false) => rows::<E, RISING_ROW>(v, |a, b| !is_less(b, a)),
        (true, false) => rows::<E, FALLING_ROW>(v, |a, b| is_less(b, a)),
    };
    extend_run(v, len, falls, is_less)
}

/// The same, step by step, for a run of at least `len`. It suits an unoptimised build, which makes a call for
/// each closure.
#[inline(always)]
pub fn extend_run<E>(
    v: &[E],
    mut len: usize,
    falls: bool,
    mut is_less: impl FnMut(&E, &E) -> bool,
) -> usize {
    while len < v.len() && is_less(&v[len], &v[len - 1]) == falls {
        len += 1;
    }
    len
}

/// As [`run_len`], but it stops before the row of `N` steps in which the run ends.
#[inline(always)]
fn rows<E, const N: usize>(v: &[E], mut goes_on: impl FnMut(&E, &E) -> bool) -> usize {
    let (mut last, mut rest) = (&v[At(0_usize)], &v[1..]);
    while let Some((row, later)) = rest.split_first_chunk::<N>()
        && row.iter().all(|next| goes_on(replace(&mut last, next), next))
    {
        rest = later;
    }
    v.len() - rest.len()
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn a_run_may_end_anywhere_in_a_row() {
        for (len, run, falls, is_slow) in
            itertools::iproduct!(1..14, 1..14, [false, true], [false, true])
        {
            // A tie ends a falling run, and a rising one has many.
            let key = |at: i32| {
                if falls {
                    -at.min(run - 1)
                } else if at == run {
                    -1
                } else {
                    at / 2
                }
            };
            let v: Vec<i32> = (0..len).map(key).collect();
            assert_eq!(run_len(&v, falls, is_slow, i32::lt), len.min(run) as usize, "{v:?}");
        }
    }
}
