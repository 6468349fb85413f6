//! The key types that `Auto` recognises, at their edges.

use std::{
    borrow::Cow,
    cmp::{Ordering, Reverse},
    rc::Rc,
    sync::Arc,
};

use hopsort::{HopSliceExt, HopSortExt};

use crate::size;

const N: usize = size(6000, 1000);

/// A random sequence of numbers below `bound`, and the indices that the standard sort puts it in.
fn picks_and_their_order(
    bound: usize,
    compare: &dyn Fn(usize, usize) -> Ordering,
) -> (Vec<usize>, Vec<usize>) {
    let mut rng = fastrand::Rng::with_seed(1);
    let (picks, mut order): (Vec<usize>, Vec<usize>) =
        (0..N).map(|at| (rng.usize(..bound), at)).unzip();
    order.sort_by(|&a, &b| compare(picks[a], picks[b]));
    (picks, order)
}

/// Sorts a random sequence of `edges`, and argsorts it, which shows any instability.
/// Returns whether the keys were folded without comparisons.
fn check<K: Ord + Clone>(edges: &[K]) -> bool {
    let (picks, standard) = picks_and_their_order(edges.len(), &|a, b| edges[a].cmp(&edges[b]));
    let name = std::any::type_name::<K>();

    let mut plain: Vec<K> = picks.iter().map(|&pick| edges[pick].clone()).collect();
    let mut calls = 0;
    // Small elements with so few keys would be handed over.
    let records: Vec<(K, [u8; 64])> = plain.iter().map(|key| (key.clone(), [0; 64])).collect();
    let order = records.hop_argsort_by_key_ref(|record| (calls += 1, &record.0).1);
    assert!(order == standard, "{name} as the key");
    plain.hop_sort();
    assert!(plain.iter().eq(standard.iter().map(|&at| &edges[picks[at]])), "{name} as the element");
    calls < 3 * N
}

#[test]
fn integers() {
    macro_rules! edges {
        ($($int:ty),+) => {$({
            let (min, max) = (<$int>::MIN, <$int>::MAX);
            let around = |centre: $int| (0..20).map(|step| centre.wrapping_sub(10).wrapping_add(step)).collect::<Vec<_>>();
            assert!(check(&[min, max]));
            assert!(check(&[min, min + 1, 0, 1, !0, max / 2, max / 2 + 1, max - 1, max, 0xffff_u16 as $int]));
            // Enough values for a direct index, at each place where a subtraction wraps.
            for centre in [0, min, min + 10, max - 9, max / 2] {
                assert!(check(&around(centre)));
            }
        })+};
    }
    edges!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
}

#[test]
fn values_that_the_sample_misses() {
    for (common, rare) in [(0..3, [-1, i64::MIN]), (0..40, [-100, i64::MAX]), (0..40, [40, -1])] {
        let mut ours: Vec<i64> = common.cycle().take(size(20_000, 2000)).collect();
        fastrand::Rng::with_seed(2).shuffle(&mut ours);
        for (at, value) in [(0, rare[0]), (1501, rare[1]), (ours.len() - 1, rare[0])] {
            ours[at] = value;
        }
        let mut standard = ours.clone();
        ours.hop_sort();
        standard.sort();
        assert!(ours == standard, "{rare:?}");
    }
}

#[test]
fn bool_and_char() {
    assert!(check(&[true, false]));
    assert!(check(&['\0', 'a', 'é', '\u{d7ff}', '\u{e000}', '\u{ffff}', char::MAX]));
    assert!(check(&('\u{d7ec}'..='\u{d7ff}').collect::<Vec<_>>()));
    assert!(check(&('\u{10ffec}'..=char::MAX).collect::<Vec<_>>()));
}

#[test]
fn strings_in_every_wrapper() {
    let long = "a long prefix that many keys share, ".repeat(4);
    let mut owned: Vec<String> =
        ["", "\0", "\0\0", "a", "a\0", "a\0b", "é", "e\u{301}", "日本", "\u{10ffff}"]
            .map(String::from)
            .into();
    owned.extend(["", "\0", "a", "b"].map(|end| long.clone() + end));
    let texts: Vec<&str> = owned.iter().map(String::as_str).collect();
    let bytes: Vec<&[u8]> =
        texts.iter().map(|text| text.as_bytes()).chain([&[0xff; 16][..], &[0xff; 8]]).collect();
    fn wrapped<A: Copy, B: From<A>>(all: &[A]) -> Vec<B> {
        all.iter().map(|&one| one.into()).collect()
    }

    assert!(check(&owned) && check(&texts) && check(&bytes));
    assert!(check(&owned.iter().collect::<Vec<_>>()) && check(&texts.iter().collect::<Vec<_>>()));
    assert!(check::<Box<str>>(&wrapped(&texts)) && check::<Cow<str>>(&wrapped(&texts)));
    assert!(check::<Rc<str>>(&wrapped(&texts)) && check::<Arc<str>>(&wrapped(&texts)));
    assert!(check::<Box<[u8]>>(&wrapped(&bytes)) && check::<Cow<[u8]>>(&wrapped(&bytes)));
    assert!(check::<Rc<[u8]>>(&wrapped(&bytes)) && check::<Arc<[u8]>>(&wrapped(&bytes)));
    let vectors: Vec<Vec<u8>> = wrapped(&bytes);
    assert!(check(&vectors) && check(&vectors.iter().collect::<Vec<_>>()));
}

#[test]
fn every_byte_of_a_short_key_counts() {
    for len in 0..=size(20, 5) {
        let mut edges = vec![vec![0_u8; len], vec![0; len + 1]];
        edges.extend((0..len).map(|at| (0..len).map(|other| u8::from(other == at)).collect()));
        assert!(check(&edges), "{len}");
    }
}

#[test]
fn equal_strings_keep_their_order_by_address() {
    let mut ours: Vec<String> =
        (0..size(40_000, 400)).map(|at| format!("key {}", at * at % 11)).collect();
    let mut standard: Vec<(String, *const u8)> =
        ours.iter().map(|text| (text.clone(), text.as_ptr())).collect();
    ours.hop_sort();
    standard.sort_by(|a, b| a.0.cmp(&b.0));
    assert!(ours.iter().map(|text| text.as_ptr()).eq(standard.iter().map(|pair| pair.1)));
}

#[test]
fn a_newtype_is_not_taken_for_what_it_wraps() {
    let (numbers, texts) = (0..20_u64, ('a'..'u').map(String::from));
    assert!(!check(&numbers.map(Reverse).collect::<Vec<_>>()));
    assert!(!check(&texts.map(Reverse).collect::<Vec<_>>()));
}
