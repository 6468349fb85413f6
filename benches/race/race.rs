//! Runs cases and reports them.

use std::time::Duration;

use itertools::Itertools;

use crate::calls::{Call, LIMIT, ONE_THREAD, PEERS, UNSTABLE};
use crate::{heap, timing};

const STANDARD: &str = "sort";

/// The columns of the report, and the contenders of which each shows the fastest.
const COLUMNS: [(&str, &[&str]); 5] = [
    ("vs sort", &[STANDARD]),
    ("vs unstable", &[UNSTABLE]),
    ("vs best peer", &PEERS),
    ("vs 1 thread", &[ONE_THREAD]),
    ("vs limit", &[LIMIT]),
];

/// The least ratio wanted in each of the first columns. Zero asks nothing.
pub type Targets = &'static [f64];

/// One input for one call. Cases that differ only in `detail` share a line of the summary.
pub struct Case {
    pub section: &'static str,
    pub range: String,
    pub detail: String,
    pub targets: Targets,
    /// For a case that belongs in the chart, the number of keys.
    pub chart_k: Option<usize>,
    /// The input is sorted as many slices of this length.
    pub slice_len: usize,
}

pub struct Outcome {
    pub call: String,
    pub case: Case,
    seconds: f64,
    /// The time of each other contender.
    others: Vec<(&'static str, f64)>,
    /// Ours, and that of the standard sort.
    peak_heap: [usize; 2],
}

impl Outcome {
    /// The time of the fastest of `names` over ours.
    pub fn ratio(&self, names: &[&str]) -> Option<f64> {
        self.others
            .iter()
            .filter(|(name, _)| names.contains(name))
            .map(|(_, time)| time / self.seconds)
            .reduce(f64::min)
    }

    pub fn speed_up(&self) -> f64 {
        self.others[0].1 / self.seconds
    }
}

pub struct Race {
    filters: Vec<String>,
    pub results: Vec<Outcome>,
}

impl Race {
    pub fn new(filters: Vec<String>) -> Self {
        println!("A ratio is the other's time over hopsort's. `!` marks one below its target.\n");
        Self { filters, results: Vec::new() }
    }

    pub fn run<T: Clone + PartialEq>(
        &mut self,
        call: &Call<T>,
        case: Case,
        input: impl FnOnce() -> Vec<T>,
    ) {
        let name = format!("{}: {}: {}", case.section, call.name, case.detail);
        if !self.filters.iter().all(|filter| name.contains(filter)) {
            return;
        }
        let input = input();
        let contenders = [("hopsort", call.ours), (STANDARD, call.standard)]
            .into_iter()
            .chain(call.rivals.iter().copied());
        let (names, sorts): (Vec<_>, Vec<_>) = contenders
            .map(|(name, sort)| {
                (name, move |v: &mut [T]| v.chunks_mut(case.slice_len).for_each(sort))
            })
            .unzip();
        let sorts: Vec<timing::Sort<'_, T>> = sorts.iter().map(|sort| sort as _).collect();

        assert!(timing::agree(&input, sorts[0], sorts[1]), "{name}: wrong result");
        let peak_heap = [0, 1].map(|which| {
            let mut copy = input.clone();
            heap::measure(|| sorts[which](&mut copy)).peak
        });
        let times =
            timing::medians(&input, &sorts, 7, Duration::from_millis(250) * sorts.len() as u32);
        let others = names.into_iter().zip(times.iter().copied()).skip(1).collect();
        let outcome =
            Outcome { call: call.name.clone(), case, seconds: times[0], others, peak_heap };

        let cells = (0..COLUMNS.len()).filter_map(|column| {
            Some(format!("{} {}", COLUMNS[column].0, cell(&[&outcome], column)?))
        });
        let per_element = outcome.seconds * 1e9 / input.len() as f64;
        println!(
            "{name:<72} {per_element:6.2} ns  {}  heap {}",
            cells.format("  "),
            heap_cell(&[&outcome])
        );
        self.results.push(outcome);
    }

    /// Prints a Markdown table for each section, with the range of each ratio.
    pub fn print_summary(&self) {
        for (section, outcomes) in &self.results.iter().chunk_by(|outcome| outcome.case.section) {
            let outcomes: Vec<&Outcome> = outcomes.collect();
            let columns: Vec<usize> =
                (0..COLUMNS.len()).filter(|&column| cell(&outcomes, column).is_some()).collect();
            let titles = columns.iter().map(|&column| COLUMNS[column].0).format(" | ");
            println!("\n## {section}\n\n| call | input | {titles} | peak MiB (sort's) |");
            println!("|{}", " --- |".repeat(columns.len() + 3));
            for line in outcomes.chunk_by(|a, b| a.call == b.call && a.case.range == b.case.range) {
                let cells = columns
                    .iter()
                    .map(|&column| cell(line, column).unwrap_or_default())
                    .format(" | ");
                println!(
                    "| {} | {} | {cells} | {} |",
                    line[0].call,
                    line[0].case.range,
                    heap_cell(line)
                );
            }
            if section == crate::cases::FILES {
                let mean = outcomes.iter().map(|outcome| outcome.speed_up().ln()).sum::<f64>()
                    / outcomes.len() as f64;
                println!(
                    "\nGeometric mean against sort: {:.2} (target {})",
                    mean.exp(),
                    crate::cases::FILES_TARGET
                );
            }
        }
    }
}

/// The range of one column over `outcomes`, with the target if any of them misses it.
fn cell(outcomes: &[&Outcome], column: usize) -> Option<String> {
    let ratios = outcomes.iter().filter_map(|outcome| outcome.ratio(COLUMNS[column].1));
    let (least, most) = ratios.minmax().into_option()?;
    let target = outcomes[0].case.targets.get(column).filter(|&&target| least < target);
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
