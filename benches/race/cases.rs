//! Which calls are raced on which inputs, and the ratio that each aims for.

use crate::calls::{self, Call};
use crate::inputs::{Element, Pattern, Row};
use crate::race::{Case, Race, Targets};

const N: usize = 1_000_000;

const FEW: &[usize] = &[2, 3, 5, 8];
const SOME: &[usize] = &[16, 40, 100, 300, 1024];

pub const FILES: &str = "files";
/// For the geometric mean over the files.
pub const FILES_TARGET: f64 = 2.5;

pub fn run(race: &mut Race, columns: &[(String, Vec<String>)]) {
    repeated_keys(race);
    for (name, keys) in columns {
        race.run(&calls::rows(), case(FILES, name, name, &[]), || Row::all(keys));
    }
    scale(race);
    #[cfg(feature = "rayon")]
    threads(race);
    for_each_floor_call(race, Floor::Patterns);
    for_each_floor_call(race, Floor::Lengths);
}

fn case(section: &'static str, range: &str, detail: &str, targets: Targets) -> Case {
    Case {
        section,
        range: range.into(),
        detail: detail.into(),
        targets,
        chart_k: None,
        slice_len: usize::MAX,
    }
}

/// Every case has keys of its own, so that no figure rests on one lucky set.
fn input<T: Element>(pattern: Pattern, n: usize) -> Vec<T> {
    let seed = format!("{pattern:?}{n}")
        .bytes()
        .fold(0, |seed, byte| crate::inputs::spread(seed ^ u64::from(byte)));
    T::all(&pattern.keys(n, seed))
}

/// A line of the summary: one call over a range of k.
struct Sweep<'a, T> {
    section: &'static str,
    call: &'a Call<T>,
    n: usize,
    pattern: fn(usize) -> Pattern,
    in_chart: bool,
}

impl<'a, T: Element> Sweep<'a, T> {
    fn of(call: &'a Call<T>) -> Self {
        Self { section: "repeats", call, n: N, pattern: Pattern::Random, in_chart: false }
    }

    fn charted(call: &'a Call<T>) -> Self {
        Self { in_chart: true, ..Self::of(call) }
    }

    fn run(&self, race: &mut Race, ks: &[usize], targets: Targets) -> &Self {
        let size = if self.n == N { String::new() } else { format!(", n = {}", self.n) };
        let last = ks[1..].last().map_or(String::new(), |k| format!("–{k}"));
        let range = format!("k = {}{last}{size}", ks[0]);
        for &k in ks {
            let case = case(self.section, &range, &format!("k = {k}{size}"), targets);
            race.run(self.call, Case { chart_k: self.in_chart.then_some(k), ..case }, || {
                input((self.pattern)(k), self.n)
            });
        }
        self
    }
}

fn repeated_keys(race: &mut Race) {
    const MANY: &[usize] = &[4000, 16_384];
    const MOST: &[usize] = &[100_000, N];
    Sweep::charted(&calls::integers::<u64>())
        .run(race, FEW, &[4.0, 1.5, 1.2])
        .run(race, SOME, &[4.0, 2.0, 1.2])
        .run(race, MANY, &[2.5, 1.3, 1.2])
        .run(race, MOST, &[0.9]);
    Sweep { pattern: Pattern::Narrow, ..Sweep::of(&calls::integers::<u32>()) }.run(
        race,
        &[2, 5, 16, 20, 60, 256],
        &[6.0],
    );
    Sweep::charted(&calls::by_key::<1>())
        .run(race, FEW, &[1.5, 0.6, 1.2])
        .run(race, SOME, &[2.3, 1.0, 1.2])
        .run(race, MANY, &[0.9])
        .run(race, MOST, &[0.9]);
    Sweep::charted(&calls::by_key::<7>())
        .run(race, FEW, &[3.0, 0.7, 1.2])
        .run(race, SOME, &[3.0, 1.0, 1.2])
        .run(race, MANY, &[0.9])
        .run(race, MOST, &[0.9]);
    Sweep::of(&calls::hashed_tuples()).run(race, SOME, &[2.5]);
    Sweep::of(&calls::by_comparator::<7>()).run(race, &[16, 40, 64], &[2.0]).run(
        race,
        &[300, 1024, 4000],
        &[0.9],
    );
    Sweep::charted(&calls::strings())
        .run(race, FEW, &[0.9])
        .run(race, SOME, &[8.0, 3.0, 3.0])
        .run(race, MANY, &[0.9])
        .run(race, MOST, &[0.9]);
    Sweep { n: 100_000, ..Sweep::of(&calls::strings()) }.run(race, SOME, &[4.0, 3.0, 3.0]);
    race.run(&calls::borrowed_strings(), case("repeats", "k = 100", "k = 100", &[0.9]), || {
        let owned = input::<String>(Pattern::Random(100), N).leak();
        let mut borrowed: Vec<&str> = owned.iter().map(String::as_str).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut borrowed);
        borrowed
    });
    Sweep::of(&calls::strings_by_comparator()).run(race, SOME, &[3.0]);
    Sweep { n: 100_000, ..Sweep::of(&calls::strings_by_comparator()) }.run(
        race,
        &[256, 600, 1024],
        &[1.4],
    );
    Sweep::of(&calls::by_cached_key::<1>()).run(race, SOME, &[0.9]);
    Sweep::of(&calls::argsort::<1>()).run(race, SOME, &[4.0]);
    Sweep::of(&calls::group::<1>()).run(race, SOME, &[0.9]);
}

