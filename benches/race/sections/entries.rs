//! Pairs with text in them, such as a map's entries or words with their counts.

use crate::call::Call;
use crate::calls;
use crate::case::FLOOR;
use crate::inputs::{Element, Pattern, spread};
use crate::race::Race;
use crate::sweep::Sweep;

const SECTION: &str = "entries";

type Entry = (String, usize);

pub fn run(race: &mut Race<'_>) {
    for call in [calls::natural("(String, usize)"), calls::entries_by_word()] {
        lengths(race, &call, Element::all);
    }
    for call in [calls::entries_by_count(), calls::entries_by_count_and_word()] {
        lengths(race, &call, counted);
    }
}

/// Distinct words, whose counts are the keys.
fn counted(keys: &[u64]) -> Vec<Entry> {
    (0..)
        .zip(keys)
        .map(|(at, &key)| (<String as Element>::new(spread(at), 0), key as usize))
        .collect()
}

fn lengths(race: &mut Race<'_>, call: &Call<Entry>, elements: fn(&[u64]) -> Vec<Entry>) {
    for (range, lens) in [("n = 500–30,000", &[500, 3000, 30_000][..]), ("n = 400,000", &[400_000])]
    {
        for (keys, pattern) in [
            ("distinct", Pattern::Distinct),
            ("Zipf", Pattern::Zipf(5000)),
            ("k = 4", Pattern::Random(4)),
        ] {
            for &len in lens {
                let sweep = Sweep::custom(SECTION, call, "", elements).sized(len.max(60_000));
                let by_default = len == 3000 && keys == "distinct";
                sweep.slices(race, &format!("{range}, {keys}"), len, pattern, by_default, FLOOR);
            }
        }
    }
}
