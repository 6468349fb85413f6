//! No timing can be a test, so these watch the addresses that a sort asks for.

extern crate std;

use alloc::{boxed::Box, collections::BTreeSet, format, string::String, vec::Vec};
use core::{
    cell::{Cell, RefCell},
    cmp::{Ordering, Reverse},
    ops::Range,
};

use super::*;
use crate::key::Part;
use crate::look::{AHEAD, COLD_LEN, Indices, Itself, Keys, Lens, Look};
use crate::order::{ByKey, Natural};
use crate::print::hash_of;
use crate::{HopSliceExt, HopSortExt, Sorter, backend::Hashed};

/// Null and dangling pointers lie below this.
const LOWEST: usize = 4096;

/// A write-back asks for the place after each element's, also after the last.
const SLACK: usize = 256;

std::thread_local! {
    static SPARE: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    /// How many addresses were asked for, and how many of them should not have been.
    static ASKED: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    /// The numbers of their lines, while a test wants those.
    static LINES: RefCell<Option<BTreeSet<usize>>> = const { RefCell::new(None) };
}

#[inline(never)]
pub fn note(address: usize) {
    let ((start, end), (all, stray)) = (SPARE.get(), ASKED.get());
    let is_stray = address < LOWEST || start <= address && address < end;
    ASKED.set((all + 1, stray + usize::from(is_stray)));
    LINES.with_borrow_mut(|lines| lines.as_mut().map(|lines| lines.insert(address / CACHE_LINE)));
}

fn lines_asked(by: impl FnOnce()) -> BTreeSet<usize> {
    LINES.set(Some(BTreeSet::new()));
    by();
    LINES.take().unwrap()
}

fn lines_of<T>(v: &[T]) -> BTreeSet<usize> {
    let Range { start, end } = v.as_ptr_range();
    (start.addr() / CACHE_LINE..end.addr().div_ceil(CACHE_LINE)).collect()
}

/// Sorts elements made from a few keys, from many, and from keys in several shapes.
fn check<T>(element: fn(u64) -> T, sort: fn(&mut [T])) {
    let shapes: [fn(usize) -> u64; 7] = [
        |at| hash_of(&(hash_of(&at) % 3)),
        |at| hash_of(&(hash_of(&at) % 24)),
        |at| hash_of(&at) % 24,
        |at| hash_of(&at),
        |at| hash_of(&if at % 3 == 0 { at } else { at % 7 }),
        |at| (at % 5000 / 50) as u64,
        |at| at as u64,
    ];
    let lens = [or_tiny(1100, 40), or_tiny(9000, 200), or_tiny(140_000, 400) * 8 / size_of::<T>()];
    ASKED.set((0, 0));
    for (len, (number, key)) in itertools::iproduct!(lens, shapes.iter().enumerate()) {
        let mut v = Vec::with_capacity(2 * len + 2000);
        v.extend((0..len).map(key).map(element));
        let Range { start, end } = v.spare_capacity_mut().as_ptr_range();
        SPARE.set((start.addr() + SLACK, end.addr()));
        sort(&mut v);
        assert_eq!(ASKED.get().1, 0, "{len} elements of shape {number}");
    }
    assert!(ASKED.get().0 > 0);
}

fn text(key: u64) -> String {
    if key.is_multiple_of(3) { String::new() } else { format!("{key:x}") }
}

#[test]
fn numbers_are_prefetched_only_within_their_slice() {
    check(|key| key, |v| v.hop_sort());
    check(|key| key, |v| v.hop_sort_by(|a, b| b.cmp(a)));
}

#[test]
fn records_are_prefetched_only_within_their_slice() {
    check(|key| [key; 2], |v| v.hop_sort_by_key(|row| row[0]));
    check(|key| [key; 2], |v| drop(v.hop_group_by_key(|row| row[0])));
    check(|key| [key; 2], |v| drop(v.hop_argsort_by_key(|row| row[0])));
    check(|key| [key; 2], |v| v.hop_sort_by_cached_key(|row| row[0]));
    check(|key| [key; 17], |v| v.hop_sort_by_key(|row| row[0]));
    check(|key| [key; 8], |v| v.hop_sort_by(|a, b| a[0].cmp(&b[0])));
    check(|key| [key; 8], |v| v.hop_sort_by_key(|row| -> Ordering { (row[0] % 3).cmp(&1) }));
    check(|key| [key; 8], |v| Sorter::new(Hashed).sort_by_key(v, |row| (row[0], row[1])));
}

#[test]
fn text_is_prefetched_only_where_there_is_some() {
    check(text, |v| v.hop_sort());
    check(text, |v| v.hop_sort_by(|a, b| b.cmp(a)));
    check(text, |v| v.hop_sort_by_key(String::clone));
    check(text, |v| v.hop_sort_by_cached_key(String::clone));
    check(|key| (key % 2 == 0).then(|| text(key)), |v| v.hop_sort());
    check(|key| [key; 4], |v| v.hop_sort_by_key(|row| u128::from(row[0]) << 40));
}

#[test]
fn a_pass_over_wide_elements_leaves_out_no_line() {
    fn check<const SIZE: usize>() {
        let first = READ_FAR_AHEAD / SIZE.min(CACHE_LINE) + 2;
        let v = alloc::vec![[0_u8; SIZE]; first + 100];
        assert!(
            ReadAhead::<[u8; SIZE]>::BYTES >= 2 * AHEAD * SIZE,
            "text is looked ahead to first"
        );
        for row in [1, 4] {
            let ahead = ReadAhead::within(&v);
            let asked = lines_asked(|| (0..v.len()).for_each(|at| ahead.in_row(&v[at], at % row)));
            let wanted = lines_of(&v[first..v.len() - 2 - CACHE_LINE / SIZE]);
            assert!(asked.is_superset(&wanted) && asked.is_subset(&lines_of(&v)), "{SIZE}, {row}");
        }
    }
    check::<24>();
    check::<40>();
    check::<64>();
    check::<72>();
    check::<200>();
}

