//! The default backend. Every routing decision and its threshold is in this file.

use alloc::vec::Vec;
use core::mem::needs_drop;

use bumpalo::Bump;

use super::probe::{self, Shape};
use super::{Backend, ComparatorBackend, Ordered, sealed::Strategy};
use crate::fold::{
    Block, CHUNK_NODES, Folder, Label, Tables, budget::Budget, hash, print::Bytes, search,
};
use crate::known::{Integer, byte_view};
use crate::order::{Natural, Order};
use crate::tuning::or_tiny;

/// Chooses the quickest way for the key type and the data. The extension traits all use it.
///
/// Integers, `bool`, `char`, strings and byte strings are folded by hash or direct index, and
/// other keys by binary search. Where folding cannot pay it **hands the slice to the standard
/// sort**: when the slice is short or nearly sorted, when most keys are distinct, and when
/// elements are small and have only a handful of keys, or a comparator, or a key of another type.
///
/// Like the standard sort, it may panic on an inconsistent order. Every element is kept.
///
/// ```
/// use hopsort::{Sorter, backend::Auto};
///
/// let mut statuses = [404, 200, 500, 200];
/// Sorter::new(Auto).sort(&mut statuses);
/// assert_eq!(statuses, [200, 200, 404, 500]);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Auto;

/// Below this length, a probe that finds nothing would be a noticeable part of the sort.
const MIN_LEN: usize = or_tiny(2048, 128);

/// The same where the probe must sort its sample by comparisons, or compute keys ahead.
const MIN_LEN_COSTLY_PROBE: usize = or_tiny(2 * MIN_LEN, MIN_LEN);

/// How many elements a key must have, on average, for each kind of fold to beat the standard sort.
const COUNT_REPEATS: usize = 16;
const INTEGER_REPEATS: usize = 32;
const BYTES_REPEATS: usize = 8;
const SEARCH_REPEATS: usize = or_tiny(64, 8);

/// Elements of a word or less are so cheap to partition that scattering them to more keys loses.
const SMALL_ELEMENT_KEYS: usize = 8192;

/// With a handful of common keys the standard sort makes only two or three passes. That beats a
/// fold if the slice is this small, and so in the cache, and one element for each such key takes
/// fewer than `QUICK_PASS_BYTES`.
const IN_CACHE_BYTES: usize = or_tiny(4 << 20, 0);
const QUICK_PASS_BYTES: f32 = 46.0;

/// A search makes as many comparisons as the standard sort, and gains by moving elements less and
/// by comparing with keys that stay in the cache. Smaller elements that own nothing gain too little.
const SEARCH_MIN_SIZE: usize = 24;

/// How many repeats a sample is sized to show when the number of keys is right at the limit.
const TELLING_REPEATS: usize = 16;

/// A fold of cached keys begins early once at most one sampled element in this many has a new key.
const CACHED_LONER_SHARE: usize = 32;

/// What the caller wants, which sets what a fold must beat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Sort,
    /// A sort of plain integers, which a fold only counts.
    Count,
    /// Either costs the standard library more than a sort.
    GroupOrArgsort,
}

/// What to do with an input.
#[derive(Clone, Copy, Debug)]
pub enum Route {
    /// Fold it within this budget, and hand it over if that fails.
    Fold(Budget),
    HandOver,
}

/// What a probe found.
#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    pub route: Route,
    /// If not, the unstable sort is the quicker for elements whose order among equals is invisible.
    pub has_runs: bool,
}

/// Whether [`route`] would hand over without a look, so that a caller need set nothing up.
#[inline]
pub fn declines<T, K: ?Sized>(len: usize) -> bool {
    let is_worth_a_search =
        size_of::<T>() >= SEARCH_MIN_SIZE || compares_through_a_pointer::<T, K>();
    len < MIN_LEN || !is_known::<K>() && (len < MIN_LEN_COSTLY_PROBE || !is_worth_a_search)
}

/// Decides what to do with `v`.
pub fn route<T, O: Order<T>>(
    v: &[T],
    order: &mut O,
    goal: Goal,
    digests: &mut Vec<u64>,
    arena: &Bump,
) -> Verdict {
    let hand_over = |has_runs| Verdict { route: Route::HandOver, has_runs };
    if declines::<T, O::Key>(v.len()) {
        return hand_over(true);
    }
    let shape = probe::shape(v, order);
    if shape == Shape::Presorted {
        return hand_over(true);
    }
    let has_runs = shape == Shape::Runs;
    let max_keys = max_keys::<T, O::Key>(v.len(), goal);
    // Among m keys drawn from k, about m²/2k repeat.
    let size = (2 * TELLING_REPEATS * max_keys).isqrt();
    let sample = probe::sample(v, size, order, digests, arena);
    let takes_quick_passes = goal == Goal::Sort
        && byte_view::<O::Key>().is_none()
        && !compares_through_a_pointer::<T, O::Key>()
        && size_of_val(v) <= IN_CACHE_BYTES
        && sample.common_keys * (size_of::<T>().max(4) as f32) < QUICK_PASS_BYTES;
    if sample.keys > max_keys
        || takes_quick_passes
        || !is_known::<O::Key>() && !probe::is_symmetric(v, order)
    {
        return hand_over(has_runs);
    }
    Verdict { route: Route::Fold(Budget::new(max_keys, sample.keys)), has_runs }
}

