//! Reads a table, as people save one, into typed columns.
//!
//! A program that includes this file also has `table_text.rs` as `crate::text`.

#[path = "table_column.rs"]
mod column;
#[path = "table_layout.rs"]
mod layout;
#[path = "table_number.rs"]
mod number;

use std::path::Path;

use crate::text::{self, Notes};
pub use column::{Column, Values};

#[derive(Debug, PartialEq)]
pub struct Table {
    pub rows: usize,
    pub columns: Vec<Column>,
}

/// Whether the name ends in `.csv` or `.tsv`, in any letter case, with or without `.gz` after it.
pub fn is_named_as_one(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    [".csv", ".tsv"].iter().any(|ending| name.trim_end_matches(".gz").ends_with(ending))
}

/// The table at `path`, or on standard input for `-`. An error is one line for the user.
pub fn read(path: &Path) -> Result<Table, String> {
    text::load(path, parse)
}

pub fn parse(bytes: &[u8], notes: &mut Notes) -> Result<Table, String> {
    let grid = layout::split(&text::decode(bytes, notes)?, notes)?;
    let columns = (0..grid.names.len()).map(|at| Column::infer(&grid, at, notes)).collect();
    Ok(Table { rows: grid.rows.len(), columns })
}
