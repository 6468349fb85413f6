//! Pairs with text in them, which `Auto` sorts by one field and then by the other.

use std::cell::Cell;
use std::cmp::Ordering::{self, Equal};
use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;

use hopsort::backend::Hashed;
use hopsort::{HopSliceExt, HopSortExt, Sorter, Total};
use itertools::{Itertools, iproduct};

use crate::inputs::{Element, Pattern, spread};
use crate::oracle::{address, assert_sorts, is_stable_order};
use crate::{SPLIT_LEN, size};

/// A word and its count.
type Entry = (String, u64);
type Sort<'a> = &'a dyn Fn(&mut [Entry]);
type Compare = fn(&Entry, &Entry) -> Ordering;

/// One that is probed before anything is set up, and one that is not.
const LENS: [usize; 2] = [size(900, 70), size(9000, 200)];

const BY_WORD: Compare = |a, b| a.0.cmp(&b.0);
const BY_COUNT: Compare = |a, b| b.1.cmp(&a.1);
const BY_COUNT_AND_WORD: Compare = |a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0));

fn entries(words: Pattern, counts: Pattern, n: usize) -> Vec<Entry> {
    String::all(&words.keys(n, 1)).into_iter().zip(counts.keys(n, 2)).collect()
}

fn identity(entry: &Entry) -> (*const u8, u64) {
    (address(&entry.0), entry.1)
}

/// Asserts that the sort is right, and returns its calls for each element.
fn calls_each(mut v: Vec<Entry>, compare: Compare) -> f64 {
    let calls = Cell::new(0);
    let counted: &dyn Fn(&Entry, &Entry) -> Ordering = &|a, b| {
        assert!(!ptr::eq(a, b));
        (calls.update(|calls| calls + 1), compare(a, b)).1
    };
    assert_sorts(&mut v, identity, &compare, &|v| v.hop_sort_by(counted));
    f64::from(calls.get()) / v.len() as f64
}

/// Asserts the same, and that the guess held: any other route asks five questions or more of each element.
#[track_caller]
fn assert_guessed(v: Vec<Entry>, compare: Compare) {
    let (n, calls) = (v.len(), calls_each(v, compare));
    assert!(calls < size(2, 20) as f64, "{calls}, {n}");
}

#[test]
fn either_field_is_guessed_in_either_direction() {
    let orders = [BY_WORD, |a, b| b.0.cmp(&a.0), BY_COUNT, |a, b| a.1.cmp(&b.1)];
    for (n, compare) in iproduct!(LENS, orders) {
        assert_guessed(entries(Pattern::Random(n / 2), Pattern::Random(n / 2), n), compare);
    }
}

#[test]
fn the_other_field_breaks_ties_in_either_direction() {
    let by_words: [Compare; 3] =
        [Entry::cmp, |a, b| b.cmp(a), |a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1))];
    let by_counts: [Compare; 3] = [
        BY_COUNT_AND_WORD,
        |a, b| (b.1, &b.0).cmp(&(a.1, &a.0)),
        |a, b| (a.1, &b.0).cmp(&(b.1, &a.0)),
    ];
    for (n, (by_word, by_count)) in iproduct!(LENS, by_words.into_iter().zip(by_counts)) {
        for first in [Pattern::Random(2), Pattern::Random(n / 6), Pattern::Random(n)] {
            assert_guessed(entries(first, Pattern::Distinct, n), by_word);
            assert_guessed(entries(Pattern::Distinct, first, n), by_count);
        }
    }
}

/// Neighbours among these end in the same word, or have none, or are prefixes of one another.
#[test]
fn texts_that_only_end_alike_are_no_ties() {
    let stems = ["aaaaaaa", "bbbbbbb", "ccccccc", "ddddddd"];
    let ends = [["1", "2"], ["2", "3"], ["3", "3\0"], ["3\0", "5"]];
    let mut words = vec![String::new(), "\0".into(), "\u{10ffff}".into()];
    words.extend(
        stems.iter().zip(ends).flat_map(|(stem, ends)| ends.map(|end| [stem, end].concat())),
    );
    for n in LENS {
        let entry = |at: u64| (words[spread(at) as usize % words.len()].clone(), spread(!at));
        assert_guessed((0..n as u64).map(entry).collect(), Entry::cmp);
        assert_guessed((0..n as u64).map(entry).collect(), |a, b| b.cmp(a));
    }
}

