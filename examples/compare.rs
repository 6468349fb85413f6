//! Times hopsort against the standard sorts, on built-in data or on a file with one key a line.
//!
//! ```text
//! cargo run --release --example compare [-- FILE]
//! ```
//!
//! A `FILE` of `-` is standard input.

#[path = "../support/inputs.rs"]
mod inputs;
#[path = "../support/key_file.rs"]
mod key_file;
#[path = "../support/timing.rs"]
mod timing;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use hopsort::{HopSliceExt, HopSortExt};
use inputs::{Element, Pattern, Record, Row};
use timing::Sort;

const USAGE: &str = "usage: compare [FILE], where FILE has one key a line and - is standard input";

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> ExitCode {
    let args: Vec<_> = std::env::args_os().skip(1).collect();
    let outcome = match &args[..] {
        [] => built_in(),
        [flag] if flag == "--help" || flag == "-h" => {
            writeln!(io::stdout(), "{USAGE}").map_err(Into::into)
        }
        [path] => {
            key_file::read(path.as_ref()).map_err(Into::into).and_then(|keys| from_file(&keys))
        }
        _ => Err(USAGE.into()),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("compare: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn built_in() -> Outcome {
    const N: usize = 400_000;
    print_header(&format!("n = {N}, in random order, with k distinct keys"))?;
    let all = [2, 16, 1024, N]
        .map(|k| (k, if k == N { Pattern::Distinct } else { Pattern::Random(k) }.keys(N, 1)));
    for (k, keys) in &all {
        plain::<u64>(keys, *k)?;
    }
    for (k, keys) in &all {
        records::<1>(keys, *k)?;
    }
    for (k, keys) in &all {
        records::<7>(keys, *k)?;
    }
    all.iter().try_for_each(|(k, keys)| plain::<String>(keys, *k))
}

fn plain<T: Element + Ord>(keys: &[u64], k: usize) -> Outcome {
    compare(T::NAME, k, &T::all(keys), [&|v| v.hop_sort(), &<[T]>::sort, &<[T]>::sort_unstable])
}

fn records<const WORDS: usize>(keys: &[u64], k: usize) -> Outcome {
    by_key(Record::<WORDS>::NAME, k, &Record::<WORDS>::all(keys), |record| record.key)
}

fn by_key<T: Clone + PartialEq, K: Ord>(
    name: &str,
    k: usize,
    input: &[T],
    key: impl Fn(&T) -> K + Copy,
) -> Outcome {
    compare(
        name,
        k,
        input,
        [&|v| v.hop_sort_by_key(key), &|v| v.sort_by_key(key), &|v| v.sort_unstable_by_key(key)],
    )
}

fn from_file(keys: &[String]) -> Outcome {
    let k = keys.to_vec().hop_group().len();
    print_header(&format!("n = {} rows, k = {k} distinct keys", keys.len()))?;
    let sorts: [Sort<'_, Row>; 3] = [
        &|v| v.hop_sort_by_key_ref(|row| row.key.as_str()),
        &|v| v.sort_by(|a, b| a.key.cmp(&b.key)),
        &|v| v.sort_unstable_by(|a, b| a.key.cmp(&b.key)),
    ];
    compare("rows by text", k, &Row::all(keys), sorts)?;

    let Ok(mut numbers) = keys.iter().map(|key| key.parse()).collect::<Result<Vec<i64>, _>>()
    else {
        return Ok(());
    };
    let rows: Vec<(i64, usize)> = numbers.iter().copied().zip(0..).collect();
    by_key("rows by integer", numbers.hop_group().len(), &rows, |row| row.0)
}

fn print_header(input: &str) -> io::Result<()> {
    if cfg!(debug_assertions) {
        eprintln!("compare: this is a debug build, so the times mean little; add --release");
    }
    writeln!(io::stdout(), "{input}")?;
    writeln!(
        io::stdout(),
        "Median times. Above 1x, hopsort is the faster. Each result is checked against sort.\n"
    )?;
    print_row(
        "elements",
        ["k", "hopsort", "sort", "unstable", "vs sort", "vs unstable"].map(String::from),
    )
}

fn print_row(name: &str, cells: [String; 6]) -> io::Result<()> {
    writeln!(io::stdout(), "{name:<16}{}", cells.map(|cell| format!("{cell:>12}")).concat())
}

/// `sorts` are hopsort, the standard stable sort and the unstable one.
fn compare<T: Clone + PartialEq>(
    name: &str,
    k: usize,
    input: &[T],
    sorts: [Sort<'_, T>; 3],
) -> Outcome {
    if !timing::agree(input, sorts[0], sorts[1]) {
        return Err(format!("hopsort and sort disagree on {name}, k = {k}").into());
    }
    let times = timing::medians(input, &sorts, 5, Duration::from_millis(400));
    let time = |which: usize| format!("{:.1?}", Duration::from_secs_f64(times[which]));
    let ratio = |which: usize| format!("{:.2}x", times[which] / times[0]);
    Ok(print_row(name, [k.to_string(), time(0), time(1), time(2), ratio(1), ratio(2)])?)
}
