//! Tells apart cuts that crowd into a few narrow bands, as those of ids under a tag do.
//!
//! Each band is divided into cells of its own, from its first cut to its last.

use alloc::vec::Vec;

use super::Label;
use crate::lean::{At, pad};
use crate::tuning::or_tiny;

/// The cells that each cut gives to its band.
const CELLS_EACH: usize = or_tiny(16, 4);

#[derive(Debug, Default)]
pub struct Bands {
    /// Two for each range: the shift and the last cell of the band that begins with its cut.
    scales: Vec<Label>,
    /// For each cell, the first range that reaches into it.
    cells: Vec<Label>,
}

impl Bands {
    pub fn clear(&mut self) {
        self.scales.clear();
        self.cells.clear();
    }

    /// Adds the next `cuts` as a band, and returns the most of them that share a cell.
    #[inline(always)]
    pub fn push(&mut self, cuts: &[u64]) -> usize {
        let (first, span) = (self.scales.len() / 2, cuts[At(cuts.len() - 1)] - cuts[0]);
        let shift = u64::BITS - (span / (CELLS_EACH * cuts.len()) as u64).leading_zeros();
        pad(&mut self.scales, 2 * first + 1, shift as Label);
        pad(&mut self.scales, 2 * (first + cuts.len()), (span >> shift) as Label);
        let mut most = 0;
        for (range, cut) in (first..).zip(cuts) {
            let cell = CELLS_EACH * first + ((cut - cuts[0]) >> shift) as usize;
            pad(&mut self.cells, cell + 1, range as Label);
            most = most.max(range + 1 - usize::from(self.cells[At(cell)]));
        }
        pad(&mut self.cells, CELLS_EACH * (first + cuts.len()), 0);
        most
    }

    /// Moves each label, which is the first range of a band, on to the first of its word's cell.
    /// A word below the band keeps its label.
    pub fn refine(&self, lasts: &[u64], words: &[u64], labels: &mut [Label]) {
        let (scales, cells) = (self.scales.as_chunks().0, &self.cells[..]);
        for (label, &word) in labels.iter_mut().zip(words) {
            let [shift, last_cell] = scales[At(*label)];
            let cell = (word.saturating_sub(lasts[At(*label)]) >> shift).min(last_cell.into());
            *label = cells[At(CELLS_EACH * usize::from(*label) + cell as usize)];
        }
    }
}
