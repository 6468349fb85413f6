//! Times sorts against each other in interleaved rounds, so that noise falls on all alike.

#![allow(dead_code, reason = "each program uses a part")]

use std::hint::black_box;
use std::time::{Duration, Instant};

pub type Sort<'a, T> = &'a dyn Fn(&mut [T]);

/// The time in seconds of each sort, on fresh copies of `input`.
///
/// The first's is its median. Each other's is that times the median of their ratio within a round,
/// which a machine whose speed drifts disturbs less.
///
/// It runs at least `min_rounds`, and more until `budget` is spent. Each round takes the sorts in
/// a random order, since one leaves the cache and the allocator in a state that the next inherits.
pub fn medians<T: Clone>(
    input: &[T],
    sorts: &[Sort<'_, T>],
    min_rounds: usize,
    budget: Duration,
) -> Vec<f64> {
    let mut time = |turn: usize| seconds(sorts[turn], &mut input.to_vec());
    interleave(sorts.len(), &mut time, min_rounds, budget)
}

/// The time that `sort` takes on `v`.
pub fn seconds<T>(sort: Sort<'_, T>, v: &mut [T]) -> f64 {
    let start = Instant::now();
    sort(black_box(v));
    start.elapsed().as_secs_f64()
}

/// [`medians`] for a caller that makes its own copies: `time` runs one of the contenders once.
pub fn interleave(
    contenders: usize,
    time: &mut dyn FnMut(usize) -> f64,
    min_rounds: usize,
    budget: Duration,
) -> Vec<f64> {
    let (began, mut rng) = (Instant::now(), fastrand::Rng::new());
    let mut times = vec![Vec::new(); contenders];
    let mut turns: Vec<usize> = (0..contenders).collect();
    while times[0].len() < min_rounds || began.elapsed() < budget && times[0].len() < 201 {
        rng.shuffle(&mut turns);
        for &turn in &turns {
            times[turn].push(time(turn));
        }
    }
    let median = |mut times: Vec<f64>| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    };
    let first = median(times[0].clone());
    let ratios =
        |other: &Vec<f64>| other.iter().zip(&times[0]).map(|(a, b)| a / b.max(1e-9)).collect();
    times.iter().map(|other| first * median(ratios(other))).collect()
}

/// Whether two sorts give the same result.
pub fn agree<T: Clone + PartialEq>(input: &[T], a: Sort<'_, T>, b: Sort<'_, T>) -> bool {
    let (mut by_a, mut by_b) = (input.to_vec(), input.to_vec());
    a(&mut by_a);
    b(&mut by_b);
    by_a == by_b
}
