//! Seeded inputs, shared by the benchmarks, the examples and the tests.

#![allow(dead_code, reason = "each program uses a part")]

use fastrand::Rng;

/// How keys are drawn and arranged. A number is the number of distinct keys, unless stated.
#[derive(Clone, Copy, Debug)]
pub enum Pattern {
    Random(usize),
    /// Consecutive integers, where all other patterns spread their keys over 64 bits.
    Narrow(usize),
    /// Keys that differ only in their highest bits.
    HighBits(usize),
    Distinct,
    Sorted(usize),
    Reversed(usize),
    /// Sorted but for the last twentieth.
    RandomTail(usize),
    Sawtooth(usize),
    /// The key of rank r has a frequency in proportion to 1/r.
    Zipf(usize),
    /// The same, but this percentage at the front is sorted.
    Grown(usize, u8),
    /// Nine elements in ten have one of these keys, and the rest are distinct.
    Heavy(usize),
    /// The same, but the distinct ones are this percentage.
    Tailed(usize, u8),
    /// Runs of 1 to 64 equal keys.
    Clustered(usize),
    /// Sixteen keys for this percentage of the input, and distinct keys after it.
    FewThenDistinct(usize),
    /// At any point one of 64 keys, which are replaced one by one.
    Drifting(usize),
    /// Sorted but for the last element.
    SortedPlusOne(usize),
    /// Distinct and sorted, but that this many in the last three quarters have changed.
    Changed(usize),
    /// So many keys, sorted, but that this many elements anywhere have changed to another of them.
    Edited(usize, usize),
    /// Distinct keys in this many runs, which rise and fall in turn.
    Zigzag(usize),
    /// Distinct and sorted, but for a tail of one element in this many.
    Appended(usize),
    /// Keys of every bit length are equally likely, so small keys repeat and large ones do not.
    LogUniform,
    /// The bits of distinct positive `f64`, bunched around a few exponents.
    BunchedFloats,
    /// The two ends of an edge in 32 bits each. So many edges start from each node.
    Edges(usize),
    /// An id of 24 bits, under one of this many tags in the top byte.
    Tagged(usize),
    /// Milliseconds of a month since 1970, or for this percentage a zero that stands for "never".
    Times(usize),
    /// This many keys, in this many sorted batches of uneven length laid end to end.
    Batches(usize, usize),
    /// This many keys, in clusters of equal keys that have this mean length.
    Clusters(usize, usize),
}

