//! Races hopsort against the standard sorts and its peers, and checks it against its targets.
//!
//! ```text
//! cargo bench --all-features --bench race -- [FILTER]... [OPTION]...
//! ```
//!
//! `--help` lists the options.

mod call;
mod calls;
mod case;
mod chart;
#[path = "../../support/districts.rs"]
mod districts;
#[path = "../../support/flights.rs"]
mod flights;
#[path = "../../support/heap.rs"]
mod heap;
#[path = "../../support/inputs.rs"]
mod inputs;
#[path = "../../support/key_file.rs"]
mod key_file;
mod options;
mod outcome;
mod race;
mod report;
mod sections;
mod shallow;
mod sweep;
#[path = "../../support/timing.rs"]
mod timing;

use std::error::Error;
use std::process::ExitCode;

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("race: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<(), Box<dyn Error>> {
    let options = options::Options::parse(std::env::args().skip(1))?;
    if !options.is_bench {
        return Ok(());
    }
    let mut race = race::Race::new(&options);
    sections::run(&mut race, &options)?;
    if race.selected == 0 {
        return Err("no case matches the filter".into());
    }
    if race.results.is_empty() {
        return Ok(());
    }
    report::print_summary(&race.results, &sections::MEANS);
    options.chart.as_ref().map_or(Ok(()), |path| chart::draw(&race.results, path))
}
