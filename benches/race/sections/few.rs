//! Up to 1,024 keys, in random order.

use crate::calls;
use crate::case::{FLOOR, held};
use crate::inputs::{Element, Pattern::Narrow, Value, spread};
use crate::race::Race;
use crate::sweep::Sweep;

const SECTION: &str = "few";

const HANDFUL: &[usize] = &[2, 3, 5, 8];
const SOME: &[usize] = &[16, 40, 100, 300, 1024];
const HUNDREDS: &[usize] = &[200, 500];

pub fn run(race: &mut Race<'_>) {
    numbers(race);
    records(race);
    strings(race);
}

fn numbers(race: &mut Race<'_>) {
    Sweep::new(SECTION, &calls::integers::<u64>())
        .charted()
        .ks(race, HANDFUL, &[3], &held(&[5.1, 3.2, 4.1]))
        .ks(race, SOME, &[16, 100, 1024], &held(&[4.5, 3.1, 5.7]));
    let consecutive = [5, 256, 2, 16, 20, 60].map(Narrow);
    Sweep::new(SECTION, &calls::integers::<u32>()).patterns(
        race,
        "k = 2–256, consecutive",
        &consecutive,
        2,
        &held(&[6.3, 5.7, 5.2]),
    );
    for call in [calls::floats_by_total_cmp(), calls::floats_by_partial_cmp()] {
        Sweep::new(SECTION, &call).ks(race, HUNDREDS, &[500], &[3.0]);
    }
    Sweep::new(SECTION, &calls::natural::<Value>(Value::NAME)).ks(
        race,
        &[16, 100, 1024],
        &[100],
        FLOOR,
    );
}

fn records(race: &mut Race<'_>) {
    Sweep::new(SECTION, &calls::by_key::<1>())
        .charted()
        .ks(race, HANDFUL, &[2, 8], &held(&[1.82, 0.64, 1.32]))
        .ks(race, SOME, &[16, 100, 1024], &held(&[2.81, 1.02, 2.22]));
    Sweep::new(SECTION, &calls::by_key::<7>())
        .charted()
        .ks(race, HANDFUL, &[3], &held(&[2.88, 1.03, 1.81]))
        .ks(race, SOME, &[40, 1024], &held(&[3.2, 1.5, 1.94]));
    Sweep::new(SECTION, &calls::hashed_tuples()).ks(race, SOME, &[100], &held(&[2.78]));
    Sweep::new(SECTION, &calls::by_comparator::<7>())
        .ks(race, &[16, 40, 64], &[40], &held(&[2.29]))
        .ks(race, &[300, 1024], &[1024], &held(&[1.19]));
    for (call, figure) in
        [(calls::by_cached_key::<1>(), 6.3), (calls::argsort(), 4.3), (calls::group(), 2.64)]
    {
        Sweep::new(SECTION, &call).ks(race, SOME, &[16, 300], &held(&[figure]));
    }
}

fn strings(race: &mut Race<'_>) {
    let (natural, by_comparator) = (calls::strings(), calls::strings_by_comparator());
    Sweep::new(SECTION, &natural).charted().ks(race, HANDFUL, &[5], &held(&[3.4, 2.47, 2.57])).ks(
        race,
        SOME,
        &[300],
        &held(&[14.8, 10.5, 7.8]),
    );
    Sweep::new(SECTION, &natural).sized(100_000).ks(
        race,
        SOME,
        &[16, 1024],
        &held(&[5.0, 4.4, 2.48]),
    );
    Sweep::new(SECTION, &by_comparator).ks(race, SOME, &[100], &held(&[8.7]));
    Sweep::new(SECTION, &by_comparator).sized(100_000).ks(
        race,
        &[256, 600, 1024],
        &[600],
        &held(&[4.3]),
    );
    Sweep::custom(SECTION, &calls::optional_strings(), "", optional).ks(
        race,
        &[1000],
        &[1000],
        &[5.0],
    );
}

/// About one in twenty is `None`.
fn optional(keys: &[u64]) -> Vec<Option<&'static str>> {
    let texts = String::all(keys).leak().iter().map(String::as_str).zip(0..);
    texts.map(|(text, at)| (!spread(at).is_multiple_of(20)).then_some(text)).collect()
}
