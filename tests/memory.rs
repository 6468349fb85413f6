//! What the sorts take from the heap. There is one test, as the meter sees every thread.

#![cfg(not(any(hopsort_tiny_thresholds, miri)))]

#[path = "../support/heap.rs"]
mod heap;
#[path = "../support/inputs.rs"]
mod inputs;
#[path = "suite/shapes.rs"]
mod shapes;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::{hint::black_box, sync::Barrier, thread, time::Duration};

use heap::measure;
use hopsort::backend::{Auto, Backend, Baseline, Hashed, Linked, Ordered};
use hopsort::{HopSliceExt, HopSortExt, Sorter};
use inputs::{Element, Pattern, Record16, Record64};
use itertools::iproduct;
use shapes::{batches, changed, clusters, grown, interwoven, runs};

const MIB: usize = 1 << 20;

/// Up to this many keys, the limits are tighter.
const FEW_KEYS: usize = 1024;

#[test]
fn stays_within_its_limits() {
    let mut excesses = Excesses::default();
    excesses.integers();
    excesses.sweep::<1>(300_000);
    excesses.sweep::<4>(150_000);
    // About the most 64-byte records that are ever copied whole, and then more.
    excesses.few_keys::<16>(49_000);
    excesses.sweep::<16>(100_000);
    excesses.every_task::<16>("a long tail", &Pattern::Tailed(500, 4).keys(124_000, 1));
    excesses.few_keys::<128>(50_000);
    excesses.cycles();
    excesses.sweep::<130>(42_000);
    excesses.few_keys::<130>(200_000);
    excesses.sweep::<275>(20_000);
    excesses.costly_stretches::<1>(6_000_000);
    excesses.costly_stretches::<4>(4_000_000);
    excesses.gaps::<16>(300_000);
    excesses.gaps::<130>(42_000);
    excesses.few_keys_that_mislead();
    excesses.few_keys_that_come_late();
    excesses.repairs();
    excesses.thousands_of_nodes();
    excesses.strings();
    excesses.longest_index_sort();
    excesses.trusted_guess();
    excesses.guessed_fields();
    excesses.text_pairs();
    excesses.warm_sorter();
    assert!(excesses.0.is_empty(), "{:#?}", excesses.0);

    let mut equal = vec![7_u64; 1 << 20];
    assert!(measure(|| equal.hop_sort_by_cached_key(|&key| key)).peak < 4 * equal.len());

    let mut short = Pattern::Random(3).keys(100, 2);
    assert_eq!(measure(|| short.hop_sort_by_key(|&key| key)).allocations, 0);
    assert_eq!(measure(|| drop(Sorter::new(Auto))).allocations, 0);

    closure_that_panics_when_dropped();
    another_thread_adds_only_to_the_peak();

    warm(Auto);
    warm(Hashed);
    warm(Ordered);
    warm(Linked);
    warm(Baseline);
}

/// Records of `4 * WORDS` bytes, whose key is the first word.
fn records<const WORDS: usize>(keys: &[u64]) -> Vec<[u32; WORDS]> {
    keys.iter().map(|&key| [(key >> 32) as u32; WORDS]).collect()
}

/// Three common values, and a thousand others in one place out of fifty.
fn sparse(n: usize, others_ascend: bool) -> Vec<u64> {
    let (mut v, mut others) =
        (Pattern::Random(3).keys(n, 1), Pattern::Random(1000).keys(n / 50, 2));
    if others_ascend {
        others.sort_unstable();
    }
    v.iter_mut().step_by(50).zip(others).for_each(|(key, other)| *key = other);
    v
}

fn key<const WORDS: usize>(record: &[u32; WORDS]) -> u32 {
    record[0]
}

/// The limit for any slice, given the standard sort's peak.
///
/// The standard sorts allocate before they look at the order, so their peak is measured on the
/// sorted result, which takes one pass.
fn any_slice(standard: usize, n: usize) -> usize {
    standard + 2 * n + 8 * MIB
}

/// Every limit that is exceeded, so that one run shows them all.
#[derive(Default)]
struct Excesses(Vec<String>);

