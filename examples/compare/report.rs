//! Prints the results, a line at a time.

use std::io::{self, Write};
use std::time::Duration;

use crate::race::{Outcome, Times};

/// Prints a line on the input, and how to read what follows.
pub fn introduce(input: &str) -> Outcome {
    if cfg!(debug_assertions) {
        eprintln!("compare: this is a debug build, so the times mean little; add --release");
    }
    line(input)?;
    line("Median times. Above 1x, hopsort is the faster. Each result is checked against sort.\n")
}

pub fn line(text: &str) -> Outcome {
    Ok(writeln!(io::stdout(), "{text}")?)
}

pub fn times_header(name: &str) -> Outcome {
    cells(name, ["k", "hopsort", "sort", "unstable", "vs sort", "vs unstable"].map(String::from))
}

pub fn times(name: &str, k: usize, times: &Times) -> Outcome {
    let time = |which: usize| format!("{:.1?}", Duration::from_secs_f64(times[which]));
    let [sort, unstable] = ratios(times);
    cells(name, [k.to_string(), time(0), time(1), time(2), sort, unstable])
}

/// How many times as fast as `sort` and `sort_unstable` hopsort is.
pub fn ratios(times: &Times) -> [String; 2] {
    [1, 2].map(|which| format!("{:.2}x", times[which] / times[0].max(1e-9)))
}

fn cells(name: &str, cells: [String; 6]) -> Outcome {
    line(&format!("{name:<16}{}", cells.map(|cell| format!("{cell:>12}")).concat()))
}
