//! The calls on numbers, strings and records, which most sections share.

use std::cmp::{Ordering, Reverse};
use std::hint::black_box;

use hopsort::{HopSliceExt, HopSortExt, Sorter, Total, backend::Hashed};

use super::{std_by, std_by_cached_key, std_by_key};
use crate::call::{Call, LIMIT, UNSTABLE};
use crate::inputs::{Element, Record, Record64, Row};

fn read_then_write<T>(v: &mut [T], key: impl Fn(&T) -> u64) {
    black_box(v.iter().fold(0, |all, element| all ^ key(element)));
    v.reverse();
}

fn last_byte(text: &str) -> u64 {
    text.bytes().last().map_or(0, u64::from)
}

pub fn key<const W: usize>(record: &Record<W>) -> u64 {
    record.key
}

pub fn compare<const W: usize>(a: &Record<W>, b: &Record<W>) -> Ordering {
    a.key.cmp(&b.key)
}

pub fn integers<T>() -> Call<T>
where
    T: Element + Ord + Copy + Into<u64>,
    T: radsort::Key + brainsort::Key + turbosort::SortableKey,
{
    Call::new(format!("hop_sort, {}", T::NAME), |v| v.hop_sort(), <[T]>::sort)
        .against(UNSTABLE, <[T]>::sort_unstable)
        .against("glidesort", glidesort::sort)
        .against("radsort", radsort::sort)
        .against("brainsort", brainsort::sort)
        .against("turbosort", turbosort::sort)
        .against(LIMIT, |v| {
            v.fill(*black_box((&v[0], v.iter().fold(0, |all, &x| all ^ x.into()))).0)
        })
}

pub fn wide_integers() -> Call<i128> {
    Call::new("hop_sort, i128".into(), |v| v.hop_sort(), <[_]>::sort)
}

pub fn pairs<I: Ord>() -> Call<(I, I)>
where
    (I, I): Element,
{
    Call::new(format!("hop_sort, {}", <(I, I)>::NAME), |v| v.hop_sort(), <[_]>::sort)
}

pub fn triples() -> Call<(i32, i32, i32)> {
    Call::new(format!("hop_sort, {}", <(i32, i32, i32)>::NAME), |v| v.hop_sort(), <[_]>::sort)
}

pub fn by_pair() -> Call<Record<4>> {
    by_key!("hop_sort_by_key, 40-byte record, pair", Record<4>, (u32, u64), |record| (
        (record.key >> 32) as u32,
        record.key & u64::from(u32::MAX)
    ))
}

pub fn by_score_and_id() -> Call<(usize, f64)> {
    type Key = (Reverse<Total<f64>>, usize);
    by_key!("hop_sort_by_key, (usize, f64), score and id", (usize, f64), Key, |pair| (
        Reverse(Total(pair.1)),
        pair.0
    ))
}

pub fn by_key<const W: usize>() -> Call<Record<W>> {
    let name = format!("hop_sort_by_key, {}", Record::<W>::NAME);
    Call::<Record<W>>::new(name, |v| v.hop_sort_by_key(key), |v| std_by_key(v, key))
        .against(UNSTABLE, |v| v.sort_unstable_by_key(key))
        .against("glidesort", |v| glidesort::sort_by_key(v, key))
        .against("radsort", |v| radsort::sort_by_key(v, key))
        .against("brainsort", |v| brainsort::sort_by_key(v, key))
        .against("turbosort", |v| turbosort::sort_by_key(v, key))
        .against(LIMIT, |v| read_then_write(v, key))
}

pub fn by_comparator<const W: usize>() -> Call<Record<W>> {
    Call::new(
        format!("hop_sort_by, {}", Record::<W>::NAME),
        |v| v.hop_sort_by(compare),
        |v| std_by(v, compare),
    )
}

pub fn integers_by_comparator() -> Call<u64> {
    Call::new("hop_sort_by, u64".into(), |v| v.hop_sort_by(Ord::cmp), |v| std_by(v, Ord::cmp))
}

