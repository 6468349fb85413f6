//! Moves elements by a table of indices, where there are no nodes or the elements are large.

use alloc::{vec, vec::Vec};
use core::{mem, ptr};

use super::LARGE_ELEMENT;

/// Moves `v[sources[place]]` to each `place`. `sources` names each index once, and is used up.
pub fn permute<T>(v: &mut [T], sources: &mut [usize]) {
    if const { size_of::<T>() > LARGE_ELEMENT } {
        swap_cycles(v, sources)
    } else {
        gather(v, sources)
    }
}

/// Needs no room for elements, but each step must wait for the last one's cache miss.
fn swap_cycles<T>(v: &mut [T], sources: &mut [usize]) {
    for start in 0..v.len() {
        let mut place = start;
        loop {
            let source = mem::replace(&mut sources[place], place);
            match v.get_disjoint_mut([place, source]) {
                // SAFETY: two `&mut` are valid and disjoint. The safe swaps would do, but that an
                // unoptimised build gives them room for a whole element on the stack.
                Ok([a, b]) if source != start => unsafe { ptr::swap_nonoverlapping(a, b, 1) },
                _ => break,
            }
            place = source;
        }
    }
}

/// Goes through a full copy, which lets the cache misses overlap and is several times quicker.
fn gather<T>(v: &mut [T], sources: &[usize]) {
    assert!(is_permutation(sources, v.len()));
    let mut copy: Vec<T> = Vec::with_capacity(v.len());
    for (slot, &source) in copy.spare_capacity_mut().iter_mut().zip(sources) {
        // SAFETY: the slot has room for one element. `copy` stays empty, so it will drop none.
        unsafe { ptr::copy_nonoverlapping(&v[source], slot.as_mut_ptr(), 1) };
    }
    // SAFETY: `sources` is a permutation, so the buffer holds each element of `v` exactly once.
    unsafe { ptr::copy_nonoverlapping(copy.as_ptr(), v.as_mut_ptr(), v.len()) };
}

fn is_permutation(sources: &[usize], len: usize) -> bool {
    let mut seen = vec![0_u8; len.div_ceil(8)];
    let is_new = |&source: &usize| {
        let (byte, bit) = (source / 8, 1 << (source % 8));
        source < len && {
            seen[byte] ^= bit;
            seen[byte] & bit != 0
        }
    };
    sources.len() == len && sources.iter().all(is_new)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_apply_any_permutation() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..40 {
            let mut sources: Vec<usize> = (0..len).collect();
            let (mut swapped, mut gathered) = (sources.clone(), sources.clone());
            rng.shuffle(&mut sources);
            swap_cycles(&mut swapped, &mut sources.clone());
            gather(&mut gathered, &sources);
            assert_eq!((&swapped, &gathered), (&sources, &sources));
        }
    }

    #[test]
    fn only_a_permutation_is_accepted() {
        assert!(is_permutation(&[2, 0, 1], 3));
        for wrong in [&[0, 0, 1][..], &[0, 1, 3], &[0, 1], &[1, 1, 1]] {
            assert!(!is_permutation(wrong, 3), "{wrong:?}");
        }
    }
}
