//! Finds the range that a word lies in: a look at a table or two, then as few comparisons as the
//! skew of the words allows.

use alloc::vec::Vec;

use super::{Label, bands::Bands, few_cuts, nodes::FEW};
use crate::kernel::ROW;
use crate::lean::{At, keep_rolled, pad, push};
use crate::tuning::or_tiny;

/// Cells for each range. With evenly spread words, few cells then hold more than one cut.
const CELLS_EACH: usize = or_tiny(16, 2);

/// Where words are bunched, as floats of both signs are, the cells may have up to this many bits.
/// Few of them are then used, so they still stay in the cache.
const FINE_BITS: u32 = or_tiny(17, 6) as u32;

/// The cells reach beyond the cuts by this share on each side, so that few words lie outside them.
const MARGIN_SHARE: u64 = 4;

/// More halvings than this cost more than finding a word's cell by its logarithm.
const SKEWED_STEPS: u32 = 2;

/// A look at the bands costs about as much as this many halvings.
const BAND_STEPS: u32 = or_tiny(2, 0) as u32;

/// Ascending words that divide all words into ranges.
#[derive(Debug, Default)]
pub struct Cuts {
    /// The greatest word of each range. After the last range it is padded with `u64::MAX`.
    pub lasts: Vec<u64>,
    /// For each cell, the first range that reaches into it.
    cells: Vec<Label>,
    grid: Grid,
    bands: Bands,
    /// Set while the bands divide the cells again. A program that never has any does not link it.
    refine: Option<Refine>,
    /// Set likewise while the cuts are so few that the cells may not be needed.
    shortcut: Option<Shortcut>,
    /// The most cuts that lie inside any one cell.
    most_inside: usize,
}

type Refine = fn(&Bands, &[u64], &[u64], &mut [Label]);
type Shortcut = fn(&[u64], &[u64], &mut [Label]) -> bool;

/// Divides words into cells, by the leading bits of themselves or of a logarithm.
#[derive(Clone, Copy, Debug, Default)]
struct Grid {
    /// The word from which logarithms are taken, if they are.
    origin: Option<u64>,
    shift: u32,
    first_cell: u64,
}

impl Grid {
    /// A grid over `lasts` whose cells have this many bits.
    fn over(lasts: &[u64], origin: Option<u64>, cell_bits: u32) -> Self {
        let unshifted = Self { origin, ..Self::default() };
        let (least, greatest) =
            (unshifted.cell(lasts[At(0_usize)]), unshifted.cell(lasts[At(lasts.len() - 1)]));
        let shift = (u64::BITS - (greatest - least).leading_zeros()).saturating_sub(cell_bits);
        let margin = ((greatest - least) >> shift) / MARGIN_SHARE;
        Self { origin, shift, first_cell: (least >> shift).saturating_sub(margin) }
    }

    /// A greater word never has a lesser cell. They count from `first_cell`.
    #[inline(always)]
    fn cell(self, mut word: u64) -> u64 {
        if let Some(origin) = self.origin {
            // A float's bits are nearly its logarithm.
            word = (word.saturating_sub(origin) as f64 + 1.0).to_bits();
        }
        word >> self.shift
    }

    /// The greatest word that shares a cell with `word`.
    #[inline(never)]
    fn cell_end(self, word: u64) -> u64 {
        let (cell, mut end) = (self.cell(word), word);
        if self.origin.is_none() {
            return word | ((1 << self.shift) - 1);
        }
        for bit in (0..u64::BITS).rev() {
            let later = end.saturating_add(1 << bit);
            end = if self.cell(later) == cell { later } else { end };
            keep_rolled();
        }
        end
    }
}

impl Cuts {
    /// Ends a range at `last`, unless that would leave it no words.
    #[inline(never)]
    pub fn push(&mut self, last: u64) {
        if self.lasts.last().is_none_or(|&before| before < last) {
            push(&mut self.lasts, last);
        }
    }

    /// Prepares to label, once `lasts` holds all but the last range's, and at least one. If
    /// `may_move`, cuts may shift a little so that the table alone decides. Returns the number of
    /// ranges.
    #[inline(always)]
    pub fn index(&mut self, may_move: bool) -> usize {
        self.lay_best();
        if may_move && self.steps() <= SKEWED_STEPS {
            self.move_to_cell_ends();
        }
        (self.refine, self.shortcut) = (None, None);
        let (ranges, padding) = (self.lasts.len() + 1, 1 << self.steps());
        pad(&mut self.lasts, ranges + padding, u64::MAX);
        ranges
    }

