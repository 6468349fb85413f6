//! Folds by sorting a chunk at a time with the standard sort.
//!
//! This finishes a fold of cached keys that has stopped paying. A hand-over is no longer possible
//! then, because the keys that repeated are gone and may not be computed again.

use alloc::vec::Vec;

use super::{CHUNK_NODES, Fold, Label};

impl Fold {
    /// Labels `keys[start..]` as the next elements. No chunk may be open.
    pub fn extend_by_sorting<K: Ord>(&mut self, keys: &[K], start: usize) {
        let mut sorted: Vec<(&K, Label)> = Vec::new();
        for (number, chunk) in keys[start..].chunks(CHUNK_NODES).enumerate() {
            let (first, labelled) = (start + number * CHUNK_NODES, self.labels.len());
            self.labels.resize(labelled + chunk.len(), 0);
            sorted.clear();
            sorted.extend(chunk.iter().zip(0..=Label::MAX));
            sorted.sort_unstable_by_key(|&(key, _)| key);
            for equal in sorted.chunk_by(|a, b| a.0 == b.0) {
                let label = self.nodes.open(first + usize::from(equal[0].1));
                self.nodes.by_label().1[usize::from(label)] = equal.len();
                for &(_, at) in equal {
                    self.labels[labelled + usize::from(at)] = label;
                }
            }
            let nodes = self.nodes.open_len();
            self.close(|_, ascending| ascending.extend((0..=Label::MAX).take(nodes)));
        }
    }
}
