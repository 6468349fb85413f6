//! A float as a key.

use core::cmp::Ordering;
use core::hash::{Hash, Hasher};

/// An `f32` or `f64` in the order of [`f64::total_cmp`], so that it can be a key.
///
/// Negative NaNs come first and positive ones last, and `-0.0` is less than `0.0`. Two are equal,
/// and hash alike, exactly when their bits are the same.
///
/// ```
/// use hopsort::{HopSortExt, Total};
///
/// let mut menu = [("tea", 2.5), ("cake", 4.0), ("milk", 2.5)];
/// menu.hop_sort_by_key(|item| Total(item.1));
/// assert_eq!(menu, [("tea", 2.5), ("milk", 2.5), ("cake", 4.0)]);
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub struct Total<F>(pub F);

macro_rules! total_order {
    ($($float:ty),+) => {$(
        impl Ord for Total<$float> {
            #[inline]
            fn cmp(&self, other: &Self) -> Ordering {
                self.0.total_cmp(&other.0)
            }
        }

        impl PartialOrd for Total<$float> {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl PartialEq for Total<$float> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.0.to_bits() == other.0.to_bits()
            }
        }

        impl Eq for Total<$float> {}

        impl Hash for Total<$float> {
            #[inline]
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.0.to_bits().hash(state);
            }
        }
    )+};
}

total_order!(f32, f64);
