//! Flights: rows of 40 bytes that own nothing, either seeded or read from the nycflights13 table.

#![allow(dead_code, reason = "each program uses a part")]

use std::{error::Error, fs::File, path::Path};

use fastrand::Rng;
use flate2::read::GzDecoder;

use crate::inputs::spread;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Newark,
    Kennedy,
    LaGuardia,
}

const ORIGINS: [(&str, Origin); 3] =
    [("EWR", Origin::Newark), ("JFK", Origin::Kennedy), ("LGA", Origin::LaGuardia)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Carrier {
    AirTran,
    Alaska,
    American,
    Delta,
    Endeavor,
    Envoy,
    ExpressJet,
    Frontier,
    Hawaiian,
    JetBlue,
    Mesa,
    SkyWest,
    Southwest,
    United,
    UsAirways,
    Virgin,
}

/// The busiest come first.
const CARRIERS: [(&str, Carrier); 16] = [
    ("UA", Carrier::United),
    ("B6", Carrier::JetBlue),
    ("EV", Carrier::ExpressJet),
    ("DL", Carrier::Delta),
    ("AA", Carrier::American),
    ("MQ", Carrier::Envoy),
    ("US", Carrier::UsAirways),
    ("9E", Carrier::Endeavor),
    ("WN", Carrier::Southwest),
    ("VX", Carrier::Virgin),
    ("FL", Carrier::AirTran),
    ("AS", Carrier::Alaska),
    ("F9", Carrier::Frontier),
    ("YV", Carrier::Mesa),
    ("HA", Carrier::Hawaiian),
    ("OO", Carrier::SkyWest),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flight {
    /// Distinct, and in no order.
    pub id: u64,
    /// Distinct, and in no order.
    pub serial: u32,
    pub distance: u32,
    pub departure_delay: Option<i32>,
    /// Infinite for a flight that did not arrive.
    pub arrival_delay: f32,
    /// Zero for a flight that did not arrive.
    pub air_minutes: u16,
    pub destination: [u8; 3],
    pub origin: Origin,
    pub carrier: Carrier,
}

/// Some columns of a flight, in 16 bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShortFlight {
    pub id: u64,
    pub serial: u32,
    pub origin: Origin,
    pub carrier: Carrier,
}

const _: () = assert!(size_of::<Flight>() == 40 && size_of::<ShortFlight>() == 16);

impl Flight {
    pub fn short(&self) -> ShortFlight {
        ShortFlight { id: self.id, serial: self.serial, origin: self.origin, carrier: self.carrier }
    }
}

/// Every step is a bijection, so no two lines share a serial.
fn serial(line: usize) -> u32 {
    (0..3).fold(line as u32, |x, _| (x ^ x >> 15).wrapping_mul(0x9e37_79b9))
}

/// An index below `k`, of which the low ones are the likeliest.
fn skewed(k: usize, rng: &mut Rng) -> usize {
    (rng.f64() * rng.f64() * k as f64) as usize
}

/// Flights with about as many values in each column as the real ones, and as unevenly used.
pub fn seeded(n: usize, seed: u64) -> Vec<Flight> {
    let mut rng = Rng::with_seed(seed);
    let airports: Vec<([u8; 3], u32)> =
        (0..110).map(|_| ([(); 3].map(|()| rng.u8(b'A'..=b'Z')), rng.u32(90..2600))).collect();
    let flight = |line: usize| {
        let (airport, origin) = (skewed(airports.len(), &mut rng), rng.usize(..3));
        let (destination, miles) = airports[airport];
        // Each route has at most two carriers.
        let service = (airport * 3 + origin) * 2 + rng.usize(..2);
        let carrier = CARRIERS[skewed(16, &mut Rng::with_seed(spread(seed ^ service as u64)))].1;
        let distance = miles + 11 * origin as u32;
        let lateness = if rng.u8(..3) == 0 { -50.0 * (1.0 - rng.f64()).ln() } else { 0.0 };
        let delay = (rng.u8(..40) > 0).then(|| lateness as i32 - rng.i32(0..6) - rng.i32(0..6));
        Flight {
            id: spread(line as u64),
            serial: serial(line),
            distance,
            departure_delay: delay,
            arrival_delay: delay.map_or(f32::INFINITY, |delay| (delay + rng.i32(-30..20)) as f32),
            air_minutes: delay.map_or(0, |_| (distance / 8) as u16 + rng.u16(10..50)),
            destination,
            origin: ORIGINS[origin].1,
            carrier,
        }
    };
    (0..n).map(flight).collect()
}

/// The flights in a gzipped CSV file, in its order.
pub fn read(path: &Path) -> Result<Vec<Flight>, Box<dyn Error>> {
    let mut table = csv::Reader::from_reader(GzDecoder::new(File::open(path)?));
    let header = table.headers()?.clone();
    let mut flights = Vec::new();
    for (line, row) in table.records().enumerate() {
        let row = row?;
        let cell = |name: &str| {
            let column = header.iter().position(|title| title == name);
            column.map(|column| &row[column]).ok_or_else(|| format!("no column is named {name}"))
        };
        let present = |name: &str| cell(name).map(|text| (text != "NA").then_some(text));
        flights.push(Flight {
            id: spread(line as u64),
            serial: serial(line),
            distance: cell("distance")?.parse()?,
            departure_delay: present("dep_delay")?.map(str::parse).transpose()?,
            arrival_delay: present("arr_delay")?.map_or(Ok(f32::INFINITY), str::parse)?,
            air_minutes: present("air_time")?.map_or(Ok(0), str::parse)?,
            destination: cell("dest")?.as_bytes().try_into()?,
            origin: decode(&ORIGINS, cell("origin")?)?,
            carrier: decode(&CARRIERS, cell("carrier")?)?,
        });
    }
    if flights.is_empty() { Err("it has no rows".into()) } else { Ok(flights) }
}

fn decode<T: Copy>(codes: &[(&str, T)], code: &str) -> Result<T, String> {
    let found = codes.iter().find(|(known, _)| *known == code);
    found.map(|&(_, value)| value).ok_or_else(|| format!("the code {code} is unknown"))
}
