//! Tests of the public API. They are one program so that they share their many instantiations.

mod agreement;
mod bounds;
mod enums;
mod fields;
mod gaps;
mod groups;
mod grown;
mod guesses;
mod inconsistent;
mod index_sort;
mod indices;
#[path = "../../support/inputs.rs"]
mod inputs;
mod key_files;
mod known_keys;
mod many_keys;
mod odd_types;
mod oracle;
mod panics;
mod paper;
#[cfg(feature = "rayon")]
mod parallel;
mod ragged;
mod relations;
mod repairs;
mod routes;
mod samples;
mod shapes;
mod spy;
mod strays;
mod stretches;
mod text_pairs;
mod then_by;
mod total;
mod trust;
mod usage;
mod ways;
mod wide;

/// `full`, or a size that reaches the same code through the crate's tiny thresholds.
const fn size(full: usize, tiny: usize) -> usize {
    if cfg!(any(hopsort_tiny_thresholds, miri)) { tiny } else { full }
}

/// Too long for the kernel to move elements of 40 bytes or more through a copy. They follow cycles, and threads
/// split them into ranges.
const RANGED_LEN: usize = size(58_000, 600);

/// Long enough for one thread to split any elements into ranges.
const SPLIT_LEN: usize = size(200_000, 600);

/// Property tests draw the same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases: if cfg!(miri) { 2 } else { cases },
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..Default::default()
    }
}
