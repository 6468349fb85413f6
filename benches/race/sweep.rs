//! Races one call on a series of seeded inputs.

use crate::call::Call;
use crate::case::{Case, Targets};
use crate::inputs::{Element, Pattern, spread};
use crate::race::Race;

pub const N: usize = 1_000_000;

/// The number of keys that stands for "all distinct".
pub const DISTINCT: usize = usize::MAX;

pub struct Sweep<'a, T> {
    pub section: &'static str,
    pub call: &'a Call<T>,
    /// The length of the input, over all slices.
    pub n: usize,
    /// Makes the elements from their keys.
    pub elements: fn(&[u64]) -> Vec<T>,
    /// Describes `elements` in a case's name, where they are not the usual ones.
    pub label: &'static str,
    pub in_chart: bool,
}

impl<'a, T: Element> Sweep<'a, T> {
    pub fn new(section: &'static str, call: &'a Call<T>) -> Self {
        Self::custom(section, call, "", T::all)
    }
}

impl<'a, T: Clone + PartialEq> Sweep<'a, T> {
    pub fn custom(
        section: &'static str,
        call: &'a Call<T>,
        label: &'static str,
        elements: fn(&[u64]) -> Vec<T>,
    ) -> Self {
        Self { section, call, n: N, elements, label, in_chart: false }
    }

    pub fn sized(self, n: usize) -> Self {
        Self { n, ..self }
    }

    pub fn charted(self) -> Self {
        Self { in_chart: true, ..self }
    }

    /// Random order with each number of keys in `ks`. Those in `usual` run by default.
    pub fn ks(
        &self,
        race: &mut Race<'_>,
        ks: &[usize],
        usual: &[usize],
        targets: Targets<'_>,
    ) -> &Self {
        let range = match ks {
            [first, .., DISTINCT] => format!("k = {first}–n"),
            [first, .., last] => format!("k = {first}–{last}"),
            _ => describe(ks[0]),
        };
        for &k in ks {
            self.k(race, &range, k, usual.contains(&k), targets);
        }
        self
    }

    /// Random order with `k` keys. Returns the speed-up, if the case was timed.
    pub fn k(
        &self,
        race: &mut Race<'_>,
        range: &str,
        k: usize,
        by_default: bool,
        targets: Targets<'_>,
    ) -> Option<f64> {
        let case = self.case(range, &describe(k), by_default, targets);
        let case = Case { chart_k: self.in_chart.then_some(k.min(self.n)), ..case };
        self.run(race, case, if k == DISTINCT { Pattern::Distinct } else { Pattern::Random(k) })
    }

    /// Each of `patterns`, of which the first `usual` run by default.
    pub fn patterns(
        &self,
        race: &mut Race<'_>,
        range: &str,
        patterns: &[Pattern],
        usual: usize,
        targets: Targets<'_>,
    ) -> &Self {
        for (at, &pattern) in patterns.iter().enumerate() {
            self.run(race, self.case(range, &format!("{pattern:?}"), at < usual, targets), pattern);
        }
        self
    }

    /// Many slices of `len` elements in a row, each with keys of its own.
    pub fn slices(
        &self,
        race: &mut Race<'_>,
        range: &str,
        len: usize,
        pattern: Pattern,
        by_default: bool,
        targets: Targets<'_>,
    ) {
        let case = Case::new(self.section, &format!("n = {len}, {pattern:?}"), targets);
        self.run(
            race,
            Case { range: range.into(), by_default, slice_len: Some(len), ..case },
            pattern,
        );
    }

    fn case(&self, range: &str, detail: &str, by_default: bool, targets: Targets<'_>) -> Case {
        let label = if self.label.is_empty() { String::new() } else { format!("{}, ", self.label) };
        let size = if self.n == N { String::new() } else { format!("n = {}, ", self.n) };
        let case = Case::new(self.section, &format!("{label}{size}{detail}"), targets);
        Case { range: format!("{label}{size}{range}"), by_default, ..case }
    }

    fn run(&self, race: &mut Race<'_>, case: Case, pattern: Pattern) -> Option<f64> {
        let len = case.slice_len.unwrap_or(self.n);
        race.run(self.call, case, &|| (self.elements)(&keys(pattern, len, self.n / len)))
    }
}

fn describe(k: usize) -> String {
    if k == DISTINCT { "distinct".into() } else { format!("k = {k}") }
}

/// Every pattern, length and slice has keys of its own, so that no figure rests on one lucky set.
fn keys(pattern: Pattern, len: usize, slices: usize) -> Vec<u64> {
    let name = format!("{pattern:?}{len}");
    let seed = name.bytes().fold(0, |seed, byte| spread(seed ^ u64::from(byte)));
    (0..slices as u64).flat_map(|slice| pattern.keys(len, seed ^ spread(slice))).collect()
}
