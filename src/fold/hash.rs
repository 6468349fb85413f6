//! Folds by looking each key up in a [`Table`].

use super::lookahead::Lookahead;
use super::table::{Entry, Held, Homes, Table};
use super::{Block, Label};
use crate::arch::ReadAhead;
use crate::key::{Collation, Text, Word};
use crate::lean::At;
use crate::order::Order;
use crate::print::Bytes;

/// [`label`] for keys with words. They take so few instructions that the loop is worth unrolling.
#[inline(always)]
pub fn label_words<T, O: Order<T>>(
    table: &mut Table<u64>,
    block: Block<'_, T>,
    order: &mut O,
    Word { read, blur, .. }: Word<O::Key>,
) -> usize {
    label::<_, _, _, 4, false>(table, block, order, None, read, |word| Some(word) != blur)
}

/// [`label`] for keys with text.
#[inline(always)]
pub fn label_text<T, O: Order<T>>(
    table: &mut Table<Bytes>,
    block: Block<'_, T>,
    order: &mut O,
    text: Text<O::Key>,
) -> usize {
    label::<_, _, _, 1, false>(
        table,
        block,
        order,
        // Wide text is read from the key itself, so there is nothing to fetch ahead.
        (!matches!(text.collation, Collation::Wide)).then_some(text),
        #[inline(always)]
        |key| Bytes::of(text.read(key, &mut [0; _])),
        Bytes::is_exact,
    )
}

/// Labels as [`Folder::label`](super::Folder::label) does, in a loop unrolled `ROW` times. Keys
/// whose prints are equal but not `is_exact` are compared with `Eq`.
///
/// If it `COUNTS`, it also counts each element for its node, and so the labels need not be kept.
#[inline(always)]
pub fn label<T, O: Order<T>, P: Held, const ROW: usize, const COUNTS: bool>(
    table: &mut Table<P>,
    Block { v, start, labels, nodes }: Block<'_, T>,
    order: &mut O,
    text: Option<Text<O::Key>>,
    print_of: impl Fn(&O::Key) -> P,
    is_exact: impl Fn(P) -> bool,
) -> usize {
    let elements = &v[At(start..)][At(..labels.len())];
    let held = &mut [None; _];
    let keys = Lookahead::new(elements, text, held, order);
    let mut reader = Reader { v, elements, keys, order, print_of, is_exact, done: 0 };
    loop {
        let (firsts, counts) = nodes.by_label();
        let chunk = Chunk { homes: table.homes(), prints: table.prints(), firsts };
        let Some(print) = reader.label_hits::<ROW, COUNTS>(chunk, counts, labels) else {
            return reader.done;
        };
        let entry = if (reader.is_exact)(print) {
            table.find_or_add_exact(print)
        } else {
            table.find_or_add(print, |label| reader.is_at(firsts[At(label)]))
        };
        let label = match entry {
            Entry::Found(label) => label,
            Entry::Added => nodes.open_cold(start + reader.done),
            Entry::Full => return reader.done,
        };
        if COUNTS {
            nodes.by_label().1[At(label)] += 1;
        }
        labels[At(reader.done)] = label;
        reader.done += 1;
        if nodes.are_over_limit() {
            return reader.done;
        }
    }
}

/// The open chunk, copied out so that a loop can keep it in registers.
#[derive(Clone, Copy)]
struct Chunk<'a, P> {
    homes: Homes<'a>,
    prints: &'a [P],
    firsts: &'a [usize],
}

/// Reads the keys of `elements`, which are a part of `v`, in turn.
struct Reader<'a, 'k, T, O: Order<T>, F, X> {
    v: &'a [T],
    elements: &'a [T],
    keys: Lookahead<'a, 'k, T, O::Key>,
    order: &'a mut O,
    print_of: F,
    is_exact: X,
    /// How many have their label.
    done: usize,
}

impl<T, O: Order<T>, P: Held, F: Fn(&O::Key) -> P, X: Fn(P) -> bool> Reader<'_, '_, T, O, F, X> {
    /// Labels elements for as long as their keys are in their home slots, as nearly all are.
    /// Returns the print of the next element, if there is one.
    #[inline(always)]
    fn label_hits<const ROW: usize, const COUNTS: bool>(
        &mut self,
        chunk: Chunk<'_, P>,
        counts: &mut [usize],
        labels: &mut [Label],
    ) -> Option<P> {
        let counts = if COUNTS { &mut counts[At(..chunk.prints.len())] } else { counts };
        let ahead = ReadAhead::within(self.v);
        let (rows, _) = self.elements[At(self.done..)].as_chunks::<ROW>();
        for (row, labels) in rows.iter().zip(labels[self.done..].as_chunks_mut::<ROW>().0) {
            for at in 0..ROW {
                if !self.keys.reads_every_line() {
                    ahead.in_row(&row[at], at);
                }
                labels[at] = match self.home(chunk, &row[at]) {
                    Ok(label) => label,
                    Err(print) => return Some(print),
                };
                if COUNTS {
                    counts[At(labels[at])] += 1;
                }
                self.done += 1;
            }
        }
        // Those that fill no row go the slow way.
        let element = self.elements.get(self.done)?;
        Some(self.keys.with_key(self.done, element, self.order, |_, key| (self.print_of)(key)))
    }

    /// The next element's label, if its home slot holds it, and otherwise its print.
    #[inline(always)]
    fn home(&mut self, chunk: Chunk<'_, P>, element: &T) -> Result<Label, P> {
        self.keys.with_key(
            self.done,
            element,
            self.order,
            #[inline(always)]
            |order, key| {
                let print = (self.print_of)(key);
                let label = chunk.homes.label(print);
                let node = usize::from(label);
                let is_hit = chunk.prints.get(node) == Some(&print)
                    && ((self.is_exact)(print)
                        || order.with_key(&self.v[At(chunk.firsts[At(node)])], |_, first| {
                            key == first
                        }));
                if is_hit { Ok(label) } else { Err(print) }
            },
        )
    }

    /// Whether the next element has the key of `v[first]`.
    #[inline(always)]
    fn is_at(&mut self, first: usize) -> bool {
        self.order.with_key(&self.elements[At(self.done)], |order, key| {
            order.with_key(&self.v[At(first)], |_, first| key == first)
        })
    }
}