impl Excesses {
    fn note(&mut self, case: &str, used: usize, limit: usize) {
        if used > limit {
            self.0.push(format!("{case}: {used} > {limit}"));
        }
    }

    fn integers(&mut self) {
        for (n, k) in itertools::iproduct!([40_000, 600_000], [2, 100, FEW_KEYS, 30_000, 1 << 30]) {
            let mut v = Pattern::Random(k).keys(n, 1);
            let peak = measure(|| v.hop_sort()).peak;
            let limit = if k <= FEW_KEYS { MIB } else { any_slice(measure(|| v.sort()).peak, n) };
            self.note(&format!("integers, n = {n}, k = {k}"), peak, limit);
        }
        if !cfg!(debug_assertions) {
            // The stable sort would take a copy of these.
            let mut v = Pattern::Random(4).keys(1500, 1);
            self.note("a short slice of few integers", measure(|| v.hop_sort()).peak, 0);
        }
        let cycles = itertools::iproduct!([60_000, 600_000], [200, 450, FEW_KEYS]);
        // The last two periods are as long as the samples.
        for (n, period) in cycles.chain([(500_000, 1000), (1 << 19, 1024)]) {
            let mut v: Vec<u64> =
                Pattern::Distinct.keys(period, 1).into_iter().cycle().take(n).collect();
            let peak = measure(|| v.hop_sort()).peak;
            self.note(&format!("integers, n = {n}, in a cycle of {period}"), peak, MIB);
        }
        // Most of these values are too rare for a sample. A count lists them as it meets them.
        for n in [600_000, 6_000_000] {
            let (rare, mut v) =
                (Pattern::Random(FEW_KEYS - 4).keys(n, 2), Pattern::Random(4).keys(n, 1));
            v.iter_mut().zip(rare).step_by(4).for_each(|(key, rare)| *key = rare);
            self.note(
                &format!("integers, n = {n}, mostly rare"),
                measure(|| v.hop_sort()).peak,
                MIB,
            );
        }
        // A sample sees none of these twice, so they are the rest of a skim, in which they may ascend.
        for (n, ascend) in itertools::iproduct!([600_000, 8_000_000], [false, true]) {
            let mut v = sparse(n, ascend);
            let peak = measure(|| v.hop_sort()).peak;
            self.note(&format!("integers, n = {n}, sparse, ascending: {ascend}"), peak, MIB);
        }
        #[cfg(feature = "rayon")]
        {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
            let mut v = sparse(1_000_000, false);
            let peak =
                measure(|| pool.install(|| hopsort::ParHopSortExt::par_hop_sort(&mut v[..]))).peak;
            self.note("integers, sparse, on two threads", peak, 2 * MIB);
        }
        let n = 600_000;
        for pattern in [Pattern::Heavy(16), Pattern::Zipf(n), Pattern::Clusters(n, 50)] {
            let mut v = pattern.keys(n, 1);
            let peak = measure(|| v.hop_sort()).peak;
            self.note(
                &format!("integers, {pattern:?}"),
                peak,
                any_slice(measure(|| v.sort()).peak, n),
            );
        }
        for pattern in [Pattern::Random(n / 40), Pattern::Clusters(n, 30), Pattern::Distinct] {
            let mut v = f64::all(&pattern.keys(n, 1));
            let peak = measure(|| v.hop_sort_by(f64::total_cmp)).peak;
            let limit = any_slice(measure(|| v.sort_by(f64::total_cmp)).peak, n);
            self.note(&format!("floats by a comparator, {pattern:?}"), peak, limit);
        }
    }

    fn few_keys<const WORDS: usize>(&mut self, n: usize) {
        let limit = if 4 * WORDS > 512 { 11 * n + MIB } else { 4 * n + 4 * MIB };
        for k in [2, 40, 600, FEW_KEYS] {
            let keys = Pattern::Random(k).keys(n, 3);
            let case = format!("{} bytes, n = {n}, k = {k}", 4 * WORDS);
            let mut v = records::<WORDS>(&keys);
            self.note(&case, measure(|| v.hop_sort_by_key(key)).peak, limit);
            v = records(&keys);
            let peak = measure(|| v.hop_sort_by_cached_key(|record| record[0].to_string())).peak;
            self.note(&format!("{case}, cached"), peak, limit + 64 * k);
            if 4 * WORDS > 512 {
                v = records(&runs(n, k, &[(45, false), (45, false)]));
                self.note(
                    &format!("{case}, in runs"),
                    measure(|| v.hop_sort_by_key(key)).peak,
                    limit,
                );
            }
        }
    }

