//! Every method, container and backend gives the result of the standard stable sort.

use hopsort::{HopSortExt, Sorter, backend::Auto};
use proptest::prelude::*;

use crate::inputs::{Element, Pattern, Record};
use crate::shapes::{batches, changed, clusters, grown, runs};
use crate::spy::{Custom, Expected, HONEST};
use crate::ways::{self, Backend, Entry, Method, Sorters, Task, Way};
use crate::{RANGED_LEN, seeded, size};

/// Any pattern whose keys differ in their top bits, as spies' string keys need.
pub fn pattern() -> impl Strategy<Value = Pattern> {
    use Pattern::*;
    let kinds: [fn(usize) -> Pattern; 13] = [
        Random,
        Random,
        HighBits,
        Sorted,
        Reversed,
        RandomTail,
        Sawtooth,
        Zipf,
        Heavy,
        Clustered,
        Drifting,
        |k| FewThenDistinct(100 - k % 100),
        |k| Grown(k * k, (k % 100) as u8),
    ];
    (0..kinds.len(), 0.0..12.0).prop_map(move |(kind, bits)| kinds[kind](f64::exp2(bits) as usize))
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn every_way_on_short_input(pattern in pattern(), n in 0..size(150, 12), seed: u64) {
        Expected::of(&pattern.keys(n, seed)).check_all(&ways::all(), &mut Sorters::default());
    }

    #[test]
    fn any_way_on_long_input(
        pattern in pattern(),
        n in size(1000, 128)..size(25_000, 400),
        ways in prop::sample::subsequence(ways::all(), 3),
        seed: u64,
    ) {
        Expected::of(&pattern.keys(n, seed)).check_all(&ways, &mut Sorters::default());
    }

    #[test]
    fn records_of_each_size(pattern in pattern(), bytes in 0..size(3 << 20, 30_000), seed: u64) {
        fn check<const WORDS: usize>(pattern: Pattern, bytes: usize, seed: u64) {
            let mut ours = Record::<WORDS>::all(&pattern.keys(bytes / size_of::<Record<WORDS>>(), seed));
            let mut standard = ours.clone();
            ours.hop_sort_by_key(|record| record.key);
            standard.sort_by_key(|record| record.key);
            assert!(ours == standard, "{WORDS} words");
        }
        check::<1>(pattern, bytes, seed);
        check::<4>(pattern, bytes, seed);
        check::<63>(pattern, bytes, seed);
        check::<64>(pattern, bytes, seed);
    }

    #[test]
    fn plain_integers(pattern in pattern(), n in 0..size(100_000, 600), shift in 0..64, seed: u64) {
        let keys = pattern.keys(n, seed);
        macro_rules! check {
            ($($int:ty),+) => {$(
                let mut ours: Vec<$int> = keys.iter().map(|&key| (key as i64 >> shift) as $int).collect();
                let mut standard = ours.clone();
                ours.hop_sort();
                standard.sort();
                prop_assert!(ours == standard, stringify!($int));
            )+};
        }
        check!(u8, i16, u32, i32, u64, i64);
    }
}

/// Sorts the number that `make` gives for each of `keys`, and compares with the standard sort.
pub fn check_numbers<T: Ord + Clone>(sorter: &mut Sorter, keys: &[u64], make: fn(u64) -> T) {
    let mut ours: Vec<T> = keys.iter().map(|&key| make(key)).collect();
    let mut standard = ours.clone();
    sorter.sort(&mut ours);
    standard.sort_unstable();
    assert!(ours == standard, "{}, n = {}", std::any::type_name::<T>(), keys.len());
}

#[test]
fn heavy_or_clustered_integers() {
    let (n, mut sorter) = (size(70_001, 601), Sorter::new(Auto));
    // The last leaves nothing but a few strays beside its heavy values, and those come late.
    let strays = (0..n).map(|at| if at + n / 12 < n { at % 3 } else { at * 7919 % n } as u64);
    let patterns = [Pattern::Heavy(1), Pattern::Heavy(40), Pattern::Zipf(1 << 16)];
    // Vectors sift these, and the last up to where its tail grows thick.
    let sparse = [(1, 9), (2, 2), (6, 20)].map(|(k, tail)| Pattern::Tailed(k, tail).keys(n, 2));
    let mut thickening = Pattern::Tailed(3, 4).keys(n, 3);
    thickening[n / 2..][..n / 40].copy_from_slice(&Pattern::Random(n / 80).keys(n / 40, 4));
    let others =
        [clusters(n, n, 60), strays.collect()].into_iter().chain(sparse).chain([thickening]);
    for keys in patterns.map(|pattern| pattern.keys(n, 1)).into_iter().chain(others) {
        check_numbers(&mut sorter, &keys, |key| key);
        check_numbers(&mut sorter, &keys, |key| key as i16);
        check_numbers(&mut sorter, &keys, |key| key as i32);
        check_numbers(&mut sorter, &keys, |key| {
            char::from_u32(key as u32 % 0x11_0000).unwrap_or('\0')
        });
    }
}

