//! What a case measured, and whether that meets its targets.

use crate::call::{LIMIT, ONE_THREAD, PEERS, STANDARD, UNSTABLE};
use crate::case::Case;

/// The columns of the report, and the contenders of which each shows the fastest.
pub const COLUMNS: [(&str, &[&str]); 5] = [
    ("vs sort", &[STANDARD]),
    ("vs unstable", &[UNSTABLE]),
    ("vs best peer", &PEERS),
    ("vs 1 thread", &[ONE_THREAD]),
    ("vs limit", &[LIMIT]),
];

/// A call that is slower by no more than this meets a floor, whatever the ratio.
const NEGLIGIBLE_SECONDS: f64 = 3e-9;

pub struct Outcome {
    pub call: String,
    pub case: Case,
    pub elements: usize,
    pub seconds: f64,
    /// The time of each other contender, the standard sort first.
    pub others: Vec<(&'static str, f64)>,
    /// Ours, and that of the standard sort.
    pub peak_heap: [usize; 2],
}

impl Outcome {
    /// The time of the fastest of `names` over ours.
    pub fn ratio(&self, names: &[&str]) -> Option<f64> {
        self.others
            .iter()
            .filter(|(name, _)| names.contains(name))
            .map(|(_, time)| time / self.seconds)
            .reduce(f64::min)
    }

    pub fn speed_up(&self) -> f64 {
        self.others[0].1 / self.seconds
    }

    /// The target in one of [`COLUMNS`], if it was missed.
    pub fn missed(&self, column: usize) -> Option<f64> {
        let (ratio, &target) = (self.ratio(COLUMNS[column].1)?, self.case.targets.get(column)?);
        let calls = self.case.slice_len.map_or(1, |len| self.elements.div_ceil(len));
        let loss = self.seconds * (1.0 - ratio) / calls as f64;
        (ratio < target && (target >= 1.0 || loss > NEGLIGIBLE_SECONDS)).then_some(target)
    }
}