    fn sweep<const WORDS: usize>(&mut self, n: usize) {
        self.few_keys::<WORDS>(n);
        for k in [30, 2000, n / 16, n / 3] {
            self.every_task::<WORDS>(&format!("k = {k}"), &Pattern::Random(k).keys(n, 4));
        }
        self.every_task::<WORDS>("distinct", &Pattern::Distinct.keys(n, 5));
        self.every_task::<WORDS>("grown", &Pattern::Grown(1 << 40, 50).keys(n, 6));
        for (shape, keys) in [
            ("distinct", Pattern::Distinct.keys(n, 6)),
            ("grown", Pattern::Grown(3000, 30).keys(n, 6)),
            ("batches", batches(n, 300, 24, |number| number % 4 == 3)),
            ("clusters", clusters(n, 5000, 50)),
            ("short clusters", clusters(n, n, 6)),
        ] {
            let mut v = records::<WORDS>(&keys);
            let peak = measure(|| v.hop_sort_by(|a, b| a[0].cmp(&b[0]))).peak;
            let limit = any_slice(measure(|| v.sort_by_key(key)).peak, n);
            self.note(&format!("{} bytes, n = {n}, {shape}", 4 * WORDS), peak, limit);
        }
    }

    /// Under a comparator, keys that do not repeat but are under a thousand, and then a tail that is all in one gap.
    fn gaps<const WORDS: usize>(&mut self, n: usize) {
        let sort = |v: &mut [[u32; WORDS]]| measure(|| v.hop_sort_by(|a, b| a[0].cmp(&b[0]))).peak;
        let (common, rare) = (Pattern::Random(8).keys(n, 1), Pattern::Distinct.keys(n, 2));
        let many = Pattern::Random(100).keys(n, 3);
        let limit = if 4 * WORDS > 512 { 11 * n + MIB } else { 4 * n + 4 * MIB };
        // Rare keys that come early look like the start of a long tail.
        for stride in [301, 10] {
            // The second half brings keys that would share a gap.
            let key_at = |at: usize| match at {
                _ if at.is_multiple_of(stride) && at / stride < 1000 => rare[at],
                _ if at > n / 2 => common[at] >> 24,
                _ => common[at],
            };
            let peak = sort(&mut records(&(0..n).map(key_at).collect::<Vec<_>>()));
            self.note(
                &format!("{} bytes, n = {n}, one rare key in {stride}", 4 * WORDS),
                peak,
                limit,
            );
        }

        // Late keys in one gap, which is about as wide as it may be.
        for late in [n / 8, n / 5] {
            let key_at = |at: usize| match at {
                _ if at < 3000 && at.is_multiple_of(10) => rare[at],
                _ if at < 3000 || !at.is_multiple_of(n.div_ceil(late)) => many[at],
                _ => common[at] >> 24,
            };
            let peak = sort(&mut records(&(0..n).map(key_at).collect::<Vec<_>>()));
            self.note(&format!("{} bytes, n = {n}, {late} in a gap", 4 * WORDS), peak, limit);
        }

        let key_at = |at: usize| {
            if at.is_multiple_of(2) { common[at] } else { (at as u64 * 7919 % n as u64) << 32 }
        };
        let mut v = records(&(0..n).map(key_at).collect::<Vec<_>>());
        let (peak, standard) = (sort(&mut v), measure(|| v.sort_by_key(key)).peak);
        self.note(&format!("{} bytes, n = {n}, one gap", 4 * WORDS), peak, any_slice(standard, n));
    }

