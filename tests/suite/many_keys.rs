//! Keys that are many or distinct, in shapes that are hard on ranges and on packed prefixes.

use std::{cmp::Reverse, thread};

use hopsort::{HopSliceExt, HopSortExt};

use crate::inputs::{Element, Pattern, Record16, spread};
use crate::oracle::{address, assert_sorts, is_stable_order};
use crate::spy::{
    Custom, Ending, Expected, HONEST, Hook, Integers, Kind, Script, Strings, observe,
};
use crate::ways::{Entry, Method, Sorters, Task, Way};
use crate::{RANGED_LEN, SPLIT_LEN, size};

const LENS: [usize; 3] = [size(50, 20), size(900, 100), 5 * RANGED_LEN / 2];

/// Sorts on a stack that recursion to a depth chosen by the input would overflow.
fn check_bytes(mut v: Vec<&[u8]>) {
    fastrand::Rng::with_seed(1).shuffle(&mut v);
    assert_sorts(&mut v, |bytes| (address(bytes), bytes.len()), &Ord::cmp, &|v| {
        let small = thread::Builder::new().stack_size(128 << 10);
        thread::scope(|scope| small.spawn_scoped(scope, || v.hop_sort()).unwrap().join().unwrap());
    });
}

#[test]
fn nuls_and_0xff_bytes_in_strings_that_are_prefixes_of_one_another() {
    for (n, alphabet) in itertools::iproduct!(LENS, [[0, 0], [0, 1], [0xff, 0], [0xff, 0xff]]) {
        let letter = |at: u64| alphabet[usize::from(spread(at).is_multiple_of(5))];
        let text: Vec<u8> = (0..n as u64 + 40).map(letter).collect();
        check_bytes((0..n).map(|at| &text[at..at + spread(at as u64) as usize % 40]).collect());
    }
}

/// Ties are found a row at a time, so these end at every place in a row, and some span several rows.
#[test]
fn texts_that_tie_in_their_first_word_in_groups_of_any_length() {
    for (first, then) in itertools::iproduct!(1..size(70, 12), [2, size(150, 20)]) {
        let lens = [first, 1, then, 2, 1, 1, size(64, 8), 3];
        let member = |(group, len)| (0..len as u64).map(move |at| (spread(at) % 50, group as u8));
        let mut members: Vec<(u64, u8)> = lens.into_iter().enumerate().flat_map(member).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut members);
        let text =
            |&(rest, group): &(u64, u8)| format!("{group}______{}", "x".repeat(rest as usize));
        let texts: Vec<String> = members.iter().map(text).collect();
        check_bytes(texts.iter().map(String::as_bytes).collect());
        let order = texts.hop_argsort_by_key(|text| Reverse(text.clone()));
        assert!(is_stable_order(&order, texts.len(), &|a, b| texts[b].cmp(&texts[a])), "{lens:?}");
    }
}

#[test]
fn thousands_of_strings_each_a_prefix_of_the_next() {
    for (letter, step) in [(0, 1), (b'a', 9)] {
        let count = size(3000, 300);
        let text = vec![letter; count * step];
        check_bytes((0..count).map(|at| &text[..at * step]).collect());
    }
}

/// No prefix is shared by all, and each step of eight bytes parts only one string from the rest.
#[test]
fn thousands_of_strings_that_branch_off_one_by_one() {
    let mut text = vec![b'a'; size(3000, 200) * 8];
    text.push(b'b');
    check_bytes((0..text.len()).step_by(8).map(|at| &text[at..]).collect());
}

#[test]
fn a_shared_megabyte() {
    let shared = size(1 << 20, 1 << 10);
    let texts = [b'c', b'a', b'b'].map(|end| [vec![b'x'; shared], vec![end; 40]].concat());
    let mut v: Vec<&[u8]> = (0..100).map(|at| &texts[at % 3][..shared + at % 41]).collect();
    check_bytes(v.clone());
    v.push(b"y");
    check_bytes(v);
}

#[test]
fn ranges_whose_width_overflows() {
    // Bunched at both ends, around the middle, and at every magnitude.
    let shapes: [fn(u64) -> i64; 3] = [
        |key| i64::MIN.wrapping_add(key as i64 >> 48),
        |key| key as i64 >> 48,
        |key| key as i64 >> (key % 64),
    ];
    for (n, shape) in itertools::iproduct!(LENS, shapes) {
        let mut keys: Vec<i64> = Pattern::Distinct.keys(n, 1).into_iter().map(shape).collect();
        (keys[1], keys[n - 2]) = (i64::MAX, i64::MIN);
        let mut records = Record16::all(&keys.iter().map(|&key| key as u64).collect::<Vec<_>>());
        let mut wide: Vec<i128> = keys.iter().map(|&key| i128::from(key) << 64 | 1).collect();
        assert_sorts(&mut keys, i64::clone, &Ord::cmp, &|v| v.hop_sort());
        assert_sorts(&mut wide, i128::clone, &Ord::cmp, &|v| v.hop_sort());
        assert_sorts(&mut records, Record16::clone, &|a, b| a.key.cmp(&b.key), &|v| {
            v.hop_sort_by_key(|record| record.key);
        });
    }
}

