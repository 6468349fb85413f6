//! A panic in user code reaches the caller, and loses nothing. `observe` asserts the second part.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use hopsort::HopSortExt;

use crate::agreement::routes;
use crate::inputs::{Element, Pattern};
use crate::size;
use crate::spy::{
    Custom, Ending, Expected, HONEST, HOOKS, Integers, Kind, Script, Strings, TextPairs, observe,
};
use crate::ways::{self, Backend, Sorters, Way};

/// Panics in each hook that the sort calls: at the first call, the last, and seeded ones between.
pub fn blow_fuses<K: Kind>(ways: &[Way], values: &[u64], script: Script, between: usize) {
    let (expected, mut sorters) = (Expected::of(values), Sorters::default());
    let mut rng = fastrand::Rng::with_seed(values.len() as u64);
    for &way in ways {
        // This follows the last way's panics, so it shows that the sorters still work.
        let calm = expected.check::<K>(way, script, &mut sorters);
        for hook in HOOKS.into_iter().filter(|&hook| calm.calls(hook) > 0) {
            let calls = calm.calls(hook);
            for call in (0..between).map(|_| rng.usize(..calls)).chain([0, calls - 1]) {
                let report = observe::<K>(
                    way,
                    values,
                    Script { fuse: Some((hook, call)), ..script },
                    &mut sorters,
                );
                // Threads that give up race each other, so they may make fewer calls this time.
                let reached = report.calls(hook) > call;
                assert_eq!(report.ending == Ending::Blown, reached, "{way:?}, {hook:?} {call}");
            }
        }
    }
}

fn with_keys(mut ways: Vec<Way>) -> Vec<Way> {
    ways.retain(|way| way.takes_a_key());
    ways
}

#[test]
fn in_every_way() {
    blow_fuses::<Custom>(
        &ways::all(),
        &Pattern::Random(12).keys(size(200, 20), 1),
        HONEST,
        size(8, 1),
    );
}

#[test]
fn on_every_route_of_custom_keys() {
    for (_, values) in routes() {
        blow_fuses::<Custom>(&ways::thinned(ways::automatic(), &values), &values, HONEST, 1);
    }
}

#[test]
fn on_every_route_of_known_keys() {
    for (_, values) in routes() {
        let ways = ways::thinned(with_keys(ways::automatic()), &values);
        blow_fuses::<Integers>(&ways, &values, HONEST, 1);
        blow_fuses::<Strings>(&ways, &values, HONEST, 1);
    }
}

#[test]
fn on_every_route_of_pairs_with_text() {
    for (_, values) in routes() {
        let ways = ways::thinned(with_keys(ways::automatic()), &values);
        blow_fuses::<TextPairs>(&ways, &values, HONEST, 0);
    }
}

#[test]
fn in_every_backend_with_a_full_directory() {
    let values = Pattern::Random(size(30_000, 200)).keys(size(10_000, 150), 2);
    blow_fuses::<Custom>(&ways::backends(), &values, HONEST, 1);
}

#[test]
fn with_a_full_hash_table() {
    let mut ways = ways::all();
    ways.retain(|way| way.backend() == Backend::Hashed);
    let colliding = Script { hash: |_, _| None, ..HONEST };
    blow_fuses::<Custom>(
        &ways,
        &Pattern::Random(100).keys(size(400, 80), 3),
        colliding,
        size(6, 1),
    );
}

/// Strings have a route of their own, and a leak checker follows them by their heap data.
#[test]
fn while_strings_are_compared_by_a_lying_comparator() {
    let input = String::all(&Pattern::Random(size(20, 2)).keys(size(30_000, 200), 4));
    for fuse in [0, 500, input.len() / 2, input.len(), usize::MAX] {
        let (mut v, mut calls) = (input.clone(), 0..fuse);
        let addresses = |v: &[String]| v.iter().map(|text| text.as_ptr()).collect::<HashSet<_>>();
        let before = addresses(&v);
        let compare = |a: &String, b: &String| match calls.next() {
            None => resume_unwind(Box::new(())),
            Some(call) if call % 5000 == 4999 => b.cmp(a).then(a.len().cmp(&0)),
            Some(_) => a.cmp(b),
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| v.hop_sort_by(compare)));
        assert!(outcome.is_err() || !calls.is_empty());
        assert!(addresses(&v) == before && v.len() == before.len());
    }
}

#[test]
fn in_the_source_iterator() {
    let n = size(3000, 150);
    for fuse in [0, n / 3, n - 1] {
        for method in ways::METHODS {
            let shared = Rc::new(());
            let source = (0..n).map(|at| {
                if at == fuse { resume_unwind(Box::new(())) } else { (at % 5, shared.clone()) }
            });
            let sort = || match method {
                ways::Method::Natural => source.hop_sort(),
                ways::Method::By => source.hop_sort_by(Ord::cmp),
                ways::Method::ByKey => source.hop_sort_by_key(|item| item.0),
                ways::Method::ByKeyRef => source.hop_sort_by_key_ref(|item| &item.0),
                ways::Method::ByCachedKey => source.hop_sort_by_cached_key(|item| item.0),
            };
            assert!(catch_unwind(AssertUnwindSafe(sort)).is_err());
            assert_eq!(Rc::strong_count(&shared), 1);
        }
    }
}
