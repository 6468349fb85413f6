//! The command line.

use std::{ffi::OsString, path::PathBuf};

use crate::table;

pub const USAGE: &str = "usage: compare [FILE] [--by COLUMN[:desc],...]";
pub const HELP: &str = "\
Times hopsort against the standard sorts: on built-in data, or on FILE.

  FILE    a .csv or .tsv table, to race each column; or else one key a line.
          It may be gzipped, and - is standard input.
  --by    races one order, such as country,delay:desc, and reads any FILE as a table.
          With no FILE it reads standard input.";

#[derive(Debug, PartialEq)]
pub enum Task {
    Help,
    BuiltIn,
    Keys(PathBuf),
    Columns(PathBuf),
    Order(PathBuf, String),
}

pub fn parse(mut args: impl Iterator<Item = OsString>) -> Result<Task, String> {
    let (mut path, mut by) = (None, Vec::new());
    while let Some(arg) = args.next() {
        match &*arg.to_string_lossy() {
            "--help" | "-h" => return Ok(Task::Help),
            "--by" => {
                let columns = args.next().ok_or(format!("--by needs columns; {USAGE}"))?;
                by.push(columns.to_string_lossy().into_owned());
            }
            flag if flag.starts_with("--by=") => by.push(flag["--by=".len()..].to_owned()),
            flag if flag.starts_with('-') && flag != "-" => {
                return Err(format!("there is no option {flag}; {USAGE}"));
            }
            extra if path.is_some() => return Err(format!("{extra} is a second file; {USAGE}")),
            _ => path = Some(PathBuf::from(&arg)),
        }
    }
    Ok(match path {
        _ if !by.is_empty() => Task::Order(path.unwrap_or_else(|| "-".into()), by.join(",")),
        Some(path) if table::is_named_as_one(&path) => Task::Columns(path),
        Some(path) => Task::Keys(path),
        None => Task::BuiltIn,
    })
}
