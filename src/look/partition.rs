//! Divides indices by a pivot. No question waits for another's answer, so the CPU overlaps many.

#![allow(unsafe_code)]

use core::mem::needs_drop;

use crate::arch::{keep_branchless, keep_whole};
use crate::lean::{At, keep_rolled};

/// Picks that are taken in one turn of the loop, unless the elements own memory. Comparing those mostly takes a call,
/// and so a longer loop would gain little for its code.
const ROW: usize = 4;

/// Moves to the front those `picks`, which are indices into `v`, that `go_first` when set against the one
/// at `pivot`, and says how many they are. That one does so if `is_own_first`.
///
/// Whatever the answers, each of the others goes once into `spare`, from index `picks.len() - 1` down. The
/// rest of `picks` is stale until the caller copies them back.
#[inline(always)]
pub fn partition<E>(
    v: &[E],
    picks: &mut [u32],
    spare: &mut [u32],
    (pivot, is_own_first): (usize, bool),
    mut go_first: impl FnMut(&E, &E) -> bool,
) -> usize {
    let (len, own) = (picks.len(), picks[At(pivot)]);
    let (key, picks, spare) = (&v[At(own)], picks.as_mut_ptr(), spare[At(..len)].as_mut_ptr());
    let (mut at, mut end, mut firsts) = (0, pivot, 0);
    // SAFETY: each turn has `firsts <= at < len`, so all three places are among the first `len`. With
    // checks of bounds the loop takes half as long again.
    let take = |at: usize, firsts: usize| unsafe {
        let pick = *picks.add(at);
        (*picks.add(firsts), *spare.add(len - 1 - at).add(firsts)) = (pick, pick);
        pick
    };
    loop {
        while const { !needs_drop::<E>() } && end - at >= ROW {
            let mut lane = 0;
            while lane < ROW {
                firsts += keep_whole(go_first(&v[At(take(at, firsts))], key), at) as usize;
                (at, lane) = (at + 1, lane + 1);
            }
        }
        while at < end {
            if const { needs_drop::<E>() } {
                keep_branchless();
            }
            firsts += keep_whole(go_first(&v[At(take(at, firsts))], key), at) as usize;
            at += 1;
            keep_rolled();
        }
        if at == len {
            return firsts;
        }
        take(at, firsts);
        (at, end, firsts) = (at + 1, len, firsts + is_own_first as usize);
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::tuning::or_tiny;

    #[test]
    fn each_pick_goes_to_the_side_of_its_answer() {
        let v: Vec<u32> = (0..40).collect();
        for len in 1..=or_tiny(3 * ROW, ROW + 2) {
            for (pivot, answers) in itertools::iproduct!(0..len, 0..1 << len) {
                let is_first = |&pick: &u32| answers >> (pick / 3) & 1 == 1;
                let mut picks: Vec<u32> = (0..len as u32).map(|at| 3 * at).collect();
                let expected: (Vec<u32>, Vec<u32>) = picks.iter().copied().partition(is_first);
                let (own, mut spare) = (picks[pivot], [u32::MAX; 3 * ROW + 1]);
                let firsts =
                    partition(&v, &mut picks, &mut spare, (pivot, is_first(&own)), |a, b| {
                        assert!(*a != own && *b == own);
                        is_first(a)
                    });
                assert_eq!(picks[..firsts], expected.0);
                assert!(spare[firsts..len].iter().rev().eq(&expected.1) && spare[len] == u32::MAX);
            }
        }
    }

    #[test]
    #[should_panic]
    fn too_little_spare_room_is_refused() {
        partition(&[5, 7], &mut [0, 1], &mut [0], (0, true), |_, _| true);
    }
}