    /// Lays the grid that needs the fewest steps.
    #[inline(never)]
    fn lay_best(&mut self) {
        let bits = (CELLS_EACH * self.lasts.len()).max(1).ilog2() + 1;
        let steps = self.lay(Grid::over(&self.lasts, None, bits));
        if steps > SKEWED_STEPS {
            let by_logarithm = Grid::over(&self.lasts, self.lasts.first().copied(), bits);
            let fine = Grid::over(&self.lasts, None, (bits + steps).min(FINE_BITS));
            if self.lay(by_logarithm) + 1 < self.lay(fine) {
                self.lay(by_logarithm);
            }
        }
    }

    #[inline(always)]
    fn move_to_cell_ends(&mut self) {
        // One pass, as a second with `dedup` adds to every program.
        let (lasts, mut kept) = (&mut self.lasts, 0);
        for at in 0..lasts.len() {
            lasts[At(kept)] = self.grid.cell_end(lasts[At(at)]);
            kept += usize::from(kept == 0 || lasts[At(kept - 1)] < lasts[At(kept)]);
        }
        lasts.truncate(kept);
        self.lay(self.grid);
    }

    /// Fills the cells of `grid`, and returns the steps that it needs.
    #[inline(never)]
    fn lay(&mut self, grid: Grid) -> u32 {
        self.cells.clear();
        let mut most_inside = 0;
        for (range, &last) in self.lasts.iter().enumerate() {
            let cell = (grid.cell(last) - grid.first_cell) as usize;
            pad(&mut self.cells, cell + 1, range as Label);
            if last.checked_add(1).is_some_and(|next| grid.cell(next) == grid.cell(last)) {
                most_inside = most_inside.max(range + 1 - usize::from(self.cells[At(cell)]));
            }
        }
        // The cells must stop at `u64::MAX`, or the least words would wrap round into them.
        let (cells, beyond) = (self.cells.len() as u64, self.lasts.len() as Label);
        let margin = (cells / MARGIN_SHARE + 1).min(u64::MAX - grid.first_cell - (cells - 1));
        pad(&mut self.cells, (cells + margin) as usize, beyond);
        (self.grid, self.most_inside) = (grid, most_inside);
        self.steps()
    }

    /// How many halvings tell apart the ranges of any one cell.
    #[inline(always)]
    fn steps(&self) -> u32 {
        usize::BITS - self.most_inside.leading_zeros()
    }

    /// Once so many `ranges` are indexed, takes the shortcut for a few, or makes a band of each cell's cuts if
    /// that saves steps.
    pub fn divide(&mut self, ranges: usize) {
        self.shortcut = (ranges <= FEW).then_some(few_cuts::label);
        if self.steps() <= BAND_STEPS + 1 {
            return;
        }
        let (grid, (cuts, padding)) =
            (self.grid, (&self.lasts[At(..ranges - 1)], &self.lasts[At(ranges - 1..)]));
        let bands = cuts.chunk_by(|&a, &b| grid.cell(a) == grid.cell(b)).chain([&padding[At(..1)]]);
        self.bands.clear();
        let most = bands.fold(0, |most, band| self.bands.push(band).max(most));
        let steps = usize::BITS - most.leading_zeros();
        if steps + BAND_STEPS < self.steps() {
            self.most_inside = most;
            self.refine = Some(Bands::refine);
        }
    }

    /// The range of the words in a cell that is not in the table.
    #[cold]
    #[inline(always)]
    fn outside(&self, cell: u64) -> Label {
        if cell < self.grid.first_cell { 0 } else { self.cells[At(self.cells.len() - 1)] }
    }

