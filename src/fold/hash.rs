//! Folds by looking each key up in a [`Table`].

use super::Block;
use super::lookahead::Lookahead;
use super::print::Print;
use super::table::{Entry, Table};
use crate::arch::read_ahead_in_row;
use crate::order::Order;

/// [`label`] for integer keys. They take so few instructions that the loop is worth unrolling.
#[inline(always)]
pub fn label_integers<T, O: Order<T>>(
    table: &mut Table<u64>,
    block: Block<'_, T>,
    order: &mut O,
    word_of: impl Fn(&O::Key) -> u64,
) -> usize {
    label::<_, _, _, 4>(table, block, order, word_of, |_| true)
}

/// Labels as [`Folder::label`](super::Folder::label) does, in a loop unrolled `ROW` times. Keys
/// whose prints are equal but not `is_exact` are compared with `Eq`.
#[inline(always)]
pub fn label<T, O: Order<T>, P: Print, const ROW: usize>(
    table: &mut Table<P>,
    Block { v, start, labels, nodes }: Block<'_, T>,
    order: &mut O,
    print_of: impl Fn(&O::Key) -> P,
    is_exact: impl Fn(P) -> bool,
) -> usize {
    let elements = &v[start..][..labels.len()];
    let mut keys = Lookahead::new(elements, order);
    let mut done = 0;
    loop {
        let (homes, prints) = (table.homes(), table.prints());
        let (firsts, counts) = nodes.by_label();
        let counts = &mut counts[..prints.len()];

        // Nearly every element is labelled by this loop, which looks only in the home slot.
        let print = 'hits: {
            let (rows, _) = elements[done..].as_chunks::<ROW>();
            for (row, labels) in rows.iter().zip(labels[done..].as_chunks_mut::<ROW>().0) {
                for at in 0..ROW {
                    read_ahead_in_row(&row[at], at);
                    let found = keys.with_key(
                        done,
                        &row[at],
                        order,
                        #[inline(always)]
                        |order, key| {
                            let print = print_of(key);
                            let label = homes.label(print);
                            let node = usize::from(label);
                            let hit = prints.get(node) == Some(&print)
                                && (is_exact(print)
                                    || order.with_key(&v[firsts[node]], |_, first| key == first));
                            if hit { Ok(label) } else { Err(print) }
                        },
                    );
                    match found {
                        Ok(label) => {
                            counts[usize::from(label)] += 1;
                            labels[at] = label;
                            done += 1;
                        }
                        Err(print) => break 'hits print,
                    }
                }
            }
            // Those that fill no row go the slow way.
            let Some(element) = elements.get(done) else { return done };
            keys.with_key(done, element, order, |_, key| print_of(key))
        };

        let entry = table.find_or_add(print, |label| {
            is_exact(print)
                || order.with_key(&elements[done], |order, key| {
                    order.with_key(&v[firsts[usize::from(label)]], |_, first| key == first)
                })
        });
        labels[done] = match entry {
            Entry::Found(label) => {
                counts[usize::from(label)] += 1;
                label
            }
            Entry::Added => nodes.open(start + done),
            Entry::Full => return done,
        };
        done += 1;
    }
}
