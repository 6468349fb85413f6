//! Text that lies on the heap in another order than its elements, as it does after an earlier sort.

use crate::calls;
use crate::case::{FLOOR, held};
use crate::inputs::{Element, spread};
use crate::race::Race;
use crate::sweep::{DISTINCT, N, Sweep};

const SECTION: &str = "scattered";

pub fn run(race: &mut Race<'_>) {
    let (natural, by_comparator) = (calls::borrowed_strings(), calls::borrowed_by_comparator());
    Sweep::custom(SECTION, &natural, "", words).ks(race, &[100], &[], &held(&[23.3])).ks(
        race,
        &[DISTINCT],
        &[],
        &[4.0],
    );
    for call in [&calls::by_borrowed_key(), &by_comparator] {
        Sweep::custom(SECTION, call, "", words).ks(race, &[100, DISTINCT], &[], &[2.0]);
    }
    Sweep::custom(SECTION, &natural, "sorted but for the last", grown).ks(
        race,
        &[DISTINCT],
        &[],
        FLOOR,
    );
    for call in [natural, by_comparator] {
        let sweep = Sweep::custom(SECTION, &call, "URLs", urls).sized(N / 2);
        sweep.ks(race, &[1000, DISTINCT], &[], &[1.6]);
    }
    let chain = calls::number_then_text();
    Sweep::custom(SECTION, &chain, "", named).ks(race, &[N / 1000, N / 10, N / 3], &[], FLOOR);
}

fn scatter(texts: Vec<String>, seed: u64) -> Vec<&'static str> {
    let mut texts: Vec<_> = texts.leak().iter().map(String::as_str).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut texts);
    texts
}

fn words(keys: &[u64]) -> Vec<&'static str> {
    scatter(String::all(keys), keys[0])
}

fn grown(keys: &[u64]) -> Vec<&'static str> {
    let mut texts = words(keys);
    texts[..keys.len() - 1].sort();
    texts
}

/// Of about 40 to 100 bytes.
fn urls(keys: &[u64]) -> Vec<&'static str> {
    let url = |key: &u64| {
        format!("https://example.com/{key:x}/{}", "part/".repeat(1 + (key % 13) as usize))
    };
    scatter(keys.iter().map(url).collect(), keys[0])
}

/// Each key has a word of its own beside it.
fn named(keys: &[u64]) -> Vec<(u64, &'static str)> {
    let others: Vec<u64> = (0..keys.len() as u64).map(spread).collect();
    keys.iter().copied().zip(words(&others)).collect()
}
