//! Long inputs on which nobody should lose by switching.

use crate::call::Call;
use crate::calls::{self, RARE_INTEGERS, RARE_STRINGS};
use crate::case::{FLOOR, Targets};
use crate::inputs::{Element, Pattern::*, spread};
use crate::race::Race;
use crate::sweep::{DISTINCT, N, Sweep};

const SECTION: &str = "patterns";

/// Where the input changes character midway, or a guess fails late.
const SURPRISED: Targets<'_> = &[0.75];

/// Elements that are slow to copy come in smaller numbers.
const RECORDS: usize = 250_000;
const STRINGS: usize = 120_000;
const LARGE: usize = 20_000;
const LONG_KEYS: usize = 12_000;

pub fn run(race: &mut Race<'_>) {
    shapes(race, calls::integers::<u64>(), N);
    shapes(race, calls::integers_by_comparator(), N);
    for call in [calls::by_key::<1>(), calls::by_comparator()] {
        shapes(race, call, N);
    }
    for call in [calls::by_cached_key::<1>(), calls::argsort(), calls::group()] {
        shapes(race, call, N / 2);
    }
    shapes(race, calls::argsort_by_partial_cmp(), RECORDS);
    shapes(race, calls::scores(), RECORDS);
    shapes(race, calls::by_key::<79>(), LARGE);
    for call in [calls::by_key::<7>(), calls::by_comparator(), calls::hashed_tuples()] {
        shapes(race, call, RECORDS);
    }
    for call in [calls::strings(), calls::strings_by_comparator()] {
        shapes(race, call, STRINGS);
    }
    for call in [calls::strings().duel(), calls::strings_by_comparator(), calls::hashed_strings()] {
        long_keys(race, &call, "kilobytes, shared prefix", |keys| long(keys, true));
        long_keys(race, &call, "kilobytes, no prefix", |keys| long(keys, false));
    }
    for call in calls::integers_coarsely() {
        Sweep::new(SECTION, &call).ks(race, &[300, 5000, 20_000, DISTINCT], &[5000], FLOOR);
    }
    // Equal neighbours show whether the comparator was compiled with a branch.
    Sweep::new(SECTION, &calls::floats_by_partial_cmp()).patterns(
        race,
        "in runs",
        &[Sorted(N / 2)],
        1,
        FLOOR,
    );
    short_surprises(race, calls::integers::<u64>());
    short_surprises(race, calls::integers_by_comparator());
    for call in [calls::by_key::<1>(), calls::argsort(), calls::group()] {
        short_surprises(race, call);
    }
    short_surprises(race, calls::by_comparator::<2>());
    short_surprises(race, calls::strings());
    late_failures(race);
}

fn shapes<T: Element>(race: &mut Race<'_>, call: Call<T>, n: usize) {
    let in_runs = [
        Sorted(n),
        Reversed(n),
        RandomTail(100),
        Sawtooth(n / 10),
        Sorted(100),
        Reversed(100),
        RandomTail(n),
        Sawtooth(1000),
        Zigzag(2),
        Zigzag(5),
    ];
    let repaired = [SortedPlusOne(n), Changed(1), Appended(1000), SortedPlusOne(100), Changed(3)];
    let uneven = [
        Zipf(1000),
        Zipf(5000),
        Zipf(30_000),
        Zipf(n),
        Heavy(16),
        Tailed(1, 5),
        Tailed(2, 2),
        Tailed(100, 2),
        Clustered(100),
        Clustered(n),
        HighBits(256),
    ];
    let grown = [Grown(3000, 50), Grown(100, 35), Grown(n, 65), Grown(1 << 40, 85)];
    let edited = [Edited(n, 300), Edited(100, 300), Edited(n, 20), Edited(100, 20)];
    let changing = [FewThenDistinct(50), FewThenDistinct(95), Drifting(5000), Drifting(n / 20)];
    Sweep::new(SECTION, &call.duel())
        .sized(n)
        .patterns(race, "mostly distinct", &[Distinct, Random(n / 4), HighBits(n)], 1, FLOOR)
        .patterns(race, "in runs", &in_runs, 4, FLOOR)
        .patterns(race, "sorted but for a few", &repaired, 2, FLOOR)
        .patterns(race, "sorted, then grown", &grown, 1, FLOOR)
        .patterns(race, "sorted, then edited", &edited, 1, FLOOR)
        .patterns(race, "uneven", &uneven, 0, FLOOR)
        .patterns(race, "changing", &changing, 1, SURPRISED);
}

/// A sample of a few thousand elements is too small to show a tail of distinct keys.
fn short_surprises<T: Element>(race: &mut Race<'_>, call: Call<T>) {
    let call = call.duel();
    let sweep = Sweep::new(SECTION, &call).sized(STRINGS);
    let patterns = [
        Heavy(1),
        Heavy(5),
        Heavy(16),
        Tailed(1, 5),
        Tailed(2, 5),
        Tailed(4, 2),
        Tailed(16, 5),
        FewThenDistinct(80),
        FewThenDistinct(95),
    ];
    for (len, pattern) in itertools::iproduct!([2100, 4200, 20_000, 60_000], patterns) {
        sweep.slices(race, "short, with a distinct tail", len, pattern, false, SURPRISED);
    }
}

fn long_keys(
    race: &mut Race<'_>,
    call: &Call<String>,
    label: &'static str,
    elements: fn(&[u64]) -> Vec<String>,
) {
    let patterns = [Distinct, Random(300), Random(4), Sorted(LONG_KEYS)];
    Sweep::custom(SECTION, call, label, elements).sized(LONG_KEYS).patterns(
        race,
        "any order",
        &patterns,
        2,
        FLOOR,
    );
}

/// Keys of about two kilobytes, which differ only at their end or only at their start.
fn long(keys: &[u64], shared_prefix: bool) -> Vec<String> {
    let filler: String = (0..170).map(|at| <String as Element>::new(spread(at), 0)).collect();
    let join = |key: String| if shared_prefix { filler.clone() + &key } else { key + &filler };
    String::all(keys).into_iter().map(join).collect()
}

/// The comparator is the natural order but for three elements, which belong at the very end.
fn late_failures(race: &mut Race<'_>) {
    const LABEL: &str = "guess fails late";
    let ks = [300, 20_000, DISTINCT];
    Sweep::custom(SECTION, &calls::integers_nearly_natural(), LABEL, |keys| {
        planted(keys, RARE_INTEGERS)
    })
    .ks(race, &ks, &[300, DISTINCT], SURPRISED);
    Sweep::custom(SECTION, &calls::strings_nearly_natural(), LABEL, |keys| {
        planted(keys, RARE_STRINGS.map(String::from))
    })
    .sized(STRINGS)
    .ks(race, &ks, &[300, DISTINCT], SURPRISED);
}

fn planted<T: Element>(keys: &[u64], rare: [T; 3]) -> Vec<T> {
    let (mut elements, mut rng) = (T::all(keys), fastrand::Rng::with_seed(keys[0]));
    for element in rare {
        elements[rng.usize(..keys.len())] = element;
    }
    elements
}
