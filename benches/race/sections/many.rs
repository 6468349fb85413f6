//! From 4,000 keys to all distinct, evenly drawn or skewed.

use crate::call::Call;
use crate::calls;
use crate::case::{FLOOR, held};
use crate::inputs::{Element, Pattern::*};
use crate::race::Race;
use crate::sweep::{DISTINCT, N, Sweep};

const SECTION: &str = "many";

const ALL: &[usize] = &[4000, 16_384, 60_000, 250_000, DISTINCT];
const REPEATED: &[usize] = ALL.split_at(4).0;

pub fn run(race: &mut Race<'_>) {
    Sweep::new(SECTION, &calls::integers::<u64>()).charted().ks(race, ALL, ALL, &[2.0, 1.2, 1.2]);
    skewed(race, calls::integers::<u64>(), 4);
    Sweep::new(SECTION, &calls::wide_integers()).ks(race, ALL, &[DISTINCT], FLOOR);
    Sweep::new(SECTION, &calls::by_key::<1>())
        .charted()
        .ks(race, REPEATED, REPEATED, &[2.0, 1.0, 1.2])
        .ks(race, &[DISTINCT], ALL, &[2.3, 1.0, 1.2]);
    skewed(race, calls::by_key::<1>(), 4);
    Sweep::new(SECTION, &calls::by_key::<7>())
        .charted()
        .ks(race, REPEATED, &[16_384], &[2.5, 1.3, 1.2])
        .ks(race, &[DISTINCT], ALL, &[2.8, 1.3, 1.2]);
    skewed(race, calls::by_key::<7>(), 2);
    Sweep::new(SECTION, &calls::by_float_key()).patterns(
        race,
        "skewed",
        &[BunchedFloats],
        1,
        &[2.0],
    );
    floats(race);
    pairs(race, calls::pairs::<u32>());
    pairs(race, calls::pairs::<usize>());
    pairs(race, calls::triples());
    pairs(race, calls::by_pair());
    pairs(race, calls::by_score_and_id());
    fields(race, calls::scores());
    fields(race, calls::scores_then_ids());
    fields(race, calls::first_fields());
    rows_by_comparator(race);
    Sweep::new(SECTION, &calls::by_comparator::<7>()).ks(race, &[4000], &[], &held(&[1.19])).ks(
        race,
        &[DISTINCT],
        &[],
        FLOOR,
    );
    Sweep::new(SECTION, &calls::by_comparator::<1>()).ks(race, ALL, &[DISTINCT], FLOOR);
    tails(race, calls::by_comparator::<7>());
    tails(race, calls::hashed_tuples());
    tails(race, calls::strings_descending());
    for call in [calls::by_cached_key::<1>(), calls::argsort(), calls::group()] {
        Sweep::new(SECTION, &call).ks(race, &[16_384, DISTINCT], &[DISTINCT], FLOOR);
    }

    Sweep::new(SECTION, &calls::strings()).charted().ks(
        race,
        ALL,
        &[60_000, DISTINCT],
        &[4.0, 1.5, 1.5],
    );
    let ks = &[4000, 60_000, DISTINCT];
    Sweep::new(SECTION, &calls::strings_descending()).ks(race, ks, &[DISTINCT], &[2.0]);
    Sweep::custom(SECTION, &calls::strings().duel(), "com. and 20 digits", prefixed).ks(
        race,
        ks,
        &[DISTINCT],
        &[2.5],
    );
}

fn skewed<T: Element>(race: &mut Race<'_>, call: Call<T>, usual: usize) {
    let patterns = [Zipf(N), LogUniform, BunchedFloats, Heavy(16), Zipf(30_000)];
    let call = call.duel();
    let packed = [Edges(10), Tagged(2), Tagged(10), Times(5)];
    let sweep = Sweep::new(SECTION, &call);
    sweep.patterns(race, "skewed", &patterns, usual, &[2.0]);
    sweep.patterns(race, "packed", &packed, 1, &[2.0]);
    for len in [5000, 70_000] {
        sweep.slices(race, "n = 5000–70000, skewed", len, LogUniform, false, FLOOR);
    }
}

