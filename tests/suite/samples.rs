//! Values of each standard key type: those at its edges, and any number of others.

use std::ffi::OsString;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::{cmp::Reverse, num::NonZero, time::Duration};

use hopsort::Total;

use crate::inputs::spread;

pub trait Sample: Sized {
    fn edges() -> Vec<Self>;
    fn draw(random: u64) -> Self;
}

/// Two words that often share the first, so that the second matters.
fn wide(random: u64) -> u128 {
    u128::from(spread(random % 1000)) << 64 | u128::from(random)
}

macro_rules! integers {
    ($($int:ty),+) => {$(
        impl Sample for $int {
            fn edges() -> Vec<Self> {
                let (min, max) = (Self::MIN, Self::MAX);
                let half: Self = 1 << (Self::BITS / 2);
                vec![min, min + 1, 0, 1, !0, half - 1, half, max / 2, max / 2 + 1, max - 1, max]
            }

            fn draw(random: u64) -> Self {
                wide(random) as Self
            }
        }

        impl Sample for NonZero<$int> {
            fn edges() -> Vec<Self> {
                <$int>::edges().into_iter().filter_map(Self::new).collect()
            }

            fn draw(random: u64) -> Self {
                Self::new(Sample::draw(random)).unwrap_or(Self::MAX)
            }
        }
    )+};
}

integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

macro_rules! floats {
    ($($float:ident),+) => {$(
        impl Sample for Total<$float> {
            fn edges() -> Vec<Self> {
                let (least, last_nan) = ($float::from_bits(1), $float::from_bits(!0 >> 1));
                let sizes = [0.0, least, 1.0, $float::MAX, $float::INFINITY, $float::NAN, last_nan];
                sizes.into_iter().flat_map(|size| [Total(size), Total(-size)]).collect()
            }

            fn draw(random: u64) -> Self {
                Total($float::from_bits(Sample::draw(random)))
            }
        }
    )+};
}

floats!(f32, f64);

macro_rules! samples {
    (|$random:ident| $($key:ty: $edges:expr, $draw:expr;)+) => {$(
        impl Sample for $key {
            fn edges() -> Vec<Self> {
                $edges.into_iter().collect()
            }

            fn draw($random: u64) -> Self {
                $draw
            }
        }
    )+};
}

samples! { |random|
    bool: [false, true], random % 2 == 1;
    char:
        ['\0', 'a', 'é', '\u{d7ff}', '\u{e000}', '\u{ffff}', char::MAX],
        char::from_u32(random as u32 % 0x11_0000).unwrap_or('?');
    Duration:
        itertools::iproduct!([0, 1, 1 << 32, (1 << 34) - 1], [0, 1, 999_999_999])
            .map(|(seconds, nanos)| Duration::new(seconds, nanos))
            .chain([Duration::new(1 << 34, 0), Duration::new(u64::MAX, 0), Duration::MAX]),
        Duration::new(spread(random % 1000) >> (28 + random % 36), (random % 1_000_000_000) as u32);
    Ipv4Addr: u32::edges().into_iter().map(Self::from), u32::draw(random).into();
    Ipv6Addr:
        u128::edges().into_iter().chain([(1 << 64) + 1, 1 << 120]).map(Self::from),
        (wide(random) >> (4 * (random % 20))).into();
    IpAddr:
        Ipv4Addr::edges().into_iter().map(Self::V4).chain(Ipv6Addr::edges().into_iter().map(Self::V6)),
        if random % 2 == 1 { Self::V4(Sample::draw(random)) } else { Self::V6(Sample::draw(random)) };
    String:
        ["", "\0", "\0\0", "a", "a\0", "a\0b", "é", "e\u{301}", "日本", "\u{10ffff}"]
            .map(String::from)
            .into_iter()
            .chain(["", "\0", "a", "b"].map(|end| "a long prefix that keys share, ".repeat(4) + end)),
        format!("{:o}", random >> (spread(random) % 60)).replace('0', "\0");
    Vec<u8>:
        String::edges().into_iter().map(String::into_bytes).chain([7, 8, 9, 16].map(|len| vec![0xff; len])),
        (0..spread(random) % 21).map(|at| [0, 1, 0xfe, 0xff][(random >> (2 * at)) as usize % 4]).collect();
    OsString: Vec::<u8>::edges().into_iter().map(os_string), os_string(Sample::draw(random));
}

fn os_string(bytes: Vec<u8>) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes);
    #[cfg(not(unix))]
    return String::from_utf8_lossy(&bytes).into_owned().into();
}

impl<const LEN: usize> Sample for [u8; LEN] {
    fn edges() -> Vec<Self> {
        let one_set = |set: usize| std::array::from_fn(|at| u8::from(at == set));
        (0..LEN).map(one_set).chain([[0; LEN], [0x7f; LEN], [0x80; LEN], [0xff; LEN]]).collect()
    }

    fn draw(random: u64) -> Self {
        let bytes = wide(random).to_be_bytes();
        std::array::from_fn(|at| bytes[at % 16])
    }
}

impl<K: Sample> Sample for Reverse<K> {
    fn edges() -> Vec<Self> {
        K::edges().into_iter().map(Self).collect()
    }

    fn draw(random: u64) -> Self {
        Self(K::draw(random))
    }
}

/// Many share their first field, so that the second matters.
impl<A: Sample + Clone, B: Sample + Clone> Sample for (A, B) {
    fn edges() -> Vec<Self> {
        itertools::iproduct!(A::edges(), B::edges()).collect()
    }

    fn draw(random: u64) -> Self {
        (A::draw(spread(random % 1000)), B::draw(random))
    }
}

/// Each is made from a pair whose second field is the rest, and has one in so many of that pair's edges.
macro_rules! from_pairs {
    ($([$($generic:ident),*] $key:ty: $pair:ty, $step:literal, |$pattern:pat_param| $fields:expr;)+) => {$(
        impl<$($generic: Sample + Clone),*> Sample for $key {
            fn edges() -> Vec<Self> {
                <$pair>::edges().into_iter().step_by($step).map(|$pattern| $fields).collect()
            }

            fn draw(random: u64) -> Self {
                let $pattern = <$pair>::draw(random);
                $fields
            }
        }
    )+};
}

from_pairs! {
    [A, B, C] (A, B, C): (A, (B, C)), 1, |(a, (b, c))| (a, b, c);
    [A] (A, A, A, A): (A, (A, A, A)), 3, |(a, (b, c, d))| (a, b, c, d);
    [] [i16; 2]: (i16, i16), 1, |pair| pair.into();
    [] [usize; 2]: (usize, usize), 1, |pair| pair.into();
    [] [u32; 3]: (u32, u32, u32), 1, |triple| triple.into();
    [] [i32; 4]: (i32, i32, i32, i32), 1, |fields| fields.into();
}
