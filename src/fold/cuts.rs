//! Finds the range that a word lies in: one look at a table, then as few comparisons as the skew
//! of the words allows.

use alloc::vec::Vec;

use super::Label;
use crate::tuning::or_tiny;

/// Cells for each range. With evenly spread words, few cells then hold more than one cut.
const CELLS_EACH: usize = or_tiny(16, 2);

/// Ascending words that divide all words into ranges.
#[derive(Debug, Default)]
pub struct Cuts {
    /// The greatest word of each range. After the last range it is padded with `u64::MAX`.
    pub lasts: Vec<u64>,
    /// For each cell of words with the same leading bits, the first range that reaches into it.
    cells: Vec<Label>,
    first_cell: u64,
    shift: u32,
    /// How many halvings tell apart the ranges of any one cell.
    steps: u32,
}

impl Cuts {
    /// Prepares to label, once `lasts` holds all but the last range's, and at least one. If
    /// `may_move`, cuts may shift a little so that the table alone decides. Returns the number of
    /// ranges.
    pub fn index(&mut self, may_move: bool) -> usize {
        let (least, greatest) = (self.lasts[0], self.lasts[self.lasts.len() - 1]);
        let cell_bits = (CELLS_EACH * self.lasts.len()).ilog2() + 1;
        let shift = (u64::BITS - (greatest - least).leading_zeros()).saturating_sub(cell_bits);
        let cell_end = |word: u64| word | ((1 << shift) - 1);
        if may_move && self.lasts.windows(3).all(|three| cell_end(three[0]) < three[2]) {
            self.lasts.iter_mut().for_each(|last| *last = cell_end(*last));
            self.lasts.dedup();
        }
        (self.shift, self.first_cell) = (shift, least >> shift);

        self.cells.clear();
        let mut most_inside = 0;
        for (range, &last) in self.lasts.iter().enumerate() {
            let cell = ((last >> shift) - self.first_cell) as usize;
            self.cells.resize(cell + 1, range as Label);
            if last != cell_end(last) {
                most_inside = most_inside.max(range + 1 - usize::from(self.cells[cell]));
            }
        }
        self.cells.push(self.lasts.len() as Label);
        self.steps = usize::BITS - most_inside.leading_zeros();
        let ranges = self.lasts.len() + 1;
        self.lasts.resize(ranges + (1 << self.steps), u64::MAX);
        ranges
    }

    pub fn label(&self, words: &[u64], labels: &mut [Label]) {
        let (cells, last_cell) = (&self.cells[..], self.cells.len() as u64 - 1);
        for (label, &word) in labels.iter_mut().zip(words) {
            let cell = (word >> self.shift).saturating_sub(self.first_cell).min(last_cell);
            *label = cells[cell as usize];
        }
        for step in (0..self.steps).rev() {
            let lasts = &self.lasts[(1 << step) - 1..];
            for (label, &word) in labels.iter_mut().zip(words) {
                *label += Label::from(word > lasts[usize::from(*label)]) << step;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_agree_with_a_binary_search() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..or_tiny(2000, 200) {
            let (base, scale, skew) = (rng.u64(..) * rng.u64(..2), rng.u32(..64), rng.u32(1..64));
            let mut word = || base.saturating_add(rng.u64(..) >> scale >> rng.u32(..skew));
            let mut cuts = Cuts::default();
            cuts.lasts.extend((0..1 + round % 70).map(|_| word()));
            cuts.lasts.sort_unstable();
            let ranges = cuts.index(round % 2 == 0);

            let lasts = &cuts.lasts[..ranges - 1];
            let near = lasts.iter().flat_map(|&at| [at.wrapping_sub(1), at, at.wrapping_add(1)]);
            let words: Vec<u64> =
                near.chain([0, u64::MAX]).chain((0..50).map(|_| word())).collect();
            let mut labels = alloc::vec![0; words.len()];
            cuts.label(&words, &mut labels);
            for (word, label) in words.into_iter().zip(labels) {
                assert_eq!(usize::from(label), lasts.partition_point(|&last| last < word));
            }
        }
    }
}
