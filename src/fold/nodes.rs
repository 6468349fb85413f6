//! The nodes of a fold, and how many elements each has.

use alloc::vec::Vec;

use super::Label;
use crate::lean::{At, keep_rolled};
use crate::tuning::or_tiny;

/// With this few nodes, an increment in memory would often wait for the one before it.
pub(super) const FEW: usize = 8;

/// Labels that are then counted at a time.
const WIDE_ROW: usize = or_tiny(32, 8);

/// The nodes opened so far.
#[derive(Debug)]
pub struct Nodes {
    /// For each node, the index of its first element, which stands for its key. A gap has no key, and
    /// any index.
    pub firsts: Vec<usize>,
    /// For each node, how many elements bear its label.
    pub counts: Vec<usize>,
    /// How many of the nodes belong to closed chunks.
    pub(super) closed: usize,
    /// With more nodes than this, labelling pauses for a look at the budget.
    pub(super) limit: usize,
}

impl Default for Nodes {
    fn default() -> Self {
        Self { firsts: Vec::new(), counts: Vec::new(), closed: 0, limit: usize::MAX }
    }
}

impl Nodes {
    #[inline]
    pub fn clear(&mut self) {
        self.firsts.clear();
        self.counts.clear();
        (self.closed, self.limit) = (0, usize::MAX);
    }

    #[inline]
    pub fn are_over_limit(&self) -> bool {
        self.len() > self.limit
    }

    pub fn len(&self) -> usize {
        self.counts.len()
    }

    /// How many nodes the open chunk has.
    #[inline]
    pub fn open_len(&self) -> usize {
        self.counts.len() - self.closed
    }

    /// Opens a node for the element at `first`, which is still to be counted.
    #[inline]
    pub fn open(&mut self, first: usize) -> Label {
        let label = self.open_len() as Label;
        self.firsts.push(first);
        self.counts.push(0);
        label
    }

    /// The same out of line.
    #[inline(never)]
    pub fn open_cold(&mut self, first: usize) -> Label {
        self.open(first)
    }

    /// The open chunk's `firsts`, by label.
    #[inline]
    pub fn open_firsts(&self) -> &[usize] {
        &self.firsts[At(self.closed..)]
    }

    /// The same with its `counts`.
    #[inline]
    pub fn by_label(&mut self) -> (&[usize], &mut [usize]) {
        (&self.firsts[At(self.closed..)], &mut self.counts[At(self.closed..)])
    }

    /// Counts the open chunk's next `labels`.
    ///
    /// This is a pass of its own, as a folder's reads would wait to learn which count it writes.
    #[inline(never)]
    pub fn count(&mut self, mut labels: &[Label]) {
        let counts = &mut self.counts[At(self.closed..)];
        // An unoptimised build has no vectors, and would make calls for each label and node.
        if counts.len() <= FEW && labels.len() <= usize::from(u16::MAX) && !cfg!(debug_assertions) {
            let rows;
            (rows, labels) = labels.as_chunks();
            count_few(rows, counts);
        }
        // A label that also ends the block is likely to dominate it, and not only to come in a cluster.
        if let [a, b, c, d, .., last] = *labels
            && let row = [a, b, c, d]
            && are_same(row)
            && last == a
        {
            let mut same = 0;
            while let Some((&next, later)) = labels.split_first_chunk() {
                if next == row {
                    same += row.len();
                } else {
                    count_each(&labels[..row.len()], counts);
                }
                labels = later;
            }
            counts[At(a)] += same;
        }
        let (rows, rest) = labels.as_chunks();
        for &[a, b, c, d] in rows {
            counts[At(a)] += 1;
            counts[At(b)] += 1;
            counts[At(c)] += 1;
            counts[At(d)] += 1;
        }
        count_each(rest, counts);
    }
}

#[inline(never)]
fn count_each(labels: &[Label], counts: &mut [usize]) {
    for &label in labels {
        counts[At(label)] += 1;
        keep_rolled();
    }
}

/// Whether a row has one label, as most do under a dominant key. Its updates would each wait for the last.
#[inline(always)]
pub fn are_same([a, b, c, d]: [Label; 4]) -> bool {
    let row = a as u64 | (b as u64) << 16 | (c as u64) << 32 | (d as u64) << 48;
    row == row.rotate_left(Label::BITS)
}

/// Compares each row with each label, which the optimiser does with vectors. The number of labels
/// must fit a `u16`.
#[inline(always)]
fn count_few(rows: &[[Label; WIDE_ROW]], counts: &mut [usize]) {
    for (label, count) in (0..).zip(counts) {
        let mut sums = [0; WIDE_ROW];
        for row in rows {
            (0..WIDE_ROW).for_each(|at| sums[at] += u16::from(row[at] == label));
            keep_rolled();
        }
        *count += usize::from(sums.iter().sum::<u16>());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_counted_for_the_open_chunk_alone() {
        let mut rng = fastrand::Rng::with_seed(1);
        for open in 1..=FEW as Label + 2 {
            for len in [0, 3, WIDE_ROW - 1, WIDE_ROW, 5 * WIDE_ROW + 7] {
                let mut nodes = Nodes { counts: alloc::vec![9], closed: 1, ..Nodes::default() };
                assert!((0..open).all(|label| nodes.open(0) == label));
                let labels: Vec<Label> = (0..len).map(|_| rng.u16(..open)).collect();
                nodes.count(&labels);
                let (rows, rest) = labels.as_chunks();
                count_few(rows, nodes.by_label().1);
                nodes.count(rest);
                let twice = |label| 2 * labels.iter().filter(|&&other| other == label).count();
                assert_eq!(nodes.counts, [alloc::vec![9], (0..open).map(twice).collect()].concat());
            }
        }
    }

    #[test]
    fn a_dominant_label_is_counted_with_the_others() {
        for (len, gap) in itertools::iproduct!(0..40, 1..12) {
            let mut nodes = Nodes { counts: alloc::vec![0; 2 * FEW], ..Nodes::default() };
            let labels: Vec<Label> =
                (1..=len).map(|at| if at % gap == 0 { at % 9 } else { 5 }).collect();
            nodes.count(&labels);
            let count = |label| labels.iter().filter(|&&other| other == label).count();
            assert!(nodes.counts.into_iter().eq((0..2 * FEW as Label).map(count)), "{labels:?}");
        }
    }

    #[test]
    fn a_count_may_exceed_sixteen_bits() {
        for len in [0xffff, 0x1_0000, 0x2_0021] {
            let mut nodes = Nodes::default();
            let label = nodes.open(0);
            nodes.count(&alloc::vec![label; len]);
            assert_eq!(nodes.counts, [len]);
        }
    }
}
