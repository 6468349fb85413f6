//! A stable sort that is several times faster than the standard one on the keys that most programs
//! sort by, whether they repeat or are all distinct.
//!
//! ```
//! use hopsort::{HopSliceExt, HopSortExt, Total};
//!
//! let mut flights = [("UA", 11.5), ("AA", 33.0), ("UA", -4.0), ("AA", 8.0)];
//! flights.hop_sort_by_key(|flight| flight.0);
//! assert_eq!(flights, [("AA", 33.0), ("AA", 8.0), ("UA", 11.5), ("UA", -4.0)]);
//!
//! // By carrier, and then by delay.
//! flights.hop_group_by_key(|flight| flight.0).then_by_key(|flight| Total(flight.1));
//! assert_eq!(flights, [("AA", 8.0), ("AA", 33.0), ("UA", -4.0), ("UA", 11.5)]);
//! ```
//!
//! The result is that of [`slice::sort`], element for element.
//!
//! | To | Use |
//! | --- | --- |
//! | sort a slice, `Vec`, `VecDeque`, `LinkedList` or iterator | [`HopSortExt`] |
//! | sort by a float | [`Total`] |
//! | sort by several keys in turn | [`Groups::then_by_key`] and its siblings |
//! | sort and get the groups of equal keys, or get the sorted order as indices | [`HopSliceExt`] |
//! | choose a [`backend`], or keep the working memory between sorts | [`Sorter`] |
//! | sort on all cores | `ParHopSortExt`, with the `rayon` feature |
//!
//! # How it works
//!
//! Elements with equal keys are *folded* into one node of a linked list. The list is sorted by the
//! mergesort of Albert Tedja's "Sorting Lists with Equal Keys Using Mergesort in Linear Time", and
//! the elements are then *written back* in that order. Where keys are too many for a node each, a
//! node stands for a range of them, and each range is finished while it is in the cache.
//!
//! For n elements with k distinct keys, up to a few thousand, that takes O(n + k log k) time if the
//! keys are numbers or strings, and otherwise O(n log k). No input takes more than O(n log n).
//!
//! A slice that is in order but for a few elements, as after a few pushes, is *repaired*: those are
//! sorted and woven in.
//!
//! Where none of that can pay, as when the input is tiny or a few long runs, the slice is handed to
//! the standard sort. So are, at times, a front that was in order and the rest once that is sorted,
//! to be merged. [`backend::Auto`] lists the key types that it knows.
//!
//! # Memory
//!
//! The most heap that a sort takes beyond its input, with the default backend on one thread:
//!
//! | Input | Limit |
//! | --- | --- |
//! | any slice | what the matching standard method takes, plus 2 bytes an element, plus 8 MiB |
//! | up to 1,024 keys: `hop_sort` on integers | 1 MiB |
//! | up to 1,024 keys: other elements, and cached keys | 4 bytes an element plus 4 MiB, and a cached key for each distinct one |
//! | up to 1,024 keys: elements over 512 bytes | 11 bytes an element plus 1 MiB |
//!
//! The rows for few keys hold unless the slice is handed over or is a few long runs, or cached keys
//! begin in order, or new keys come late in a short slice under a comparator or an unknown key. Cached
//! keys of over 32 bytes can pass them by a sample of up to 8√n. An argsort or a grouping also allocates
//! its result. A `LinkedList` is copied to a slice first, which takes a full copy and a pointer an element.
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

mod arena;
mod workers;

mod arch;
mod lean;
mod print;
mod total;
mod tuning;

#[cfg(feature = "rayon")]
pub use ext::ParHopSortExt;
pub use ext::{HopSliceExt, HopSortExt, Sorted};
pub use groups::{Groups, GroupsIter, GroupsIterMut};
pub use sorter::Sorter;
pub use total::Total;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
