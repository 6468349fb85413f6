//! The calls on flights and districts, each with its target against the standard sort.

use std::cmp::{Ordering, Reverse};
use std::time::Duration;

use hopsort::{HopSliceExt, HopSortExt, Total};

use super::{std_by, std_by_cached_key, std_by_key};
use crate::call::Call;
use crate::districts::District;
use crate::flights::{Carrier, Flight, Origin, ShortFlight};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Miles(u32);

fn distance(flight: &Flight) -> u32 {
    flight.distance
}

fn carrier(flight: &Flight) -> Carrier {
    flight.carrier
}

fn carrier_and_distance(flight: &Flight) -> (Carrier, u32) {
    (flight.carrier, flight.distance)
}

pub fn flights_by_distance() -> Call<Flight> {
    Call::new("by u32".into(), |v| v.hop_sort_by_key(distance), |v| std_by_key(v, distance))
}

pub fn flights() -> Vec<(Call<Flight>, f64)> {
    let by_carrier = Call::<Flight>::new(
        "by enum of 16".into(),
        |v| v.hop_sort_by_key(carrier),
        |v| std_by_key(v, carrier),
    );
    let by_tuple = Call::<Flight>::new(
        "by tuple".into(),
        |v| v.hop_sort_by_key(carrier_and_distance),
        |v| std_by_key(v, carrier_and_distance),
    );
    let in_turn = Call::<Flight>::new(
        "by enum, then_by_key u32".into(),
        |v| drop(v.hop_group_by_key(carrier).then_by_key(distance)),
        by_tuple.standard,
    );
    vec![
        (flights_by_distance(), 3.4),
        (by_key!("by Reverse(u32)", Flight, Reverse<u32>, |f| Reverse(f.distance)), 3.0),
        (by_key!("by Option<i32>", Flight, Option<i32>, |f| f.departure_delay), 3.0),
        (
            by_key!("by Duration", Flight, Duration, |f| Duration::from_secs(
                60 * u64::from(f.air_minutes)
            )),
            3.0,
        ),
        (by_key!("by Total<f32>", Flight, Total<f32>, |f| Total(f.arrival_delay)), 3.0),
        (by_key!("by [u8; 3]", Flight, [u8; 3], |f| f.destination), 3.5),
        (by_key!("by enum of 3", Flight, Origin, |f| f.origin), 2.0),
        (by_carrier, 2.5),
        (by_key!("by newtype", Flight, Miles, |f| Miles(f.distance)), 1.5),
        (by_tuple, 1.5),
        (by!("by comparator", Flight, |a, b| a.distance.cmp(&b.distance)), 1.5),
        (in_turn, 1.8),
        (by_key!("by distinct u32", Flight, u32, |f| f.serial), 2.2),
        (by_key!("by distinct u64", Flight, u64, |f| f.id), 2.2),
    ]
}

pub fn short_flights() -> Vec<(Call<ShortFlight>, f64)> {
    vec![
        (by_key!("by enum of 3", ShortFlight, Origin, |f| f.origin), 1.2),
        (by_key!("by enum of 16", ShortFlight, Carrier, |f| f.carrier), 1.2),
        (by_key!("by distinct u32", ShortFlight, u32, |f| f.serial), 1.6),
    ]
}

fn country(district: &District) -> &str {
    &district.country
}

fn name(district: &District) -> &str {
    &district.name
}

fn lower_case_name(district: &District) -> String {
    district.name.to_lowercase()
}

fn compare_names(a: &District, b: &District) -> Ordering {
    a.name.cmp(&b.name)
}

fn compare_countries_then_names(a: &District, b: &District) -> Ordering {
    a.country.cmp(&b.country).then_with(|| a.name.cmp(&b.name))
}

pub fn districts() -> Vec<(Call<District>, f64)> {
    let by_country = Call::<District>::new(
        "by String column".into(),
        |v| v.hop_sort_by_key_ref(country),
        |v| v.sort_by(|a, b| a.country.cmp(&b.country)),
    );
    let by_option = Call::<District>::new(
        "by Option<String>".into(),
        |v| v.hop_sort_by_key_ref(|district| &district.optional_country),
        |v| v.sort_by(|a, b| a.optional_country.cmp(&b.optional_country)),
    );
    let by_name = Call::<District>::new(
        "by name".into(),
        |v| v.hop_sort_by_key_ref(name),
        |v| std_by(v, compare_names),
    );
    let by_cached_name = Call::<District>::new(
        "by cached lower-case name".into(),
        |v| v.hop_sort_by_cached_key(lower_case_name),
        |v| std_by_cached_key(v, lower_case_name),
    );
    let comparing_names = Call::<District>::new(
        "by comparator on name".into(),
        |v| v.hop_sort_by(compare_names),
        by_name.standard,
    );
    let comparing_both = Call::<District>::new(
        "by comparator on country, name".into(),
        |v| v.hop_sort_by(compare_countries_then_names),
        |v| std_by(v, compare_countries_then_names),
    );
    let in_turn = Call::<District>::new(
        "by country, then_by_key_ref name".into(),
        |v| drop(v.hop_group_by_key_ref(country).then_by_key_ref(name)),
        comparing_both.standard,
    );
    vec![
        (by_country, 7.2),
        (by_option, 4.5),
        (in_turn, 3.5),
        (by_name, 3.0),
        (by_cached_name, 1.5),
        (comparing_names, 1.5),
        (comparing_both, 1.2),
    ]
}
