//! Ordinary code compiles unchanged, with other popular extension traits in scope.

use std::collections::BTreeSet;
use std::panic::{RefUnwindSafe, UnwindSafe};

use hopsort::backend::{Auto, Backend, Baseline, ComparatorBackend, Hashed, Linked, Ordered};
use hopsort::{HopSortExt, Sorter};
use itertools::Itertools;
#[allow(unused_imports, reason = "its names must not clash")]
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

#[test]
fn every_owner_of_a_slice() {
    let (mut array, mut boxed, mut small): ([u8; 3], Box<[u8]>, SmallVec<[u8; 4]>) =
        ([3, 1, 2], Box::new([3, 1, 2]), smallvec![3, 1, 2]);
    let mut vec = Vec::from([9, 3, 1, 2, 0]);
    array.hop_sort();
    boxed.hop_sort();
    small.hop_sort();
    vec[1..4].hop_sort();
    assert!([&array[..], &boxed, &small, &vec[1..4]].iter().all(|sorted| sorted == &[1, 2, 3]));
}

#[test]
fn generic_functions() {
    fn twice<T, K: Ord>(v: &mut [T], mut key: impl FnMut(&T) -> K) {
        v.hop_sort_by_key(&mut key);
        v.hop_sort_by_cached_key(key);
    }
    fn least<I: IntoIterator<Item: Ord>>(items: I) -> Option<I::Item> {
        items.into_iter().hop_sort().next()
    }
    fn with<B: Backend<u8> + ComparatorBackend>(sorter: &mut Sorter<B>, v: &mut [u8]) {
        sorter.sort(v);
        sorter.sort_by(v, |a, b| b.cmp(a));
    }
    let mut v = [1, 3, 2];
    twice(&mut v, |&value| value);
    assert_eq!(v, [1, 2, 3]);
    with(&mut Sorter::new(Ordered), &mut v);
    assert_eq!(v, [3, 2, 1]);
    assert_eq!(least(BTreeSet::from(["b", "a"])), Some("a"));
}

#[test]
fn the_sorted_iterator() {
    let mut sorted = [3, 1, 4, 1, 5, 9].iter().hop_sort();
    assert_eq!(
        (sorted.len(), sorted.next_back(), sorted.nth(1), sorted.len()),
        (6, Some(&9), Some(&1), 3)
    );
    assert_eq!((sorted.clone().count(), sorted.join(" ")), (3, "3 4 5".to_owned()));
}

#[test]
fn collecting_keeps_the_buffer() {
    let v = vec![3, 1, 2];
    let buffer = v.as_ptr();
    let sorted: Vec<i32> = v.into_iter().hop_sort().collect();
    assert_eq!((sorted.as_ptr(), &sorted[..]), (buffer, &[1, 2, 3][..]));
}

#[test]
fn a_sorter_can_move_to_another_thread() {
    let mut sorter = Sorter::new(Hashed);
    assert_eq!(format!("{sorter:?}"), "Sorter { backend: Hashed, .. }");
    assert_eq!(std::thread::spawn(move || sorter.argsort(&["b", "a"])).join().unwrap(), [1, 0]);
}

#[test]
fn a_sorter_can_be_shared_and_held_across_a_panic() {
    /// The inherent constant hides the trait's, if its bounds are met.
    struct Traits<T>(T);
    impl<T: Send + Sync + UnwindSafe + RefUnwindSafe> Traits<T> {
        const ALL: bool = true;
    }
    trait Otherwise {
        const ALL: bool = false;
    }
    impl<T> Otherwise for Traits<T> {}

    let sorters = [
        Traits::<Sorter<Auto>>::ALL,
        Traits::<Sorter<Hashed>>::ALL,
        Traits::<Sorter<Ordered>>::ALL,
        Traits::<Sorter<Linked>>::ALL,
        Traits::<Sorter<Baseline>>::ALL,
    ];
    assert_eq!([Traits::<u8>::ALL, Traits::<std::cell::Cell<u8>>::ALL], [true, false]);
    assert_eq!(sorters, [true; 5]);
}