    /// Few keys that would otherwise lead to a merge by the standard sort, or to splitters, which would
    /// hand over the range of a heavy key.
    fn few_keys_that_mislead(&mut self) {
        let n = 200_000;
        let (even, rare) = (Pattern::Random(150).keys(n, 1), Pattern::Distinct.keys(n, 2));
        let usual = |at: usize| if rare[at].is_multiple_of(16) { u64::MAX / 3 } else { even[at] };
        let burst = |at: usize| match at {
            ..12_000 if at.is_multiple_of(20) => rare[at],
            50_000..52_100 => rare[1],
            _ => usual(at),
        };
        let opening = |at: usize| if at < 800 { rare[at] } else { usual(at) };
        for (shape, keys) in [
            ("a burst", (0..n).map(burst).collect()),
            ("distinct at first", (0..n).map(opening).collect()),
            ("grown", grown(Pattern::Random(100).keys(n, 3), n * 30 / 100)),
            ("grown a little", grown(Pattern::Random(1000).keys(n, 3), n * 70 / 100)),
        ] {
            let mut v = records::<128>(&keys);
            let peak = measure(|| v.hop_sort_by(|a, b| a[0].cmp(&b[0]))).peak;
            self.note(&format!("512 bytes, {shape}"), peak, 4 * n + 4 * MIB);
        }
        for (len, rare_ones) in [(150_000, 850), (1_500_000, 300)] {
            let mut v = Pattern::Random(FEW_KEYS - rare_ones).keys(len, 5);
            v[..rare_ones].copy_from_slice(&rare[..rare_ones]);
            let limit = 4 * len + 4 * MIB + 64 * FEW_KEYS;
            let mut copy = v.clone();
            let peak = measure(|| copy.hop_sort_by_cached_key(u64::to_string)).peak;
            self.note(&format!("{len} cached strings, distinct at first"), peak, limit);
            let peak = measure(|| v.hop_sort_by_cached_key(|&key| [key; 3])).peak;
            self.note(&format!("{len} unknown cached keys, distinct at first"), peak, limit);
        }
        for len in [60_000, n] {
            let mut v = grown(Pattern::Random(1000).keys(len, 4), len * 72 / 100);
            self.note(&format!("{len} integers, grown"), measure(|| v.hop_sort()).peak, MIB);
        }
    }

    /// Slices of up to 8 MB, which may be copied whole if they have many keys.
    fn thousands_of_nodes(&mut self) {
        // The longest durations share a word, which closes chunks, and each has nodes of its own.
        let n = 100_000;
        let mut v = Record64::all(&Pattern::Random(500).keys(n, 1));
        v.iter_mut().for_each(|row| row.key >>= 32);
        v.iter_mut()
            .step_by(700)
            .zip((0..30).cycle())
            .for_each(|(row, id)| row.key = u64::MAX - id);
        let peak = measure(|| v.hop_sort_by_key(|row| Duration::from_secs(row.key))).peak;
        self.note("few keys in several chunks", peak, 4 * n + 4 * MIB);

        // The standard cached sort makes no such copy, and has no pages.
        self.cached_nodes::<128, _>(14_300, 3000, |id| id);
        self.cached_nodes::<128, _>(15_600, 3000, |id| id);
        self.cached_nodes::<16, _>(300_000, 2500, |id| id);
        self.cached_nodes::<128, _>(60_000, 4500, |id| (id,));
        self.cached_nodes::<100, _>(150_000, 9000, |id| u128::from(id).to_be_bytes().to_vec());
    }

    /// The first few elements suggest a fold, which then meets about `k` keys.
    fn cached_nodes<const WORDS: usize, K: Ord>(&mut self, n: usize, k: usize, of: fn(u32) -> K) {
        let mut keys = Pattern::Drifting(k).keys(n, 2);
        keys[..600].copy_from_slice(&Pattern::Random(20).keys(600, 3));
        let (mut v, key) = (records::<WORDS>(&keys), |record: &[u32; WORDS]| of(record[0]));
        let peak = measure(|| v.hop_sort_by_cached_key(key)).peak;
        assert!(v.is_sorted_by_key(key));
        let limit = any_slice(measure(|| v.sort_by_cached_key(key)).peak, n);
        self.note(&format!("{} bytes, n = {n}, {k} cached keys", 4 * WORDS), peak, limit);
    }

