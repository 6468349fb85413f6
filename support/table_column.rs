//! A column of a table, with the type that its cells show.

use std::cmp::Ordering;

use super::layout::{Grid, SAMPLE};
use super::number::{Mark, is_number};
use crate::text::Notes;

/// A missing value in any column.
const MISSING: [&str; 2] = ["", "NA"];
/// A missing value among numbers, in any letter case. Among words these are words.
const MISSING_NUMBER: [&str; 9] = ["na", "n/a", "#n/a", "nan", "null", "none", "\\N", "-", "–"];

#[derive(Debug, PartialEq)]
pub struct Column {
    pub name: String,
    pub values: Values,
    /// Whether a value is missing.
    pub optional: bool,
}

#[derive(Debug, PartialEq)]
pub enum Values {
    Integer(Vec<Option<i64>>),
    Float(Vec<Option<f64>>),
    Text(Vec<Option<String>>),
}

impl Column {
    pub fn infer(grid: &Grid, at: usize, notes: &mut Notes) -> Self {
        let name = grid.names[at].clone();
        let cells: Vec<&str> = grid.rows.iter().map(|row| row.cell(at)).collect();
        let mut note = |row: usize, what: &str| {
            let (line, cell) = (grid.rows[row].line, cells[row]);
            notes.push(format!("column {name} has {cell:?} on line {line}, {what}"));
        };
        let values = match (numbers(&cells, Mark::Point), numbers(&cells, Mark::Comma)) {
            (Some(point), Some(comma)) => {
                let (mark, doubt) = choose_mark(&cells, grid);
                if let Some(row) = doubt {
                    let taken = if mark == Mark::Point { "point" } else { "comma" };
                    note(row, &format!("which is ambiguous; a {taken} is taken for decimals"));
                }
                if mark == Mark::Point { point } else { comma }
            }
            (Some(values), None) | (None, Some(values)) => values,
            (None, None) => {
                if let Some((row, why)) = spoiler(&cells) {
                    note(row, &format!("{why}, so the column is read as text"));
                }
                let text = |cell: &&str| (!MISSING.contains(cell)).then(|| (*cell).to_owned());
                Values::Text(cells.iter().map(text).collect())
            }
        };
        let optional = match &values {
            Values::Integer(values) => values.contains(&None),
            Values::Float(values) => values.contains(&None),
            Values::Text(values) => values.contains(&None),
        };
        Self { name, values, optional }
    }

    pub fn type_name(&self) -> String {
        let name = match self.values {
            Values::Integer(_) => "integer",
            Values::Float(_) => "float",
            Values::Text(_) => "text",
        };
        if self.optional { format!("optional {name}") } else { name.to_owned() }
    }

    /// The name as a Rust field: `Price (EUR)` is `price_eur`.
    pub fn field(&self) -> String {
        let lower = self.name.to_lowercase();
        let words = lower.split(|letter: char| !letter.is_alphanumeric());
        let field = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
        if field.starts_with(char::is_alphabetic) { field } else { format!("column_{field}") }
    }
}

fn is_missing_number(cell: &str) -> bool {
    cell.is_empty() || MISSING_NUMBER.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

fn numbers(cells: &[&str], mark: Mark) -> Option<Values> {
    let integers = parse_all(cells, |cell| mark.integer(cell)).map(Values::Integer);
    integers.or_else(|| parse_all(cells, |cell| mark.float(cell)).map(Values::Float))
}

/// The values, if there is one at least and every cell is one or is missing.
fn parse_all<T>(cells: &[&str], parse: impl Fn(&str) -> Option<T>) -> Option<Vec<Option<T>>> {
    let value = |cell: &&str| parse(cell).map(Some).or(is_missing_number(cell).then_some(None));
    let values: Vec<Option<T>> = cells.iter().map(value).collect::<Option<_>>()?;
    values.iter().any(Option::is_some).then_some(values)
}

/// The decimal mark of cells that read with either, such as `1,234`, and a row that is in doubt.
fn choose_mark(cells: &[&str], grid: &Grid) -> (Mark, Option<usize>) {
    let find = |mark: char| cells.iter().position(|cell| cell.contains(mark));
    match (find(','), find('.')) {
        (Some(row), _) => (usual_mark(grid), Some(row)),
        (None, Some(row)) if grid.delimiter != b',' && usual_mark(grid) == Mark::Comma => {
            (Mark::Comma, Some(row))
        }
        _ => (Mark::Point, None),
    }
}

/// The decimal mark that the other columns show, or else the one that goes with the delimiter.
fn usual_mark(grid: &Grid) -> Mark {
    let sample = grid.rows.iter().take(SAMPLE);
    let cells = sample.flat_map(|row| (0..grid.names.len()).map(|at| row.cell(at)));
    let count = |mark: Mark| cells.clone().filter(|cell| mark.float(cell).is_some()).count();
    match count(Mark::Comma).cmp(&count(Mark::Point)) {
        Ordering::Greater => Mark::Comma,
        Ordering::Equal if grid.delimiter == b';' => Mark::Comma,
        _ => Mark::Point,
    }
}

/// The row that keeps a column mostly of numbers from being numeric, and why.
fn spoiler(cells: &[&str]) -> Option<(usize, &'static str)> {
    let present = || cells.iter().enumerate().filter(|(_, cell)| !is_missing_number(cell));
    if 2 * present().filter(|(_, cell)| is_number(cell)).count() <= present().count() {
        return None;
    }
    let word = present().find(|(_, cell)| !is_number(cell));
    word.map(|(row, _)| (row, "which is not a number")).or_else(|| {
        let (row, _) = present().find(|(_, cell)| Mark::Point.float(cell).is_none())?;
        Some((row, "but decimal points elsewhere"))
    })
}
