//! Checks of an order that are compiled once, whatever the type of the elements.

use std::cmp::Ordering;

use hopsort::HopSortExt;

/// Whether `order` is the standard sort's order of `0..len`. Only one order has each index once and
/// each neighbouring pair ascending, or equal and in input order, so this takes a single pass.
pub fn is_stable_order(
    order: &[usize],
    len: usize,
    compare: &dyn Fn(usize, usize) -> Ordering,
) -> bool {
    order.len() == len
        && order.iter().all(|&index| index < len)
        && order.is_sorted_by(|&a, &b| compare(a, b).then(a.cmp(&b)).is_lt())
}

/// Asserts that `sort` gives the standard result under `compare`, as far as `identity` can show.
pub fn assert_sorts<T, I: PartialEq>(
    v: &mut [T],
    identity: fn(&T) -> I,
    compare: &dyn Fn(&T, &T) -> Ordering,
    sort: &dyn Fn(&mut [T]),
) {
    let standard = standard_order(v.len(), &|a, b| compare(&v[a], &v[b]));
    let standard: Vec<I> = standard.into_iter().map(|index| identity(&v[index])).collect();
    sort(v);
    let wrong = v.iter().zip(&standard).position(|(ours, standard)| identity(ours) != *standard);
    assert_eq!(wrong, None, "{}, n = {}", std::any::type_name::<T>(), v.len());
}

/// The same for `hop_sort_by`. Every comparator shares one copy of the sort.
pub fn assert_sorts_by<T, I: PartialEq>(
    v: &mut [T],
    identity: fn(&T) -> I,
    compare: &dyn Fn(&T, &T) -> Ordering,
) {
    assert_sorts(v, identity, compare, &|v| v.hop_sort_by(compare));
}

pub fn standard_order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Tells equal strings apart.
pub fn address<T: AsRef<[u8]>>(text: &T) -> *const u8 {
    text.as_ref().as_ptr()
}
