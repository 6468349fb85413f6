//! Every way to sort, as data, so that a test can loop over them.

use std::collections::{LinkedList, VecDeque};
use std::hash::Hash;
use std::mem::take;

use hopsort::backend::{Auto, Baseline, Hashed, Linked, Ordered};
use hopsort::{Groups, HopSliceExt, HopSortExt, Sorter};
use itertools::iproduct;

/// An element whose own order is that of its key.
pub trait Subject: Ord + Send + Sized {
    type Key: Ord + Hash + Send;

    fn key(&self) -> Self::Key;
    fn key_ref(&self) -> &Self::Key;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Natural,
    By,
    ByKey,
    ByKeyRef,
    ByCachedKey,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    Auto,
    Linked,
    Baseline,
    Ordered,
    Hashed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Sort,
    Group,
    Argsort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Slice(Task),
    Deque,
    List,
    Iterator,
    Sorter(Backend, Task),
    #[cfg(feature = "rayon")]
    Threads(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub entry: Entry,
    pub method: Method,
}

pub const METHODS: [Method; 5] =
    [Method::Natural, Method::By, Method::ByKey, Method::ByKeyRef, Method::ByCachedKey];
pub const BACKENDS: [Backend; 5] =
    [Backend::Auto, Backend::Linked, Backend::Baseline, Backend::Ordered, Backend::Hashed];
const TASKS: [Task; 3] = [Task::Sort, Task::Group, Task::Argsort];

/// Each of the five methods through each of `entries`.
pub fn through(entries: impl IntoIterator<Item = Entry>) -> Vec<Way> {
    let compiles = |way: &Way| way.method != Method::By || way.backend() != Backend::Hashed;
    iproduct!(entries, METHODS)
        .map(|(entry, method)| Way { entry, method })
        .filter(compiles)
        .collect()
}

/// Every way that stays on the calling thread.
pub fn all() -> Vec<Way> {
    let sorters = iproduct!(BACKENDS, TASKS).map(|(backend, task)| Entry::Sorter(backend, task));
    through(
        TASKS
            .map(Entry::Slice)
            .into_iter()
            .chain([Entry::Deque, Entry::List, Entry::Iterator])
            .chain(sorters),
    )
}

/// A sort by each method and backend.
pub fn backends() -> Vec<Way> {
    through(BACKENDS.map(|backend| Entry::Sorter(backend, Task::Sort)))
}

/// The ways of the extension traits, which all use `Auto`.
pub fn automatic() -> Vec<Way> {
    all().into_iter().filter(|way| !matches!(way.entry, Entry::Sorter(..))).collect()
}

/// All of `ways`, or for long input one for each method, among those that choose a route. The
/// methods take different entries, and each input starts at another.
pub fn thinned(mut ways: Vec<Way>, values: &[u64]) -> Vec<Way> {
    if values.len() <= 5000 {
        return ways;
    }
    ways.retain(|way| matches!(way.backend(), Backend::Auto | Backend::Hashed));
    let pick = |(method, turn): (Method, usize)| {
        ways.iter().filter(|way| way.method == method).cycle().nth(turn).copied()
    };
    METHODS.into_iter().zip(values[0] as usize % 12..).filter_map(pick).collect()
}

/// Calls the one of five sibling methods that `$method` names.
macro_rules! call {
    ($method:expr, $on:expr, [$natural:ident $by:ident $key:ident $key_ref:ident $cached:ident] $(, $v:expr)?) => {
        match $method {
            Method::Natural => $on.$natural($($v)?),
            Method::By => $on.$by($($v,)? S::cmp),
            Method::ByKey => $on.$key($($v,)? S::key),
            Method::ByKeyRef => $on.$key_ref($($v,)? S::key_ref),
            Method::ByCachedKey => $on.$cached($($v,)? S::key),
        }
    };
}

macro_rules! hop_sort {
    ($method:expr, $on:expr) => {
        call!($method, $on, [hop_sort hop_sort_by hop_sort_by_key hop_sort_by_key_ref hop_sort_by_cached_key])
    };
}

/// A sorter of each backend. Tests keep one set, so that every sort also tests reuse.
#[derive(Default)]
pub struct Sorters(Sorter<Auto>, Sorter<Linked>, Sorter<Baseline>, Sorter<Ordered>, Sorter<Hashed>);

/// Stands in for the three methods that `Hashed` must not have.
trait NoComparator {
    fn absent<S, F, R>(&mut self, _: &[S], _: F) -> R {
        unreachable!("`through` leaves this way out")
    }
}

impl NoComparator for Sorter<Hashed> {}

/// Gives a container's elements back to the vector, also after a panic.
struct Lent<'a, S, C: Default + IntoIterator<Item = S>>(&'a mut Vec<S>, C);

