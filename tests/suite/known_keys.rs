//! The key types that `Auto` recognises, at their edges.

use std::any::type_name;
use std::borrow::{Borrow, Cow};
use std::cmp::{Ordering, Reverse};
use std::ffi::{OsStr, OsString};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::{num::NonZero, rc::Rc, sync::Arc, time::Duration};

use hopsort::{HopSortExt, Total};

use crate::inputs::spread;
use crate::oracle::{address, assert_sorts, is_stable_order, standard_order};
use crate::samples::Sample;
use crate::{RANGED_LEN, size};

/// Makes a test of each line, which asserts that its check returns true for each of its types.
macro_rules! tests {
    ($($name:ident: $check:ident for $($key:ty),+;)+) => {$(
        #[test]
        fn $name() {
            let verdicts = [$((stringify!($key), $check::<$key>())),+];
            let missed: Vec<_> = verdicts.iter().filter(|verdict| !verdict.1).collect();
            assert!(missed.is_empty(), "not recognised: {missed:?}");
        }
    )+};
}

// The types that must be recognised. Every check also asserts the standard sort's result.
tests! {
    unsigned_integers: plain for u8, u16, u32, u64, u128, usize;
    signed_integers: plain for i8, i16, i32, i64, i128, isize;
    unsigned_non_zero: key for
        NonZero<u8>, NonZero<u16>, NonZero<u32>, NonZero<u64>, NonZero<u128>, NonZero<usize>;
    signed_non_zero: key for
        NonZero<i8>, NonZero<i16>, NonZero<i32>, NonZero<i64>, NonZero<i128>, NonZero<isize>;
    other_words: plain for bool, char, Total<f32>, Total<f64>, Duration;
    addresses: plain for Ipv4Addr, Ipv6Addr, IpAddr;
    byte_arrays: key for
        [u8; 1], [u8; 2], [u8; 4], [u8; 5], [u8; 6], [u8; 7], [u8; 8],
        [u8; 9], [u8; 10], [u8; 11], [u8; 12], [u8; 13], [u8; 14], [u8; 15];
    plain_byte_arrays: plain for [u8; 3], [u8; 16];
    owned_strings: plain for String, Vec<u8>;
    strings: made_from_str for Box<str>, Rc<str>, Arc<str>;
    byte_strings: made_from_bytes for Box<[u8]>, Rc<[u8]>, Arc<[u8]>;
    wrapped_integers: wrapped for u8, u16, u32, u64, usize, i32, i64;
    wrapped_others: wrapped for char, bool, Total<f32>, Total<f64>, Duration, String;
    narrow_pairs: pair for (u8, u8), (u16, Reverse<u8>), (Reverse<u32>, i32), (u16, i32);
    wide_pairs: pair for (usize, usize), (Reverse<i64>, u8), (i32, Reverse<u64>);
    pairs_with_floats: pair for (Reverse<Total<f32>>, u32), (u8, Total<f64>), (Total<f64>, Total<f32>);
    other_pairs: pair for (isize, isize), (i8, i8), (char, usize), (bool, i64), [i16; 2], [usize; 2];
    reversed_pairs: pair for Reverse<(i32, i32)>, Reverse<(u64, u64)>;
    triples: pair for (u8, u8, u8), (i32, i32, i32), (i32, u8, u8), (i64, u32, u32), [u32; 3];
    quadruples: pair for (i16, i16, i16, i16), [i32; 4];
    // These need only sort correctly.
    wrapped_rarer_types: wrapped_or_unknown for i128, NonZero<i32>, IpAddr, [u8; 3], Vec<u8>;
}

#[test]
fn borrowed_strings() {
    let (texts, bytes) = (Keys::<String>::new(), Keys::<Vec<u8>>::new());
    let strs = texts.map(String::as_str);
    assert!(texts.as_key::<str>() && bytes.as_key::<[u8]>(), "unsized");
    assert!(strs.as_both() && bytes.map(Vec::as_slice).as_key::<&[u8]>(), "references");
    assert!(texts.map(Cow::<str>::from).as_key::<Cow<str>>(), "Cow<str>");
    assert!(bytes.map(Cow::<[u8]>::from).as_key::<Cow<[u8]>>(), "Cow<[u8]>");
    assert!(bytes.map(|bytes| bytes).as_key::<&Vec<u8>>(), "&Vec<u8>");
    assert!(strs.in_wrappers(), "wrapped &str");
}