pub fn by_cached_key<const W: usize>() -> Call<Record<W>> {
    Call::new(
        format!("hop_sort_by_cached_key, {}", Record::<W>::NAME),
        |v| v.hop_sort_by_cached_key(key),
        |v| std_by_cached_key(v, key),
    )
}

pub fn hashed_tuples() -> Call<Record64> {
    /// This pair is not known.
    fn key(record: &Record64) -> (u32, i16) {
        ((record.key >> 32) as u32, record.key as i16)
    }
    Call::new(
        "Hashed, 64-byte record, tuple key".into(),
        |v| Sorter::new(Hashed).sort_by_key(v, key),
        |v| std_by_key(v, key),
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
    natural("&str")
}

pub fn borrowed_by_comparator() -> Call<&'static str> {
    Call::new("hop_sort_by, &str".into(), |v| v.hop_sort_by(Ord::cmp), |v| std_by(v, Ord::cmp))
}

pub fn by_borrowed_key() -> Call<&'static str> {
    by_key!("hop_sort_by_key, &str", &'static str, &'static str, |text| *text)
}

pub fn number_then_text() -> Call<(u64, &'static str)> {
    Call::<(u64, &str)>::new(
        "hop_group_by_key, then_by_key_ref".into(),
        |v| _ = v.hop_group_by_key(|row| row.0).then_by_key_ref(|row| row.1),
        <[_]>::sort,
    )
}

pub fn strings_by_comparator() -> Call<String> {
    Call::new("hop_sort_by, String".into(), |v| v.hop_sort_by(Ord::cmp), |v| std_by(v, Ord::cmp))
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

pub fn hashed_strings() -> Call<String> {
    Call::new("Hashed, String".into(), |v| Sorter::new(Hashed).sort(v), <[_]>::sort)
}

pub fn strings_descending() -> Call<String> {
    by!("hop_sort_by, String, descending", String, |a, b| b.cmp(a))
}

pub fn optional_strings() -> Call<Option<&'static str>> {
    natural("Option<&str>")
}

pub fn natural<T: Ord>(element: &str) -> Call<T> {
    Call::new(format!("hop_sort, {element}"), |v| v.hop_sort(), <[T]>::sort)
}

pub fn floats_by_total_cmp() -> Call<f64> {
    by!("hop_sort_by, f64, total_cmp", f64, |a, b| a.total_cmp(b))
}

pub fn floats_by_partial_cmp() -> Call<f64> {
    by!("hop_sort_by, f64, partial_cmp", f64, |a, b| a.partial_cmp(b).unwrap())
}

pub fn scores() -> Call<(usize, f64)> {
    by!("hop_sort_by, (usize, f64), score", (usize, f64), |a, b| a.1.partial_cmp(&b.1).unwrap())
}

pub fn scores_then_ids() -> Call<(usize, f64)> {
    by!("hop_sort_by, (usize, f64), score and id", (usize, f64), |a, b| {
        b.1.total_cmp(&a.1).then(a.0.cmp(&b.0))
    })
}

pub fn entries_by_word() -> Call<(String, usize)> {
    by!("hop_sort_by, (String, usize), word", (String, usize), |a, b| a.0.cmp(&b.0))
}

pub fn entries_by_count() -> Call<(String, usize)> {
    by!("hop_sort_by, (String, usize), count", (String, usize), |a, b| b.1.cmp(&a.1))
}

pub fn entries_by_count_and_word() -> Call<(String, usize)> {
    by!("hop_sort_by, (String, usize), count and word", (String, usize), |a, b| {
        b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0))
    })
}

pub fn first_fields() -> Call<(u32, u32)> {
    by!("hop_sort_by, (u32, u32), first field", (u32, u32), |a, b| a.0.cmp(&b.0))
}

/// The record's key holds the bits of a float.
pub fn by_partial_cmp() -> Call<Record<4>> {
    by!("hop_sort_by, 40-byte record, partial_cmp", Record<4>, |a, b| {
        f64::from_bits(a.key).partial_cmp(&f64::from_bits(b.key)).unwrap()
    })
}

