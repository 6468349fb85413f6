//! Rows with a text column that is read from a file.

use std::path::PathBuf;

use crate::case::{Case, FLOOR, held};
use crate::inputs::Row;
use crate::race::Race;
use crate::{calls, key_file};

pub const SECTION: &str = "files";

/// The figures that hold for columns of nycflights13, by the file's name.
const KNOWN: [(&str, [f64; 3]); 4] = [
    ("flights-carrier", [6.1, 3.8, 3.9]),
    ("flights-dest", [9.8, 7.6, 4.8]),
    ("flights-distance", [9.2, 6.1, 5.7]),
    ("flights-origin", [2.96, 2.27, 2.49]),
];

pub fn run(race: &mut Race<'_>, paths: &[PathBuf]) -> Result<(), String> {
    for path in paths {
        let keys = key_file::read(path)?;
        let name = path.file_stem().unwrap_or_default().display().to_string();
        let known = KNOWN.iter().find(|(known, _)| *known == name);
        let targets = known.map_or(FLOOR.to_vec(), |(_, figures)| held(figures));
        race.run(&calls::rows(), Case::new(SECTION, &name, &targets), &|| Row::all(&keys));
    }
    Ok(())
}