/// Inputs that send `Auto` down each of its routes, for spies, with the name of the route.
pub fn routes() -> [(&'static str, Vec<u64>); 20] {
    let n = size(4200, 300);
    [
        ("too short", Pattern::Random(5).keys(60, 1)),
        ("presorted", Pattern::RandomTail(n).keys(n, 2)),
        ("a short tail", grown(Pattern::Random(500).keys(n / 2, 14), n / 2 - size(20, 6))),
        ("a few changes", changed(Pattern::Random(500).keys(n / 2, 15), 2)),
        ("a falling run first", runs(size(300, 40), 1 << 40, &[(80, true), (20, false)])),
        ("distinct", Pattern::Distinct.keys(n, 3)),
        ("scatter", Pattern::Random(size(20, 4)).keys(n, 4)),
        ("pages", Pattern::Random(size(7, 2)).keys(size(14_000, 300), 5)),
        ("short and distinct", Pattern::Distinct.keys(size(500, 70), 7)),
        (
            "bunched",
            Pattern::Distinct.keys(size(500, 70), 10).into_iter().map(in_two_bands).collect(),
        ),
        ("many keys", Pattern::Random(RANGED_LEN / 3).keys(RANGED_LEN, 8)),
        ("skewed", Pattern::Zipf(1 << 24).keys(RANGED_LEN, 9)),
        ("batches", batches(size(9000, 600), size(12, 3), 8, |number| number % 3 == 1)),
        ("clusters", clusters(size(9000, 600), size(60, 12), size(70, 20))),
        ("ragged", Pattern::Edited(size(500, 40), size(200, 40)).keys(size(8400, 400), 16)),
        ("grown", Pattern::Grown(1 << 40, 50).keys(size(8400, 400), 13)),
        ("gaps", Pattern::Tailed(size(20, 4), 20).keys(n, 12)),
        ("heavy keys", Pattern::Heavy(size(6, 2)).keys(size(12_000, 400), 11)),
        ("a fold that gives up", Pattern::FewThenDistinct(91).keys(n, 6)),
        ("a fold that carries on", Pattern::FewThenDistinct(97).keys(n, 6)),
    ]
}

/// Moves a key close to the least or the greatest, as the words of floats are.
fn in_two_bands(key: u64) -> u64 {
    if key.is_multiple_of(2) { key >> 9 } else { !(key >> 9) }
}

#[test]
fn every_way_on_every_route() {
    let mut sorters = Sorters::default();
    for (_, values) in routes() {
        Expected::of(&values).check_all(&ways::thinned(ways::all(), &values), &mut sorters);
    }
}

#[test]
fn keys_that_span_several_chunks_are_joined() {
    let values = Pattern::Random(size(150_000, 300)).keys(size(120_000, 400), 7);
    let (expected, mut sorters) = (Expected::of(&values), Sorters::default());
    for backend in [Backend::Hashed, Backend::Ordered, Backend::Linked] {
        for method in [Method::Natural, Method::ByCachedKey] {
            expected.check::<Custom>(
                Way { entry: Entry::Sorter(backend, Task::Group), method },
                HONEST,
                &mut sorters,
            );
        }
    }
}

#[test]
fn cached_keys_finish_a_fold_that_stops_paying() {
    let mut values = Pattern::Random(9).keys(size(5000, 200), 8);
    // The same seed gives the same first keys, so nodes from both parts must be joined.
    values.extend(Pattern::Zipf(1 << 30).keys(size(80_000, 300), 8));
    let way = Way { entry: Entry::Slice(Task::Group), method: Method::ByCachedKey };
    Expected::of(&values).check_all(&[way], &mut Sorters::default());
}

#[test]
fn integers_that_are_sorted_by_a_key_are_moved_and_not_counted() {
    let mut ours = Pattern::Random(40).keys(size(20_000, 400), 9);
    let mut standard = ours.clone();
    ours.hop_sort_by_key(|&value| value % 4);
    standard.sort_by_key(|&value| value % 4);
    assert!(ours == standard);
}