    /// Labels as many of the `words` as there are `labels`.
    pub fn label(&self, words: &[u64], labels: &mut [Label]) {
        if self.shortcut.is_some_and(|label| label(&self.lasts, words, labels)) {
            return;
        }
        let (grid, cells, words) = (self.grid, &self.cells[..], &words[At(..labels.len())]);
        let first_range = |cell: u64| {
            let at = usize::try_from(cell.wrapping_sub(grid.first_cell)).unwrap_or(usize::MAX);
            cells.get(at).copied().unwrap_or_else(|| self.outside(cell))
        };
        // Only the commonest case is unrolled, to keep programs small.
        let unrolled = if grid.origin.is_none() { words.as_chunks::<ROW>().0 } else { &[] };
        for (labels, words) in labels.as_chunks_mut::<ROW>().0.iter_mut().zip(unrolled) {
            (0..ROW).for_each(|at| labels[at] = first_range(words[at] >> grid.shift));
        }
        let done = ROW * unrolled.len();
        for (label, &word) in labels[At(done..)].iter_mut().zip(&words[done..]) {
            *label = first_range(grid.cell(word));
        }
        if let Some(refine) = self.refine {
            refine(&self.bands, &self.lasts, words, labels);
        }
        // A frequent word has a cut on each side, and one pass can look at both.
        if self.most_inside == 2 {
            let (lasts, nexts) = (&self.lasts[At(..self.lasts.len() - 1)], &self.lasts[At(1..)]);
            for (label, &word) in labels.iter_mut().zip(words) {
                let at = At(*label);
                *label += Label::from(word > lasts[at]) + Label::from(word > nexts[at]);
            }
            return;
        }
        for step in (0..self.steps()).rev() {
            let lasts = &self.lasts[At((1 << step) - 1..)];
            for (label, &word) in labels.iter_mut().zip(words) {
                *label += Label::from(word > lasts[At(*label)]) << step;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_of_every_magnitude_take_few_steps() {
        for base in [0, 1 << 63] {
            let mut cuts = Cuts::default();
            cuts.lasts.extend((8..60).flat_map(|bits| (4..8).map(move |top| base + (top << bits))));
            cuts.index(true);
            assert!(cuts.steps() <= SKEWED_STEPS, "{base}: {}", cuts.steps());
        }
    }

    #[test]
    #[cfg(not(any(hopsort_tiny_thresholds, miri)))]
    fn floats_of_both_signs_take_few_steps() {
        let (mut cuts, sign) = (Cuts::default(), 1 << 63);
        let magnitudes = (1..64).map(|rank| (f64::from(rank) * 15.7).to_bits());
        cuts.lasts.extend(magnitudes.clone().rev().map(|bits| !(sign | bits)));
        cuts.lasts.extend(magnitudes.map(|bits| sign | bits));
        cuts.index(true);
        assert!(cuts.steps() <= SKEWED_STEPS, "{}", cuts.steps());
    }

    #[test]
    fn ids_under_tags_take_few_steps() {
        let mut cuts = Cuts::default();
        cuts.lasts.extend((0..3).flat_map(|tag| (0..100).map(move |id| (tag << 60) + id * 777)));
        let ranges = cuts.index(true);
        assert_eq!(cuts.steps(), 7);
        cuts.divide(ranges);
        assert_eq!(cuts.steps(), 1);
    }

    #[test]
    fn the_least_words_stay_below_cuts_among_the_greatest() {
        for gap in 0..20 {
            let mut cuts = Cuts::default();
            cuts.lasts.extend([30, 20, 10, 0].map(|below| u64::MAX - gap - below));
            cuts.index(false);
            let mut labels = [9; 7];
            cuts.label(&[0, 1, 2, 3, 4, 5, u64::MAX, 0], &mut labels);
            assert_eq!(labels, [0, 0, 0, 0, 0, 0, if gap == 0 { 3 } else { 4 }], "{gap}");
        }
    }

    #[test]
    fn a_few_cuts_need_no_cells_where_there_are_vectors() {
        let all = [0, 4, 5, (1 << 63) - 1, 1 << 63, u64::MAX - 1, u64::MAX];
        let near = all.iter().flat_map(|&at| [at.wrapping_sub(1), at, at.wrapping_add(1)]);
        let words: Vec<u64> = near.cycle().take(32).collect();
        for lasts in (1..=all.len()).flat_map(|len| all.windows(len)) {
            let mut cuts = Cuts { lasts: lasts.into(), ..Cuts::default() };
            let ranges = cuts.index(false);
            cuts.divide(ranges);
            if crate::arch::Vectors::quick().is_some() {
                cuts.cells.clear();
            }
            let mut labels = [9; 32];
            cuts.label(&words, &mut labels);
            let expected = words.iter().map(|&word| lasts.partition_point(|&last| last < word));
            assert!(labels.map(usize::from).into_iter().eq(expected), "{lasts:?}");
        }
    }

    #[test]
    fn labels_agree_with_a_binary_search() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..or_tiny(2000, 200) {
            let (base, scale, skew) = (rng.u64(..) * rng.u64(..2), rng.u32(..64), rng.u32(1..64));
            let tags = 1 + rng.u64(..4) * rng.u64(..2);
            let mut word = || {
                let tag = rng.u64(..tags) * (u64::MAX / 3);
                base.wrapping_add(tag).saturating_add(rng.u64(..) >> scale >> rng.u32(..skew))
            };
            let mut cuts = Cuts::default();
            cuts.lasts.extend((0..1 + round % 70).map(|_| word()));
            cuts.lasts.sort_unstable();
            let ranges = cuts.index(round % 2 == 0);
            if round % 4 < 2 {
                cuts.divide(ranges);
            }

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
