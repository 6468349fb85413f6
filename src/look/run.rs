//! Finds the end of a run.

use core::mem::{needs_drop, replace};

use super::{AHEAD, Lens, Shows, Via};
use crate::key::Part;
use crate::lean::{At, keep_rolled, rolled};
use crate::order::Order;
use crate::tuning::or_tiny;

/// The steps that are taken in one turn of the loop, through a rising run, a falling one and rising text. The speed of
/// a shorter loop depends on where its code happens to lie.
const RISING_ROW: usize = 4;
const FALLING_ROW: usize = 2;
const TEXT_ROW: usize = 3;

/// The text of fewer elements is likely to be in the cache.
pub const COLD_LEN: usize = or_tiny(1 << 15, 128);

/// Text is scattered unless most of so many pairs of neighbours lie as near as the CPU reads ahead.
const SAMPLED_PAIRS: usize = 4;
const NEAR_BYTES: usize = 4096;

/// How many of the first elements, at least one, ascend, or else strictly descend if it `falls`.
#[inline(always)]
pub fn run_len<E>(
    v: &[E],
    falls: bool,
    is_text: bool,
    mut is_less: impl FnMut(&E, &E) -> bool,
) -> usize {
    // Other elements that own memory may have any amount of code for a step, and gain too little for it.
    let is_slow = is_text || needs_drop::<E>();
    let len = match (falls, is_slow) {
        (false, true) if is_text => rows::<E, TEXT_ROW>(v, |a, b| !is_less(b, a)),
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

/// As [`run_len`], if the keys are text that is scattered on the heap, as a sort leaves it. Asking for that
/// early takes a third of the time, but a quarter longer on any other.
///
/// Whether this reads the keys depends on addresses, so the `order` must run no user code to get one.
#[inline(always)]
pub fn scattered_run_len<E, V: Via<E>, O: Order<V::Element>>(
    v: &[E],
    via: V,
    order: &mut O,
    falls: bool,
) -> Option<usize> {
    // A pair's order may not read its text, and its call has no room for this code.
    let has_text = |shows: Shows| shows.is_slow_text() && !shows.is_text_pair();
    let lens = (v.len() >= COLD_LEN).then(Lens::new).filter(|lens| has_text(lens.sight().shows))?;
    let mut address = |at: usize| {
        lens.with_text(order, via.get(&v[At(at)]), |_, text| {
            text.unwrap_or_default().as_ptr().addr()
        })
    };
    let mut apart = 0;
    for at in rolled(SAMPLED_PAIRS).map(|pair| pair * (v.len() / SAMPLED_PAIRS)) {
        apart += usize::from(address(at).abs_diff(address(at + 1)) > NEAR_BYTES);
        keep_rolled();
    }
    let mut later = v.get(AHEAD..).filter(|_| 2 * apart >= SAMPLED_PAIRS)?.iter();
    Some(extend_run(v, 1, falls, |a, b| {
        if let Some(later) = later.next() {
            lens.prefetch(order, via.get(later), Part::word_at(0));
        }
        order.is_less(via.get(a), via.get(b))
    }))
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
        for (len, run, falls, is_text) in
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
            assert_eq!(run_len(&v, falls, is_text, i32::lt), len.min(run) as usize, "{v:?}");
        }
    }
}
