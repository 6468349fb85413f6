//! The backends that a [`Sorter`](crate::Sorter) can use.
//!
//! They differ in how they find equal keys before the merge, and in what they ask of the order.
//!
//! | Backend | Finds equal keys by | Asks | Choose it for |
//! | --- | --- | --- | --- |
//! | [`Auto`] | whatever suits the type and the data | is it less? | the general case |
//! | [`Hashed`] | a hash table, and otherwise as `Auto` | is it less?, `Hash`, `Eq` | most tuples, and your own key types |
//! | [`Ordered`] | binary search | is it less? | inconsistent orders |
//! | [`Linked`] | the hop merge alone | `cmp` | very costly comparisons; inconsistent orders |
//! | [`Baseline`] | nothing | `cmp` | reproducing the paper |
//!
//! "Is it less?" is the question of the matching standard method: `<` for elements and keys, and
//! whether the answer is `Less` for a comparator and for the `cmp` of a borrowed key. Where `<`,
//! `cmp`, `Eq` and `Hash` agree, as derived ones do, all backends give the same result.
//!
//! `Auto` and `Hashed` choose a route for each input. The others always run their own algorithm,
//! and take much more time and memory than the standard sort when most keys are distinct.

mod auto;
mod baseline;
mod call;
pub(crate) mod front;
mod hashed;
pub(crate) mod indexed;
mod kinds;
mod linked;
mod ordered;
pub(crate) mod pairs;
mod passes;
pub(crate) mod presorted;
pub(crate) mod probe;
mod ragged;
pub(crate) mod route;
pub(crate) mod short;
mod steep;
mod survey;
mod text_pairs;
#[cfg(feature = "rayon")]
pub(crate) mod threads;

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

        /// Whether [`super::route`] decides what to do with the input.
        const ROUTED: bool = false;

        /// Whether the merge makes one three-way call a step, rather than ask which is less.
        const IS_THREE_WAY: bool = false;

        /// Hashes keys that show nothing of their own.
        const HASH: Option<fn(&K) -> u64> = None;
    }
}
