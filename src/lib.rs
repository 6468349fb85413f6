//! A stable sort that is several times faster than the standard one when keys repeat, and about as
//! fast when they do not.
//!
//! ```
//! use hopsort::HopSortExt;
//!
//! let mut flights = [("UA", 1545), ("AA", 1141), ("UA", 1714), ("AA", 301)];
//! flights.hop_sort_by_key(|flight| flight.0);
//! assert_eq!(flights, [("AA", 1141), ("AA", 301), ("UA", 1545), ("UA", 1714)]);
//! ```
//!
//! The result is always that of [`slice::sort`], element for element.
//!
//! | To | Use |
//! | --- | --- |
//! | sort a slice, `Vec`, `VecDeque`, `LinkedList` or iterator | [`HopSortExt`] |
//! | sort and get the groups of equal keys, or get the sorted order as indices | [`HopSliceExt`] |
//! | choose a [`backend`], or keep the working memory between sorts | [`Sorter`] |
//! | sort on all cores | `ParHopSortExt`, with the `rayon` feature |
//!
//! # How it works
//!
//! Elements with equal keys are *folded* into one node of a linked list. The list is sorted by the
//! mergesort of Albert Tedja's "Sorting Lists with Equal Keys Using Mergesort in Linear Time", and
//! the elements are then *written back* in that order. For n elements with k distinct integer or
//! string keys that takes O(n + k log k) time, and for other keys O(n log k). No input takes more
//! than O(n log n).
//!
//! Where that cannot pay, as when the input is short, nearly sorted or mostly distinct, the slice
//! is handed to the standard sort. [`backend::Auto`] has the details.
//!
//! # If your code panics, or its order is inconsistent
//!
//! Every element is still in its container, exactly once, with any change made to it through a
//! `Cell`. The order is then unspecified. Like the standard sort, the default backend may panic
//! on an inconsistent order; [`backend::Linked`] and [`backend::Ordered`] never do.
//!
//! # Features
//!
//! - `std` (default) chooses vector instructions at run time. Without it the crate is `no_std` and
//!   needs only `alloc`.
//! - `rayon` adds `ParHopSortExt`.

#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

// Each module uses only those in the groups below it.
mod ext;

mod sorter;

mod groups;
mod pipeline;

pub mod backend;
mod count;
mod write_back;

mod fold;
mod kernel;

mod list;
mod look;

mod order;

mod key;

mod arch;
mod arena;
mod print;
mod total;
mod tuning;
mod workers;

#[cfg(feature = "rayon")]
pub use ext::ParHopSortExt;
pub use ext::{HopSliceExt, HopSortExt, Sorted};
pub use groups::{Groups, GroupsIter, GroupsIterMut};
pub use sorter::Sorter;
pub use total::Total;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
