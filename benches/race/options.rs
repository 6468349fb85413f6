//! The command line, and which cases it selects.

use std::path::PathBuf;
use std::time::Duration;

use crate::case::Case;

const USAGE: &str = "\
usage: cargo bench --all-features --bench race -- [FILTER]... [OPTION]...

A case is named `section: call: input`. Filters choose among all cases, and all must match.
A filter matches a part of the name; `a|b` matches either, and `a$` only the end.

  --full            run every case, not just the representative ones
  --list            print the names of the cases and run none
  --only-sort       race against the standard stable sort alone
  --rounds N        time at least N rounds (5 or more; default 5)
  --spin SECONDS    run only hopsort, this long on each case, for a profiler
  --tables DIR      take the everyday rows from flights.csv.gz and districts.tsv in DIR
  --keys FILE       add a case for a file with one key a line; may be repeated
  --chart FILE.svg  draw speed against the number of keys

With `--profile dev`, the section `unoptimised` runs in place of the others.";

const MIN_ROUNDS: usize = 5;

#[derive(Default)]
pub struct Options {
    filters: Vec<String>,
    full: bool,
    /// `cargo test --all-targets` runs the program too, without `--bench`.
    pub is_bench: bool,
    pub list: bool,
    pub only_sort: bool,
    pub rounds: usize,
    pub spin: Option<Duration>,
    pub tables: Option<PathBuf>,
    pub key_files: Vec<PathBuf>,
    pub chart: Option<PathBuf>,
}

impl Options {
    pub fn parse(mut args: impl Iterator<Item = String>) -> Result<Self, String> {
        let mut options = Self { rounds: MIN_ROUNDS, ..Self::default() };
        while let Some(arg) = args.next() {
            let invalid = || format!("{arg} needs a valid value\n\n{USAGE}");
            let mut value =
                || args.next().filter(|value| !value.starts_with("--")).ok_or_else(invalid);
            match arg.as_str() {
                "--bench" => options.is_bench = true,
                "--full" => options.full = true,
                "--list" => options.list = true,
                "--only-sort" => options.only_sort = true,
                "--rounds" => {
                    let rounds = value()?.parse().ok().filter(|&rounds| rounds >= MIN_ROUNDS);
                    options.rounds = rounds.ok_or_else(invalid)?;
                }
                "--spin" => {
                    let seconds = value()?.parse().map_err(|_| invalid())?;
                    options.spin =
                        Some(Duration::try_from_secs_f64(seconds).map_err(|_| invalid())?);
                }
                "--tables" => options.tables = Some(value()?.into()),
                "--keys" => options.key_files.push(value()?.into()),
                "--chart" => options.chart = Some(value()?.into()),
                flag if flag.starts_with("--") => return Err(USAGE.into()),
                _ => options.filters.push(arg),
            }
        }
        Ok(options)
    }

    pub fn selects(&self, name: &str, case: &Case) -> bool {
        if self.filters.is_empty() {
            return self.full || case.by_default || self.chart.is_some() && case.chart_k.is_some();
        }
        let matches = |part: &str| {
            part.strip_suffix('$').map_or(name.contains(part), |end| name.ends_with(end))
        };
        self.filters.iter().all(|filter| filter.split('|').any(matches))
    }
}