    /// Batches of short stretches with no key in common, whose nodes outweigh the elements.
    fn costly_stretches<const WORDS: usize>(&mut self, n: usize) {
        let (batches, stretch) = (20, 14);
        let key_at = |at: usize| at % (n / batches) / stretch * batches + at / (n / batches);
        let mut v: Vec<[u32; WORDS]> = (0..n).map(|at| [key_at(at) as u32; WORDS]).collect();
        let peak = measure(|| v.hop_sort_by(|a, b| a[0].cmp(&b[0]))).peak;
        let limit = any_slice(measure(|| v.sort_by_key(key)).peak, n);
        self.note(&format!("{} bytes, n = {n}, costly stretches", 4 * WORDS), peak, limit);
    }

    fn every_task<const WORDS: usize>(&mut self, shape: &str, keys: &[u64]) {
        let (n, input, mut groups) = (keys.len(), records::<WORDS>(keys), 0);
        let mut v = input.clone();
        let argsort = measure(|| drop(v.hop_argsort_by_key(key))).peak;
        let sort = measure(|| v.hop_sort_by_key(key)).peak;
        v.copy_from_slice(&input);
        let group = measure(|| groups = v.hop_group_by_key(key).len()).peak;
        v.copy_from_slice(&input);
        let cached = measure(|| v.hop_sort_by_cached_key(key)).peak;

        let limit = any_slice(measure(|| v.sort_by_key(key)).peak, n);
        let cached_limit = any_slice(measure(|| v.sort_by_cached_key(key)).peak, n).max(limit);
        for (task, peak, limit) in [
            ("sort", sort, limit),
            ("argsort", argsort, limit + n * size_of::<usize>()),
            ("group", group, limit + groups * size_of::<usize>()),
            ("cached", cached, cached_limit),
        ] {
            self.note(&format!("{} bytes, n = {n}, {shape}, {task}", 4 * WORDS), peak, limit);
        }
    }

    /// Rare keys come so quickly after three quarters of the slice that a fold gives up there.
    fn few_keys_that_come_late(&mut self) {
        let n = 3_000_000;
        let (mut keys, rare) = (Pattern::Random(400).keys(n, 1), Pattern::Distinct.keys(600, 2));
        let early = (0..250).map(|at| at * (n / 100 * 76 / 250));
        let late = (0..350).map(|at| n / 100 * 76 + at * (n / 25 / 350));
        early.chain(late).zip(rare).for_each(|(at, key)| keys[at] = key);
        let mut v = records::<4>(&keys);
        self.note(
            "few keys that come late",
            measure(|| v.hop_sort_by_key(key)).peak,
            4 * n + 4 * MIB,
        );
    }

