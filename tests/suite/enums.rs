//! An enum's discriminant is only a hint at its order.

use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use hopsort::{HopSliceExt, HopSortExt};

use crate::inputs::spread;
use crate::oracle::is_stable_order;
use crate::{RANGED_LEN, size};

/// Groups rows by the keys that `key` makes from a position and a random number.
fn check<K: Ord + Clone>(key: &dyn Fn(usize, u64) -> K) {
    for n in [size(500, 60), size(12_000, 300), RANGED_LEN] {
        let keys: Vec<K> = (0..n).map(|at| key(at, spread(at as u64))).collect();
        // Only an owned key gives a hint, and `_ref` is the same input without one.
        for is_owned in [true, false] {
            let mut rows: Vec<(&K, [usize; 4])> =
                keys.iter().zip((0..).map(|id| [id; 4])).collect();
            let groups = match is_owned {
                true => rows.hop_group_by_key(|row| row.0.clone()),
                false => rows.hop_group_by_key_ref(|row| row.0),
            };
            let lens: Vec<usize> = groups.iter().map(<[_]>::len).collect();
            let order: Vec<usize> = rows.iter().map(|row| row.1[3]).collect();
            assert!(is_stable_order(&order, n, &|a, b| keys[a].cmp(&keys[b])), "order, n = {n}");
            let standard = rows.chunk_by(|a, b| a.0.cmp(b.0).is_eq()).map(<[_]>::len);
            assert!(standard.eq(lens), "groups, n = {n}");
        }
    }
}

#[test]
fn without_payloads_at_any_discriminants() {
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    #[repr(i64)]
    enum Level {
        Last = i64::MAX,
        Zero = 0,
        Far = 1 << 32,
        Negative = -1,
        First = i64::MIN,
    }
    use Level::*;
    check(&|_, random| [Last, Zero, Far, Negative, First][random as usize % 5]);
    check(&|at, random| if at == 299 { Negative } else { [Last, Zero, Far][random as usize % 3] });
}

#[test]
fn with_payloads() {
    #[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
    enum Event {
        Start,
        Step(u64),
        Note(String),
    }
    let event = |random: u64, payload: u64| match random % 3 {
        0 => Event::Start,
        1 => Event::Step(payload),
        _ => Event::Note(payload.to_string()),
    };
    check(&|_, random| event(random, random >> 61));
    check(&|_, random| event(random, random));
    // So rare that a sample sees one key for each variant.
    check(&|at, random| event(random, if at % 3001 == 59 { random >> 62 } else { 2 }));
}

#[test]
fn with_a_hand_written_order() {
    #[derive(Clone, Copy, PartialEq, Eq)]
    enum Suit {
        Clubs,
        Hearts,
        Spades,
        Diamonds,
        Joker,
    }
    use Suit::*;
    impl Ord for Suit {
        /// Two pairs of variants tie.
        fn cmp(&self, other: &Self) -> Ordering {
            let rank = |suit: &Self| [2, 1, 2, 1, 0][*suit as usize];
            rank(self).cmp(&rank(other))
        }
    }
    impl PartialOrd for Suit {
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            Some(self.cmp(other))
        }
    }
    check(&|_, random| [Clubs, Hearts, Spades, Diamonds, Joker][random as usize % 5]);
    check(&|at, random| {
        if at == 59 { Spades } else { [Clubs, Hearts, Joker][random as usize % 3] }
    });
}

#[test]
fn keys_that_change_or_panic_midway_lose_nothing() {
    let n = size(12_000, 300);
    for (late, panics) in itertools::iproduct!([n / 2, n, 2 * n], [false, true]) {
        let (mut rows, mut calls): (Vec<_>, _) =
            ((0..n).map(|id| (Box::new(id), [id; 4])).collect(), 0);
        let key = |row: &(Box<usize>, [usize; 4])| {
            calls += 1;
            if calls > late && panics {
                resume_unwind(Box::new(()));
            }
            let seed = if calls > late && calls % 50 == 0 { calls } else { *row.0 };
            (spread(seed as u64) % 3).cmp(&1)
        };
        let ended = catch_unwind(AssertUnwindSafe(|| rows.hop_sort_by_key(key)));
        assert!(ended.is_err() || !panics);
        rows.sort();
        assert!(rows.iter().enumerate().all(|(id, row)| *row.0 == id && row.1 == [id; 4]));
    }
}
