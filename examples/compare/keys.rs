//! The race on a file of one key a line.

use itertools::Itertools;

use crate::race::{self, Outcome};
use crate::report;

pub fn run(keys: &[String]) -> Outcome {
    let is_in_all = |mark: &char| keys.iter().all(|key| key.contains(*mark));
    if let Some(mark) = ['\t', ';', ','].into_iter().find(is_in_all) {
        eprintln!(
            "compare: every line has {mark:?} and is taken whole as one key; \
             if this is a table, name it .csv or add --by COLUMN"
        );
    }
    let k = keys.iter().unique().count();
    report::introduce(&format!("n = {} rows, k = {k} distinct keys", keys.len()))?;
    report::times_header("elements")?;
    let name = "rows by text";
    report::times(name, k, &race::by_text(name, &race::rows(keys.iter().cloned()))?)?;

    let Ok(numbers) = keys.iter().map(|key| key.parse()).collect::<Result<Vec<i64>, _>>() else {
        return Ok(());
    };
    let (name, k) = ("rows by integer", numbers.iter().unique().count());
    report::times(name, k, &race::by_integer(name, &race::rows(numbers))?)
}
