use alloc::vec::Vec;
use core::hash::Hash;

use super::{Backend, sealed::Strategy};
use crate::fold::{Block, Folder, Label, Tables, hash, print::hash_of};
use crate::order::Order;

/// Finds each key in a hash table, and compares only the distinct keys.
///
/// This is the fast way for tuples, enums and your own key types, which [`Auto`](super::Auto) can
/// only compare. It takes O(n + k log k) time for up to 65,535 distinct keys, and O(n log n) at
/// worst, however the hashes collide.
///
/// `Hash` and `Eq` must agree with `Ord`, as derived ones do. If they do not, the order is
/// unspecified but every element is kept.
///
/// ```
/// use hopsort::{Sorter, backend::Hashed};
///
/// let mut shops = [("WA", 2, "Ann's"), ("OR", 1, "Bo's"), ("WA", 1, "Cy's"), ("OR", 1, "Di's")];
/// Sorter::new(Hashed).sort_by_key(&mut shops, |&(state, kind, _)| (state, kind));
/// assert_eq!(shops.map(|shop| shop.2), ["Bo's", "Di's", "Cy's", "Ann's"]);
/// ```
///
/// A comparator offers nothing to hash, so it does not compile:
///
/// ```compile_fail,E0277
/// use hopsort::{Sorter, backend::Hashed};
///
/// Sorter::new(Hashed).sort_by(&mut [2, 1], |a, b| b.cmp(a));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Hashed;

impl<K: Hash + Ord + ?Sized> Backend<K> for Hashed {}
impl<K: Hash + Ord + ?Sized> Strategy<K> for Hashed {}

impl<K: Hash + Ord + ?Sized> Folder<K> for Hashed {
    fn label<T, O: Order<T, Key = K>>(
        tables: &mut Tables,
        block: Block<'_, T>,
        order: &mut O,
    ) -> usize {
        hash::label::<_, _, _, 1>(&mut tables.words, block, order, hash_of, |_| false)
    }

    fn close(tables: &mut Tables, _: &mut Vec<Label>) {
        tables.words.clear();
    }
}
