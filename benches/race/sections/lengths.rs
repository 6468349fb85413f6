//! Short slices, on which nobody should lose by switching.

use crate::call::Call;
use crate::calls;
use crate::case::FLOOR;
use crate::inputs::{Element, Pattern::*};
use crate::race::Race;
use crate::sweep::Sweep;

const SECTION: &str = "lengths";

const RANGES: [(&str, &[usize]); 3] = [
    ("n = 2–20", &[2, 5, 20]),
    ("n = 35–500", &[35, 60, 100, 250, 500]),
    ("n = 1100–30000", &[1100, 4200, 30_000]),
];
const USUAL: [usize; 5] = [2, 20, 60, 250, 4200];

/// The elements of all slices together: too many for a branch predictor to learn.
const TOTAL: usize = 60_000;

pub fn run(race: &mut Race<'_>) {
    lengths(race, calls::integers::<u64>());
    lengths(race, calls::integers::<u32>());
    lengths(race, calls::wide_integers());
    lengths(race, calls::pairs::<usize>());
    lengths(race, calls::triples());
    lengths(race, calls::integers_by_comparator());
    lengths(race, calls::floats_by_partial_cmp());
    lengths(race, calls::scores());
    lengths(race, calls::argsort_by_partial_cmp());
    for call in [
        calls::by_key::<1>(),
        calls::by_comparator(),
        calls::by_cached_key(),
        calls::argsort(),
        calls::group(),
    ] {
        lengths(race, call);
    }
    for call in [calls::by_key::<7>(), calls::by_comparator(), calls::hashed_tuples()] {
        lengths(race, call);
    }
    for call in [calls::strings(), calls::strings_by_comparator()] {
        lengths(race, call);
    }
}

fn lengths<T: Element>(race: &mut Race<'_>, call: Call<T>) {
    let call = call.duel();
    let sweep = Sweep::new(SECTION, &call).sized(TOTAL);
    for (range, lens) in RANGES {
        for &len in lens {
            let mut patterns =
                vec![Distinct, Sorted(len), Random(4), Reversed(len), SortedPlusOne(len)];
            patterns.extend((len >= 250).then_some(Random(len / 40)));
            for (at, pattern) in patterns.into_iter().enumerate() {
                sweep.slices(race, range, len, pattern, at < 3 && USUAL.contains(&len), FLOOR);
            }
        }
    }
    // The slices above are followed by the next one, and these by memory that was never used.
    for len in [4200, 30_000] {
        Sweep::new(SECTION, &call).sized(len).patterns(race, "alone", &[Distinct], 1, FLOOR);
    }
}