/// Time per element should grow by at most half at ten times the size.
fn scale(race: &mut Race) {
    fn both_sizes<T: Element>(race: &mut Race, call: Call<T>) {
        let call = call.duel();
        for n in [N, 10 * N] {
            Sweep { section: "scale", n, ..Sweep::of(&call) }.run(race, &[100], &[]);
        }
    }
    both_sizes(race, calls::integers::<u64>());
    both_sizes(race, calls::by_key::<1>());
    both_sizes(race, calls::by_key::<7>());
    both_sizes(race, calls::strings());
}

/// Here `sort` is rayon's `par_sort`.
#[cfg(feature = "rayon")]
fn threads(race: &mut Race) {
    const TARGETS: Targets = &[2.5, 0.0, 0.0, 1.3];
    fn both_sizes<T: Element>(race: &mut Race, call: &Call<T>, targets: Targets) {
        for n in [N, 4 * N] {
            Sweep { section: "threads", n, ..Sweep::of(call) }.run(race, &[16, 100, 1024], targets);
        }
    }
    both_sizes(race, &calls::parallel::by_key::<1>(), TARGETS);
    both_sizes(race, &calls::parallel::by_key::<7>(), TARGETS);
    both_sizes(race, &calls::parallel::strings(), TARGETS);
    both_sizes(race, &calls::parallel::control(), &[]);
}

/// The inputs on which nobody should lose by switching.
#[derive(Clone, Copy)]
enum Floor {
    Patterns,
    Lengths,
}

fn for_each_floor_call(race: &mut Race, floor: Floor) {
    floor.run(race, calls::integers::<u64>());
    floor.run(race, calls::integers_by_comparator());
    floor.run(race, calls::by_key::<1>());
    floor.run(race, calls::by_comparator::<1>());
    floor.run(race, calls::by_key::<7>());
    floor.run(race, calls::by_comparator::<7>());
    floor.run(race, calls::by_cached_key::<1>());
    floor.run(race, calls::strings());
    floor.run(race, calls::strings_by_comparator());
}

impl Floor {
    fn run<T: Element>(self, race: &mut Race, call: Call<T>) {
        match self {
            Self::Patterns => patterns(race, &call.duel()),
            Self::Lengths => lengths(race, &call.duel()),
        }
    }
}

fn patterns<T: Element>(race: &mut Race, call: &Call<T>) {
    use Pattern::*;
    let kinds: [(&str, Targets, &[Pattern]); 4] = [
        ("mostly distinct", &[0.9], &[Distinct, Random(N / 4), HighBits(N)]),
        (
            "in runs",
            &[0.9],
            &[
                Sorted(N),
                Sorted(100),
                Reversed(N),
                Reversed(100),
                RandomTail(N),
                RandomTail(100),
                Sawtooth(1000),
                Sawtooth(N / 10),
            ],
        ),
        (
            "uneven",
            &[0.9],
            &[
                Zipf(1000),
                Zipf(30_000),
                Zipf(N),
                Heavy(16),
                Clustered(100),
                Clustered(N),
                HighBits(256),
            ],
        ),
        (
            "changing",
            &[0.75],
            &[FewThenDistinct(50), FewThenDistinct(95), Drifting(5000), Drifting(N / 20)],
        ),
    ];
    for (range, targets, patterns) in kinds {
        for &pattern in patterns {
            race.run(call, case("patterns", range, &format!("{pattern:?}"), targets), || {
                input(pattern, N)
            });
        }
    }
}

/// Many short slices in a row, each with keys of its own.
fn lengths<T: Element>(race: &mut Race, call: &Call<T>) {
    for (range, lens) in
        [("n = 2–500", &[2, 5, 20, 100, 500][..]), ("n = 1100–30000", &[1100, 4200, 30_000])]
    {
        for &len in lens {
            for pattern in [
                Pattern::Distinct,
                Pattern::Sorted(len),
                Pattern::Random(4),
                Pattern::Random(len.div_ceil(40)),
            ] {
                let case = Case {
                    slice_len: len,
                    ..case("lengths", range, &format!("n = {len}, {pattern:?}"), &[0.9])
                };
                let slices = 0..(60_000 / len) as u64;
                race.run(call, case, || {
                    slices.flat_map(|seed| T::all(&pattern.keys(len, seed))).collect()
                });
            }
        }
    }
}
