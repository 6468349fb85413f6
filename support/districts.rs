//! Districts: shuffled rows that own their strings, either seeded or read from a table.

#![allow(dead_code, reason = "each program uses a part")]

use std::error::Error;
use std::path::{Path, PathBuf};

use fastrand::Rng;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct District {
    /// `country.region.district`
    pub code: String,
    pub name: String,
    pub country: String,
    /// The country, left out of one row in ten.
    pub optional_country: Option<String>,
}

impl District {
    pub fn url(&self) -> String {
        format!("https://www.example.org/places/districts/{}/{}", self.country, self.name)
    }

    pub fn path(&self) -> PathBuf {
        ["data", "districts"].into_iter().chain(self.code.split('.')).chain([&*self.name]).collect()
    }
}

fn shuffled(mut rows: Vec<(String, String)>, rng: &mut Rng) -> Vec<District> {
    rng.shuffle(&mut rows);
    let district = |(code, name): (String, String)| {
        let country = code.split_once('.').map_or(&*code, |(country, _)| country).to_owned();
        let optional_country = (rng.u8(..10) > 0).then(|| country.clone());
        District { code, name, country, optional_country }
    };
    rows.into_iter().map(district).collect()
}

/// An index below `k`, of which the low ones are the likeliest.
fn skewed(k: usize, rng: &mut Rng) -> usize {
    (rng.f64().powi(3) * k as f64) as usize
}

fn word(rng: &mut Rng) -> String {
    const ONSETS: [&str; 22] = [
        "s", "m", "b", "c", "t", "l", "p", "r", "n", "k", "d", "g", "h", "v", "", "ch", "f", "j",
        "w", "st", "z", "š",
    ];
    const RIMES: [&str; 14] =
        ["a", "o", "i", "e", "an", "u", "ar", "en", "il", "on", "es", "ou", "é", "ã"];
    let syllable = |_| [ONSETS[skewed(22, &mut rng.fork())], RIMES[skewed(14, rng)]];
    let word: String = (0..4).flat_map(syllable).collect();
    let mut letters = word.chars().take(rng.usize(5..12));
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Mostly distinct names, some of which share a first or a last word.
fn name(rng: &mut Rng) -> String {
    const FIRST: [&str; 6] = ["San", "Comuna", "Municipio de", "Santa", "Gemeente", "Provincia di"];
    const LAST: [&str; 5] = ["County", "District", "Rayon", "Municipality", "Kommun"];
    match rng.u8(..10) {
        0 | 1 => format!("{} {}", FIRST[skewed(6, rng)], word(rng)),
        2..5 => format!("{} {}", word(rng), LAST[skewed(5, rng)]),
        5 => format!("{} {}", word(rng), word(rng)),
        _ => word(rng),
    }
}

/// Districts in about 200 countries of very different sizes.
pub fn seeded(n: usize, seed: u64) -> Vec<District> {
    let mut rng = Rng::with_seed(seed);
    let countries: Vec<String> =
        (0..230).map(|_| (0..2).map(|_| rng.uppercase()).collect()).collect();
    let row = |line: usize| {
        let country = &countries[skewed(countries.len(), &mut rng)];
        (format!("{country}.{:02}.{line}", rng.u8(1..30)), name(&mut rng))
    };
    shuffled((0..n).map(row).collect(), &mut rng)
}

/// The districts in a file with a header and two tab-separated columns: code and name.
pub fn read(path: &Path, seed: u64) -> Result<Vec<District>, Box<dyn Error>> {
    let mut rows = Vec::new();
    for row in csv::ReaderBuilder::new().delimiter(b'\t').from_path(path)?.records() {
        let row = row?;
        let (code, name) = row.get(0).zip(row.get(1)).ok_or("expected a code and a name")?;
        rows.push((code.to_owned(), name.to_owned()));
    }
    if rows.is_empty() {
        return Err("it has no rows".into());
    }
    Ok(shuffled(rows, &mut Rng::with_seed(seed)))
}
