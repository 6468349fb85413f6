//! Folds by looking each key up in a [`Table`].

use super::Block;
use super::lookahead::Lookahead;
use super::print::Print;
use super::table::{Entry, Table};
use crate::arch::read_ahead;
use crate::order::Order;

/// Labels as [`Folder::label`](super::Folder::label) does. Keys whose prints are equal but not
/// `is_exact` are compared with `Eq`.
#[inline(always)]
pub fn label<T, O: Order<T>, P: Print>(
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
        let print = loop {
            let Some(element) = elements.get(done) else { return done };
            read_ahead(element);
            let found = keys.with_key(
                done,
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
                    labels[done] = label;
                    done += 1;
                }
                Err(print) => break print,
            }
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
