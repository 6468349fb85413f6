//! The calls that are raced: hopsort's, and the matching one of each peer.

use std::cmp::Ordering;
use std::hint::black_box;

use hopsort::{HopSliceExt, HopSortExt, Sorter, backend::Hashed};

use crate::inputs::{Element, Record, Record64, Row};

pub type Sort<T> = fn(&mut [T]);

pub struct Call<T> {
    pub name: String,
    pub ours: Sort<T>,
    /// The matching stable method, whose result `ours` must give.
    pub standard: Sort<T>,
    /// Each is named by one of the constants below.
    pub rivals: Vec<(&'static str, Sort<T>)>,
}

pub const UNSTABLE: &str = "sort_unstable";
pub const PEERS: [&str; 3] = ["glidesort", "radsort", "brainsort"];
/// One pass that reads every key and one that writes every element.
pub const LIMIT: &str = "limit";
pub const ONE_THREAD: &str = "one thread";

impl<T> Call<T> {
    fn new(name: String, ours: Sort<T>, standard: Sort<T>) -> Self {
        Self { name, ours, standard, rivals: Vec::new() }
    }

    fn against(mut self, name: &'static str, sort: Sort<T>) -> Self {
        self.rivals.push((name, sort));
        self
    }

    /// Against the standard stable sort only.
    pub fn duel(self) -> Self {
        Self { rivals: Vec::new(), ..self }
    }
}

fn read_then_write<T>(v: &mut [T], key: impl Fn(&T) -> u64) {
    black_box(v.iter().fold(0, |all, element| all ^ key(element)));
    v.reverse();
}

fn last_byte(text: &str) -> u64 {
    text.bytes().last().map_or(0, u64::from)
}

// Both sides of a race take these functions, not a closure each. A hand-over then runs the very
// machine code that it is compared with. Two copies of one loop can differ twofold by alignment.
fn key<const W: usize>(record: &Record<W>) -> u64 {
    record.key
}

fn compare<const W: usize>(a: &Record<W>, b: &Record<W>) -> Ordering {
    a.key.cmp(&b.key)
}

pub fn integers<T: Element + Ord + Copy + Into<u64> + radsort::Key + brainsort::Key>() -> Call<T> {
    Call::new(format!("hop_sort, {}", T::NAME), |v| v.hop_sort(), <[T]>::sort)
        .against(UNSTABLE, <[T]>::sort_unstable)
        .against("glidesort", glidesort::sort)
        .against("radsort", radsort::sort)
        .against("brainsort", brainsort::sort)
        .against(LIMIT, |v| {
            v.fill(*black_box((&v[0], v.iter().fold(0, |all, &x| all ^ x.into()))).0)
        })
}

pub fn by_key<const W: usize>() -> Call<Record<W>> {
    let name = format!("hop_sort_by_key, {}", Record::<W>::NAME);
    Call::<Record<W>>::new(name, |v| v.hop_sort_by_key(key), |v| v.sort_by_key(key))
        .against(UNSTABLE, |v| v.sort_unstable_by_key(|r| r.key))
        .against("glidesort", |v| glidesort::sort_by_key(v, |r| r.key))
        .against("radsort", |v| radsort::sort_by_key(v, |r| r.key))
        .against("brainsort", |v| brainsort::sort_by_key(v, |r| r.key))
        .against(LIMIT, |v| read_then_write(v, |r| r.key))
}

pub fn by_comparator<const W: usize>() -> Call<Record<W>> {
    Call::new(
        format!("hop_sort_by, {}", Record::<W>::NAME),
        |v| v.hop_sort_by(compare),
        |v| v.sort_by(compare),
    )
}

pub fn integers_by_comparator() -> Call<u64> {
    Call::new("hop_sort_by, u64".into(), |v| v.hop_sort_by(Ord::cmp), |v| v.sort_by(Ord::cmp))
}

pub fn by_cached_key<const W: usize>() -> Call<Record<W>> {
    Call::new(
        format!("hop_sort_by_cached_key, {}", Record::<W>::NAME),
        |v| v.hop_sort_by_cached_key(key),
        |v| v.sort_by_cached_key(key),
    )
}

pub fn hashed_tuples() -> Call<Record64> {
    fn key(record: &Record64) -> (u32, u16) {
        ((record.key >> 32) as u32, record.key as u16)
    }
    Call::new(
        "Hashed, 64-byte record, tuple key".into(),
        |v| Sorter::new(Hashed).sort_by_key(v, key),
        |v| v.sort_by_key(key),
    )
}

pub fn strings() -> Call<String> {
    Call::<String>::new("hop_sort, String".into(), |v| v.hop_sort(), <[_]>::sort)
        .against(UNSTABLE, <[_]>::sort_unstable)
        .against("glidesort", glidesort::sort)
        .against("brainsort", brainsort::sort)
        .against(LIMIT, |v| read_then_write(v, |text| last_byte(text)))
}

/// Copying these does not copy their text, so it can lie in any order.
pub fn borrowed_strings() -> Call<&'static str> {
    Call::new("hop_sort, &str scattered on the heap".into(), |v| v.hop_sort(), <[_]>::sort)
}

