//! Records of more than a cache line, whose moves are most of a sort.

use crate::calls;
use crate::case::FLOOR;
use crate::race::Race;
use crate::sweep::{DISTINCT, Sweep};

const SECTION: &str = "wide";

pub fn run(race: &mut Race<'_>) {
    records::<11>(race);
    records::<23>(race);
    records::<49>(race);
}

fn records<const WORDS: usize>(race: &mut Race<'_>) {
    for call in [calls::by_key::<WORDS>(), calls::by_comparator(), calls::by_cached_key()] {
        let call = call.duel();
        for n in [3000, 50_000, 300_000] {
            let usual: &[usize] = if n == 50_000 { &[DISTINCT] } else { &[] };
            Sweep::new(SECTION, &call).sized(n).ks(race, &[100, DISTINCT], usual, FLOOR);
        }
    }
}