impl<S, C: Default + IntoIterator<Item = S>> Drop for Lent<'_, S, C> {
    fn drop(&mut self) {
        self.0.extend(take(&mut self.1));
    }
}

impl Way {
    pub fn backend(self) -> Backend {
        if let Entry::Sorter(backend, _) = self.entry { backend } else { Backend::Auto }
    }

    pub fn takes_a_key(self) -> bool {
        !matches!(self.method, Method::Natural | Method::By)
    }

    /// Sorts `v`, and returns the lengths of the groups if this way finds them.
    pub fn sort<S: Subject + Hash>(
        self,
        v: &mut Vec<S>,
        sorters: &mut Sorters,
    ) -> Option<Vec<usize>> {
        let method = self.method;
        macro_rules! with {
            ($sorter:expr, $task:expr, $sort_by:ident $group_by:ident $argsort_by:ident) => {
                match $task {
                    Task::Sort => call!(method, $sorter, [sort $sort_by sort_by_key sort_by_key_ref sort_by_cached_key], v),
                    Task::Group => {
                        return lens(call!(method, $sorter, [group $group_by group_by_key group_by_key_ref group_by_cached_key], v));
                    }
                    Task::Argsort => {
                        arrange(call!(method, $sorter, [argsort $argsort_by argsort_by_key argsort_by_key_ref argsort_by_cached_key], v), v);
                    }
                }
            };
        }
        match self.entry {
            Entry::Deque => {
                // Pushing at the front makes the deque wrap round the end of its buffer.
                let mut deque = VecDeque::with_capacity(v.len());
                deque.extend(v.drain(v.len() / 3..));
                v.drain(..).rev().for_each(|element| deque.push_front(element));
                hop_sort!(method, Lent(v, deque).1);
            }
            Entry::List => {
                let list: LinkedList<S> = v.drain(..).collect();
                hop_sort!(method, Lent(v, list).1);
            }
            Entry::Iterator => *v = hop_sort!(method, take(v).into_iter()).collect(),
            Entry::Sorter(Backend::Auto, task) => {
                with!(sorters.0, task, sort_by group_by argsort_by)
            }
            Entry::Sorter(Backend::Linked, task) => {
                with!(sorters.1, task, sort_by group_by argsort_by)
            }
            Entry::Sorter(Backend::Baseline, task) => {
                with!(sorters.2, task, sort_by group_by argsort_by)
            }
            Entry::Sorter(Backend::Ordered, task) => {
                with!(sorters.3, task, sort_by group_by argsort_by)
            }
            Entry::Sorter(Backend::Hashed, task) => with!(sorters.4, task, absent absent absent),
            _ => return self.sort_slice(v),
        }
        None
    }

    /// The same for the methods of a slice alone, which compiles far fewer copies of the sort.
    pub fn sort_slice<S: Subject>(self, v: &mut Vec<S>) -> Option<Vec<usize>> {
        let method = self.method;
        match self.entry {
            Entry::Slice(Task::Sort) => hop_sort!(method, v),
            Entry::Slice(Task::Group) => {
                return lens(call!(method, v, [hop_group hop_group_by hop_group_by_key hop_group_by_key_ref hop_group_by_cached_key]));
            }
            Entry::Slice(Task::Argsort) => {
                arrange(call!(method, v, [hop_argsort hop_argsort_by hop_argsort_by_key hop_argsort_by_key_ref hop_argsort_by_cached_key]), v);
            }
            #[cfg(feature = "rayon")]
            Entry::Threads(threads) => crate::parallel::pool(threads).install(|| {
                use hopsort::ParHopSortExt;
                call!(method, v, [par_hop_sort par_hop_sort_by par_hop_sort_by_key par_hop_sort_by_key_ref par_hop_sort_by_cached_key]);
            }),
            other => unreachable!("{other:?} is not a method of a slice"),
        }
        None
    }
}

fn lens<S>(groups: Groups<'_, S>) -> Option<Vec<usize>> {
    Some(groups.iter().map(<[S]>::len).collect())
}

/// Puts `v` in the order of an argsort, which must name each index once.
fn arrange<S>(order: Vec<usize>, v: &mut Vec<S>) {
    assert_eq!(order.len(), v.len());
    let mut slots: Vec<Option<S>> = v.drain(..).map(Some).collect();
    v.extend(order.into_iter().map(|index| slots[index].take().expect("an index is named twice")));
}
