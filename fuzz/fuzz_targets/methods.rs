//! The calls under test, each with the relation that its result must follow.

use std::cmp::Reverse;
use std::sync::LazyLock;

use hopsort::backend::{Auto, Hashed, Ordered};
use hopsort::{Groups, HopSliceExt, HopSortExt, ParHopSortExt, Sorter};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::elements::{Element, Ranked, Row};
use crate::keys::Key;
use crate::trial::{Outcome, Trial};

fn sorted(sort: impl FnOnce()) -> Outcome {
    sort();
    Outcome::Sorted
}

fn grouped<T>(groups: Groups<'_, T>) -> Outcome {
    Outcome::GroupLens(groups.iter().map(<[T]>::len).collect())
}

fn key_is_less<K: Key, const PADDING: usize>(a: &Row<K, PADDING>, b: &Row<K, PADDING>) -> bool {
    a.key < b.key
}

fn says_less<T: Ranked>(trial: &Trial) -> impl Fn(&T, &T) -> bool {
    |a, b| trial.order.compare(a, b).is_lt()
}

pub fn natural<T: Element + Ord>(trial: &Trial) {
    trial.check(&T::lt, &mut |v| sorted(|| v.hop_sort()));
}

pub fn by<T: Ranked>(trial: &Trial) {
    trial.check::<T>(&says_less(trial), &mut |v| {
        sorted(|| v.hop_sort_by(trial.comparator(trial.order)))
    });
}

pub fn by_key<K: Key, const PADDING: usize>(trial: &Trial) {
    let key = |row: &Row<K, PADDING>| trial.key(&row.key);
    trial.check(&key_is_less, &mut |v| sorted(|| v.hop_sort_by_key(key)));
}

pub fn by_key_ref<K: Key>(trial: &Trial) {
    trial.check::<Row<K, 0>>(&|a, b| a.key.cmp(&b.key).is_lt(), &mut |v| {
        sorted(|| v.hop_sort_by_key_ref(|row| (trial.call(), &row.key).1))
    });
}

pub fn cached<K: Key>(trial: &Trial) {
    let key = |row: &Row<K, 0>| trial.key(&row.key);
    trial.check(&key_is_less, &mut |v| sorted(|| v.hop_sort_by_cached_key(key)));
}

/// Gives one `Sorter` two tasks in turn, so that the second finds whatever the first left behind.
macro_rules! two_tasks {
    ($trial:expr, $is_less:expr, $closure:expr, $sort:ident $group:ident $argsort:ident) => {
        let mut sorter = Sorter::new(Auto);
        for task in [$trial.variant % 3, $trial.variant / 3 % 3] {
            $trial.check($is_less, &mut |v| match task {
                0 => sorted(|| sorter.$sort(v, $closure)),
                1 => grouped(sorter.$group(v, $closure)),
                _ => Outcome::Indices(sorter.$argsort(v, $closure)),
            });
        }
    };
}

pub fn any_task_by<T: Ranked>(trial: &Trial) {
    let compare = trial.comparator::<T>(trial.order);
    two_tasks!(trial, &says_less(trial), &compare, sort_by group_by argsort_by);
}

pub fn any_task_by_key<K: Key, const PADDING: usize>(trial: &Trial) {
    let key = |row: &Row<K, PADDING>| trial.key(&row.key);
    two_tasks!(trial, &key_is_less, key, sort_by_key group_by_key argsort_by_key);
}

pub fn any_task_cached<K: Key>(trial: &Trial) {
    let key = |row: &Row<K, 0>| trial.key(&row.key);
    two_tasks!(trial, &key_is_less, key, sort_by_cached_key group_by_cached_key argsort_by_cached_key);
}

pub fn then_by(trial: &Trial) {
    type Line = Row<u64, 0>;
    let first = |row: &Line| row.id as u64 % (1 + trial.variant as u64 % 8);
    let last = |row: &Line| Reverse(row.id as u64 % 3);
    let is_less = |a: &Line, b: &Line| {
        first(a)
            .cmp(&first(b))
            .then(trial.order.three_way().compare(a, b))
            .then(last(a).cmp(&last(b)))
            .is_lt()
    };
    trial.check(&is_less, &mut |v| {
        let groups = v.hop_group_by_key(first).then_by(trial.comparator(trial.order));
        grouped(groups.then_by_key(|row| trial.key(&last(row))))
    });
}

pub fn hashed(trial: &Trial) {
    let key = |row: &Row<u64, 0>| trial.key(&row.key).to_be_bytes().map(u16::from);
    trial.check(&key_is_less, &mut |v| grouped(Sorter::new(Hashed).group_by_key(v, key)));
}

pub fn ordered<T: Ranked>(trial: &Trial) {
    let order = trial.order.three_way();
    trial.check::<T>(&|a, b| order.compare(a, b).is_lt(), &mut |v| {
        grouped(Sorter::new(Ordered).group_by(v, trial.comparator(order)))
    });
}

fn on_threads(sort: &mut (dyn FnMut() + Send)) -> Outcome {
    static POOL: LazyLock<ThreadPool> =
        LazyLock::new(|| ThreadPoolBuilder::new().num_threads(3).build().expect("three threads"));
    sorted(|| POOL.install(sort))
}

pub fn parallel_natural<T: Element + Ord>(trial: &Trial) {
    trial.check(&T::lt, &mut |v| on_threads(&mut || v.par_hop_sort()));
}

pub fn parallel_by<T: Ranked>(trial: &Trial) {
    let compare = trial.comparator::<T>(trial.order);
    trial.check(&says_less(trial), &mut |v| on_threads(&mut || v.par_hop_sort_by(&compare)));
}

pub fn parallel_by_key<K: Key>(trial: &Trial) {
    let key = |row: &Row<K, 0>| trial.key(&row.key);
    trial.check(&key_is_less, &mut |v| on_threads(&mut || v.par_hop_sort_by_key(key)));
}

pub fn parallel_cached<K: Key>(trial: &Trial) {
    let key = |row: &Row<K, 0>| trial.key(&row.key);
    trial.check(&key_is_less, &mut |v| on_threads(&mut || v.par_hop_sort_by_cached_key(key)));
}
