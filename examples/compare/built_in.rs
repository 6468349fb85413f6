//! The race on generated data.

use hopsort::{HopSliceExt, HopSortExt};
use itertools::Itertools;

use crate::inputs::{Element, Pattern, Record};
use crate::race::{self, Outcome, Row};
use crate::report;
use crate::timing::Sort;

const N: usize = 400_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Placed,
    Paid,
    Shipped,
    Delivered,
    Returned,
}

pub fn run() -> Outcome {
    report::introduce(&format!("n = {N}, in random order, with k distinct keys"))?;
    report::times_header("elements")?;
    let all = [2, 16, 1024, N]
        .map(|k| (k, if k == N { Pattern::Distinct } else { Pattern::Random(k) }.keys(N, 1)));
    for race in [plain::<u64>, records::<1>, records::<7>, plain::<String>] {
        all.iter().try_for_each(|(k, keys)| race(keys, *k))?;
    }
    enums()?;
    floats()?;
    two_columns()
}

fn plain<T: Element + Ord>(keys: &[u64], k: usize) -> Outcome {
    let sorts: [Sort<'_, T>; 3] = [&|v| v.hop_sort(), &<[T]>::sort, &<[T]>::sort_unstable];
    report::times(T::NAME, k, &race::run(T::NAME, &T::all(keys), sorts)?)
}

fn records<const WORDS: usize>(keys: &[u64], k: usize) -> Outcome {
    let name = Record::<WORDS>::NAME;
    report::times(name, k, &race::by_key(name, &Record::<WORDS>::all(keys), |record| record.key)?)
}

fn enums() -> Outcome {
    use Status::{Delivered, Paid, Placed, Returned, Shipped};
    const NAME: &str = "rows by enum";
    let all = [Placed, Paid, Shipped, Delivered, Returned];
    let keys = Pattern::Narrow(all.len()).keys(N, 1);
    let rows = race::rows(keys.iter().map(|&key| all[key as usize % all.len()]));
    report::times(NAME, all.len(), &race::by_key(NAME, &rows, |row| row.field)?)
}

fn floats() -> Outcome {
    const NAME: &str = "rows by float";
    const K: usize = 1024;
    let prices = Pattern::Narrow(K).keys(N, 1).into_iter().map(|cents| cents as f64 / 100.0);
    report::times(NAME, K, &race::by_float(NAME, &race::rows(prices))?)
}

fn two_columns() -> Outcome {
    type Pair = Row<(String, u64)>;
    const NAME: &str = "text, then u64";
    let (texts, numbers) = (Pattern::Random(16).keys(N, 1), Pattern::Narrow(64).keys(N, 2));
    let k = texts.iter().zip(&numbers).unique().count();
    let rows = race::rows(String::all(&texts).into_iter().zip(numbers));
    let hop = |v: &mut [Pair]| {
        v.hop_group_by_key_ref(|row| row.field.0.as_str()).then_by_key(|row| row.field.1);
    };
    let chained = |a: &Pair, b: &Pair| a.field.cmp(&b.field);
    let times =
        race::run(NAME, &rows, [&hop, &|v| v.sort_by(chained), &|v| v.sort_unstable_by(chained)])?;
    report::times(NAME, k, &times)
}