#[test]
fn os_strings() {
    let names = Keys::<OsString>::new();
    let borrowed = names.map(OsString::as_os_str);
    let verdicts = [names.as_both(), names.as_key::<OsStr>(), borrowed.as_key::<&OsStr>()];
    assert!(verdicts == [true; 3] || !cfg!(unix), "{verdicts:?}");
}

fn key<K: Sample + Ord>() -> bool {
    Keys::<K>::new().as_key::<K>()
}

fn plain<K: Sample + Ord + Clone>() -> bool {
    Keys::<K>::new().as_both()
}

fn pair<K: Sample + Ord + Clone>() -> bool {
    let keys = Keys::<K>::new();
    keys.in_newtype();
    keys.as_both()
}

fn made_from_str<K: for<'a> From<&'a str> + Ord>() -> bool {
    Keys::<String>::new().map(|text| K::from(text)).as_key::<K>()
}

fn made_from_bytes<K: for<'a> From<&'a [u8]> + Ord>() -> bool {
    Keys::<Vec<u8>>::new().map(|bytes| K::from(bytes)).as_key::<K>()
}

fn wrapped<K: Sample + Ord + Clone>() -> bool {
    Keys::<K>::new().in_wrappers()
}

fn wrapped_or_unknown<K: Sample + Ord + Clone>() -> bool {
    wrapped::<K>();
    true
}

/// Has the layout of what it wraps and the opposite order, so mistaking one for the other shows.
#[derive(PartialEq, Eq)]
#[repr(transparent)]
struct Backwards<K>(K);

impl<K: Ord> Ord for Backwards<K> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.cmp(&self.0)
    }
}

impl<K: Ord> PartialOrd for Backwards<K> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A type's edges, and then many other values.
struct Keys<K>(Vec<K>);

/// This many of the first keys include all the edges.
const FEW: usize = 24;
const MANY: usize = LONG / 4;

/// Long enough for the rows of `as_key` to be split into ranges.
const LONG: usize = size(42_000, 600);

/// The length of an input with few keys, for which calls are counted.
const N: usize = size(6000, 1000);

/// The length and number of keys of each input.
const INPUTS: [(usize, usize); 4] =
    [(N, FEW), (size(400, 60), FEW), (size(600, 90), 300), (LONG, MANY)];

/// Which key each of `n` elements has. At least one in sixteen has one of the first few.
fn picks(n: usize, k: usize) -> Vec<usize> {
    (0..n).map(|at| spread(at as u64) as usize % if at % 16 == 0 { FEW } else { k }).collect()
}

impl<K: Sample> Keys<K> {
    fn new() -> Self {
        let others = (1..).map(|id| K::draw(spread(id)));
        Self(K::edges().into_iter().chain(others).take(MANY.max(300)).collect())
    }
}

impl<K> Keys<K> {
    /// Those inputs that there are enough keys for.
    fn inputs(&self) -> impl Iterator<Item = (usize, usize)> {
        INPUTS.into_iter().filter(|input| input.1 <= self.0.len())
    }

    fn map<'a, B>(&'a self, convert: impl FnMut(&'a K) -> B) -> Keys<B> {
        Keys(self.0.iter().map(convert).collect())
    }

