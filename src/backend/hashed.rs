use alloc::vec::Vec;
use core::hash::Hash;

use super::{Auto, Backend, sealed::Strategy};
use crate::fold::{Block, Folder, Label, Tables, hash};
use crate::order::Order;
use crate::print::hash_of;

/// Finds each key in a hash table, and compares only the distinct keys.
///
/// This is the fast way for most tuples and your own key types, which [`Auto`] can only compare. Where
/// hashing would not pay, or the key is of a type that `Auto` knows, it does what `Auto` does. It
/// takes O(n log n) time at worst, however the hashes collide.
///
/// `Hash` and `Eq` must agree with the order, as derived ones do. If they do not, or the order is
/// inconsistent, the result is unspecified and it may panic, but every element is kept.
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
impl<K: Hash + Ord + ?Sized> Strategy<K> for Hashed {
    const ROUTED: bool = true;
    const HASH: Option<fn(&K) -> u64> = Some(hash_of);
}

impl<K: Hash + Ord + ?Sized> Folder<K> for Hashed {
    fn label<T, O: Order<T, Key = K>>(
        tables: &mut Tables,
        block: Block<'_, T>,
        order: &mut O,
    ) -> usize {
        if O::view().is_certain() {
            return Auto::label(tables, block, order);
        }
        hash::label::<_, _, _, 1, false>(&mut tables.words, block, order, None, hash_of, |_| false)
    }

    fn close<T, O: Order<T, Key = K>>(tables: &mut Tables, ascending: &mut Vec<Label>) {
        if O::view().is_certain() {
            return <Auto as Folder<K>>::close::<T, O>(tables, ascending);
        }
        tables.words.clear();
    }
}
