//! Sorts the short slices that need no choice of route, and so none of the set-up for one.

use bumpalo::Bump;

use super::numbers;
use super::repair::make_ascending;
use super::workspace::Workspace;
use crate::arena::Arena;
use crate::backend::short::{Kind, Verdict};
use crate::kernel::{self, Kernel, Permutation, Sort};
use crate::lean::At;
use crate::look::{Itself, Keys, Lens, Look};
use crate::order::Order;
use crate::write_back::{gather, insert};

/// Sorts `v` and says so, if the `verdict` allows a quicker way than the standard sort.
#[inline(always)]
pub fn sort<T, O: Order<T>>(
    v: &mut [T],
    order: &mut O,
    (kind, verdict): (Kind<T>, Verdict),
    space: &mut Workspace,
) -> bool {
    match (kind, verdict) {
        (_, Verdict::Run(most)) => finish_run(v, order, most),
        (Kind::Numbers(number), Verdict::Short(few)) => numbers::sort(v, order, number, few),
        (Kind::Words, Verdict::Short(_)) => {
            let Some(sort) = Kernel::sorter(Lens::<T, O>::new().sight()) else { return false };
            let found =
                order_of(Look::new(v, Itself, order).keys(), sort, size_of::<T>(), space.entries());
            found.map(|(sources, arena)| gather(v, &[], sources, arena)).is_some()
        }
        _ => false,
    }
}

/// Sorts two or more and says so, if they are one run but for at `most` so many of the last.
#[inline(always)]
fn finish_run<T>(v: &mut [T], order: &mut impl Order<T>, most: usize) -> bool {
    let falls = order.is_less(&v[At(1_usize)], &v[0]);
    let run = Look::new(v, Itself, order).keys().run_end(0, falls);
    if v.len() - run > most {
        return false;
    }
    for at in make_ascending(v, (run, falls))..v.len() {
        let place = v[..at].partition_point(|other| !order.is_less(&v[at], other));
        insert(&mut v[At(place..at + 1)]);
    }
    true
}

/// The order that the kernel finds, and an arena with room to copy elements of this `size`.
#[inline(always)]
fn order_of<'a>(
    keys: &mut dyn Keys,
    sort: Sort,
    size: usize,
    arena: &'a mut Arena,
) -> Option<(Permutation<'a>, &'a Bump)> {
    let arena = arena.with_room(kernel::room_with_copy(keys.len(), size));
    Some((sort(&mut Kernel::default(), keys, arena)?, arena))
}

#[cfg(test)]
mod tests {
    use alloc::{boxed::Box, vec::Vec};
    use core::cell::Cell;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    use itertools::{Itertools, iproduct};

    use crate::HopSortExt;
    use crate::arch::Vectors;
    use crate::backend::presorted::MIN_NARROW_LEN;
    use crate::backend::route::MIN_TEXT;
    use crate::print::hash_of;

    /// It owns its index, and counts how often its key was read.
    struct Row<const WORDS: usize> {
        key: u64,
        index: Box<usize>,
        reads: Cell<usize>,
        _bulk: [u64; WORDS],
    }

    /// Rows with so many `keys`, of which all but the `rest` are a run.
    fn rows<const WORDS: usize>(
        len: usize,
        keys: u64,
        rest: usize,
        falls: bool,
    ) -> Vec<Row<WORDS>> {
        let mut keys: Vec<u64> = (0..len).map(|at| hash_of(&(hash_of(&at) % keys))).collect();
        keys[..len - rest].sort_by_key(|&key| if falls { !key } else { key });
        let row = |(index, key): (usize, u64)| Row {
            key,
            index: Box::new(index),
            reads: Cell::new(0),
            _bulk: [key; _],
        };
        keys.into_iter().enumerate().map(row).collect()
    }

    fn read<const WORDS: usize>(row: &Row<WORDS>) -> u64 {
        row.reads.update(|reads| reads + 1);
        row.key
    }

    fn is_stable<const WORDS: usize>(v: &[Row<WORDS>]) -> bool {
        v.is_sorted_by(|a, b| (a.key, &a.index) < (b.key, &b.index))
    }

    #[test]
    fn a_run_of_either_direction_may_have_any_rest() {
        fn check<const WORDS: usize>() {
            let lens =
                [MIN_TEXT - 1, MIN_TEXT, MIN_NARROW_LEN - 1, MIN_NARROW_LEN, MIN_NARROW_LEN + 9];
            for (len, keys, falls) in iproduct!(lens, [3, 30, u64::MAX], [false, true]) {
                for rest in [0, 1, 2, 3, 8, 9, len / 2, len] {
                    let [mut by_word, mut by_pair] =
                        [(); 2].map(|()| rows::<WORDS>(len, keys, rest, falls));
                    by_word.hop_sort_by_key(read);
                    // Too many bits for one word.
                    by_pair.hop_sort_by_key(|row| (row.key, row.key));
                    assert!(is_stable(&by_word) && is_stable(&by_pair), "{len}, {keys}, {rest}");
                }
            }
        }
        check::<0>();
        check::<50>();
    }

    /// The standard sort would read each key about twelve times, and twice more to merge a run.
    #[test]
    #[cfg_attr(
        any(hopsort_tiny_thresholds, miri),
        ignore = "the figures hold for the real thresholds"
    )]
    fn keys_are_read_about_once_and_those_of_a_run_twice() {
        for (len, rest, most) in [(100, 100, 1.4), (100, 0, 2.2), (190, 3, 2.4)] {
            let mut v = rows::<0>(len, u64::MAX, rest, false);
            v.hop_sort_by_key(read);
            let reads = v.iter().map(|row| row.reads.get()).sum::<usize>() as f64 / len as f64;
            assert!(reads < most || Vectors::quick().is_none(), "{len}, {rest}: {reads}");
        }
    }

    /// The greatest two keys of this type share a word.
    #[test]
    fn keys_that_a_word_does_not_tell_apart_are_sorted() {
        let mut v: Vec<Option<u64>> = (0..MIN_TEXT + 5).map(|at| Some(hash_of(&at))).collect();
        (v[3], v[9], v[11]) = (Some(u64::MAX), Some(u64::MAX - 1), None);
        let expected = v.iter().copied().sorted().collect_vec();
        v.hop_sort();
        assert_eq!(v, expected);
    }

    #[test]
    fn a_panic_or_a_changed_key_at_any_call_loses_nothing() {
        let len = MIN_TEXT + 5;
        for (rest, panics, call) in iproduct!([2, len], [false, true], 0..3 * len) {
            let (mut v, mut calls) = (rows::<0>(len, u64::MAX, rest, false), 0..);
            let key = |row: &Row<0>| match calls.next() == Some(call) {
                true if panics => resume_unwind(Box::new(())),
                is_changed => read(row) ^ (u64::from(is_changed) << 63),
            };
            _ = catch_unwind(AssertUnwindSafe(|| v.hop_sort_by_key(key)));
            assert!(v.iter().map(|row| *row.index).sorted().eq(0..len), "call {call}");
            let reads: usize = v.iter().map(|row| row.reads.get()).sum();
            assert_eq!(reads + usize::from(panics && calls.start > call), calls.start);
        }
    }
}