/// The standard sort sets each of so few keys aside in a pass, which the kernel would not beat.
#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn few_keys_are_handed_over() {
    for n in LENS {
        assert!(calls_each(entries(Pattern::Random(2), Pattern::Distinct, n), BY_WORD) > 2.0);
        assert!(calls_each(entries(Pattern::Distinct, Pattern::Random(8), n), BY_COUNT) > 2.0);
    }
}

/// Each agrees with a field about most pairs, so that it is guessed.
const ODD_ORDERS: [Compare; 5] = [
    |a, b| a.0.cmp(&b.0).then(address(&b.0).cmp(&address(&a.0))),
    |a, b| a.0.as_bytes()[..4].cmp(&b.0.as_bytes()[..4]),
    |a, b| (a.1 >> 52).cmp(&(b.1 >> 52)).then_with(|| a.0.cmp(&b.0)),
    |a, b| (a.1 % 499 == 0, &a.0, a.1).cmp(&(b.1 % 499 == 0, &b.0, b.1)),
    |a, b| a.0.cmp(&b.0).then(if a.0.as_str() < "m" { a.1.cmp(&b.1) } else { b.1.cmp(&a.1) }),
];

#[test]
fn sorts_groups_and_indices_agree_whatever_the_order() {
    let orders = ODD_ORDERS.into_iter().chain([BY_WORD, BY_COUNT_AND_WORD]);
    for (n, compare) in iproduct!(LENS, orders) {
        let mut v = entries(Pattern::Random(n / 6), Pattern::Random(n / 6), n);
        let order = v.hop_argsort_by(compare);
        assert!(is_stable_order(&order, n, &|a, b| compare(&v[a], &v[b])));
        let standard = order.chunk_by(|&a, &b| compare(&v[a], &v[b]).is_eq());
        let standard = standard.map(|group| group.iter().map(|&at| identity(&v[at])).collect_vec());
        let standard = standard.collect_vec();
        calls_each(v.clone(), compare);
        let groups = v.hop_group_by(compare);
        assert!(groups.iter().map(|group| group.iter().map(identity).collect_vec()).eq(standard));
    }
}

#[test]
fn a_long_slice_is_split_or_folded() {
    let split =
        calls_each(entries(Pattern::Distinct, Pattern::Zipf(5000), SPLIT_LEN), BY_COUNT_AND_WORD);
    let folded = calls_each(entries(Pattern::Random(500), Pattern::Distinct, SPLIT_LEN), BY_WORD);
    assert!(split < size(7, 20) as f64 && folded < 20.0, "{split}, {folded}");
}

