//! At ten times the size, the ratio to the standard sort must not fall.

use crate::call::Call;
use crate::calls;
use crate::case::held;
use crate::inputs::Element;
use crate::race::Race;
use crate::sweep::{DISTINCT, N, Sweep};

const SECTION: &str = "scale";

pub fn run(race: &mut Race<'_>) {
    both_kinds(race, calls::integers::<u64>(), 8.6, N, true);
    both_kinds(race, calls::by_key::<1>(), 4.4, N, true);
    both_kinds(race, calls::by_key::<7>(), 7.1, N / 4, false);
    both_kinds(race, calls::strings(), 28.8, N / 5, false);
}

/// `figure` holds for 100 keys in ten million elements. Distinct keys start at `distinct_n`.
///
/// The larger size has the smaller one's result for its target, if that ran.
fn both_kinds<T: Element>(
    race: &mut Race<'_>,
    call: Call<T>,
    figure: f64,
    distinct_n: usize,
    by_default: bool,
) {
    let call = call.duel();
    for (range, k, n, least) in
        [("k = 100", 100, N, figure), ("distinct", DISTINCT, distinct_n, 1.0)]
    {
        let small = Sweep::new(SECTION, &call).sized(n).k(race, range, k, by_default, &[]);
        let targets = held(&[small.unwrap_or(least).max(least)]);
        Sweep::new(SECTION, &call).sized(10 * n).k(race, range, k, by_default, &targets);
    }
}
