//! `Total`'s order, equality and hash agree with each other and with `total_cmp`.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use hopsort::Total;

use crate::samples::Sample;

#[test]
fn agrees_with_total_cmp() {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    macro_rules! check {
        ($($float:ty),+) => {$(
            for (a, b) in itertools::iproduct!(Total::<$float>::edges(), Total::<$float>::edges()) {
                let standard = a.0.total_cmp(&b.0);
                assert_eq!((a.cmp(&b), a.partial_cmp(&b)), (standard, Some(standard)));
                assert_eq!((a < b, a == b), (standard.is_lt(), standard.is_eq()));
                assert_eq!(hasher.hash_one(a) == hasher.hash_one(b), standard.is_eq());
            }
            assert_eq!(Total::<$float>::default(), Total(0.0));
        )+};
    }
    check!(f32, f64);
}
