//! Criterion benchmarks of hopsort, its `Linked` backend and the standard sorts, from k = 1 to n.

#[path = "../support/inputs.rs"]
mod inputs;

use std::time::Duration;

use criterion::{
    BatchSize, BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use hopsort::{HopSortExt, Sorter, backend::Linked};
use inputs::{Element, Pattern, Record};

const N: usize = 1 << 20;
const KS: [usize; 4] = [1, 16, 1024, N];
const NAMES: [&str; 4] = ["hopsort", "sort", "sort_unstable", "Linked"];

fn group<T: Element>(criterion: &mut Criterion, sorts: [fn(&mut [T]); 4]) {
    let mut group = criterion.benchmark_group(T::NAME);
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(N as u64));
    for k in KS {
        let input = T::all(&if k == N { Pattern::Distinct } else { Pattern::Random(k) }.keys(N, 1));
        for (name, sort) in NAMES.into_iter().zip(sorts) {
            group.bench_function(BenchmarkId::new(name, k), |bencher| {
                bencher.iter_batched_ref(|| input.clone(), |v| sort(v), BatchSize::PerIteration);
            });
        }
    }
    group.finish();
}

fn plain<T: Element + Ord>(criterion: &mut Criterion) {
    group::<T>(
        criterion,
        [|v| v.hop_sort(), <[T]>::sort, <[T]>::sort_unstable, |v| Sorter::new(Linked).sort(v)],
    );
}

fn records<const WORDS: usize>(criterion: &mut Criterion) {
    group::<Record<WORDS>>(
        criterion,
        [
            |v| v.hop_sort_by_key(|record| record.key),
            |v| v.sort_by_key(|record| record.key),
            |v| v.sort_unstable_by_key(|record| record.key),
            |v| Sorter::new(Linked).sort_by_key(v, |record| record.key),
        ],
    );
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .nresamples(10_000)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500));
    targets = plain::<u64>, records::<1>, records::<7>, plain::<String>
}
criterion_main!(benches);