    /// A repair copies the run or the rest, as far as it is out of place, and so never more than half.
    fn repairs(&mut self) {
        let n = 400_000;
        let crossed = |at: usize| {
            let mut keys = Pattern::Sorted(n).keys(n, 1);
            (keys[at - 1], keys[at]) = (u64::MAX, 0);
            keys
        };
        self.every_task::<16>("two elements that cross the slice", &crossed(n / 2));
        self.every_task::<16>("a rest that takes too many turns", &interwoven(n));
        for percent in [60, 80, 94] {
            let keys = Pattern::FewThenDistinct(percent).keys(n, 1);
            self.every_task::<4>("the front of a fold", &keys);
        }
        // Each copy is a little longer than the last.
        let mut sorter = Sorter::new(Auto);
        let mut inputs = [n / 2 - n / 30, n / 2, n / 7].map(|at| records::<24>(&crossed(at)));
        let peak = measure(|| inputs.iter_mut().for_each(|v| sorter.sort_by_key(v, key))).peak;
        let standard = measure(|| inputs[0].sort_by_key(key)).peak;
        self.note("crossing elements, one after another", peak, any_slice(standard, n));
        for k in [3, FEW_KEYS] {
            let mut keys = Pattern::Edited(k, 300).keys(n, 1);
            let mut v = records::<16>(&keys);
            // An unoptimised build hands these over.
            if !cfg!(debug_assertions) {
                self.note(
                    "ragged records",
                    measure(|| v.hop_sort_by_key(key)).peak,
                    4 * n + 4 * MIB,
                );
                self.note("ragged integers", measure(|| keys.hop_sort()).peak, MIB);
            }
        }
        let mut v: Vec<u8> = (0..1_u32 << 20).map(|at| (at >> 12) as u8).collect();
        v.extend(Pattern::Random(1000).keys(24_000, 1).iter().map(|&key| (key >> 56) as u8));
        self.note("bytes, a long tail", measure(|| v.hop_sort()).peak, MIB);
        // The last tail is as long as may be repaired in smaller elements.
        for (shape, keys) in [
            ("a few changes", changed(Pattern::Random(1000).keys(n / 10, 1), 9)),
            ("a short tail", grown(Pattern::Random(1000).keys(n / 10, 1), n / 10 - 200)),
            ("a longer tail", grown(Pattern::Random(1000).keys(n / 4, 1), n / 4 - n / 4 / 43)),
        ] {
            let mut v = records::<275>(&keys);
            let peak = measure(|| v.hop_sort_by_key(key)).peak;
            self.note(&format!("1,100 bytes, {shape}"), peak, 11 * v.len() + MIB);
        }
        // Its probes all meet the dominant value, but the rest is in no order.
        let mut v = Pattern::Random(300).keys(2 * n, 2);
        v.iter_mut().enumerate().filter(|(at, _)| at % 99 != 7).for_each(|(_, key)| *key = 1 << 63);
        let mut v = grown(v, n);
        self.note("integers, one dominant, grown", measure(|| v.hop_sort()).peak, MIB);
    }

    /// Wide rows take far less than any copy or pages would, which shows that they follow cycles.
    fn cycles(&mut self) {
        fn peaks<const WORDS: usize>(n: usize, k: usize) -> [usize; 3] {
            let sorts: [fn(&mut [[u32; WORDS]]); 3] = [
                |v| v.hop_sort_by_key(key),
                |v| v.hop_sort_by(|a, b| a[0].cmp(&b[0])),
                |v| v.hop_sort_by_cached_key(key),
            ];
            sorts.map(|sort| {
                let mut v = records::<WORDS>(&Pattern::Random(k).keys(n, 1));
                measure(|| sort(&mut v)).peak
            })
        }
        for k in [50, 1 << 30] {
            for (n, size, peaks) in
                [(5000, 400, peaks::<100>(5000, k)), (40_000, 120, peaks::<30>(40_000, k))]
            {
                let limit = n * size / 3;
                self.note(
                    &format!("cycles of {size} bytes, k = {k}"),
                    *peaks.iter().max().unwrap(),
                    limit,
                );
            }
        }
        // The longest slice that follows cycles after a fold, one that must not, and the longest after cached keys.
        for n in [1_000_000, 3 << 19] {
            let mut v = records::<32>(&Pattern::Random(FEW_KEYS).keys(n, 1));
            let peak = measure(|| v.hop_sort_by_cached_key(|row| u128::from(row[0]))).peak;
            self.note(&format!("{n} sources"), peak, 4 * n + 4 * MIB + 32 * FEW_KEYS);
        }
        let n = 5 << 18;
        let mut v = records::<2>(&Pattern::FewThenDistinct(30).keys(n, 1));
        let peak = measure(|| v.hop_sort_by_cached_key(key)).peak;
        let limit = any_slice(measure(|| v.sort_by_cached_key(key)).peak, n);
        self.note("the most sources of cached keys", peak, limit);
    }

    /// An argsort of rows with two keys is handed over only beyond this length.
    fn longest_index_sort(&mut self) {
        let n = 7 << 17;
        let v: Vec<(Vec<u8>, u64)> =
            Pattern::Random(2).keys(n, 1).into_iter().map(|key| (Vec::new(), key)).collect();
        let peak = measure(|| drop(v.hop_argsort_by(|a, b| a.1.cmp(&b.1)))).peak;
        self.note("argsort of rows, two keys", peak, (4 + size_of::<usize>()) * n + 4 * MIB);
    }

