//! Asks the order where elements lie among splitters.
//!
//! Keys that may take the index sort use its search.
//!
//! An argsort's first split reads the elements themselves, and only millions of them need a second. So its indices
//! share one copy of these loops, which makes a call for each question.

use super::{ABREAST, Keys, Label};
use crate::lean::{At, keep_rolled};
use crate::tuning::or_tiny;

/// The rows that are searched in one call.
const ROWS: usize = or_tiny(128, 2);

/// As [`Keys::confirm`].
#[inline(always)]
pub fn confirm<K: Keys + ?Sized>(
    keys: &mut K,
    start: usize,
    splitters: &[usize],
    labels: &[Label],
) -> usize {
    let is_right = |&(&label, at): &(&Label, usize)| {
        let mut is_before =
            |splitter: usize| splitters.get(splitter).map(|&splitter| keys.is_less(at, splitter));
        let label = usize::from(label);
        is_before(label) != Some(false) && is_before(label.wrapping_sub(1)) != Some(true)
    };
    labels.iter().zip(start..).take_while(is_right).count()
}

#[inline(never)]
pub fn confirm_erased(
    keys: &mut dyn Keys,
    start: usize,
    splitters: &[usize],
    labels: &[Label],
) -> usize {
    confirm(keys, start, splitters, labels)
}

/// As [`Keys::search`].
#[inline(never)]
pub fn search_erased(keys: &mut dyn Keys, start: usize, splitters: &[usize], labels: &mut [Label]) {
    for (label, at) in labels.iter_mut().zip(start..) {
        *label = splitters.partition_point(|&splitter| !keys.is_less(at, splitter)) as Label;
        keep_rolled();
    }
}

/// The same for the one element `at` an index.
#[inline(never)]
pub fn rank_of(keys: &mut dyn Keys, at: usize, splitters: &[usize]) -> usize {
    let mut label = [0];
    search_erased(keys, at, splitters, &mut label);
    label[0].into()
}

/// The same for all the `labels`, which begin as 0, of keys that may take the index sort. `picks` are the splitters
/// again, and at least one element is none of them.
#[inline(always)]
pub fn search_abreast(
    keys: &mut dyn Keys,
    splitters: &[usize],
    picks: &[u32],
    labels: &mut [Label],
) {
    // No element may be compared with itself. A test at each step would add a tenth to the sort, so another
    // element stands in for each splitter, and for those past the end.
    for &splitter in splitters {
        labels[At(splitter)] = 1;
    }
    let other = labels.iter().take_while(|&&label| label > 0).count() as u32;
    let mut rows = [[other; ABREAST]; ROWS];
    for (block, labels) in labels.chunks_mut(ROWS * ABREAST).enumerate() {
        let start = (block * ROWS * ABREAST) as u32;
        let rows = &mut rows[At(..labels.len().div_ceil(ABREAST))];
        if let Some(last) = rows.last_mut() {
            *last = [other; ABREAST];
        }
        for (at, (pick, &label)) in rows.as_flattened_mut().iter_mut().zip(&*labels).enumerate() {
            *pick = if label > 0 { other } else { start + at as u32 };
        }
        keys.find_gaps(picks, rows);
        for (label, &gap) in labels.iter_mut().zip(rows.as_flattened()) {
            *label = gap as Label;
        }
    }
    for &splitter in splitters {
        labels[At(splitter)] = rank_of(keys, splitter, splitters) as Label;
    }
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use super::*;
    use crate::look::{Indices, Itself, Look};
    use crate::order::By;

    #[test]
    fn elements_and_indices_find_the_same_ranges_and_refuse_any_other() {
        let sorted = ["a", "b", "b", "c", "d", "e", "e", "f"];
        let reversed: Vec<&str> = sorted.into_iter().rev().collect();
        let indices: Vec<usize> = (0..sorted.len()).rev().collect();
        let (splitters, expected): (_, [Label; 7]) = ([2, 4, 5], [1, 1, 1, 2, 3, 3, 3]);
        let check = |keys: &mut dyn Keys| {
            let mut labels = vec![9; expected.len()];
            keys.search(1, &splitters, &mut labels);
            assert_eq!(labels, expected);
            assert_eq!(keys.confirm(1, &splitters, &labels), labels.len());
            for (at, label) in itertools::iproduct!(0..labels.len(), 0..4) {
                let mut guessed = expected;
                guessed[at] = label;
                let right = if guessed == expected { guessed.len() } else { at };
                assert_eq!(keys.confirm(1, &splitters, &guessed), right);
            }
        };
        let order = &mut By::new(|a: &&str, b: &&str| a.cmp(b));
        check(Look::new(&sorted, Itself, order).keys());
        check(Look::new(&indices, Indices::<_, false>(&reversed), order).keys());
    }

    #[test]
    fn a_search_abreast_finds_the_same_ranges_and_compares_no_element_with_itself() {
        let block = ROWS * ABREAST;
        for len in [6, ABREAST, ABREAST + 1, block, block + 1, 2 * block + 3] {
            let v: Vec<[u32; 3]> = (0..len as u32).map(|at| [at % 5; 3]).collect();
            // The first elements are splitters, and so is the last, which may equal another.
            let mut splitters = [0, 1, 3, len - 1];
            splitters.sort_by_key(|&at| v[at]);
            let order = &mut By::new(|a: &[u32; 3], b: &[u32; 3]| {
                assert!(!core::ptr::eq(a, b));
                a.cmp(b)
            });
            let (mut labels, picks) = (vec![0; len], splitters.map(|at| at as u32));
            search_abreast(&mut Look::new(&v, Itself, order), &splitters, &picks, &mut labels);
            let range = |row| splitters.partition_point(|&splitter| v[splitter] <= row) as Label;
            assert!(v.iter().copied().map(range).eq(labels), "{len}");
        }
    }
}
