//! The extension traits. They are the manual, and only delegate.

mod container;
#[cfg(feature = "rayon")]
mod par;
mod slice;
mod sort;
mod sorted;

#[cfg(feature = "rayon")]
pub use par::ParHopSortExt;
pub use slice::HopSliceExt;
pub use sort::HopSortExt;
pub use sorted::Sorted;