pub fn strings_by_comparator() -> Call<String> {
    Call::new("hop_sort_by, String".into(), |v| v.hop_sort_by(Ord::cmp), |v| v.sort_by(Ord::cmp))
}

pub fn rows() -> Call<Row> {
    Call::<Row>::new(
        "hop_sort_by_key_ref, rows".into(),
        |v| v.hop_sort_by_key_ref(|row| row.key.as_str()),
        |v| v.sort_by(|a, b| a.key.cmp(&b.key)),
    )
    .against(UNSTABLE, |v| v.sort_unstable_by(|a, b| a.key.cmp(&b.key)))
    .against("glidesort", |v| glidesort::sort_by(v, |a, b| a.key.cmp(&b.key)))
    .against("brainsort", |v| brainsort::sort_by_key_ref(v, |row| row.key.as_str()))
    .against(LIMIT, |v| read_then_write(v, |row| last_byte(&row.key)))
}

/// Leaves a sample of `indices` in the payloads, so that comparing slices compares them too.
fn leave_trace<const W: usize>(v: &mut [Record<W>], indices: &[usize]) {
    for (record, &index) in
        v.iter_mut().zip(black_box(indices).iter().step_by(indices.len().div_ceil(1024)))
    {
        record.payload[0] = index as u64;
    }
}

pub fn argsort<const W: usize>() -> Call<Record<W>> {
    Call::new(
        format!("hop_argsort_by_key, {}", Record::<W>::NAME),
        |v| {
            let order = v.hop_argsort_by_key(|r| r.key);
            leave_trace(v, &order);
        },
        |v| {
            let mut order: Vec<usize> = (0..v.len()).collect();
            order.sort_by_key(|&index| v[index].key);
            leave_trace(v, &order);
        },
    )
}

pub fn group<const W: usize>() -> Call<Record<W>> {
    Call::new(
        format!("hop_group_by_key, {}", Record::<W>::NAME),
        |v| {
            let lens: Vec<usize> = v.hop_group_by_key(|r| r.key).iter().map(<[_]>::len).collect();
            leave_trace(v, &lens);
        },
        |v| {
            v.sort_by_key(|r| r.key);
            let lens: Vec<usize> = v.chunk_by(|a, b| a.key == b.key).map(<[_]>::len).collect();
            leave_trace(v, &lens);
        },
    )
}

#[cfg(feature = "rayon")]
pub mod parallel {
    use hopsort::ParHopSortExt;
    use rayon::prelude::*;

    use super::{Call, Element, ONE_THREAD, Record};

    pub fn by_key<const W: usize>() -> Call<Record<W>> {
        let name = format!("par_hop_sort_by_key, {}", Record::<W>::NAME);
        Call::<Record<W>>::new(
            name,
            |v| v.par_hop_sort_by_key(|r| r.key),
            |v| v.par_sort_by_key(|r| r.key),
        )
        .against(ONE_THREAD, super::by_key().ours)
    }

    /// Work that divides perfectly, which shows what a second thread can give on this machine.
    pub fn control() -> Call<u64> {
        fn stir(v: &mut [u64]) {
            v.iter_mut().for_each(|x| *x = (0..6).fold(*x, |x, _| crate::inputs::spread(x)));
        }
        fn in_parallel(v: &mut [u64]) {
            v.par_chunks_mut(v.len().div_ceil(rayon::current_num_threads())).for_each(stir);
        }
        Call::new("control: arithmetic, no sort".into(), in_parallel, in_parallel)
            .against(ONE_THREAD, stir)
    }

    pub fn strings() -> Call<String> {
        Call::new("par_hop_sort, String".into(), <[_]>::par_hop_sort, <[_]>::par_sort)
            .against(ONE_THREAD, super::strings().ours)
    }
}