    /// Sorts rows by these keys, and returns whether few keys were folded without comparisons.
    fn as_key<Q: Ord + ?Sized>(&self) -> bool
    where
        K: Borrow<Q>,
    {
        let calls = self.inputs().map(|(n, k)| {
            let picks = picks(n, k);
            let key = |id: usize| -> &Q { self.0[picks[id]].borrow() };
            // Small elements with so few keys might be handed over.
            let mut rows: Vec<(&Q, [usize; 7])> = (0..n).map(|id| (key(id), [id; 7])).collect();
            let mut calls = 0;
            rows.hop_sort_by_key_ref(|row| (calls += 1, row.0).1);
            let order: Vec<usize> = rows.iter().map(|row| row.1[6]).collect();
            let is_right = is_stable_order(&order, n, &|a, b| key(a).cmp(key(b)));
            assert!(is_right, "{} as the key, n = {n}, k = {k}", type_name::<Q>());
            calls
        });
        calls.collect::<Vec<usize>>()[0] < 4 * N
    }
}

impl<K: Ord + Clone> Keys<K> {
    /// The same, after sorting the keys themselves as elements.
    fn as_both(&self) -> bool {
        let ascending = standard_order(self.0.len(), &|a, b| self.0[a].cmp(&self.0[b]));
        for (n, k) in self.inputs() {
            let (picks, mut counts) = (picks(n, k), vec![0; self.0.len()]);
            let mut ours: Vec<K> = picks.iter().map(|&pick| self.0[pick].clone()).collect();
            picks.into_iter().for_each(|pick| counts[pick] += 1);
            ours.hop_sort();
            let standard =
                ascending.iter().flat_map(|&at| std::iter::repeat_n(&self.0[at], counts[at]));
            assert!(standard.eq(&ours), "{} as the element, n = {n}, k = {k}", type_name::<K>());
        }
        self.as_key::<K>()
    }

    fn in_newtype(&self) {
        self.map(|key| Backwards(key.clone())).as_key::<Backwards<K>>();
    }

    /// Returns whether `Option`, `Reverse` and a reference are all recognised.
    fn in_wrappers(&self) -> bool {
        self.in_newtype();
        let mut options = self.map(|key| Some(key.clone()));
        options.0.insert(0, None);
        options.as_key::<Option<K>>()
            & self.map(|key| Reverse(key.clone())).as_key::<Reverse<K>>()
            & self.map(|key| key).as_key::<&K>()
    }
}

#[test]
fn options_and_reverses_as_elements() {
    let (numbers, texts) = (Keys::<i32>::new(), Keys::<String>::new());
    let (mut numbers, mut strs) =
        (numbers.map(|&n| Some(n)), texts.map(|text| Some(text.as_str())));
    numbers.0.insert(0, None);
    strs.0.insert(0, None);
    assert!(numbers.as_both() && strs.as_both());
    assert!(Keys::<u64>::new().map(|&number| Reverse(number)).as_both());
}

/// Enough values for a direct index, at each place where a subtraction wraps.
#[test]
fn narrow_ranges_of_integers() {
    macro_rules! check {
        ($($int:ty),+) => {$(
            for centre in [0, <$int>::MIN, <$int>::MIN + 10, <$int>::MAX - 9, <$int>::MAX / 2] {
                let near = |at: usize| centre.wrapping_sub(10).wrapping_add((at % 20) as $int);
                assert!(Keys((0..FEW).map(near).collect()).as_both());
            }
        )+};
    }
    check!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
    assert!(Keys(('\u{d7e8}'..='\u{d7ff}').collect()).as_both());
    assert!(Keys(('\u{10ffe8}'..=char::MAX).collect()).as_both());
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
fn every_byte_of_a_short_key_counts() {
    for len in 0..=size(20, 5) {
        let mut edges = vec![vec![0_u8; len], vec![0; len + 1]];
        edges.extend((0..len).map(|at| (0..len).map(|other| u8::from(other == at)).collect()));
        assert!(Keys(edges.into_iter().cycle().take(FEW).collect()).as_both(), "{len}");
    }
}

#[test]
fn equal_strings_keep_their_order_by_address() {
    for (n, k) in [(RANGED_LEN, 11), (RANGED_LEN, MANY), (size(200, 50), 30)] {
        let mut v: Vec<String> = (0..n).map(|at| format!("key {}", at * at % k)).collect();
        assert_sorts(&mut v, address, &String::cmp, &|v| v.hop_sort());
    }
}
