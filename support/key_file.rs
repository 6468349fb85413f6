//! Reads a file that has one key a line.

#[path = "table_text.rs"]
pub mod text;

use std::path::Path;

use text::Notes;

/// The keys in the file at `path`, or on standard input for `-`. An error is one line for the user.
///
/// A key is the whole line, spaces included. An empty line is an empty key, unless no key follows
/// it. [`text::decode`] lists the encodings.
pub fn read(path: &Path) -> Result<Vec<String>, String> {
    text::load(path, parse)
}

pub fn parse(bytes: &[u8], notes: &mut Notes) -> Result<Vec<String>, String> {
    match text::decode(bytes, notes)?.trim_end_matches('\n') {
        "" => Err("it is empty; expected one key a line".to_owned()),
        text => Ok(text.split('\n').map(str::to_owned).collect()),
    }
}
