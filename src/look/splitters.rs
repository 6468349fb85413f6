//! Asks the order where elements lie among splitters.
//!
//! An argsort's first split reads the elements themselves, and only millions of them need a second. So its indices
//! share one copy of these loops, which makes a call for each question.

use super::{Keys, Label};
use crate::lean::keep_rolled;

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

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use crate::look::{Indices, Itself, Keys, Label, Look};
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
}
