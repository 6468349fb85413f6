//! What is known of a case before it runs.

/// The least ratio wanted against `sort`, `sort_unstable`, the best peer and one thread, in that
/// order. Zero or no entry asks nothing.
pub type Targets<'a> = &'a [f64];

/// The target where nobody should lose by switching.
pub const FLOOR: Targets<'_> = &[0.9];

/// The targets for figures that must hold within noise: each less a tenth.
pub fn held(figures: &[f64]) -> Vec<f64> {
    figures.iter().map(|figure| (figure * 90.0).round() / 100.0).collect()
}

/// One input for one call. Cases with the same `range` share a line of the summary.
pub struct Case {
    pub section: &'static str,
    pub range: String,
    pub detail: String,
    pub targets: Vec<f64>,
    /// Whether it runs without `--full` or a filter.
    pub by_default: bool,
    /// For a case that belongs in the chart, the number of keys.
    pub chart_k: Option<usize>,
    /// The input is sorted as many slices of this length.
    pub slice_len: Option<usize>,
}

impl Case {
    /// A case of the default run, with a line of its own.
    pub fn new(section: &'static str, detail: &str, targets: Targets<'_>) -> Self {
        Self {
            section,
            range: detail.into(),
            detail: detail.into(),
            targets: targets.to_vec(),
            by_default: true,
            chart_k: None,
            slice_len: None,
        }
    }

    pub fn name(&self, call: &str) -> String {
        format!("{}: {call}: {}", self.section, self.detail)
    }
}
