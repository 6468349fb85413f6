//! No timing can be a test, so these watch the addresses that a sort asks for.

extern crate std;

use alloc::{format, string::String, vec::Vec};
use core::{cell::Cell, cmp::Ordering, ops::Range};

use crate::print::hash_of;
use crate::tuning::or_tiny;
use crate::{HopSliceExt, HopSortExt, Sorter, backend::Hashed};

/// Null and dangling pointers lie below this.
const LOWEST: usize = 4096;

/// A write-back asks for the line after each element's place, also after the last.
const SLACK: usize = 256;

std::thread_local! {
    static SPARE: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    /// How many addresses were asked for, and how many of them should not have been.
    static ASKED: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

#[inline(never)]
pub fn note(address: usize) {
    let ((start, end), (all, stray)) = (SPARE.get(), ASKED.get());
    let is_stray = address < LOWEST || start <= address && address < end;
    ASKED.set((all + 1, stray + usize::from(is_stray)));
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