#[test]
fn packed_fields_and_far_stand_ins() {
    let patterns = [Pattern::Edges(10), Pattern::Tagged(3), Pattern::Times(5)];
    for (n, pattern, flip) in itertools::iproduct!(LENS, patterns, [0, u64::MAX]) {
        let mut keys: Vec<u64> = pattern.keys(n, 4).into_iter().map(|key| key ^ flip).collect();
        // No sample shows that this one uses the bits between the fields.
        keys[n / 2] ^= 1 << 30;
        let mut records = Record16::all(&keys);
        assert_sorts(&mut keys, u64::clone, &Ord::cmp, &|v| v.hop_sort());
        assert_sorts(&mut records, Record16::clone, &|a, b| a.key.cmp(&b.key), &|v| {
            v.hop_sort_by_key(|record| record.key);
        });
    }
}

#[test]
fn wide_integers_of_any_spread() {
    // Small, of both signs, just within and beyond a word apart, and tied in their leading bits.
    let shapes: [fn(u64) -> i128; 6] = [
        |key| i128::from(key >> (key % 64)),
        |key| i128::from(key as i64 >> 40),
        |key| i128::from(key % 3 * (u64::MAX / 2)) + i128::from(key >> 63) - 7,
        |key| (i128::from(key % 3) << 63) + i128::from(key >> 58),
        |key| i128::from(spread(key % 300) as i64) << 64 | i128::from(key >> 59),
        |key| if key % 997 == 0 { i128::from(key as i64) << 64 } else { i128::from(key >> 30) },
    ];
    for (n, shape) in itertools::iproduct!([size(1500, 100), RANGED_LEN], shapes) {
        let mut keys: Vec<i128> = Pattern::Distinct.keys(n, 5).into_iter().map(shape).collect();
        let mut rows: Vec<(i128, usize)> = keys.iter().copied().zip(0..).collect();
        assert_sorts(&mut keys, i128::clone, &|a, b| b.cmp(a), &|v| v.hop_sort_by(|a, b| b.cmp(a)));
        assert_sorts(&mut rows, |row| row.1, &|a, b| a.0.cmp(&b.0), &|v| {
            let groups = v.hop_group_by_key(|row| row.0).len();
            assert_eq!(groups, v.chunk_by(|a, b| a.0 == b.0).count());
        });
    }
}

fn sort(method: Method) -> Way {
    Way { entry: Entry::Slice(Task::Sort), method }
}

/// By then the elements have moved once, and some ranges are finished.
#[test]
fn a_panic_late_in_the_sort_loses_nothing() {
    fn check<K: Kind>(way: Way, hook: Hook) {
        let (values, mut sorters) = (Pattern::Distinct.keys(SPLIT_LEN, 2), Sorters::default());
        let calls = Expected::of(&values).check::<K>(way, HONEST, &mut sorters).calls(hook);
        for call in [calls * 2 / 3, calls * 9 / 10] {
            let script = Script { fuse: Some((hook, call)), ..HONEST };
            assert_eq!(observe::<K>(way, &values, script, &mut sorters).ending, Ending::Blown);
        }
    }
    check::<Integers>(sort(Method::ByKey), Hook::Key);
    check::<Strings>(sort(Method::ByKeyRef), Hook::Key);
    check::<Custom>(sort(Method::By), Hook::Compare);
}

/// Keys change only once each has been read, and so fall outside the ranges that they were put in.
#[test]
fn keys_that_change_between_calls_lose_nothing() {
    let changes: [fn(u64) -> u64; 3] = [|key| !key, |_| u64::MAX, |key| key >> 40];
    for (n, change) in itertools::iproduct!(LENS, changes) {
        let input = Record16::all(&Pattern::Distinct.keys(n, 3));
        for as_text in [false, true] {
            let (mut v, mut calls) = (input.clone(), 0);
            let mut key = |record: &Record16| {
                calls += 1;
                if calls > n + n / 4 { change(record.key) } else { record.key }
            };
            // The sort may refuse such keys with a panic.
            let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| match as_text {
                true => {
                    v.hop_sort_by_key(|record| format!("{:x}", key(record) >> (record.key % 64)))
                }
                false => v.hop_sort_by_key(key),
            }));
            let mut restored = vec![None; n];
            v.iter().for_each(|record| restored[record.payload[0] as usize] = Some(*record));
            assert!(restored.into_iter().eq(input.iter().copied().map(Some)), "n = {n}");
        }
    }
}