fn pairs<T: Element>(race: &mut Race<'_>, call: Call<T>) {
    let sweep = Sweep::new(SECTION, &call);
    sweep.ks(race, &[16, 1024], &[], FLOOR).ks(race, &[4000, 60_000, DISTINCT], &[DISTINCT], FLOOR);
    sweep.patterns(race, "skewed", &[Edges(10), Zipf(N), Heavy(16)], 1, FLOOR);
    for len in [250, 1000, 20_000] {
        sweep.slices(race, "n = 250–20000", len, Edges(10), false, FLOOR);
    }
}

fn fields<T: Element>(race: &mut Race<'_>, call: Call<T>) {
    let sweep = Sweep::new(SECTION, &call);
    sweep.ks(race, &[16, 1024, 4000], &[], FLOOR).ks(race, &[60_000, DISTINCT], &[DISTINCT], FLOOR);
    sweep.patterns(race, "one common key", &[Tailed(1, 90)], 0, FLOOR);
    for len in [700, 5000, 50_000] {
        sweep.slices(race, "n = 700–50000", len, Distinct, len == 5000, FLOOR);
        sweep.slices(race, "n = 700–50000, ties", len, Random(len / 8), false, FLOOR);
        sweep.slices(race, "n = 700–50000, k = 16", len, Random(16), false, FLOOR);
    }
}

/// Frequent keys and a tail, for the calls that search.
fn tails<T: Element>(race: &mut Race<'_>, call: Call<T>) {
    let patterns = [Tailed(16, 5), Tailed(300, 2), Zipf(30_000)];
    Sweep::new(SECTION, &call.duel()).patterns(race, "skewed", &patterns, 1, FLOOR);
}

/// Keys that show nothing, at the lengths for which the index sort does most of the work.
fn rows_by_comparator(race: &mut Race<'_>) {
    fn lengths<T: Element>(race: &mut Race<'_>, call: Call<T>) {
        let sweep = Sweep::new(SECTION, &call).sized(100_000);
        for len in [400, 2000, 20_000] {
            sweep.slices(race, "n = 400–20000", len, Distinct, len == 2000, FLOOR);
            sweep.slices(race, "n = 400–20000, skewed", len, Zipf(5000), false, FLOOR);
        }
    }
    lengths(race, calls::argsort_by_comparator::<7>());
    lengths(race, calls::by_comparator::<1>());
    lengths(race, calls::by_comparator::<4>());
    lengths(race, calls::by_comparator::<7>());
}

/// Floats of both signs, whose bits lie in two narrow bands.
fn floats(race: &mut Race<'_>) {
    let (call, bits) = (calls::by_float_key(), |keys: &[u64]| {
        Element::all(&f64::all(keys).into_iter().map(f64::to_bits).collect::<Vec<_>>())
    });
    let sweep = Sweep::custom(SECTION, &call, "both signs", bits);
    sweep.ks(race, &[DISTINCT], ALL, &[2.0]);
    for len in [1000, 50_000] {
        sweep.slices(race, "short", len, Distinct, false, &[2.0]);
    }
    let call = calls::by_partial_cmp();
    Sweep::custom(SECTION, &call, "both signs", bits).sized(100_000).ks(
        race,
        &[300, DISTINCT],
        ALL,
        FLOOR,
    );
    for call in [calls::floats_by_total_cmp(), calls::floats_by_partial_cmp()] {
        let sweep = Sweep::new(SECTION, &call);
        sweep.ks(race, ALL, &[DISTINCT], FLOOR);
        sweep.patterns(race, "one common key", &[Tailed(1, 90)], 0, FLOOR);
    }
}

fn prefixed(keys: &[u64]) -> Vec<String> {
    keys.iter().map(|key| format!("com.{key:020}")).collect()
}
