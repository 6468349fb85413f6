//! Checks one sort against the standard one, and times it.

use std::error::Error;
use std::time::Duration;

use hopsort::{HopSortExt, Total};

use crate::timing::{self, Sort};

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const MIN_ROUNDS: usize = 5;
/// Keeps the built-in run within 20 seconds.
const BUDGET: Duration = Duration::from_millis(250);

/// The seconds that hopsort, the standard stable sort and the unstable one took.
pub type Times = Vec<f64>;

/// A row of a table, cut down to one field and the line that shows whether a sort is stable.
#[derive(Clone, PartialEq)]
pub struct Row<F> {
    pub field: F,
    line: usize,
}

pub fn rows<F>(fields: impl IntoIterator<Item = F>) -> Vec<Row<F>> {
    fields.into_iter().zip(0..).map(|(field, line)| Row { field, line }).collect()
}

/// `sorts` are hopsort, the standard stable sort and the unstable one.
pub fn run<T: Clone + PartialEq>(
    name: &str,
    input: &[T],
    sorts: [Sort<'_, T>; 3],
) -> Outcome<Times> {
    if !timing::agree(input, sorts[0], sorts[1]) {
        return Err(format!("hopsort and sort disagree on {name}").into());
    }
    Ok(timing::medians(input, &sorts, MIN_ROUNDS, BUDGET))
}

pub fn by_key<T: Clone + PartialEq, K: Ord>(
    name: &str,
    input: &[T],
    key: impl Fn(&T) -> K + Copy,
) -> Outcome<Times> {
    run(
        name,
        input,
        [&|v| v.hop_sort_by_key(key), &|v| v.sort_by_key(key), &|v| v.sort_unstable_by_key(key)],
    )
}

pub fn by_key_ref<T: Clone + PartialEq, K: Ord + ?Sized>(
    name: &str,
    input: &[T],
    key: impl Fn(&T) -> &K + Copy,
) -> Outcome<Times> {
    let compare = |a: &T, b: &T| key(a).cmp(key(b));
    run(
        name,
        input,
        [&|v| v.hop_sort_by_key_ref(key), &|v| v.sort_by(compare), &|v| {
            v.sort_unstable_by(compare)
        }],
    )
}

pub fn by_integer(name: &str, input: &[Row<i64>]) -> Outcome<Times> {
    by_key(name, input, |row| row.field)
}

pub fn by_float(name: &str, input: &[Row<f64>]) -> Outcome<Times> {
    by_key(name, input, |row| Total(row.field))
}

pub fn by_text(name: &str, input: &[Row<String>]) -> Outcome<Times> {
    by_key_ref(name, input, |row| row.field.as_str())
}
