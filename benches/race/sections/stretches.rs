//! Sorted batches laid end to end, and clusters of equal keys.

use crate::call::Call;
use crate::calls;
use crate::case::FLOOR;
use crate::inputs::{Element, Pattern::*};
use crate::race::Race;
use crate::sweep::{N, Sweep};

const SECTION: &str = "stretches";

pub fn run(race: &mut Race<'_>) {
    let call = calls::by_comparator::<1>();
    let sweep = Sweep::new(SECTION, &call);
    for (batches, target) in [(2, FLOOR[0]), (8, 2.0), (24, 2.5), (200, 1.5)] {
        let range = format!("k = 300, {batches} batches");
        sweep.patterns(race, &range, &[Batches(300, batches)], 1, &[target]);
    }
    sweep.patterns(race, "k = 5000, clusters of 50", &[Clusters(5000, 50)], 1, &[3.0]);
    mixed(race, call, N);
    mixed(race, calls::by_key::<1>(), N);
    mixed(race, calls::scores(), N);
    mixed(race, calls::by_comparator::<7>(), N / 4);
    mixed(race, calls::strings(), N / 5);
}

/// Long stretches, and some too short to pay.
fn mixed<T: Element>(race: &mut Race<'_>, call: Call<T>, n: usize) {
    let patterns = [Batches(1000, 13), Clusters(700, 120), Batches(n, 30), Clusters(20_000, 6)];
    Sweep::new(SECTION, &call.duel()).sized(n).patterns(
        race,
        "batches and clusters",
        &patterns,
        2,
        FLOOR,
    );
}
