//! Where `lt` and `cmp` disagree, `Auto` follows the one that the standard method asks.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use hopsort::HopSliceExt;

use crate::agreement::routes;
use crate::inputs::Pattern;
use crate::spy::{Custom, Expected, HONEST, Script};
use crate::ways::{self, Entry, Method, Sorters, Subject, Task, Way};
use crate::{RANGED_LEN, size};

fn natural(a: u64, b: u64) -> Ordering {
    a.cmp(&b)
}

const MIXED: [Script; 4] = [
    // As people write for a `BinaryHeap`.
    Script { partial_cmp: Some(natural), compare: |a, b, _| b.cmp(&a), ..HONEST },
    // `Ord` looks at the first field alone.
    Script { partial_cmp: Some(natural), compare: |a, b, _| (a >> 61).cmp(&(b >> 61)), ..HONEST },
    // The second field is right only about "less". `partial_cmp` must be right in full, as the
    // standard cached sort compares pairs of a key and an index.
    Script {
        partial_cmp: Some(natural),
        compare: |a, b, _| (a >> 61).cmp(&(b >> 61)).then(if a < b { Less } else { Equal }),
        ..HONEST
    },
    // The lowest bit is like the sign of a zero, which `total_cmp` sees and `<` does not.
    Script { partial_cmp: Some(|a, b| (a >> 1).cmp(&(b >> 1))), ..HONEST },
];

/// Sets the lowest bit of one value in 500, and clears it in the rest.
fn with_rare_twins(values: &[u64]) -> Vec<u64> {
    let twin = |(at, value): (usize, &u64)| value & !1 | u64::from(at % size(500, 100) == 41);
    values.iter().enumerate().map(twin).collect()
}

fn affordable(ways: Vec<Way>, values: &[u64]) -> Vec<Way> {
    if values.len() < RANGED_LEN { ways } else { ways::thinned(ways, values) }
}

fn asks_cmp(method: Method) -> bool {
    matches!(method, Method::By | Method::ByKeyRef)
}

fn check(way: Way, values: &[u64], script: Script) {
    let is_less = |a: u64, b: u64| match script.partial_cmp {
        Some(partial_cmp) if !asks_cmp(way.method) => partial_cmp(a, b) == Less,
        _ => (script.compare)(a, b, 0) == Less,
    };
    Expected::under(values, &is_less).check::<Custom>(way, script, &mut Sorters::default());
}

#[test]
fn in_every_way_on_short_input() {
    let values = with_rare_twins(&Pattern::Random(12).keys(size(300, 50), 1));
    let mut ways = ways::all();
    ways.retain(|way| way.backend() == ways::Backend::Auto);
    for (way, script) in itertools::iproduct!(ways, MIXED) {
        check(way, &values[..4], script);
        check(way, &values, script);
    }
}

/// Five methods to an entry and four scripts, so each method meets each script on a route.
#[test]
fn on_every_route() {
    for (turn, (_, values)) in routes().into_iter().enumerate() {
        let (values, scripts) = (with_rare_twins(&values), MIXED.into_iter().cycle().skip(turn));
        for (way, script) in affordable(ways::automatic(), &values).into_iter().zip(scripts) {
            check(way, &values, script);
        }
    }
}

#[test]
#[cfg(feature = "rayon")]
fn on_several_threads() {
    for (turn, values) in crate::parallel::routes().into_iter().enumerate() {
        let (values, scripts) = (with_rare_twins(&values), MIXED.into_iter().cycle().skip(turn));
        for (way, script) in ways::through([Entry::Threads(3)]).into_iter().zip(scripts) {
            check(way, &values, script);
        }
    }
}

/// A key whose `cmp` is the reverse of its `lt`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Hash)]
struct Cost(u64);

#[allow(clippy::derive_ord_xor_partial_ord, reason = "the two are meant to disagree")]
impl Ord for Cost {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.cmp(&self.0)
    }
}

/// Plain data with the two orders of its cost. Spies are all of one size, and own memory.
#[derive(Clone, Copy)]
struct Job<const WORDS: usize> {
    cost: Cost,
    id: [usize; WORDS],
}

impl<const WORDS: usize> Ord for Job<WORDS> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.cost.cmp(&other.cost)
    }
}

#[allow(clippy::non_canonical_partial_ord_impl, reason = "the two are meant to disagree")]
impl<const WORDS: usize> PartialOrd for Job<WORDS> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.cost.partial_cmp(&other.cost)
    }
}

impl<const WORDS: usize> PartialEq for Job<WORDS> {
    fn eq(&self, other: &Self) -> bool {
        self.cost == other.cost
    }
}

impl<const WORDS: usize> Eq for Job<WORDS> {}

impl<const WORDS: usize> Subject for Job<WORDS> {
    type Key = Cost;

    fn key(&self) -> Cost {
        self.cost
    }

    fn key_ref(&self) -> &Cost {
        &self.cost
    }
}

/// Compares with the matching standard method itself.
fn check_jobs<const WORDS: usize>(ways: &[Way], values: &[u64]) {
    let job = |(id, &value): (usize, &u64)| Job::<WORDS> { cost: Cost(value), id: [id; WORDS] };
    for &way in ways {
        let mut standard: Vec<(Cost, usize)> = values.iter().map(|&v| Cost(v)).zip(0..).collect();
        match way.method {
            Method::Natural | Method::ByKey => standard.sort_by_key(|pair| pair.0),
            Method::By | Method::ByKeyRef => standard.sort_by(|a, b| Ord::cmp(&a.0, &b.0)),
            Method::ByCachedKey => standard.sort_by_cached_key(|pair| pair.0),
        }
        let mut ours: Vec<Job<WORDS>> = values.iter().enumerate().map(job).collect();
        let lens = way.sort_slice(&mut ours);
        let context = format!("{way:?}, {WORDS} words, n = {}", values.len());
        let is_same = |(job, &(_, id)): (&Job<WORDS>, &(Cost, usize))| job.id == [id; WORDS];
        assert!(ours.iter().zip(&standard).all(is_same), "wrong order: {context}");
        let groups = standard.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len);
        assert!(lens.is_none_or(|lens| groups.eq(lens)), "wrong groups: {context}");
    }
}

#[test]
fn for_small_elements_and_those_over_1_kib() {
    let ways = ways::through([Task::Sort, Task::Group, Task::Argsort].map(Entry::Slice));
    for values in routes().into_iter().map(|route| route.1).chain([vec![2, 1, 3, 1]]) {
        let ways = affordable(ways.clone(), &values);
        check_jobs::<1>(&ways, &values);
        check_jobs::<130>(&ways, &values[..values.len().min(size(4200, 200))]);
    }
    #[cfg(feature = "rayon")]
    {
        let ways = ways::through([Entry::Threads(3)]);
        let values = Pattern::Random(size(60, 3)).keys(size(50_001, 801), 2);
        check_jobs::<1>(&ways, &values);
        check_jobs::<130>(&ways, &values[..size(33_000, 600)]);
    }
}

#[test]
fn a_group_ends_only_where_its_neighbour_is_less() {
    for otherwise in [Equal, Greater] {
        let mut v = [2, 1, 3, 1];
        let groups = v.hop_group_by(|a, b| if a < b { Less } else { otherwise });
        assert_eq!(format!("{groups:?}"), "[[1, 1], [2], [3]]");
    }
}
