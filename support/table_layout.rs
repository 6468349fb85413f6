//! Splits the text of a table into a header and rows, finding its delimiter and where it begins.

use csv::{ReaderBuilder, StringRecord};
use itertools::Itertools;

use super::number::is_number;
use crate::text::Notes;

/// The delimiters. Of two that fit equally, the earlier is less likely to be part of a cell.
const DELIMITERS: [u8; 4] = *b"\t;,|";
/// Stands for the delimiter of a table with one column. Decoded text has no NUL.
const NO_DELIMITER: u8 = 0;
/// The rows that decide the layout: many more than any title has.
pub const SAMPLE: usize = 200;

pub struct Grid {
    pub delimiter: u8,
    pub names: Vec<String>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub line: usize,
    cells: StringRecord,
}

impl Row {
    /// The cell without the spaces around it. Those past the end of a short row are empty.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    /// The number of cells up to the last that is not empty.
    fn extent(&self) -> usize {
        (0..self.cells.len()).rfind(|&at| !self.cell(at).is_empty()).map_or(0, |last| last + 1)
    }

    fn is_total(&self) -> bool {
        let label = self.cell(0).trim_end_matches(':').to_lowercase();
        ["total", "totals", "grand total"].contains(&label.as_str())
            && self.filled().skip(1).all(is_number)
    }

    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(str::trim).filter(|cell| !cell.is_empty())
    }
}

pub fn split(text: &str, notes: &mut Notes) -> Result<Grid, String> {
    let (delimiter, text) = match text.as_bytes() {
        // Excel's way to declare the delimiter. Its line end stays, for the line numbers.
        [b's', b'e', b'p', b'=', delimiter, b'\n', ..] => (*delimiter, &text[5..]),
        _ => (find_delimiter(text, notes), text),
    };
    let mut rows = all_rows(text, delimiter)?;
    if rows.is_empty() {
        return Err("it is empty; expected a header and rows".to_owned());
    }
    let title = header_index(&rows[..rows.len().min(SAMPLE)]);
    if title > 0 {
        let line = rows[title].line;
        notes.push(format!("the header is taken to be line {line}; what is above it is skipped"));
    }
    rows.drain(..title);
    let names = take_names(&mut rows, notes);
    if let Some(Row { line, .. }) = rows.pop_if(|row| row.is_total()) {
        notes.push(format!("line {line} is taken to be a total, and is skipped"));
    }
    if rows.is_empty() {
        return Err("it has a header but no rows".to_owned());
    }
    note_ragged(&rows, names.len(), notes);
    Ok(Grid { delimiter, names, rows })
}

/// The rows that are not empty.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes())
        .into_records()
        .map(|cells| {
            let cells = cells.expect("UTF-8 in memory, in rows of any length, always reads");
            let start = cells.position().expect("a record that was read has a position");
            // The position is that of the empty lines before the record.
            let rest = text.as_bytes()[start.byte() as usize..].iter();
            let line = start.line() as usize + rest.take_while(|&&byte| byte == b'\n').count();
            Row { line, cells }
        })
        .filter(|row| row.extent() > 0)
}

fn all_rows(text: &str, delimiter: u8) -> Result<Vec<Row>, String> {
    // A quote that is left open swallows the rest of the text, and this last row with it.
    const END: &str = "end";
    let mut rows: Vec<Row> = rows(&format!("{text}\n{END}"), delimiter).collect();
    match rows.pop() {
        Some(last) if last.cells != [END][..] => {
            Err(format!("line {} opens a quote that is never closed", last.line))
        }
        _ => Ok(rows),
    }
}

fn find_delimiter(text: &str, notes: &mut Notes) -> u8 {
    let fits = DELIMITERS.into_iter().filter_map(|each| Some((each, fit(text, each)?)));
    let best = fits.max_set_by_key(|&(_, fit)| fit);
    if let [(first, _), (second, _), ..] = best[..] {
        let (first, second) = (char::from(first), char::from(second));
        notes.push(format!(
            "both {first:?} and {second:?} could be the delimiter, and {first:?} is taken; \
             a first line of sep={second} chooses the other"
        ));
    }
    best.first().map_or(NO_DELIMITER, |&(delimiter, _)| delimiter)
}

