//! The calls that programs make most, on tables of flights and of districts.

use std::cell::LazyCell;
use std::error::Error;
use std::path::Path;

use crate::calls::{self, tables};
use crate::case::Case;
use crate::districts::{self, District};
use crate::flights::{self, Flight};
use crate::inputs::{Element, Pattern};
use crate::race::Race;

pub const SECTION: &str = "everyday";

/// About the sizes of the real tables.
const FLIGHTS: usize = 340_000;
const DISTRICTS: usize = 48_000;
const SEED: u64 = 2013;

/// The tables are read from `directory`, or else seeded.
pub fn run(race: &mut Race<'_>, directory: Option<&Path>) -> Result<(), String> {
    let flights = read(directory, "flights.csv.gz", flights::read)?;
    let districts = read(directory, "districts.tsv", |path| districts::read(path, SEED))?;
    let flights = LazyCell::new(|| flights.unwrap_or_else(|| flights::seeded(FLIGHTS, SEED)));
    let districts =
        LazyCell::new(|| districts.unwrap_or_else(|| districts::seeded(DISTRICTS, SEED)));
    on_flights(race, &|| flights.clone());
    on_districts(race, &|| districts.clone());
    Ok(())
}

fn read<T>(
    directory: Option<&Path>,
    file: &str,
    read: impl Fn(&Path) -> Result<T, Box<dyn Error>>,
) -> Result<Option<T>, String> {
    let path = directory.map(|directory| directory.join(file));
    path.map(|path| read(&path).map_err(|cause| format!("{}: {cause}", path.display()))).transpose()
}

fn whole(rows: &str, target: f64) -> Case {
    Case::new(SECTION, rows, &[target])
}

fn sliced(rows: &str, len: usize, target: f64) -> Case {
    Case { slice_len: Some(len), ..whole(&format!("{rows}, {len} at a time"), target) }
}

fn on_flights(race: &mut Race<'_>, flights: &dyn Fn() -> Vec<Flight>) {
    for (call, target) in tables::flights() {
        race.run(&call, whole("flights", target), flights);
    }
    race.run(&tables::flights_by_distance(), sliced("flights", 1000, 1.6), flights);
    for (call, target) in tables::short_flights() {
        race.run(&call, whole("16-byte flights", target), &|| {
            flights().iter().map(Flight::short).collect()
        });
    }
    let ids = || flights().iter().map(|flight| flight.id).collect::<Vec<u64>>();
    race.run(&calls::by_key::<1>().duel(), whole("distinct ids of flights", 1.6), &|| {
        Element::all(&ids())
    });
    race.run(&calls::by_float_key(), whole("distinct floats", 2.0), &|| {
        Element::all(&Pattern::BunchedFloats.keys(FLIGHTS, SEED))
    });
}

fn on_districts(race: &mut Race<'_>, districts: &dyn Fn() -> Vec<District>) {
    for (call, target) in tables::districts() {
        race.run(&call, whole("districts", target), districts);
    }
    let strings = calls::strings().duel();
    let names = || districts().into_iter().map(|district| district.name).collect();
    race.run(&strings, whole("names", 2.0), &names);
    race.run(&strings, sliced("names", 100, 1.7), &names);
    race.run(&strings, sliced("names", 1000, 2.2), &names);
    race.run(&strings, sliced("country codes", 1000, 2.2), &|| {
        districts().into_iter().map(|district| district.country).collect()
    });
    race.run(&strings, whole("URLs", 1.6), &|| districts().iter().map(District::url).collect());
    race.run(&calls::natural("PathBuf"), whole("paths", 2.0), &|| {
        districts().iter().map(District::path).collect()
    });
}
