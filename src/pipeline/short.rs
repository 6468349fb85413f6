//! Sorts the short slices that need no choice of route, and so none of the set-up for one.

use alloc::vec::Vec;

use bumpalo::Bump;

use super::ends::{Sink, push_keys};
use super::numbers;
use super::repair::make_ascending;
use super::trust::{is_stable, mend};
use super::workspace::Workspace;
use crate::backend::short::{Kind, Verdict, guess};
use crate::kernel::{self, Kernel, Permutation};
use crate::lean::At;
use crate::look::{Indices, Itself, Keys, Lens, Look, Sight};
use crate::order::Order;
use crate::write_back::{gather, insert};

/// Sorts `v` and says so, if the `verdict` allows a quicker way than the standard sort.
#[inline(always)]
pub fn sort<T, O: Order<T>>(
    v: &mut [T],
    order: &mut O,
    (kind, verdict): (Kind<T>, Verdict),
    space: &mut Workspace,
    sink: &mut impl Sink,
) -> bool {
    match (kind, verdict) {
        (_, Verdict::Run(most)) => sink.ends().is_none() && finish_run(v, order, most),
        (Kind::Numbers(number), Verdict::Short(few)) => numbers::sort(v, order, number, few),
        (Kind::Words, Verdict::Short(_)) => {
            let (mut look, sight) = (Look::new(v, Itself, order), Lens::<T, O>::new().sight());
            let keys = look.keys();
            let Some((sources, arena)) = order_of(keys, sight, size_of::<T>(), space) else {
                return false;
            };
            if let Some(ends) = sink.ends() {
                push_keys(ends, keys, &sources, sight);
            }
            gather(v, &[], sources, arena);
            true
        }
        _ => false,
    }
}

/// The same for an argsort, which trusts a guess.
#[inline(always)]
pub fn argsort<T, O: Order<T>>(
    v: &[T],
    order: &mut O,
    (kind, verdict): (Kind<T>, Verdict),
    space: &mut Workspace,
) -> Option<Vec<usize>> {
    let falls = match (kind, verdict) {
        (Kind::Words, Verdict::Short(_)) => false,
        (Kind::Guessed(number), Verdict::Short(_)) => guess(v, order, number)?,
        _ => return None,
    };
    let (mut look, sight) = (Look::new(v, Itself, order), Lens::<T, O>::new().sight());
    look.flip = u64::from(falls).wrapping_neg();
    let mut sources =
        order_of(look.keys(), Sight { is_guess: false, ..sight }, 0, space)?.0.to_vec();
    if sight.is_guess && !is_stable(&sources, Indices::<T, false>(v), order) {
        mend(v, &mut sources, order);
    }
    Some(sources)
}

/// Sorts two or more and says so, if they are one run but for at `most` so many of the last.
#[inline(always)]
pub fn finish_run<T>(v: &mut [T], order: &mut impl Order<T>, most: usize) -> bool {
    let falls = order.is_less(&v[At(1_usize)], &v[0]);
    let run = Look::new(v, Itself, order).keys().run_end(0..v.len(), falls);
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
    sight: Sight,
    size: usize,
    space: &'a mut Workspace,
) -> Option<(Permutation<'a>, &'a Bump)> {
    let sort = Kernel::sorter(sight)?;
    let arena = space.entries().with_room(kernel::room_with_copy(keys.len(), size));
    Some((sort(&mut Kernel::default(), keys, arena)?, arena))
}

#[cfg(test)]
mod tests {
    use alloc::{boxed::Box, vec::Vec};
    use core::{cell::Cell, ptr};
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    use itertools::{Itertools, iproduct};

    use crate::arch::Vectors;
    use crate::backend::presorted::MIN_NARROW_LEN;
    use crate::backend::route::MIN_TEXT;
    use crate::backend::short::Kind;
    use crate::order::Natural;
    use crate::print::hash_of;
    use crate::{HopSliceExt, HopSortExt};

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

