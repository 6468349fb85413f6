//! Measures both tables of Albert Tedja's "Sorting Lists with Equal Keys Using Mergesort in Linear
//! Time", and prints them beside the published values.
//!
//! ```text
//! cargo run --release --example paper [-- PERMUTATIONS]
//! ```

#[path = "../support/paper.rs"]
mod paper;

use std::num::NonZero;
use std::process::ExitCode;

use paper::{K, POWERS, Sample};

/// The paper averages 100 in every row, which takes over an hour. Long inputs vary little.
fn default_permutations(power: u32) -> u32 {
    (1 << 20 >> power).clamp(1, 20)
}

const SAMPLES: [(Sample, &str); 3] = [
    (Sample::Shuffled, "Shuffled"),
    (Sample::Sawtooth, "Sawtooth"),
    (Sample::KDistinct, "K-Distinct"),
];

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let chosen = match (&args[..], args.first().map(|number| number.parse::<NonZero<u32>>())) {
        ([], _) => None,
        ([_], Some(Ok(number))) => Some(number.get()),
        _ => {
            eprintln!("usage: paper [PERMUTATIONS], a whole number from 1");
            return ExitCode::FAILURE;
        }
    };
    let permutations = |power: u32| chosen.unwrap_or(default_permutations(power));

    let measured = SAMPLES.map(|(sample, name)| {
        eprint!("measuring {name}, n = 2 to the power of");
        let rows: Vec<[f64; 3]> = POWERS
            .inspect(|power| eprint!(" {power}"))
            .map(|power| sample.measure(power, permutations(power)))
            .collect();
        eprintln!();
        rows
    });

    let [first, last] = [*POWERS.start(), *POWERS.end()].map(permutations);
    println!("\nk = {K}. Permutations averaged: {first} in the first row, {last} in the last.");
    println!("\nTable 1: comparisons in all");
    for (&(sample, name), rows) in SAMPLES.iter().zip(&measured) {
        print_table(sample, name, rows, |calls, _| format!("{calls:.0}"));
    }
    println!("\nTable 2: comparisons an element");
    for (&(sample, name), rows) in SAMPLES.iter().zip(&measured).skip(1) {
        print_table(sample, name, rows, |calls, n| format!("{:.5}", calls / n));
    }
    println!(
        "\n* A slip in the paper's Table 1. Its Table 2 gives Sawtooth at 2^11 as 5.50049, or"
    );
    println!("  11,265 in all, and Shuffled at 2^16 repeats a Sawtooth figure.");
    println!(
        "The paper's Table 2 is shown as its Table 1 divided by n. Linked differs a little from"
    );
    println!(
        "the paper where keys repeat, because it repairs the printed algorithm's instability."
    );
    ExitCode::SUCCESS
}

fn print_table(sample: Sample, name: &str, rows: &[[f64; 3]], figure: impl Fn(f64, f64) -> String) {
    let print = |n: &str, cells: [String; 5], mark: &str| {
        println!("{n:<10}{}{mark}", cells.map(|cell| format!("{cell:>13}")).concat());
    };
    println!();
    print(name, ["Baseline", "(paper)", "Linked", "(paper)", "slice::sort"].map(String::from), "");
    for (power, &[baseline, linked, standard]) in POWERS.zip(rows) {
        let [without_hops, with_hops] = sample.published(power).map(|calls| calls as f64);
        let cells = [baseline, without_hops, linked, with_hops, standard]
            .map(|calls| figure(calls, f64::from(1 << power)));
        let is_slip = matches!((sample, power), (Sample::Sawtooth, 11) | (Sample::Shuffled, 16));
        print(&format!("2^{power}"), cells, if is_slip { " *" } else { "" });
    }
}
