//! The parallel sorts. Here `sort` is rayon's `par_sort`.

use crate::call::Call;
use crate::calls::parallel;
use crate::case::{FLOOR, held};
use crate::inputs::{Element, Pattern::*};
use crate::race::Race;
use crate::sweep::{DISTINCT, N, Sweep};

const SECTION: &str = "threads";

pub fn run(race: &mut Race<'_>) {
    few_keys(race, &parallel::by_key::<1>(), &[100], [[5.9, 1.02], [8.9, 1.34]]);
    few_keys(race, &parallel::by_key::<7>(), &[100], [[5.9, 1.41], [5.5, 1.54]]);
    let ks = [4000, 60_000, DISTINCT];
    Sweep::new(SECTION, &parallel::by_key::<7>()).sized(2 * N).ks(
        race,
        &ks,
        &[DISTINCT],
        &[2.5, 0.0, 0.0, 1.3],
    );
    few_keys(race, &parallel::strings(), &[], [[16.1, 1.27], [15.2, 1.38]]);
    for (range, n) in [("no shared route, short", 20_000), ("no shared route, long", N / 4)] {
        let patterns = [Distinct, Zipf(n), Tailed(1, 5), Grown(n, 65), Batches(n, 12), Sorted(n)];
        Sweep::new(SECTION, &parallel::by_comparator::<4>())
            .sized(n)
            .patterns(race, range, &patterns, 1, FLOOR);
    }
    let repaired = [SortedPlusOne(N), Changed(1), Appended(1000)];
    Sweep::new(SECTION, &parallel::by_key::<1>()).patterns(
        race,
        "sorted but for a few",
        &repaired,
        1,
        FLOOR,
    );
    Sweep::new(SECTION, &parallel::control()).sized(2 * N).ks(race, &[DISTINCT], &[DISTINCT], &[]);
}

/// `figures` are against `par_sort` and one thread, for one million elements and for four.
fn few_keys<T: Element>(
    race: &mut Race<'_>,
    call: &Call<T>,
    usual: &[usize],
    figures: [[f64; 2]; 2],
) {
    let [small, large] = figures.map(|[sort, one_thread]| held(&[sort, 0.0, 0.0, one_thread]));
    Sweep::new(SECTION, call).ks(race, &[16, 100, 1024], usual, &small);
    Sweep::new(SECTION, call).sized(4 * N).ks(race, &[100], &[], &large);
}