    /// The longest slice that goes straight to the kernel.
    fn longest() -> usize {
        Kind::<u8>::Words.short_lens::<Natural>().end - 1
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

    #[test]
    fn groups_and_argsorts_agree_and_read_each_key_about_once() {
        fn check<const WORDS: usize>() {
            let lens = [MIN_TEXT - 1, MIN_TEXT, longest(), longest() + 1];
            for (len, keys, run) in iproduct!(lens, [2, 30, u64::MAX], [0, 2, 4]) {
                let mut v = rows::<WORDS>(len, keys, len - len * run / 4, run == 4);
                let expected = (0..len).sorted_by_key(|&at| v[at].key).collect_vec();
                let sizes = v.iter().map(|row| row.key).sorted().dedup_with_count().collect_vec();
                assert_eq!(v.hop_argsort_by_key(read), expected);
                assert_eq!(v.hop_argsort_by_key(|row| (row.key, row.key)), expected);
                let groups = v.hop_group_by_key(read);
                assert!(groups.iter().map(|group| (group.len(), group[0].key)).eq(sizes));
                assert!(is_stable(&v), "{len}, {keys}, {run}");
                let is_short = (MIN_TEXT..=longest()).contains(&len) && Vectors::quick().is_some();
                if is_short && (keys, run) == (u64::MAX, 0) {
                    let reads: usize = v.iter().map(|row| row.reads.get()).sum();
                    assert!(reads < 2 * 2 * len, "{reads}");
                }
            }
        }
        check::<0>();
        check::<50>();
    }

    /// The standard sort would ask about each number five times or more.
    #[test]
    fn an_argsort_of_numbers_checks_its_guess_once() {
        let (len, mut rng) = (longest(), fastrand::Rng::with_seed(1));
        let mut v: Vec<f64> = (0..len).map(|_| rng.f64() - 0.5).collect();
        (v[1], v[len / 3], v[len / 2]) = (0.0, -0.0, 0.0);
        let odd = v[len / 2 - 1];
        // The last fails at one number, and the one before it at once.
        let ranks: [(&dyn Fn(f64) -> f64, bool); 4] = [
            (&|a| a, true),
            (&|a| -a, true),
            (&f64::abs, false),
            (&|a| if a == odd { f64::INFINITY } else { a }, false),
        ];
        for ((rank, follows), ties) in iproduct!(ranks, 0..3) {
            // Equal numbers keep their order, unless the zeros are equal too or their addresses say otherwise.
            let compare = |a: &f64, b: &f64| match ties {
                0 => rank(*a).total_cmp(&rank(*b)),
                1 => rank(*a).partial_cmp(&rank(*b)).unwrap(),
                _ => rank(*a).total_cmp(&rank(*b)).then(ptr::from_ref(b).cmp(&ptr::from_ref(a))),
            };
            let mut calls = 0;
            let found = v.hop_argsort_by(|a, b| (calls += 1, compare(a, b)).1);
            assert!(found.into_iter().eq((0..len).sorted_by(|&a, &b| compare(&v[a], &v[b]))));
            let is_quick = follows && ties == 0 && Vectors::quick().is_some();
            assert_eq!(calls < 2 * len, is_quick, "{calls}");
        }
    }

    /// A pass over indices is as quick however wide their elements are, and reads each key several times.
    #[test]
    #[cfg_attr(
        any(hopsort_tiny_thresholds, miri),
        ignore = "the figures hold for the real thresholds"
    )]
    fn wide_rows_with_two_keys_are_handed_over_only_in_an_argsort() {
        let mut v = rows::<12>(700, 2, 700, false);
        let reads = |v: &[Row<12>]| v.iter().map(|row| row.reads.take()).sum::<usize>() / v.len();
        _ = v.hop_argsort_by_key(read);
        assert!(reads(&v) >= 3);
        v.hop_sort_by_key(read);
        assert_eq!(reads(&v), 1);
    }

    /// The greatest two keys of this type share a word.
    #[test]
    fn keys_that_a_word_does_not_tell_apart_are_sorted() {
        let mut v: Vec<Option<u64>> = (0..MIN_TEXT + 5).map(|at| Some(hash_of(&at))).collect();
        (v[3], v[9], v[11]) = (Some(u64::MAX), Some(u64::MAX - 1), None);
        let expected = v.iter().copied().sorted().collect_vec();
        assert!(v.hop_argsort().iter().map(|&at| &v[at]).eq(&expected));
        assert_eq!(v.clone().hop_group().len(), v.len());
        v.hop_sort();
        assert_eq!(v, expected);
    }

    #[test]
    fn a_panic_or_a_changed_key_at_any_call_loses_nothing() {
        let len = MIN_TEXT + 5;
        for (rest, panics, call, way) in iproduct!([2, len], [false, true], 0..3 * len, 0..3) {
            let (mut v, mut calls) = (rows::<0>(len, u64::MAX, rest, false), 0..);
            let key = |row: &Row<0>| match calls.next() == Some(call) {
                true if panics => resume_unwind(Box::new(())),
                is_changed => read(row) ^ (u64::from(is_changed) << 63),
            };
            let found = catch_unwind(AssertUnwindSafe(|| match way {
                0 => (v.hop_sort_by_key(key), None).1,
                1 => (v.hop_group_by_key(key), None).1,
                _ => Some(v.hop_argsort_by_key(key)),
            }));
            let found = found.ok().flatten();
            let found = found.unwrap_or_else(|| v.iter().map(|row| *row.index).collect());
            assert!(found.into_iter().sorted().eq(0..len), "call {call}");
            let reads: usize = v.iter().map(|row| row.reads.get()).sum();
            assert_eq!(reads + usize::from(panics && calls.start > call), calls.start);
        }
    }
}
