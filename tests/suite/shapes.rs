//! Inputs that are made of stretches of equal keys.

use crate::inputs::Pattern;

/// Sorted batches of `k` keys, laid end to end. `descends` is given each batch's number.
pub fn batches(n: usize, k: usize, count: usize, descends: fn(usize) -> bool) -> Vec<u64> {
    let mut keys = Pattern::Random(k).keys(n, 1);
    for (number, batch) in keys.chunks_mut(n.div_ceil(count)).enumerate() {
        batch.sort_unstable();
        if descends(number) {
            batch.reverse();
        }
    }
    keys
}

/// Keys drawn from `k`, which begin with runs of these percentages that descend or not.
pub fn runs(n: usize, k: usize, shares: &[(usize, bool)]) -> Vec<u64> {
    let (mut keys, mut start) = (Pattern::Random(k).keys(n, 3), 0);
    for &(percent, descends) in shares {
        let run = &mut keys[start..][..n * percent / 100];
        run.sort_unstable_by(|a, b| if descends { b.cmp(a) } else { a.cmp(b) });
        start += run.len();
    }
    keys
}

/// The same `keys` once so many at the `front` are in order.
pub fn grown(mut keys: Vec<u64>, front: usize) -> Vec<u64> {
    keys[..front].sort_unstable();
    keys
}

/// The same `keys` in order, but that so many at scattered places have become others of them.
pub fn changed(keys: Vec<u64>, changes: usize) -> Vec<u64> {
    let (len, mut rng) = (keys.len(), fastrand::Rng::with_seed(keys.len() as u64));
    let mut keys = grown(keys, len);
    for _ in 0..changes {
        keys[rng.usize(len / 4..len)] = keys[rng.usize(..len)];
    }
    keys
}

/// A run, and a rest that seems to carry on from it. But most of that belong to places of their own in the run.
pub fn interwoven(n: usize) -> Vec<u64> {
    let (n, end) = (n as u64, n as u64 / 2);
    // A repair asks about the points that halve the distance from here to the end.
    let points: Vec<u64> =
        std::iter::successors(Some(n / 4 + n / 8), |behind| Some(behind / 2)).take(9).collect();
    let strays = end + n / 32..end + n / 4;
    let key = |at: u64| match at {
        _ if at == end => 0,
        _ if strays.contains(&at) && !points.contains(&(n - at)) => 4 * (at - end) + 1,
        _ => 2 * at,
    };
    (0..n).map(key).collect()
}

/// Clusters of `len` equal keys, in no order, drawn from `k`.
pub fn clusters(n: usize, k: usize, len: usize) -> Vec<u64> {
    let keys = Pattern::Random(k).keys(n.div_ceil(len), 2);
    (0..n).map(|at| keys[at / len]).collect()
}