/// Whether [`route_cached`] would hand over without a look.
#[inline(always)]
pub fn declines_cached(len: usize) -> bool {
    len < MIN_LEN_COSTLY_PROBE
}

/// Decides what to do with `len` elements whose keys may be computed only once, and in order.
///
/// `keys` holds the first few. `None` asks for twice as many.
pub fn route_cached<K: Ord>(
    len: usize,
    keys: &[K],
    digests: &mut Vec<u64>,
    arena: &Bump,
) -> Option<Route> {
    let max_keys = max_keys::<(K, usize), K>(len, Goal::Sort);
    // This is further than random keys need, in case they come round in a cycle.
    let is_last_look = 2 * keys.len() > (len / 32).min(8 * len.isqrt());
    // Sorted input goes to the standard sort, unless its runs of equal keys are very long.
    if !keys.is_sorted() || is_last_look && keys.first() == keys.last() {
        // A fold of cached keys is costly to give up, so it needs better evidence than others.
        let sample = probe::sample(keys, keys.len(), &mut Natural, digests, arena);
        let has_seen_most = sample.loners <= keys.len() / CACHED_LONER_SHARE;
        if has_seen_most || is_last_look && sample.keys <= max_keys / 2 {
            let folds = is_known::<K>() || probe::is_symmetric(keys, &mut Natural);
            let budget = Budget::new(max_keys, sample.keys);
            return Some(if folds { Route::Fold(budget) } else { Route::HandOver });
        }
    }
    is_last_look.then_some(Route::HandOver)
}

/// The most distinct keys among `len` elements of type `T` for which a fold pays.
fn max_keys<T, K: ?Sized>(len: usize, goal: Goal) -> usize {
    // Beyond this, chunks would close too often to fold much.
    let chunk = CHUNK_NODES - 1;
    let (repeats, most) = match (Integer::<K>::recognise(), byte_view::<K>()) {
        (Some(_), _) if goal == Goal::Count => (COUNT_REPEATS, chunk),
        (Some(_), _) if size_of::<T>() <= 8 => (INTEGER_REPEATS, chunk.min(SMALL_ELEMENT_KEYS)),
        (Some(_), _) => (INTEGER_REPEATS, chunk),
        (_, Some(_)) => (BYTES_REPEATS, chunk),
        (None, None) => (SEARCH_REPEATS, search::MAX_KEYS),
    };
    most.min(len / repeats)
}

#[inline]
fn is_known<K: ?Sized>() -> bool {
    Integer::<K>::recognise().is_some() || byte_view::<K>().is_some()
}

/// Whether an unknown key is likely to lie outside its element, which makes comparing costly.
#[inline]
fn compares_through_a_pointer<T, K: ?Sized>() -> bool {
    !is_known::<K>() && (needs_drop::<T>() || byte_view::<T>().is_some())
}

impl<K: Ord + ?Sized> Backend<K> for Auto {}
impl ComparatorBackend for Auto {}

impl<K: ?Sized> Strategy<K> for Auto {
    const ROUTED: bool = true;
}

impl<K: ?Sized> Folder<K> for Auto {
    #[inline(never)]
    fn label<T, O: Order<T, Key = K>>(
        tables: &mut Tables,
        block: Block<'_, T>,
        order: &mut O,
    ) -> usize {
        if let Some(integer) = Integer::<K>::recognise() {
            hash::label_integers(&mut tables.words, block, order, |key| integer.word(key))
        } else if let Some(view) = byte_view::<K>() {
            hash::label::<_, _, _, 1>(
                &mut tables.bytes,
                block,
                order,
                #[inline(always)]
                |key| Bytes::of(view(key)),
                Bytes::is_exact,
            )
        } else if let Some(view) = byte_view::<T>() {
            tables.hints.label(&mut tables.directory, block, order, view)
        } else {
            Ordered::label(tables, block, order)
        }
    }

    fn close(tables: &mut Tables, ascending: &mut Vec<Label>) {
        if Integer::<K>::recognise().is_some() {
            tables.words.drain_ascending(ascending);
        } else if byte_view::<K>().is_some() {
            tables.bytes.clear();
        } else {
            tables.hints.clear();
            <Ordered as Folder<K>>::close(tables, ascending);
        }
    }
}