/// The `id`th of 2^64 distinct keys, which are spread evenly and in no order.
///
/// The constants are those of SplitMix64's finaliser (Steele, Lea and Flood; Stafford's variant 13).
pub fn spread(id: u64) -> u64 {
    let id = (id ^ id >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let id = (id ^ id >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    id ^ id >> 31
}

impl Pattern {
    pub fn keys(self, n: usize, seed: u64) -> Vec<u64> {
        let mut rng = Rng::with_seed(seed);
        let salt = rng.u64(..);
        let key = |id: usize| spread(salt.wrapping_add(id as u64));
        // With as many keys as elements, drawing at random would repeat some.
        let ascending = |k: usize| {
            let mut keys = if k >= n { Self::Distinct } else { Self::Random(k) }.keys(n, seed);
            keys.sort_unstable();
            keys
        };
        let each = 0..n;
        match self {
            Self::Random(k) => each.map(|_| key(rng.usize(..k))).collect(),
            Self::Narrow(k) => each.map(|_| 1000 + rng.u64(..k as u64)).collect(),
            Self::HighBits(k) => each.map(|_| rng.u64(..k as u64).reverse_bits()).collect(),
            Self::Distinct => each.map(key).collect(),
            Self::Sorted(k) => ascending(k),
            Self::Reversed(k) => ascending(k).into_iter().rev().collect(),
            Self::RandomTail(k) => {
                let mut keys = ascending(k);
                keys[n - n / 20..].fill_with(|| key(rng.usize(..k)));
                keys
            }
            Self::Sawtooth(k) => {
                let mut tooth: Vec<u64> = (0..k).map(key).collect();
                tooth.sort_unstable();
                tooth.into_iter().cycle().take(n).collect()
            }
            Self::Zipf(k) => each.map(|_| key((k as f64 + 1.0).powf(rng.f64()) as usize)).collect(),
            Self::Grown(k, percent) => {
                let mut keys = Self::Zipf(k).keys(n, seed);
                keys[..n * usize::from(percent) / 100].sort_unstable();
                keys
            }
            Self::Heavy(k) => {
                each.map(|at| key(if rng.u8(..10) > 0 { rng.usize(..k) } else { k + at })).collect()
            }
            Self::Tailed(k, percent) => each
                .map(|at| key(if rng.u8(..100) < percent { k + at } else { rng.usize(..k) }))
                .collect(),
            Self::Clustered(k) => {
                let run = || std::iter::repeat_n(key(rng.usize(..k)), rng.usize(1..=64));
                std::iter::repeat_with(run).flatten().take(n).collect()
            }
            Self::FewThenDistinct(percent) => each
                .map(|at| key(if at * 100 < n * percent { rng.usize(..16) } else { 16 + at }))
                .collect(),
            Self::Drifting(k) => each
                .map(|at| key((at as f64 / n as f64 * k as f64) as usize + rng.usize(..64)))
                .collect(),
            Self::SortedPlusOne(k) => {
                let mut keys = ascending(k);
                keys[n.saturating_sub(1)..].fill(key(rng.usize(..k)));
                keys
            }
            Self::Changed(changes) => {
                let mut keys = ascending(n);
                (0..changes.min(n)).for_each(|change| keys[rng.usize(n / 4..n)] = key(n + change));
                keys
            }
            Self::Edited(k, changes) => {
                let mut keys = ascending(k);
                (0..changes.min(n)).for_each(|_| keys[rng.usize(..n)] = key(rng.usize(..k)));
                keys
            }
            Self::Zigzag(runs) => {
                let mut keys = Self::Distinct.keys(n, seed);
                for (number, run) in keys.chunks_mut(n.div_ceil(runs).max(1)).enumerate() {
                    run.sort_unstable_by_key(|&key| if number % 2 == 0 { key } else { !key });
                }
                keys
            }
            Self::Appended(share) => {
                let mut keys = Self::Distinct.keys(n, seed);
                keys[..n - n / share].sort_unstable();
                keys
            }
            Self::LogUniform => each.map(|_| (rng.u64(..) | 1 << 63) >> rng.u32(..64)).collect(),
            Self::BunchedFloats => {
                let scales = [(); 4].map(|()| 10_f64.powf(12.0 * rng.f64() - 6.0));
                each.map(|_| (scales[rng.usize(..4)] * (0.5 + rng.f64() + rng.f64())).to_bits())
                    .collect()
            }
            Self::Edges(degree) => {
                let nodes = n as u64 / degree as u64 + 1;
                each.map(|_| rng.u64(..nodes) << 32 | rng.u64(..nodes)).collect()
            }
            Self::Tagged(tags) => {
                each.map(|_| rng.u64(..tags as u64) << 56 | rng.u64(..1 << 24)).collect()
            }
            Self::Times(percent) => {
                let month = 1_700_000_000_000..1_702_592_000_000;
                each.map(|_| rng.u64(month.clone()) * u64::from(rng.usize(..100) >= percent))
                    .collect()
            }
            Self::Batches(k, batches) => {
                let (mut keys, mean, mut start) = (Self::Random(k).keys(n, seed), n / batches, 0);
                for batch in 1..=batches {
                    let end =
                        if batch < batches { batch * mean + rng.usize(..=mean / 3) } else { n };
                    keys[start..end].sort_unstable();
                    start = end;
                }
                keys
            }
            Self::Clusters(k, mean) => {
                let cluster = || std::iter::repeat_n(key(rng.usize(..k)), rng.usize(1..2 * mean));
                std::iter::repeat_with(cluster).flatten().take(n).collect()
            }
        }
    }
}

/// An element that can be made from a key and its position in the input.
pub trait Element: Clone + PartialEq + Send + Sync {
    const NAME: &str;

    fn new(key: u64, index: usize) -> Self;

    fn all(keys: &[u64]) -> Vec<Self> {
        keys.iter().enumerate().map(|(index, &key)| Self::new(key, index)).collect()
    }
}

impl Element for u64 {
    const NAME: &str = "u64";

    fn new(key: u64, _: usize) -> Self {
        key
    }
}

impl Element for u32 {
    const NAME: &str = "u32";

    fn new(key: u64, _: usize) -> Self {
        (key ^ key >> 32) as u32
    }
}

/// Of both signs and far smaller than its type allows, as amounts are, and ordered as the key is.
impl Element for i128 {
    const NAME: &str = "i128";

    fn new(key: u64, _: usize) -> Self {
        i128::from(key) - (1 << 63)
    }
}

/// The two halves of the key.
impl Element for (u32, u32) {
    const NAME: &str = "(u32, u32)";

    fn new(key: u64, _: usize) -> Self {
        ((key >> 32) as u32, key as u32)
    }
}

impl Element for (usize, usize) {
    const NAME: &str = "(usize, usize)";

    fn new(key: u64, _: usize) -> Self {
        ((key >> 32) as usize, key as u32 as usize)
    }
}

/// The key's top 16 bits, its next 24 and its last.
impl Element for (i32, i32, i32) {
    const NAME: &str = "(i32, i32, i32)";

    fn new(key: u64, _: usize) -> Self {
        let field =
            |shift: u32, bits: u32| (key >> shift & ((1 << bits) - 1)) as i32 - (1 << (bits - 1));
        (field(48, 16), field(24, 24), field(0, 24))
    }
}

/// An id that is in no order, and a score.
impl Element for (usize, f64) {
    const NAME: &str = "(usize, f64)";

    fn new(key: u64, index: usize) -> Self {
        (spread(index as u64) as usize, f64::new(key, index))
    }
}

/// Between -1,000 and 1,000, ordered as the top 53 bits of the key are.
impl Element for f64 {
    const NAME: &str = "f64";

    fn new(key: u64, _: usize) -> Self {
        (key >> 11) as f64 / (1_u64 << 53) as f64 * 2000.0 - 1000.0
    }
}

/// 8 to 16 bytes of ASCII, ordered as the top 48 bits of the key are.
impl Element for String {
    const NAME: &str = "String";

    fn new(key: u64, _: usize) -> Self {
        let letter = |at: u32| char::from(b'0' + (key.rotate_left(6 * at) >> 58) as u8);
        (0..8 + (spread(key) % 9) as u32).map(letter).collect()
    }
}

/// A word, and a count that is in no order.
impl Element for (String, usize) {
    const NAME: &str = "(String, usize)";

    fn new(key: u64, index: usize) -> Self {
        (Element::new(key, index), spread(index as u64) as usize)
    }
}

/// A key, and a payload that reveals an unstable or torn move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record<const WORDS: usize> {
    pub key: u64,
    pub payload: [u64; WORDS],
}

pub type Record16 = Record<1>;
pub type Record64 = Record<7>;

impl<const WORDS: usize> Element for Record<WORDS> {
    const NAME: &str = match WORDS {
        1 => "16-byte record",
        4 => "40-byte record",
        7 => "64-byte record",
        11 => "96-byte record",
        23 => "192-byte record",
        49 => "400-byte record",
        79 => "640-byte record",
        _ => "record",
    };

    fn new(key: u64, index: usize) -> Self {
        Self { key, payload: [index as u64; WORDS] }
    }
}

/// A row of a table with a text column: 32 bytes, and the text on the heap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub key: String,
    pub line: usize,
}

impl Row {
    pub fn all(keys: &[String]) -> Vec<Self> {
        keys.iter().enumerate().map(|(line, key)| Self { key: key.clone(), line }).collect()
    }
}

/// An enum whose discriminant tells only part of its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Missing,
    Flag(bool),
    Number(i64),
    Pair(u16, u32),
}

impl Element for Value {
    const NAME: &str = "enum with payloads";

    fn new(key: u64, _: usize) -> Self {
        match spread(key) % 32 {
            0 => Self::Missing,
            1 => Self::Flag(key & 1 == 1),
            2..20 => Self::Number(key as i64),
            _ => Self::Pair((key >> 60) as u16, key as u32),
        }
    }
}
