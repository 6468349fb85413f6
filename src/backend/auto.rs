//! The default backend. How it chooses a route is in `short.rs` and `route.rs`.

use alloc::vec::Vec;

use super::{Backend, ComparatorBackend, Ordered, sealed::Strategy};
use crate::fold::{Block, Folder, Label, Tables, hash};
use crate::key::View;
use crate::look::Lens;
use crate::order::Order;

/// Chooses the quickest way for the key type and the data. The extension traits all use it.
///
/// It knows the standard library's usual key types: integers, `bool`, `char`, `NonZero`,
/// [`Total`](crate::Total) floats, `Duration`, IP addresses, short byte arrays, strings, byte
/// strings and paths, and the common ones also in `Option` or `Reverse` or behind a reference. It
/// also knows pairs of `u8`, `u16`, `u32`, `u64`, `usize`, `i32`, `i64` or `Total`, each bare or in `Reverse`,
/// and the usual tuples and arrays of up to four small integers, such as `(i32, i32, i32)` and `[u32; 2]`.
/// Few such keys are folded by hash, and many are sorted by their bits.
///
/// A pair of two strings, or of a string and a common number, is sorted a field at a time. That holds for a key
/// such as `(Reverse(count), word)`, and for elements such as `(String, usize)` under a comparator on either field.
///
/// Other keys and comparators gain where they repeat, where equal keys are neighbours, or where elements are
/// strings, numbers, or rows of 24 bytes or more. A comparator also gains on long slices of distinct rows from 12
/// bytes, and on pairs of numbers, such as an id and a score, if it follows a field whose values seldom repeat.
///
/// A sorted slice with a short tail, or with one change, takes one pass and a few long moves. It
/// **hands the slice to the standard sort** when that is the quickest: for a tiny slice or a few
/// long runs, and for most small elements in an order that shows nothing.
///
/// Its result depends only on the question that the matching standard method asks, "is it less?".
/// Like that method, it may panic on an inconsistent order. Every element is kept.
///
/// ```
/// use hopsort::{Sorter, backend::Auto};
///
/// let mut statuses = [404, 200, 500, 200];
/// Sorter::new(Auto).sort(&mut statuses);
/// assert_eq!(statuses, [200, 200, 404, 500]);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Auto;

impl<K: Ord + ?Sized> Backend<K> for Auto {}
impl ComparatorBackend for Auto {}

impl<K: ?Sized> Strategy<K> for Auto {
    const ROUTED: bool = true;
}

impl<K: ?Sized> Folder<K> for Auto {
    #[inline(never)]
    fn label<T, O: Order<T, Key = K>>(
        tables: &mut Tables,
        block: Block<'_, T>,
        order: &mut O,
    ) -> usize {
        match O::view() {
            View::Word(word) => hash::label_words(&mut tables.words, block, order, word),
            view @ View::Text(text) if view.is_certain() => {
                hash::label_text(&mut tables.bytes, block, order, text)
            }
            _ if Lens::<T, O>::new().has_digests() => {
                tables.hints.label(&mut tables.directory, block, order, tables.has_hints)
            }
            _ => Ordered::label(tables, block, order),
        }
    }

    fn close<T, O: Order<T, Key = K>>(tables: &mut Tables, ascending: &mut Vec<Label>) {
        match O::view() {
            View::Word(_) => tables.words.drain_ascending(ascending),
            view if view.is_certain() => tables.bytes.clear(),
            _ => {
                tables.hints.clear();
                <Ordered as Folder<K>>::close::<T, O>(tables, ascending);
            }
        }
    }
}
