//! The backends that a [`Sorter`](crate::Sorter) can use.
//!
//! All give the same result. They differ in how they find equal keys before the merge.
//!
//! | Backend | Keys need | Finds equal keys by | Choose it for |
//! | --- | --- | --- | --- |
//! | [`Auto`] | `Ord` | whatever suits the type and the data | the general case |
//! | [`Hashed`] | `Hash + Ord` | a hash table | tuples, enums and your own key types |
//! | [`Ordered`] | `Ord` | binary search | keys known to repeat; inconsistent orders |
//! | [`Linked`] | `Ord` | the hop merge alone | very costly comparisons; inconsistent orders |
//! | [`Baseline`] | `Ord` | nothing | reproducing the paper |
//!
//! Only [`Auto`] ever hands over to the standard sort. The others always run their own algorithm,
//! and are much slower than the standard sort when most keys are distinct.

pub(crate) mod auto;
mod baseline;
mod hashed;
mod linked;
mod ordered;
mod probe;

pub use auto::Auto;
pub use baseline::Baseline;
pub use hashed::Hashed;
pub use linked::Linked;
pub use ordered::Ordered;

/// A backend that can sort by keys of type `K`.
///
/// This trait is sealed. It is public so that generic code can name it in a bound.
#[diagnostic::on_unimplemented(
    message = "the backend `{Self}` cannot sort by keys of type `{K}`",
    note = "every backend needs `Ord` keys, and `Hashed` also needs `Hash`"
)]
pub trait Backend<K: ?Sized>: sealed::Strategy<K> {}

/// A backend that can sort by a comparator: any but [`Hashed`].
///
/// This trait is sealed. It is public so that generic code can name it in a bound.
#[diagnostic::on_unimplemented(
    message = "the backend `{Self}` cannot sort by a comparator",
    note = "`Hashed` needs a key to hash: use `sort_by_key`, or the `Ordered` backend"
)]
pub trait ComparatorBackend: sealed::Strategy<()> {}

pub(crate) mod sealed {
    use crate::{fold::Folder, list::Merge};

    /// What the pipeline needs to know about a backend.
    pub trait Strategy<K: ?Sized>: Folder<K> {
        const MERGE: Merge = Merge::Hop;

        /// Whether [`super::auto::route`] decides what to do with the input.
        const ROUTED: bool = false;
    }
}
