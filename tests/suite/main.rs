//! Tests of the public API. They are one program so that they share their many instantiations.

mod agreement;
mod bounds;
mod groups;
mod inconsistent;
#[path = "../../support/inputs.rs"]
mod inputs;
mod key_files;
mod known_keys;
mod odd_types;
mod panics;
mod paper;
#[cfg(feature = "rayon")]
mod parallel;
mod routes;
mod spy;
mod usage;
mod ways;

/// `full`, or a size that reaches the same code through the crate's tiny thresholds.
const fn size(full: usize, tiny: usize) -> usize {
    if cfg!(any(hopsort_tiny_thresholds, miri)) { tiny } else { full }
}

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
