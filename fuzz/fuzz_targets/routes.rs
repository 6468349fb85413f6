//! Builds an input, an element type, a method and an order from the fuzzer's bytes, and compares
//! the result with the standard sort's. `cfg(fuzzing)` turns on the crate's tiny thresholds, so a
//! few hundred elements reach every route.
//!
//! `RUSTC_BOOTSTRAP=1 cargo fuzz run routes -- -max_total_time=600`
//!
//! Miri cannot run the fuzzer, so there the bytes come from each seed in a range, and the cases take turns.
//! `docs/safety.md` has the command.

#![cfg_attr(not(miri), no_main)]

mod dice;
mod elements;
mod input;
mod keys;
mod methods;
mod order;
mod trial;

use std::{cmp::Reverse, panic, path::PathBuf, time::Duration};

use hopsort::Total;

use dice::Dice;
use elements::Row;
use keys::{Contrary, Event};
use methods::*;
use trial::Trial;

/// Each entry compiles at least one copy of the sort, so this is a selection of the pairs of method
/// and type. A new entry goes last, which keeps the meaning of a saved input.
const CASES: &[fn(&Trial)] = &[
    natural::<u8>,
    natural::<i32>,
    natural::<u64>,
    natural::<i128>,
    natural::<String>,
    natural::<PathBuf>,
    natural::<Contrary>,
    by::<f64>,
    by::<i32>,
    by::<String>,
    by::<Row<u64, 0>>,
    any_task_by::<Row<u64, 4>>,
    by_key::<u128, 0>,
    by_key::<Option<i32>, 0>,
    by_key::<Reverse<u64>, 4>,
    by_key::<Total<f64>, 0>,
    by_key::<Duration, 0>,
    by_key::<[u8; 11], 0>,
    by_key::<Event, 4>,
    any_task_by_key::<Contrary, 4>,
    any_task_by_key::<Contrary, 130>,
    any_task_by_key::<u64, 0>,
    any_task_by_key::<u64, 70>,
    by_key_ref::<Vec<u8>>,
    by_key_ref::<Option<String>>,
    by_key_ref::<Reverse<String>>,
    by_key_ref::<Contrary>,
    any_task_cached::<String>,
    cached::<u64>,
    cached::<Contrary>,
    then_by,
    hashed,
    ordered::<Row<u64, 0>>,
    parallel_natural::<u64>,
    parallel_by::<Row<u64, 4>>,
    parallel_by_key::<u64>,
    parallel_cached::<String>,
    by_key::<(i32, Reverse<u8>), 0>,
    any_task_by_key::<(u64, i32), 4>,
    any_task_by::<(u32, f64)>,
    any_task_by_key::<u64, 15>,
    by::<Row<u64, 9>>,
    any_task_by::<(String, u32)>,
    by_key::<(String, String), 0>,
    any_task_cached::<(Reverse<u64>, String)>,
];

/// The fuzzer's own hook aborts at any panic, but a sort may refuse an inconsistent order.
fn allow_refusals() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !trial::is_refusal(info.payload()) {
            abort(info);
        }
    }));
}

#[cfg(not(miri))]
libfuzzer_sys::fuzz_target!(init: allow_refusals(), |bytes: &[u8]| {
    let mut dice = Dice::new(bytes);
    let case = dice.pick(CASES);
    case(&Trial::new(&mut dice));
});

#[cfg(miri)]
fn main() {
    /// Enough for the choices and one or two pieces of input.
    const BYTES: usize = 20;
    let mut bounds = std::env::args().skip(1).map(|bound| bound.parse::<usize>().ok());
    let (Some(Some(first)), Some(Some(end))) = (bounds.next(), bounds.next()) else {
        panic!("give the first seed and the one to stop at");
    };
    allow_refusals();
    for seed in first..end {
        println!("seed {seed}");
        let mut bytes = [0; BYTES];
        fastrand::Rng::with_seed(seed as u64).fill(&mut bytes);
        CASES[seed % CASES.len()](&Trial::new(&mut Dice::new(&bytes)));
    }
}
