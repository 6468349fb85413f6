//! The experiment in Albert Tedja, "Sorting Lists with Equal Keys Using Mergesort in Linear Time".

#![allow(dead_code, reason = "each program uses a part")]

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use hopsort::Sorter;
use hopsort::backend::{Baseline, Linked};

pub const K: usize = 1024;

/// The tables have a row for each n that is 2 to one of these powers.
pub const POWERS: RangeInclusive<u32> = 7..=22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sample {
    Shuffled,
    Sawtooth,
    KDistinct,
}

/// The paper's Table 1 as printed: for each n and sample, the comparisons without and with hops.
const TABLE_1: [[[u64; 2]; 3]; 16] = [
    [[735, 735], [448, 448], [736, 736]],
    [[1_725, 1_725], [1_024, 1_024], [1_727, 1_727]],
    [[3_961, 3_961], [2_304, 2_304], [3_964, 3_964]],
    [[8_946, 8_946], [5_120, 5_120], [8_948, 8_948]],
    [[19_942, 19_942], [12_287, 11_275], [19_936, 17_918]],
    [[43_974, 43_974], [28_668, 23_556], [43_969, 36_068]],
    [[96_131, 96_131], [65_524, 48_139], [96_135, 72_415]],
    [[208_673, 208_673], [147_424, 97_306], [208_640, 145_153]],
    [[450_094, 450_094], [327_600, 195_641], [450_028, 290_687]],
    [[720_704, 720_704], [720_704, 392_312], [965_586, 581_725]],
    [[2_062_483, 2_062_483], [1_572_416, 785_655], [2_062_221, 1_163_812]],
    [[4_387_094, 4_387_094], [3_406_848, 1_572_342], [4_386_381, 2_328_143]],
    [[9_298_502, 9_298_502], [7_337_728, 3_145_717], [9_296_875, 4_656_799]],
    [[19_645_532, 19_645_532], [15_723_520, 6_292_468], [19_641_712, 9_314_026]],
    [[41_388_301, 41_388_301], [33_543_168, 12_585_971], [41_379_540, 18_628_520]],
    [[86_971_029, 86_971_029], [71_278_592, 25_172_978], [86_950_900, 37_257_365]],
];

impl Sample {
    /// The published comparisons without and with hops.
    pub fn published(self, power: u32) -> [u64; 2] {
        TABLE_1[(power - POWERS.start()) as usize][self as usize]
    }

    /// The mean comparisons of `Baseline`, `Linked` and `slice::sort` over seeded permutations.
    pub fn measure(self, power: u32, permutations: u32) -> [f64; 3] {
        let n = 1 << power;
        let mut rng = fastrand::Rng::with_seed(u64::from(power) << 8 | self as u64);
        let mut input: Vec<usize> =
            (0..n).map(|at| if self == Self::Shuffled { at } else { at % K }).collect();
        let rounds = if self == Self::Sawtooth { 1 } else { permutations };
        let mut calls = [0_u64; 3];
        for _ in 0..rounds {
            if self != Self::Sawtooth {
                rng.shuffle(&mut input);
            }
            let [baseline, linked, standard] = calls.each_mut().map(counting);
            Sorter::new(Baseline).sort_by(&mut input.clone(), baseline);
            Sorter::new(Linked).sort_by(&mut input.clone(), linked);
            input.clone().sort_by(standard);
        }
        calls.map(|calls| calls as f64 / f64::from(rounds))
    }
}

fn counting(calls: &mut u64) -> impl FnMut(&usize, &usize) -> Ordering {
    |a, b| {
        *calls += 1;
        a.cmp(b)
    }
}