/// Likewise.
pub fn by_float_key() -> Call<Record<4>> {
    by_key!("hop_sort_by_key, 40-byte record, Total<f64>", Record<4>, Total<f64>, |record| Total(
        f64::from_bits(record.key)
    ))
}

/// Different integers are equal in these orders. The first follows their bits, and the second does not.
pub fn integers_coarsely() -> [Call<u64>; 2] {
    [
        by!("hop_sort_by, u64, top 14 bits", u64, |a, b| (a >> 50).cmp(&(b >> 50))),
        by!("hop_sort_by, u64, last digit", u64, |a, b| (a % 10).cmp(&(b % 10))),
    ]
}

/// The greatest integers, which [`integers_nearly_natural`] orders backwards.
pub const RARE_INTEGERS: [u64; 3] = [u64::MAX - 2, u64::MAX - 1, u64::MAX];
/// Greater than any seeded string. [`strings_nearly_natural`] orders them backwards.
pub const RARE_STRINGS: [&str; 3] = ["~a", "~b", "~c"];

pub fn integers_nearly_natural() -> Call<u64> {
    by!("hop_sort_by, u64, nearly natural", u64, |a, b| {
        if *a.min(b) >= RARE_INTEGERS[0] { b.cmp(a) } else { a.cmp(b) }
    })
}

pub fn strings_nearly_natural() -> Call<String> {
    by!("hop_sort_by, String, nearly natural", String, |a, b| {
        if a.starts_with('~') && b.starts_with('~') { b.cmp(a) } else { a.cmp(b) }
    })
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
            let order = v.hop_argsort_by_key(key);
            leave_trace(v, &order);
        },
        |v| {
            let mut order: Vec<usize> = (0..v.len()).collect();
            order.sort_by_key(|&index| v[index].key);
            leave_trace(v, &order);
        },
    )
}

pub fn argsort_by_comparator<const W: usize>() -> Call<Record<W>> {
    Call::new(
        format!("hop_argsort_by, {}", Record::<W>::NAME),
        |v| {
            let order = v.hop_argsort_by(compare);
            leave_trace(v, &order);
        },
        |v| {
            let mut order: Vec<usize> = (0..v.len()).collect();
            order.sort_by(|&a, &b| compare(&v[a], &v[b]));
            leave_trace(v, &order);
        },
    )
}

/// The optimiser is apt to leave this comparator its branches.
pub fn argsort_by_partial_cmp() -> Call<f64> {
    fn compare(a: &f64, b: &f64) -> Ordering {
        a.partial_cmp(b).unwrap()
    }
    fn leave_trace(v: &mut [f64], order: &[usize]) {
        v[0] = black_box(order)[order.len() / 2] as f64;
    }
    Call::new(
        "hop_argsort_by, f64, partial_cmp".into(),
        |v| {
            let order = v.hop_argsort_by(compare);
            leave_trace(v, &order);
        },
        |v| {
            let mut order: Vec<usize> = (0..v.len()).collect();
            order.sort_by(|&a, &b| compare(&v[a], &v[b]));
            leave_trace(v, &order);
        },
    )
}

/// Each side ends with one vector that holds a number for each group.
pub fn group<const W: usize>() -> Call<Record<W>> {
    Call::new(
        format!("hop_group_by_key, {}", Record::<W>::NAME),
        |v| {
            let groups = v.hop_group_by_key(key);
            let (count, middle) = (groups.len(), groups.get(groups.len() / 2).map(<[_]>::len));
            leave_trace(v, &[count + middle.unwrap_or(0)]);
        },
        |v| {
            std_by_key(v, key);
            let lens: Vec<usize> = v.chunk_by(|a, b| a.key == b.key).map(<[_]>::len).collect();
            leave_trace(v, &[lens.len() + black_box(&lens)[lens.len() / 2]]);
        },
    )
}
