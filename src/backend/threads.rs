//! What the parallel sorts decide besides their route: where rayon's mergesort has a part to play.

use super::call::{Call, RUNS_OVER_RANGES, RUNS_OVER_STRETCHES, SPLIT_COMMON_KEYS};
use super::front::{MIN_REST, sorted_front};
use super::probe::shape;
use super::route::{Finish, Route};
use crate::arena::Arena;
use crate::lean::root;
use crate::look::{Keys, Shows};
use crate::tuning::or_tiny;

/// The shortest part that is worth waking a thread for, where the order is asked many times an element.
pub const MIN_RUN_LEN: usize = or_tiny(4096, 128);

/// The runs that rayon is to merge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runs {
    /// Those that the slice has.
    Found,
    /// A sorted front of this length, and a part of the rest that each thread sorts.
    Parts { front: usize },
}

/// Chooses for a slice that one thread would hand over, or split by the order alone.
pub fn runs_of(keys: &mut dyn Keys) -> Runs {
    match shape(keys).runs {
        usize::MAX => parts(keys.len(), front_of(keys)),
        _ => Runs::Found,
    }
}

/// Whether merging the slice's own runs beats shared ranges. One thread alone confirms a guess, and on words
/// that takes longer than all take to merge a few dozen runs.
pub fn outruns_ranges(call: &Call, keys: &mut dyn Keys) -> bool {
    call.is_guess && !call.is_costly && shape(keys).runs < usize::MAX
}

/// Chooses for a slice that is too short to share a route. It is left to one thread, unless that would ask
/// the order several times about each element.
pub fn runs_of_short(call: &Call, keys: &mut dyn Keys, arena: &mut Arena) -> Option<Runs> {
    match shape(keys).runs {
        ..=RUNS_OVER_STRETCHES => None,
        usize::MAX => {
            let ask = call.search.filter(|_| call.shows == Shows::Nothing || call.is_partial)?;
            let size = root(keys.len()) / 2;
            let sample = (ask.sample_order)(keys, size, arena);
            let front = (sample.common_keys >= SPLIT_COMMON_KEYS).then(|| front_of(keys))?;
            // One thread would choose a route for such a rest, which beats rayon's merges.
            let is_routed = (MIN_REST..2 * MIN_RUN_LEN).contains(&(keys.len() - front));
            (!is_routed).then(|| parts(keys.len(), front))
        }
        runs => {
            let is_slow = call.shows == Shows::Nothing || call.is_guess && !call.is_costly;
            (runs <= RUNS_OVER_RANGES || is_slow).then_some(Runs::Found)
        }
    }
}

fn front_of(keys: &mut dyn Keys) -> usize {
    sorted_front(keys, &Route::Finish(Finish::HandOver), false, false)
}

/// A rest that is too short for two threads is left to rayon.
fn parts(len: usize, front: usize) -> Runs {
    if len - front >= 2 * MIN_RUN_LEN { Runs::Parts { front } } else { Runs::Found }
}

#[cfg(all(test, not(any(hopsort_tiny_thresholds, miri))))]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::backend::Auto;
    use crate::look::{Itself, Look};
    use crate::order::{By, ByKey, Order};

    const N: usize = 20_000;

    /// Rows with up to `k` keys, of which the `first` are in sorted batches of `each`.
    fn rows(k: u64, first: usize, each: usize) -> Vec<[u64; 5]> {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut v: Vec<[u64; 5]> = (0..N).map(|_| [rng.u64(..k); 5]).collect();
        v[..first].chunks_mut(each).for_each(<[_]>::sort_unstable);
        v
    }

    fn short<T, O: Order<T>>(v: &[T], order: &mut O) -> Option<Runs> {
        let keys = &mut Look::new(v, Itself, order);
        runs_of_short(&Call::of::<Auto, T, O>(), keys, &mut Arena::default())
    }

    #[test]
    fn a_short_slice_is_shared_only_where_the_order_is_asked_often() {
        let both = |v: Vec<[u64; 5]>| {
            let by_key = short(&v, &mut ByKey(|row: &[u64; 5]| row[0]));
            [short(&v, &mut By::new(<[u64; 5]>::cmp)), by_key]
        };
        assert_eq!(both(rows(u64::MAX, 0, 1)), [Some(Runs::Parts { front: 0 }), None]);
        assert_eq!(both(rows(9, 0, 1)), [None, None]);
        assert_eq!(both(rows(u64::MAX, N * 2 / 3, N)), [None, None]);
        assert_eq!(both(rows(u64::MAX, N, N / 2)), [None, None]);
        assert_eq!(both(rows(u64::MAX, N, N / 6)), [Some(Runs::Found); 2]);
        assert_eq!(both(rows(u64::MAX, N, N / 24)), [Some(Runs::Found), None]);
    }

    #[test]
    fn parts_leave_out_a_sorted_front() {
        let runs =
            |v: Vec<[u64; 5]>| runs_of(&mut Look::new(&v, Itself, &mut By::new(<[u64; 5]>::cmp)));
        let Runs::Parts { front } = runs(rows(u64::MAX, N / 2, N)) else { panic!("no parts") };
        assert!((N / 2..N / 2 + 9).contains(&front));
        assert_eq!(runs(rows(u64::MAX, N * 2 / 3, N)), Runs::Found);
        assert_eq!(runs(rows(u64::MAX, N, N / 24)), Runs::Found);
    }

    #[test]
    fn a_few_dozen_runs_beat_ranges_only_under_a_guess() {
        fn outruns<O: Order<u64>>(each: usize, order: &mut O) -> bool {
            let v: Vec<u64> = rows(u64::MAX, N, each).iter().map(|row| row[0]).collect();
            outruns_ranges(&Call::of::<Auto, u64, O>(), &mut Look::new(&v, Itself, order))
        }
        assert!(outruns(N / 24, &mut By::new(u64::cmp)) && !outruns(1, &mut By::new(u64::cmp)));
        assert!(!outruns(N / 24, &mut ByKey(|&word: &u64| word)));
    }
}
