//! Folds by binary search among the distinct keys so far: the paper's hop insertion sort.

use alloc::vec::Vec;
use core::{cmp::Ordering, hint::select_unpredictable};

use super::{Block, Label, Nodes};
use crate::arch::read_ahead;
use crate::order::Order;

/// The most keys in a directory. An insertion shifts those after it, so this bounds its cost.
pub const MAX_KEYS: usize = if cfg!(miri) { 48 } else { 8192 };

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
            if let Some(row) =
                elements[done..].first_chunk::<ABREAST>().filter(|_| !self.firsts.is_empty())
            {
                let (_, counts) = nodes.by_label();
                for (element, found) in row.iter().zip(self.descend(v, row, order)) {
                    read_ahead(element);
                    let (at, Ordering::Equal) = self.settle(v, element, found, order) else {
                        break;
                    };
                    labels[done] = self.labels[at];
                    counts[usize::from(self.labels[at])] += 1;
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

    /// For each element of `row`, twice the last position whose key is not greater, plus one if
    /// that key is equal. The key at position 0 is not looked at.
    #[inline(always)]
    fn descend<T, O: Order<T>, const N: usize>(
        &self,
        v: &[T],
        row: &[T; N],
        order: &mut O,
    ) -> [usize; N] {
        let firsts = &self.firsts[..];
        let mut found = [0; N];
        let mut span = firsts.len();
        while span > 1 {
            let half = span / 2;
            for (found, element) in found.iter_mut().zip(row) {
                let at = *found / 2 + half;
                let answer = order.compare(element, &v[firsts[at]]);
                *found = select_unpredictable(
                    answer.is_lt(),
                    *found,
                    2 * at + usize::from(answer.is_eq()),
                );
            }
            span -= half;
        }
        found
    }

    /// The position that [`descend`](Self::descend) `found`, and how `element` compares with it.
    #[inline(always)]
    fn settle<T, O: Order<T>>(
        &self,
        v: &[T],
        element: &T,
        found: usize,
        order: &mut O,
    ) -> (usize, Ordering) {
        let answer = match (found, self.firsts.first()) {
            (_, None) => Ordering::Less,
            (0, Some(&least)) => order.compare(element, &v[least]),
            _ if found % 2 == 1 => Ordering::Equal,
            _ => Ordering::Greater,
        };
        (found / 2, answer)
    }

    /// The label for `v[index]`, or `None` if its key is new and the directory is full.
    #[inline(never)]
    fn find_or_add<T, O: Order<T>>(
        &mut self,
        v: &[T],
        index: usize,
        nodes: &mut Nodes,
        order: &mut O,
    ) -> Option<Label> {
        let [found] = self.descend(v, core::array::from_ref(&v[index]), order);
        let (at, answer) = self.settle(v, &v[index], found, order);
        if answer.is_eq() {
            nodes.by_label().1[usize::from(self.labels[at])] += 1;
            return Some(self.labels[at]);
        }
        let at = at + usize::from(answer.is_gt());
        (self.firsts.len() < MAX_KEYS).then(|| {
            let label = nodes.open(index);
            self.firsts.insert(at, index);
            self.labels.insert(at, label);
            label
        })
    }
}
