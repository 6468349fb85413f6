//! Folds by binary search among the distinct keys so far: the paper's hop insertion sort.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::{Block, Label, Nodes};
use crate::arch::read_ahead;
use crate::order::Order;
use crate::tuning::or_tiny;

/// The most keys in a directory. An insertion shifts those after it, so this bounds its cost.
pub const MAX_KEYS: usize = or_tiny(8192, 48);

/// Elements that descend in lock step, so that the CPU overlaps their comparisons.
const ABREAST: usize = 8;

/// The open chunk's nodes in the order of their keys.
#[derive(Debug, Default)]
pub struct Directory {
    firsts: Vec<usize>,
    labels: Vec<Label>,
}

impl Directory {
    pub fn clear(&mut self) {
        self.firsts.clear();
        self.labels.clear();
    }

    /// Empties the directory into `ascending`.
    pub fn drain_ascending(&mut self, ascending: &mut Vec<Label>) {
        ascending.extend_from_slice(&self.labels);
        self.clear();
    }

    /// Reads the nodes' `firsts` again, after cached keys have moved.
    pub fn refresh(&mut self, nodes: &mut Nodes) {
        let (firsts, _) = nodes.by_label();
        for (first, &label) in self.firsts.iter_mut().zip(&self.labels) {
            *first = firsts[usize::from(label)];
        }
    }

    /// Labels as [`Folder::label`](super::Folder::label) does.
    pub fn label<T, O: Order<T>>(&mut self, block: Block<'_, T>, order: &mut O) -> usize {
        let Block { v, start, labels, nodes } = block;
        let elements = &v[start..][..labels.len()];
        let mut done = 0;
        while done < elements.len() {
            let end = elements.len().min(done + ABREAST);
            if let Some(row) = elements[done..].first_chunk::<ABREAST>() {
                let (_, counts) = nodes.by_label();
                let (positions, row_start) = (self.descend(v, row, order), done);
                while done < row_start + ABREAST {
                    let (element, at) = (&row[done - row_start], positions[done - row_start]);
                    read_ahead(element);
                    let Some(label) = self.equal_before(at, v, element, order) else { break };
                    labels[done] = label;
                    counts[usize::from(label)] += 1;
                    done += 1;
                }
            }
            // A new key shifts the directory, so the rest of its row searches again, one by one.
            while done < end {
                let Some(label) = self.find_or_add(v, start + done, nodes, order) else {
                    return done;
                };
                labels[done] = label;
                done += 1;
            }
        }
        done
    }

    /// For each element of `row`, how many keys it is not less than.
    #[inline(always)]
    fn descend<T, O: Order<T>, const N: usize>(
        &self,
        v: &[T],
        row: &[T; N],
        order: &mut O,
    ) -> [usize; N] {
        let firsts = &self.firsts[..];
        let mut positions = [0; N];
        let mut span = firsts.len() + 1;
        while span > 1 {
            // Unoptimised, an iterator here would cost more than the comparisons.
            let (half, mut lane) = (span / 2, 0);
            while lane < N {
                let at = positions[lane];
                let less = order.is_less(&row[lane], &v[firsts[at + half - 1]]);
                positions[lane] = select_unpredictable(less, at, at + half);
                lane += 1;
            }
            span -= half;
        }
        positions
    }

    /// The label of the key before position `at`, if `element`, which is not less, equals it.
    #[inline(always)]
    fn equal_before<T, O: Order<T>>(
        &self,
        at: usize,
        v: &[T],
        element: &T,
        order: &mut O,
    ) -> Option<Label> {
        let &first = self.firsts.get(at.wrapping_sub(1))?;
        (!order.is_less(&v[first], element)).then(|| self.labels[at - 1])
    }

    /// The label for `v[index]`, or `None` if its key is new and the directory is full.
    #[inline(never)]
    pub fn find_or_add<T, O: Order<T>>(
        &mut self,
        v: &[T],
        index: usize,
        nodes: &mut Nodes,
        order: &mut O,
    ) -> Option<Label> {
        let [at] = self.descend(v, core::array::from_ref(&v[index]), order);
        if let Some(label) = self.equal_before(at, v, &v[index], order) {
            nodes.by_label().1[usize::from(label)] += 1;
            return Some(label);
        }
        (self.firsts.len() < MAX_KEYS).then(|| {
            let label = nodes.open(index);
            self.firsts.insert(at, index);
            self.labels.insert(at, label);
            label
        })
    }
}