#[test]
fn a_key_is_read_a_few_times_and_a_cached_one_once() {
    for n in LENS {
        let (input, reads) = (entries(Pattern::Random(n / 2), Pattern::Zipf(50), n), Cell::new(0));
        let key = |entry: &Entry| {
            reads.update(|reads| reads + 1);
            (Reverse(entry.1), entry.0.clone())
        };
        let sorts: [(Sort<'_>, usize); 3] = [
            (&|v| v.hop_sort_by_key(key), size(8, 40)),
            (&|v| Sorter::new(Hashed).sort_by_key(v, key), size(9, 40)),
            (&|v| v.hop_sort_by_cached_key(key), 1),
        ];
        for (sort, most) in sorts {
            assert_sorts(&mut input.clone(), identity, &BY_COUNT_AND_WORD, sort);
            assert!(reads.take() <= most * n, "{n}, {most}");
        }
    }
}

#[test]
fn pairs_in_their_own_order_at_their_edges() {
    fn check<A: Ord + Clone, B: Ord + Clone>(firsts: &[A], seconds: &[B]) {
        let pick = |at: u64, len: usize| spread(at) as usize % len;
        let pair = |at| {
            (firsts[pick(at, firsts.len())].clone(), seconds[pick(!at, seconds.len())].clone())
        };
        let mut v = (0..LENS[0] as u64).map(pair).collect_vec();
        assert!(is_stable_order(&v.hop_argsort(), v.len(), &|a, b| v[a].cmp(&v[b])));
        let standard = v.iter().cloned().sorted().collect_vec();
        v.hop_sort();
        assert!(v == standard);
    }
    let texts = [
        "",
        "\0",
        "a",
        "a\0",
        "aaaaaaa",
        "aaaaaaa\0",
        "aaaaaaaa",
        "aaaaaaaaaaaaaaab",
        "\u{10ffff}",
    ];
    check(&texts, &texts);
    check(&texts.map(String::from), &[i32::MIN, -1, 0, 1, i32::MAX]);
    check(&[-f64::NAN, f64::MIN, -0.0, 0.0, f64::INFINITY, f64::NAN].map(Total), &texts);
}

/// Both zeros are among the scores, and are equal.
#[test]
fn the_entries_of_a_borrowed_map_are_guessed() {
    let (words, calls) = (String::all(&Pattern::Distinct.keys(LENS[0], 1)), Cell::new(0));
    let mut scores = f64::all(&Pattern::Random(LENS[0]).keys(LENS[0], 2));
    scores[..3].copy_from_slice(&[0.0, -0.0, 0.0]);
    let compare = |a: &(&String, &f64), b: &(&String, &f64)| b.1.partial_cmp(a.1).unwrap();
    let sort = &|v: &mut [(&String, &f64)]| {
        v.hop_sort_by(|a, b| (calls.update(|calls| calls + 1), compare(a, b)).1);
    };
    assert_sorts(
        &mut words.iter().zip(&scores).collect_vec(),
        |entry| address(entry.0),
        &compare,
        sort,
    );
    assert!(calls.get() < size(3, 20) * LENS[0], "{calls:?}");
}

#[test]
#[cfg(feature = "rayon")]
fn threads_agree() {
    use hopsort::ParHopSortExt;

    for (n, compare) in iproduct!([LENS[1], crate::RANGED_LEN], [BY_COUNT_AND_WORD, ODD_ORDERS[3]])
    {
        let sort =
            &|v: &mut [Entry]| crate::parallel::pool(2).install(|| v.par_hop_sort_by(compare));
        assert_sorts(
            &mut entries(Pattern::Random(n), Pattern::Zipf(5000), n),
            identity,
            &compare,
            sort,
        );
    }
}

/// The order or the key is right for the probe, and then lies or panics.
#[test]
fn an_order_that_changes_loses_no_pair() {
    let (n, honest) = (LENS[0], size(150, 60));
    for (one_in, panics, is_key) in iproduct!([1, 2, 50, 700], [false, true], [false, true]) {
        let (mut v, calls) = (entries(Pattern::Random(n / 8), Pattern::Distinct, n), Cell::new(0));
        let before = v.iter().map(identity).sorted().collect_vec();
        let lie = || {
            let call = calls.replace(calls.get() + 1) as u64;
            let fails = call > honest as u64 && spread(call).is_multiple_of(one_in);
            if fails && panics { resume_unwind(Box::new(())) } else { fails.then(|| spread(!call)) }
        };
        // The standard sort may panic on such an order.
        _ = catch_unwind(AssertUnwindSafe(|| match is_key {
            true => v.hop_sort_by_key(|(word, count)| match lie() {
                Some(bits) => (word[..bits as usize % 8].to_owned(), bits),
                None => (word.clone(), *count),
            }),
            false => v.hop_sort_by(|a, b| {
                lie().map_or(a.cmp(b), |bits| [Equal, b.cmp(a)][bits as usize % 2])
            }),
        }));
        assert!(v.iter().map(identity).sorted().eq(before), "{one_in}, {panics}, {is_key}");
        assert!((honest..80 * n).contains(&calls.get()), "{calls:?}");
    }
}