/// The rows that `delimiter` splits less those it does not, or `None` if it makes no table.
fn fit(text: &str, delimiter: u8) -> Option<usize> {
    let sample: Vec<Row> = rows(text, delimiter).take(SAMPLE).collect();
    let (title, table) = sample.split_at(header_index(&sample));
    let header = table.first()?;
    // In one column of numbers with commas, the name would pass for a title.
    let splits_numbers = delimiter == b','
        && !title.is_empty()
        && table.iter().take(2).all(|row| is_number(&row.cells.iter().join(",")));
    let split = table.iter().filter(|row| row.cells.len() > 1).count();
    (header.cells.len() > 1 && !splits_numbers && 2 * split > table.len())
        .then(|| 2 * split - table.len())
}

/// The header is the first row that is as wide as most are.
fn header_index(sample: &[Row]) -> usize {
    let commonest = |width: fn(&Row) -> usize| {
        let counts = sample.iter().map(width).counts();
        counts.into_iter().max_by_key(|&(width, count)| (count, width)).map_or(0, |most| most.0)
    };
    let usual = commonest(Row::extent).max(commonest(|row| row.cells.len()).min(2));
    let is_comment = |row: &Row| row.cell(0).starts_with("# ");
    let first = sample.iter().position(|row| row.extent() >= usual && !is_comment(row));
    // If that row has numbers, it is data, under a header that leaves the last column unnamed.
    let has_numbers = |row: &Row| row.filled().any(is_number);
    let is_names = |row: &Row| row.extent() > 1 && !has_numbers(row) && !is_comment(row);
    match first.unwrap_or(0) {
        at @ 1.. if has_numbers(&sample[at]) && is_names(&sample[at - 1]) => at - 1,
        at => at,
    }
}

/// Removes the header, and its repeats, from `rows`. A column with no name is given one.
fn take_names(rows: &mut Vec<Row>, notes: &mut Notes) -> Vec<String> {
    let unnamed = |at: usize| format!("column{}", at + 1);
    let line = rows[0].line;
    if rows[0].filled().all(is_number) {
        notes.push(format!("line {line} has only numbers, so it is read as a row, not a header"));
        return (0..rows[0].cells.len()).map(unnamed).collect();
    }
    let header = rows.remove(0);
    if let Some(number) = header.filled().find(|cell| is_number(cell)) {
        notes.push(format!(
            "line {line} is taken as the header though it has the number {number}; \
             if it is a row, add a header"
        ));
    }
    let before = rows.len();
    rows.retain(|row| header.extent() == 1 || row.cells != header.cells);
    if rows.len() < before {
        notes.push("rows that repeat the header are skipped".to_owned());
    }
    let width = rows.iter().map(Row::extent).max().unwrap_or(0);
    (0..width.clamp(header.extent(), header.cells.len()))
        .map(|at| match header.cell(at) {
            "" => unnamed(at),
            name => name.split_whitespace().join(" "),
        })
        .collect()
}

fn note_ragged(rows: &[Row], width: usize, notes: &mut Notes) {
    let mut note = |is_ragged: &dyn Fn(&Row) -> bool, what: &str| {
        let mut ragged = rows.iter().filter(|row| is_ragged(row));
        if let Some(Row { line, .. }) = ragged.next() {
            notes.push(match ragged.count() {
                0 => format!("line {line} has {what}"),
                more => format!("line {line} and {more} more have {what}"),
            });
        }
    };
    note(&|row| row.cells.len() < width, "fewer cells than the header; the rest count as missing");
    note(
        &|row| row.extent() > width,
        "more cells than the header, and those are ignored; quote a cell that holds the delimiter",
    );
}
