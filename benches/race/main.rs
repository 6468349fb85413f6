//! Races hopsort against the standard sorts and its peers, and checks it against its targets.
//!
//! ```text
//! cargo bench --all-features --bench race -- [FILTER]... [--keys FILE]... [--chart FILE.svg]
//! ```
//!
//! A case runs if its name contains every filter. Each `--keys` file has one key a line.

mod calls;
mod cases;
mod chart;
#[path = "../../support/heap.rs"]
mod heap;
#[path = "../../support/inputs.rs"]
mod inputs;
#[path = "../../support/key_file.rs"]
mod key_file;
mod race;
#[path = "../../support/timing.rs"]
mod timing;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

const USAGE: &str = "usage: race [FILTER]... [--keys FILE]... [--chart FILE.svg]";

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
    let (mut filters, mut columns, mut chart, mut is_bench) = (Vec::new(), Vec::new(), None, false);
    let mut args = std::env::args().skip(1);
    while let Some(arg) = args.next() {
        let mut path =
            || args.next().filter(|path| !path.starts_with("--")).map(PathBuf::from).ok_or(USAGE);
        match arg.as_str() {
            "--bench" => is_bench = true,
            "--chart" => chart = Some(path()?),
            "--keys" => {
                let path = path()?;
                let name = path.file_stem().unwrap_or_default().display().to_string();
                columns.push((name, key_file::read(&path)?));
            }
            flag if flag.starts_with("--") => return Err(USAGE.into()),
            _ => filters.push(arg),
        }
    }
    // `cargo test --all-targets` runs this too, without `--bench`.
    if !is_bench {
        return Ok(());
    }

    let mut race = race::Race::new(filters);
    cases::run(&mut race, &columns);
    if race.results.is_empty() {
        return Err("no case matches the filter".into());
    }
    race.print_summary();
    chart.map_or(Ok(()), |path| chart::draw(&race.results, &path))
}
