//! The worst cases stay within O(n log n) calls.

use hopsort::HopSortExt;

use crate::inputs::{Element, Pattern, Record64, spread};
use crate::spy::{Custom, Expected, HONEST, HOOKS, Script};
use crate::ways::{self, Sorters};
use crate::{SPLIT_LEN, size};

const N: usize = size(20_000, 256);

fn n_log_n(factor: usize) -> usize {
    factor * N * N.ilog2() as usize
}

#[test]
fn a_hash_that_writes_nothing() {
    let silent = Script { hash: |_, _| None, ..HONEST };
    for pattern in [Pattern::Distinct, Pattern::Random(500), Pattern::Random(20)] {
        let values = pattern.keys(N, 1);
        let way = ways::Way {
            entry: ways::Entry::Sorter(ways::Backend::Hashed, ways::Task::Sort),
            method: ways::Method::Natural,
        };
        let report = Expected::of(&values).check::<Custom>(way, silent, &mut Sorters::default());
        let calls: usize = HOOKS.map(|hook| report.calls(hook)).iter().sum();
        assert!(calls < n_log_n(3), "{pattern:?}: {calls}");
    }
}

/// Finds which elements are looked at before the fold begins, by watching a sort of few keys.
fn probed_positions(
    sort: impl FnOnce(&mut [Record64], &mut dyn FnMut(&Record64) -> u64),
) -> Vec<bool> {
    let mut seen = Vec::new();
    sort(&mut Record64::all(&Pattern::Random(4).keys(N, 2)), &mut |record| {
        seen.push(record.payload[0] as usize);
        record.key
    });
    // A probe reaches the end of the slice before a fold reaches the middle.
    let fold =
        seen.iter().position(|&index| index > N - N / 16).expect("a probe of the whole slice");
    let mut probed = vec![false; N];
    seen.iter().take(2 * fold).for_each(|&index| probed[index] = true);
    probed
}

#[test]
fn input_that_misleads_the_probe() {
    type Sort = fn(&mut [Record64], &mut dyn FnMut(&Record64) -> u64);
    let sorts: [Sort; 2] =
        [|v, key| v.hop_sort_by_key(key), |v, key| v.hop_sort_by(|a, b| key(a).cmp(&key(b)))];
    for sort in sorts {
        let (probed, few) = (probed_positions(sort), Pattern::Random(4).keys(N, 2));
        // Few keys wherever the probe looks and distinct ones elsewhere, and then the reverse.
        for few_if_probed in [true, false] {
            let key =
                |at: usize| if probed[at] == few_if_probed { few[at] } else { spread(at as u64) };
            let mut ours = Record64::all(&(0..N).map(key).collect::<Vec<_>>());
            let (mut standard, mut calls) = (ours.clone(), 0);
            sort(&mut ours, &mut |record| (calls += 1, record.key).1);
            standard.sort_by_key(|record| record.key);
            assert!(ours == standard && calls < n_log_n(3), "{calls}");
        }
    }
}

/// Each round gives the least keys yet to the elements that were read more often than the rest, so
/// that one more level of ranges learns nothing from its sample.
#[test]
fn a_sample_that_misleads_at_every_level() {
    let n = size(SPLIT_LEN, 1500);
    let mut keys: Vec<u64> = (0..n).map(|at| spread(at as u64) | 1 << 63).collect();
    let (mut least, mut fewest_reads) = (0.., Vec::new());
    for _ in 0..6 {
        let (mut v, mut reads) = (Record64::all(&keys), vec![0; n]);
        v.hop_sort_by_key(|record| (reads[record.payload[0] as usize] += 1, record.key).1);
        assert!(v.is_sorted_by_key(|record| (record.key, record.payload)));
        assert!(reads.iter().sum::<usize>() < 3 * n * n.ilog2() as usize);

        let mut rest: Vec<usize> = (0..n).filter(|&at| keys[at] >> 63 == 1).collect();
        let fewest = rest.iter().map(|&at| reads[at]).min().unwrap_or(0);
        rest.retain(|&at| reads[at] > fewest);
        fewest_reads.push(fewest);
        if rest.len() > n / 2 {
            break;
        }
        fastrand::Rng::with_seed(1).shuffle(&mut rest);
        rest.into_iter().zip(&mut least).for_each(|(at, key)| keys[at] = key);
    }
    let was_misled = fewest_reads.starts_with(&[2, 3, 4, 5]);
    assert!(was_misled || cfg!(any(hopsort_tiny_thresholds, miri)), "{fewest_reads:?}");
}

/// Needs 13 GB of memory: `cargo test --release --test suite -- --ignored longer_than`.
#[test]
#[ignore = "slow and large"]
#[cfg(target_pointer_width = "64")]
fn a_slice_longer_than_u32_max() {
    const LEN: usize = u32::MAX as usize + 1_000_000;
    // One key is in so many elements that its count alone passes `u32::MAX`.
    let rare = |at: usize| at % 8192 == 77;
    let element = |at: usize| {
        if rare(at) {
            (spread(at as u64) % 3 * 64) as u8 + (at % 61) as u8
        } else {
            128 + (at % 61) as u8
        }
    };
    let mut v: Vec<u8> = (0..LEN).map(element).collect();

    hopsort::Sorter::new(hopsort::backend::Hashed).sort_by_key(&mut v, |byte| byte / 64);
    let stable = (0..3).flat_map(|key| (0..LEN).map(element).filter(move |byte| byte / 64 == key));
    assert!(v.iter().copied().eq(stable));

    let mut standard = [0_usize; 256];
    v.iter().for_each(|&byte| standard[usize::from(byte)] += 1);
    v.hop_sort_by_key(|byte| byte % 64);
    assert!(v.is_sorted_by_key(|byte| (byte % 64, byte / 64)));
    v.iter_mut().enumerate().for_each(|(at, byte)| *byte = element(at));
    v.hop_sort();
    let counts = v.chunk_by(u8::eq).map(|equal| (usize::from(equal[0]), equal.len()));
    assert!(counts.eq(standard.into_iter().enumerate().filter(|&(_, count)| count > 0)));
}
