//! What a build without optimisation gets, as users run their tests in one.

use crate::call::Call;
use crate::calls;
use crate::case::Targets;
use crate::inputs::{Element, Pattern::*};
use crate::race::Race;
use crate::sweep::{DISTINCT, Sweep};

const SECTION: &str = "unoptimised";

const TARGET: Targets<'_> = &[0.6];

pub fn run(race: &mut Race<'_>) {
    long_and_short(race, calls::integers::<u64>());
    long_and_short(race, calls::integers_by_comparator());
    long_and_short(race, calls::pairs::<usize>());
    long_and_short(race, calls::triples());
    long_and_short(race, calls::scores());
    long_and_short(race, calls::by_key::<1>());
    long_and_short(race, calls::by_comparator::<1>());
    long_and_short(race, calls::by_key::<7>());
    long_and_short(race, calls::by_comparator::<7>());
    long_and_short(race, calls::strings());
    long_and_short(race, calls::entries_by_word());
    long_and_short(race, calls::strings_by_comparator());
}

fn long_and_short<T: Element>(race: &mut Race<'_>, call: Call<T>) {
    const LONG: usize = 50_000;
    let (call, ks) = (call.duel(), [4, 100, 4000, DISTINCT]);
    Sweep::new(SECTION, &call).sized(LONG).ks(race, &ks, &ks, TARGET).patterns(
        race,
        "in runs",
        &[Sorted(LONG), Batches(4 * LONG, 24)],
        2,
        TARGET,
    );
    let sweep = Sweep::new(SECTION, &call).sized(12_000);
    for len in [5, 35, 250, 1100] {
        for pattern in [Distinct, Random(4)] {
            sweep.slices(race, "n = 5–1100", len, pattern, true, TARGET);
        }
    }
}
