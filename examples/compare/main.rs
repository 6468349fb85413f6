//! Times hopsort against the standard sorts, on built-in data, a table or a file of keys.
//!
//! ```text
//! cargo run --release --example compare [-- FILE [--by COLUMN[:desc],...]]
//! ```
//!
//! docs/compare.md explains the output and lists the files that it reads.

mod args;
mod built_in;
mod calls;
mod keys;
mod order;
mod race;
mod record;
mod report;
mod tables;

#[path = "../../support/inputs.rs"]
mod inputs;
#[path = "../../support/key_file.rs"]
mod key_file;
#[path = "../../support/table.rs"]
mod table;
#[path = "../../support/timing.rs"]
mod timing;

use std::io::{self, Write};
use std::process::ExitCode;

use args::Task;
use key_file::text;
use race::Outcome;

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    // A reader such as `head` has seen all it wants.
    if error.downcast_ref().is_some_and(|io: &io::Error| io.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    eprintln!("compare: {error}");
    ExitCode::FAILURE
}

fn run() -> Outcome {
    match args::parse(std::env::args_os().skip(1))? {
        Task::Help => Ok(writeln!(io::stdout(), "{}\n\n{}", args::USAGE, args::HELP)?),
        Task::BuiltIn => built_in::run(),
        Task::Keys(path) => keys::run(&key_file::read(&path)?),
        Task::Columns(path) => tables::each_column(&table::read(&path)?),
        Task::Order(path, by) => tables::in_order(&table::read(&path)?, &by),
    }
}