    /// The zeros tie, so the standard sort follows the ranges, to mend the guess.
    fn trusted_guess(&mut self) {
        let n = 1_200_000;
        let mut v = f64::all(&Pattern::Distinct.keys(n, 1));
        (v[5], v[9]) = (0.0, -0.0);
        let peak = measure(|| drop(v.hop_argsort_by(|a, b| a.partial_cmp(b).unwrap()))).peak;
        let mut order: Vec<usize> = (0..n).collect();
        let limit = any_slice(measure(|| order.sort()).peak, n) + size_of_val(&order[..]);
        self.note("argsort of floats", peak, limit);
    }

    /// The standard sort gets the range of the common score, and the second field breaks ties.
    fn guessed_fields(&mut self) {
        let n = 900_000;
        let scores = Pattern::Tailed(1, 88).keys(n, 1).into_iter().map(|key| key >> 44);
        let mut v: Vec<(u64, u64)> = scores.zip((0..).map(inputs::spread)).collect();
        let peak = measure(|| v.hop_sort_by(|a, b| b.cmp(a))).peak;
        self.note("pairs by a comparator", peak, any_slice(measure(|| v.sort()).peak, n));
    }

    /// The kernel takes the first length whole, and the second is folded or split.
    fn text_pairs(&mut self) {
        let names = String::all(&Pattern::Distinct.keys(30, 6));
        for (n, counts) in iproduct!([196_000, 400_000], [30, usize::MAX]) {
            let pair = |key: u64| (names[key as usize % 30].clone(), (key >> 8) as usize % counts);
            let mut v = Vec::from_iter(Pattern::Distinct.keys(n, 1).into_iter().map(pair));
            let peak = measure(|| v.hop_sort()).peak;
            let any = any_slice(measure(|| v.sort()).peak, n);
            let limit = if counts == 30 { 4 * n + 4 * MIB } else { any };
            self.note(&format!("{n} pairs with text, {counts} counts"), peak, limit);
        }
    }

    /// A string's node is large beside a small element.
    fn strings(&mut self) {
        let n = 600_000;
        let names = String::all(&Pattern::Distinct.keys(50_000, 6));
        let name = |id: &u32| names[*id as usize].as_str();
        let mut ids: Vec<u32> =
            (0..n as u64).map(|at| (inputs::spread(at) % 50_000) as u32).collect();
        let mut texts: Vec<String> = ids.iter().map(|id| name(id).to_owned()).collect();

        let peak = measure(|| ids.hop_sort_by_key(name)).peak;
        self.note("ids by name", peak, any_slice(measure(|| ids.sort_by_key(name)).peak, n));
        let peak = measure(|| texts.hop_sort()).peak;
        self.note("strings", peak, any_slice(measure(|| texts.sort()).peak, n));

        // About the most cached strings that are put back in order to be freed.
        let mut ids = Pattern::Distinct.keys(215_000, 6);
        let peak = measure(|| ids.hop_sort_by_cached_key(u64::to_string)).peak;
        let standard = measure(|| ids.sort_by_cached_key(u64::to_string)).peak;
        self.note("cached strings", peak, any_slice(standard, ids.len()));
    }

