//! Looks at a few elements, spread over the slice, to learn what a sort is facing.
//!
//! The positions depend only on the length, so the same input is always probed in the same way.

use alloc::vec::Vec;
use core::ptr;

use bumpalo::Bump;

use crate::arch::prefetch;
use crate::fold::budget::estimate_keys;
use crate::fold::print::{Bytes, Print, hash_of};
use crate::fold::table::MULTIPLIER;
use crate::known::{Integer, byte_view};
use crate::list::{List, Merge};
use crate::order::Order;

/// Places at which to look for a run.
const WINDOWS: usize = 8;

/// How much order the input already has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A few long runs, which the standard sort merges in about one pass.
    Presorted,
    /// Some runs, which may be long.
    Runs,
    NoRuns,
}

/// Finds the shape of a slice of at least 64 elements.
pub fn shape<T, O: Order<T>>(v: &[T], order: &mut O) -> Shape {
    // Long enough that skewed or clustered keys rarely pass for a run, and short enough to add
    // about two percent to the sort of a sorted slice.
    let window = (v.len() / 1024).clamp(4, 256);
    // The checks branch, so by themselves they would wait for one cache miss after another.
    for start in positions(v.len() - window, WINDOWS) {
        v[start..=start + 4].iter().for_each(|element| prefetch(ptr::from_ref(element).cast()));
    }
    let (mut rising, mut falling) = (0, 0);
    for start in positions(v.len() - window, WINDOWS) {
        let v = &v[start..=start + window];
        let falls = order.is_less(&v[1], &v[0]);
        if v[1..].windows(2).all(|pair| order.is_less(&pair[1], &pair[0]) == falls) {
            *(if falls { &mut falling } else { &mut rising }) += 1;
        }
    }
    if rising.max(falling) < WINDOWS - 2 {
        return if rising + falling > 1 { Shape::Runs } else { Shape::NoRuns };
    }

    // There are runs everywhere. They are few if distant elements follow the same direction.
    // In a short slice these are the windows' own, which spares it more cache misses.
    let points = (v.len() / 1024).clamp(WINDOWS, 64);
    let against = steps(v.len() - window, points)
        .filter(|&(a, b)| order.is_less(&v[b], &v[a]) != (falling > rising));
    if against.count() <= points / 8 { Shape::Presorted } else { Shape::Runs }
}

/// Whether the order answers alike, both ways round and by `<`, for a few pairs of unequal keys.
///
/// The standard sort asks only "is it less?", so it forgives a comparator that never says
/// `Greater`, or a `PartialOrd` that differs from `Ord`. A fold would not. Equal keys show nothing,
/// so the answer is no if only those turn up.
pub fn is_symmetric<T, O: Order<T>>(v: &[T], order: &mut O) -> bool {
    let mut verdicts = steps(v.len(), v.len().min(128)).filter_map(|(a, b)| {
        let (a, b) = (&v[a], &v[b]);
        let (forth, back) = (order.compare(a, b), order.compare(b, a));
        (forth.is_ne() || back.is_ne())
            .then(|| forth == back.reverse() && forth.is_lt() == order.is_less(a, b))
    });
    verdicts.next() == Some(true) && verdicts.take(7).all(|agrees| agrees)
}

/// What a sample of the keys showed.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The estimated number of distinct keys in the whole input.
    pub keys: usize,
    /// How many of the sampled elements have a key that no other of them has.
    pub loners: usize,
    /// How many equally frequent keys would repeat as often. It is near 1 if one key dominates.
    pub common_keys: f32,
}

impl Sample {
    fn of(counts: impl Iterator<Item = usize>) -> Self {
        let (mut size, mut loners, mut equal_pairs) = (0.0, 0, 0.0);
        let keys = estimate_keys(counts.inspect(|&count| {
            size += count as f32;
            loners += usize::from(count == 1);
            equal_pairs += count as f32 * (count - 1) as f32;
        }));
        Self { keys, loners, common_keys: size * (size - 1.0) / equal_pairs }
    }
}

/// Samples `size` keys of `v`. Known types are compared through `digests`, and others by a list.
pub fn sample<T, O: Order<T>>(
    v: &[T],
    size: usize,
    order: &mut O,
    digests: &mut Vec<u64>,
    arena: &Bump,
) -> Sample {
    let positions = positions(v.len(), size);
    if digest::<O::Key>().is_some() {
        digests.clear();
        digests.extend(
            positions.map(|at| order.with_key(&v[at], |_, key| digest().map_or(0, |of| of(key)))),
        );
        count_digests(digests)
    } else {
        let mut list = List::new(arena, positions.map(|at| (at, 1)));
        list.sort(0..size, Merge::Hop, &mut |a, b| order.compare(&v[a], &v[b]));
        Sample::of(list.segment_lens())
    }
}

/// For a known key type, a function that gives equal keys the same word, and others rarely.
#[inline]
fn digest<K: ?Sized>() -> Option<impl Fn(&K) -> u64> {
    let (integer, view) = (Integer::<K>::recognise(), byte_view::<K>());
    (integer.is_some() || view.is_some()).then_some(move |key: &K| match view {
        Some(view) => Bytes::of(view(key)).digest(),
        None => integer.map_or(0, |integer| integer.word(key)),
    })
}

fn count_digests(digests: &mut [u64]) -> Sample {
    digests.sort_unstable();
    Sample::of(digests.chunk_by(u64::eq).map(<[u64]>::len))
}

/// One position from each of `size` equal parts of `0..len`. Where it falls in its part varies, so
/// that periodic input cannot show the same key every time.
fn positions(len: usize, size: usize) -> impl ExactSizeIterator<Item = usize> {
    let stride = len / size;
    (0..size).map(move |part| {
        let noise = hash_of(&part).wrapping_mul(MULTIPLIER);
        part * stride + ((u128::from(noise) * stride as u128) >> 64) as usize
    })
}

/// Each of those positions, paired with the next.
fn steps(len: usize, size: usize) -> impl Iterator<Item = (usize, usize)> {
    positions(len, size).zip(positions(len, size).skip(1))
}
