//! Prints outcomes.

use itertools::Itertools;

use crate::outcome::{COLUMNS, Outcome};

pub const LEGEND: &str = "A ratio is the other's time over hopsort's. `!` marks one below its \
target. Times are per element.\n";

pub fn print_line(outcome: &Outcome) {
    let cells = (0..COLUMNS.len()).filter_map(|column| titled_cell(outcome, column));
    println!(
        "{:<76} {:7.2} ns  {}  heap {}",
        outcome.case.name(&outcome.call),
        outcome.seconds * 1e9 / outcome.elements as f64,
        cells.format("  "),
        heap_cell(&[outcome])
    );
}

/// Prints a Markdown table for each section, and then the misses.
///
/// `means` names the sections that have a target for their geometric mean.
pub fn print_summary(results: &[Outcome], means: &[(&str, f64)]) {
    let mut misses = Vec::new();
    for (section, outcomes) in &results.iter().chunk_by(|outcome| outcome.case.section) {
        let outcomes: Vec<&Outcome> = outcomes.collect();
        print_table(section, &outcomes);
        misses.extend(outcomes.iter().filter_map(|outcome| miss(outcome)));
        if let Some(&(_, target)) = means.iter().find(|(name, _)| *name == section) {
            let logs: f64 = outcomes.iter().map(|outcome| outcome.speed_up().ln()).sum();
            let mean = (logs / outcomes.len() as f64).exp();
            println!("\nGeometric mean against sort: {mean:.2} (target {target})");
            if mean < target {
                misses.push(format!("{section}: geometric mean  vs sort {mean:.2} !{target}"));
            }
        }
    }
    println!("\n## missed\n");
    if misses.is_empty() {
        println!("None.");
    }
    misses.iter().for_each(|miss| println!("- {miss}"));
}

fn print_table(section: &str, outcomes: &[&Outcome]) {
    let columns: Vec<usize> =
        (0..COLUMNS.len()).filter(|&column| cell(outcomes, column).is_some()).collect();
    let titles = columns.iter().map(|&column| COLUMNS[column].0).format(" | ");
    println!("\n## {section}\n\n| call | input | {titles} | peak MiB (sort's) |");
    println!("|{}", " --- |".repeat(columns.len() + 3));
    for line in outcomes.chunk_by(|a, b| a.call == b.call && a.case.range == b.case.range) {
        let cells = columns.iter().map(|&column| cell(line, column).unwrap_or_default());
        let (call, range) = (&line[0].call, &line[0].case.range);
        println!("| {call} | {range} | {} | {} |", cells.format(" | "), heap_cell(line));
    }
}

fn miss(outcome: &Outcome) -> Option<String> {
    let missed = (0..COLUMNS.len()).filter(|&column| outcome.missed(column).is_some());
    let cells = missed.filter_map(|column| titled_cell(outcome, column)).join("  ");
    (!cells.is_empty()).then(|| format!("{}  {cells}", outcome.case.name(&outcome.call)))
}

fn titled_cell(outcome: &Outcome, column: usize) -> Option<String> {
    Some(format!("{} {}", COLUMNS[column].0, cell(&[outcome], column)?))
}

/// The range of one column over `outcomes`, with the target if any of them misses it.
fn cell(outcomes: &[&Outcome], column: usize) -> Option<String> {
    let ratios = outcomes.iter().filter_map(|outcome| outcome.ratio(COLUMNS[column].1));
    let (least, most) = ratios.minmax().into_option()?;
    let target = outcomes.iter().find_map(|outcome| outcome.missed(column));
    let figure = |ratio: f64| format!("{ratio:.*}", if ratio < 3.0 { 2 } else { 1 });
    let range = [figure(least), figure(most)].into_iter().dedup().join("–");
    Some(target.map_or(range.clone(), |target| format!("{range} !{target}")))
}

fn heap_cell(outcomes: &[&Outcome]) -> String {
    let peak = |which: usize| {
        outcomes.iter().map(|outcome| outcome.peak_heap[which]).max().unwrap_or(0) as f64
            / f64::from(1 << 20)
    };
    format!("{:.1} ({:.1})", peak(0), peak(1))
}