    fn warm_sorter(&mut self) {
        fn second_sort<T: Element>(keys: &[u64], sort: fn(&mut Sorter, &mut [T])) -> usize {
            let (mut sorter, mut v) = (Sorter::new(Auto), T::all(keys));
            sort(&mut sorter, &mut v.clone());
            measure(|| sort(&mut sorter, &mut v)).allocations
        }
        let n = 70_000;
        for (shape, keys) in [
            ("few keys", Pattern::Random(300).keys(n, 8)),
            ("many keys", Pattern::Random(n / 4).keys(n, 8)),
            ("distinct", Pattern::Distinct.keys(n, 8)),
            ("a short tail", grown(Pattern::Distinct.keys(n, 8), n - 400)),
        ] {
            let records = second_sort::<Record16>(&keys, |sorter, v| {
                sorter.sort_by_key(v, |record| record.key)
            });
            self.note(&format!("warm allocations, records, {shape}"), records, 0);
            self.note(
                &format!("warm allocations, strings, {shape}"),
                second_sort::<String>(&keys, Sorter::sort),
                0,
            );
        }
        let heavy = second_sort::<u64>(&Pattern::Heavy(16).keys(n, 8), Sorter::sort);
        self.note("warm allocations, heavy integers", heavy, 0);
        let sparse = second_sort::<u64>(&sparse(1_000_000, false), Sorter::sort);
        self.note("warm allocations, sparse integers", sparse, 0);
        let by: fn(&mut Sorter, &mut [Record16]) =
            |sorter, v| sorter.sort_by(v, |a, b| a.key.cmp(&b.key));
        self.note(
            "warm allocations, index sort",
            second_sort::<Record64>(&Pattern::Distinct.keys(3000, 8), |sorter, v| {
                sorter.sort_by(v, |a, b| a.key.cmp(&b.key))
            }),
            0,
        );
        let mut tailed = Pattern::Sorted(1 << 40).keys(500_000, 8);
        tailed.extend(clusters(10_000, 200, 50));
        let (mut sorter, mut v) = (Sorter::new(Auto), records::<2>(&tailed));
        sorter.sort_by_key(&mut v.clone(), key);
        let allocations = measure(|| sorter.sort_by_key(&mut v, key)).allocations;
        self.note("warm allocations, a tail of clusters", allocations, 0);
        self.note("warm allocations, batches", second_sort(&batches(n, 100, 12, |_| false), by), 0);
    }
}

/// After one sort, another of different data with the same length and number of keys.
fn warm<B: Backend<u64> + Copy + std::fmt::Debug>(backend: B) {
    type Sort<B> = fn(&mut Sorter<B>, &mut [Record16], &mut [u64]);
    let sorts: [Sort<B>; 3] = [
        |sorter, records, _| sorter.sort_by_key(records, |record| record.key),
        |sorter, records, _| sorter.sort_by_cached_key(records, |record| record.key),
        |sorter, _, plain| sorter.sort(plain),
    ];
    for (number, sort) in sorts.into_iter().enumerate() {
        let mut sorter = Sorter::new(backend);
        let allocations = [4, 5, 6].map(|seed| {
            let mut plain = Pattern::Random(300).keys(70_000, seed);
            let mut records = Record16::all(&plain);
            measure(|| sort(&mut sorter, &mut records, &mut plain)).allocations
        });
        assert!(
            matches!(allocations, [(1..), 0, 0]),
            "{backend:?}, sort {number}: {allocations:?}"
        );
    }
}

fn another_thread_adds_only_to_the_peak() {
    let (barrier, mut own) = (Barrier::new(2), Vec::new());
    let usage = thread::scope(|scope| {
        scope.spawn(|| {
            barrier.wait();
            barrier.wait();
            let _held = black_box(vec![1_u8; MIB]);
            barrier.wait();
            barrier.wait();
        });
        barrier.wait();
        let usage = measure(|| {
            barrier.wait();
            own = vec![1_u8; 100];
            barrier.wait();
        });
        barrier.wait();
        usage
    });
    assert!(usage.peak > MIB && (usage.allocations, usage.retained) == (1, 100), "{usage:?}");
}

/// Rust leaks a value that is being returned if a local then panics as it is dropped.
fn closure_that_panics_when_dropped() {
    struct Bomb;
    impl Drop for Bomb {
        fn drop(&mut self) {
            resume_unwind(Box::new(()));
        }
    }
    fn key() -> impl Fn(&u64) -> u64 {
        let bomb = Bomb;
        move |&value| (&bomb, value).1
    }
    let sorts: [fn(&mut [u64]); 4] = [
        |v| drop(v.hop_argsort_by_key(key())),
        |v| drop(v.hop_argsort_by_cached_key(key())),
        |v| drop(v.hop_group_by_key(key())),
        |v| drop(v.hop_group_by_cached_key(key())),
    ];
    for (n, sort) in itertools::iproduct!([1, 100, 10_000], sorts) {
        let mut v = Pattern::Random(20).keys(n, 7);
        let usage = measure(|| assert!(catch_unwind(AssertUnwindSafe(|| sort(&mut v))).is_err()));
        assert_eq!(usage.retained, 0, "n = {n}");
    }
}
