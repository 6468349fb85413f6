//! The order that `--by` names.

use std::fmt;

use itertools::Itertools;

use crate::table::Column;

#[derive(Clone, Copy, Debug)]
pub struct Key<'a> {
    pub column: &'a Column,
    pub descending: bool,
}

impl fmt::Display for Key<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let direction = if self.descending { ", descending" } else { "" };
        write!(f, "{} ({}{direction})", self.column.name, self.column.type_name())
    }
}

/// The keys of an order such as `country,delay:desc`. There is one at least.
pub fn parse<'a>(by: &str, columns: &'a [Column]) -> Result<Vec<Key<'a>>, String> {
    by.split(',').map(|term| key(term.trim(), columns)).collect()
}

fn key<'a>(term: &str, columns: &'a [Column]) -> Result<Key<'a>, String> {
    let (name, direction) = term.rsplit_once(':').unwrap_or((term, "asc"));
    let descending = match direction.trim().to_lowercase().as_str() {
        "asc" | "ascending" => false,
        "desc" | "descending" => true,
        // The colon may be part of a name.
        _ => match (find(term, columns), find(name, columns)) {
            (Err(_), Ok(_)) => return Err(format!("{term:?} should end in :asc or :desc")),
            (column, _) => return Ok(Key { column: column?, descending: false }),
        },
    };
    Ok(Key { column: find(name.trim(), columns)?, descending })
}

/// The column with this name: exactly, or else in any letter case, or else as a Rust field.
fn find<'a>(name: &str, columns: &'a [Column]) -> Result<&'a Column, String> {
    let lower = name.to_lowercase();
    let tests: [&dyn Fn(&&Column) -> bool; 3] =
        [&|column| column.name == name, &|column| column.name.to_lowercase() == lower, &|column| {
            column.field() == lower
        }];
    let found = tests.iter().find_map(|test| columns.iter().filter(test).at_most_one().transpose());
    let problem = match found {
        Some(Ok(column)) => return Ok(column),
        Some(Err(_)) => "more than one column",
        None => "no column",
    };
    let names = columns.iter().map(|column| &column.name).join(", ");
    Err(format!("there is {problem} {name:?}; the columns are {names}"))
}