#[test]
fn a_short_slice_is_asked_for_whole_unless_it_has_a_run() {
    // Two keys are handed over, so that no route asks.
    let mut v: Vec<[u64; 2]> = (0..or_tiny(1000, 100)).map(|at| [hash_of(&at) % 2; 2]).collect();
    let lines = lines_of(&v);
    let mut left_out =
        || lines.difference(&lines_asked(|| v.hop_sort_by_key(|row| row[0]))).count();
    assert!(left_out() <= 1);
    assert_eq!(left_out(), lines.len());
}

#[test]
fn a_part_of_a_text_is_asked_for_with_what_a_comparison_reads() {
    let memory = [0_u8; 512];
    let lens = [1, 31, 33, 64, 65, 129, 256];
    for (start, len, at) in itertools::iproduct!((0..64).step_by(or_tiny(1, 21)), lens, [0, 9]) {
        for (rest, most) in [(len, usize::MAX), (300, len)] {
            let asked = lines_asked(|| prefetch_text(&memory[start..][..at + rest], at, most));
            assert_eq!(asked, lines_of(&memory[start + at..][..len.max(32)]), "{start} {len} {at}");
        }
    }
}

#[test]
fn a_fold_asks_for_all_of_each_text() {
    let v: Vec<_> = (0..or_tiny(9000, 600))
        .map(|at| format!("{:1$}", hash_of(&at) % or_tiny(40, 7) as u64, or_tiny(200, 60)))
        .collect();
    let sorts: [fn(&mut [&str]); 3] =
        [|v| v.hop_sort(), |v| v.hop_sort_by_key(|&text| text), |v| v.hop_sort_by(|a, b| b.cmp(a))];
    for sort in sorts {
        let asked = lines_asked(|| sort(&mut v.iter().map(String::as_str).collect::<Vec<_>>()));
        let is_missed = |text: &&String| !asked.is_superset(&lines_of(text.as_bytes()));
        assert!(v.iter().filter(is_missed).count() <= 2 * AHEAD);
    }
}

#[test]
fn a_read_through_indices_asks_for_their_elements() {
    fn check<T: Ord>(element: fn(u64) -> T) {
        let v: Vec<T> = (0..4 * AHEAD as u64).map(element).collect();
        let (indices, order): (Vec<usize>, _) = ((0..v.len()).rev().collect(), &mut Natural);
        let mut keys = Look::new(&indices, Indices::<T, false>(&v), order);
        let asked = lines_asked(|| keys.read(0, &[], &mut [0; 4 * AHEAD]));
        assert!(asked.is_superset(&lines_of(&v[..2 * AHEAD])));
    }
    check(|key| key);
    check(text);
}

#[test]
fn a_second_key_is_asked_for_before_its_short_group_is_sorted() {
    // Groups of one and of two take turns, and the first kind is skipped.
    let mut v: Vec<_> =
        (0..COLD_LEN).map(|at| ((2 * at).div_ceil(3), format!("{at:200}"))).collect();
    let asked = lines_asked(|| drop(v.hop_group_by_key(|row| row.0).then_by_key_ref(|row| &row.1)));
    for group in v.chunk_by(|a, b| a.0 == b.0).skip(50) {
        let is_asked =
            |row: &(usize, String)| asked.is_superset(&lines_of(&row.1.as_bytes()[..32]));
        assert!(group.iter().all(|row| is_asked(row) == (group.len() > 1)), "{}", group[0].0);
    }
}

#[test]
fn only_a_light_key_is_computed_to_ask_for_its_text() {
    fn calls<K: Ord>(key: fn(&'static str) -> K) -> usize {
        let mut calls = 0;
        let order = &mut ByKey(|&text: &&'static str| (calls += 1, key(text)).1);
        Lens::new().prefetch(order, &"text", Part::WHOLE);
        calls
    }
    assert_eq!([calls(|text| text), calls(Some), calls(Reverse), calls(str::as_bytes)], [1; 4]);
    let heavy = [calls(String::from), calls(Box::<str>::from), calls(|_| [0_u8; 32])];
    assert_eq!((heavy, calls(|_| 0_u128), calls(str::len)), ([0; 3], 0, 0));
}

#[test]
fn a_long_run_asks_for_its_text_only_if_that_is_scattered() {
    // Each has 16 bytes to itself, whatever the allocator does.
    let (len, middle) = (COLD_LEN.max(2000), 1000);
    for (is_scattered, falls) in itertools::iproduct!([false, true], [false, true]) {
        let key = |at: usize| if is_scattered { hash_of(&at) % (1 << 50) } else { at as u64 };
        let heap: String = (0..len).map(|at| format!("{:016}", key(at))).collect();
        let mut v: Vec<&str> = (0..len).map(|at| &heap[16 * at..][..16]).collect();
        v.sort_by(|a, b| if falls { b.cmp(a) } else { a.cmp(b) });
        for end in [len, len - 1, middle] {
            v.swap(end - 1, end.min(len - 1));
            let run =
                || assert_eq!(Look::new(&v, Itself, &mut Natural).run_end(0..v.len(), falls), end);
            let line = v[middle - 2].as_ptr().addr() / CACHE_LINE;
            assert_eq!(lines_asked(run).contains(&line), is_scattered, "{falls} {end}");
        }
    }
}
