//! Routes that no count of calls can show, such as those of plain integers, which run no user code.

use alloc::{format, string::String};

use super::*;
use crate::arch::MAY_BE_QUICK;
use crate::backend::Auto;
use crate::look::{Itself, Look, scattered};
use crate::order::{By, ByCache, ByKey, Natural};
use crate::print::hash_of;

/// The first route for a sort of `v`, `from` this one on.
fn route_of<T, O: Order<T>>(v: &[T], order: &mut O, from: From) -> Route {
    let keys = &mut Look::new(v, Itself, order);
    choose(Call::of::<Auto, T, O>(), keys, from, true, &mut Vec::new(), &mut Arena::default())
}

/// Whether something `holds` for three random inputs in four. One small sample can be unlucky.
fn is_usual(mut holds: impl FnMut(&mut fastrand::Rng) -> bool) -> bool {
    (0..40).filter(|&seed| holds(&mut fastrand::Rng::with_seed(seed))).count() >= 30
}

fn route(from: From, key: fn(u64, u64) -> u64) -> Route {
    route_in(&mut Natural, from, key)
}

/// The route for 200,000 integers, of which `key` numbers each given its index and a random word.
fn route_in<O: Order<u64>>(order: &mut O, from: From, key: fn(u64, u64) -> u64) -> Route {
    let mut rng = fastrand::Rng::with_seed(1);
    let v: Vec<u64> = (0..200_000).map(|at| hash_of(&key(at, rng.u64(..)))).collect();
    route_of(&v, order, from)
}

#[test]
fn a_comparator_counts_and_guesses_unless_different_numbers_are_equal() {
    let route = |shift: u32, key| {
        route_in(&mut By::new(|a: &u64, b: &u64| (b >> shift).cmp(&(a >> shift))), From::Count, key)
    };
    let counted: [fn(u64, u64) -> u64; 3] =
        [|_, random| random % 300, |_, random| random % 5000, |at, _| at / 60];
    for key in counted {
        assert!(matches!(route(0, key), Route::Count(..)));
        assert!(matches!(route(54, key), Route::Finish(Finish::HandOver)));
    }
    assert!(matches!(route(0, |at, _| at), Route::Finish(Finish::Ranges { .. })));
    assert!(matches!(route(52, |at, _| at), Route::Finish(Finish::HandOver)));
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn dozens_of_runs_take_ranges_only_in_an_optimised_build() {
    let mut v: Vec<u64> = (0..50_000).map(|at| hash_of(&at)).collect();
    v.chunks_mut(2100).for_each(<[u64]>::sort_unstable);
    let Route::Finish(finish) = route_of(&v, &mut Natural, From::Count) else { panic!() };
    assert_eq!(matches!(finish, Finish::HandOver), cfg!(debug_assertions));
}

#[test]
#[cfg_attr(
    any(debug_assertions, hopsort_tiny_thresholds, miri),
    ignore = "the figures hold for an optimised build"
)]
fn ranges_need_more_runs_of_long_text_or_of_a_long_slice() {
    fn takes_ranges<T: Ord>(len: usize, runs: usize, of: fn(u64) -> T) -> bool {
        let mut v: Vec<T> = (0..len).map(|at| of(hash_of(&at))).collect();
        v.chunks_mut(len.div_ceil(runs)).for_each(<[T]>::sort_unstable);
        matches!(route_of(&v, &mut Natural, From::Count), Route::Finish(Finish::Ranges { .. }))
    }
    let texts: [fn(u64) -> String; 3] =
        [|key| format!("{key:x}"), |key| format!("{key:024x}"), |key| format!("{key:040x}")];
    assert_eq!(texts.map(|text| takes_ranges(20_000, 12, text)), [true, false, false]);
    assert_eq!(texts.map(|text| takes_ranges(20_000, 18, text)), [true, true, false]);
    assert_eq!([20_000, 200_000].map(|len| takes_ranges(len, 12, |key| key)), [true, false]);
}

#[test]
fn a_short_count_that_gave_up_under_a_comparator_is_not_sampled_again() {
    let v: Vec<u64> = (0..3000).map(|at| hash_of(&(at % 16))).collect();
    let route = |from: From| {
        type Descending = By<fn(&u64, &u64) -> core::cmp::Ordering>;
        let (order, mut digests): (&mut Descending, _) =
            (&mut By::new(|a, b| b.cmp(a)), Vec::new());
        let (call, keys) = (Call::of::<Auto, u64, Descending>(), &mut Look::new(&v, Itself, order));
        (choose(call, keys, from, true, &mut digests, &mut Arena::default()), digests.len())
    };
    assert!(matches!(route(From::Count), (Route::Count(..), 1..)));
    assert!(matches!(route(From::Finish), (Route::Finish(Finish::HandOver), 0)));
}

#[test]
#[cfg_attr(any(hopsort_tiny_thresholds, miri), ignore = "the figures hold for the real thresholds")]
fn a_hundred_words_get_a_route_only_in_large_elements_or_as_cached_keys() {
    fn is_declined<const WORDS: usize>(rng: &mut fastrand::Rng, keys: u64) -> bool {
        let v: Vec<[u64; WORDS]> = (0..100).map(|_| [hash_of(&rng.u64(..keys)); _]).collect();
        declines::<Auto, _, _>(&v, &mut ByKey(|row: &[u64; WORDS]| row[0]), Task::Sort)
    }
    assert!(is_usual(|rng| is_declined::<65>(rng, 1000) != MAY_BE_QUICK));
    assert!(is_usual(|rng| is_declined::<64>(rng, 1000)));
    let cached: Vec<(u32, u32)> = (0..100).map(|at| (hash_of(&at) as u32, at)).collect();
    assert_ne!(declines::<Auto, _, _>(&cached, &mut ByCache, Task::Indices), MAY_BE_QUICK);
}

/// `len` elements, of which one in `one_in` has a key of its own, and the others share `keys`.
fn heavy<T>(len: u64, (keys, one_in): (u64, u64), element: fn(u64) -> T) -> Vec<T> {
    let mut rng = fastrand::Rng::with_seed(1);
    let id = |at| if rng.u64(..one_in) == 0 { keys + at } else { rng.u64(..keys) };
    (0..len).map(id).map(|id| element(hash_of(&id))).collect()
}

/// The route for such 16-byte records.
fn heavy_route(len: u64, keys: u64, one_in: u64) -> Finish {
    let v = heavy(len, (keys, one_in), |id| [id; 2]);
    match route_of(&v, &mut ByKey(|record: &[u64; 2]| record[0]), From::Finish) {
        Route::Finish(finish) => finish,
        route => panic!("{route:?}"),
    }
}

#[test]
fn heavy_records_take_one_pass_if_short_and_else_a_split_unless_they_have_a_handful_of_keys() {
    let short = heavy_route(3000, 16, 20);
    assert!(matches!(short, Finish::Ranges { repeats: 12.., least_ranges: 0, .. }), "{short:?}");
    assert!(matches!(heavy_route(50_000, 16, 20), Finish::Ranges { least_ranges: 64, .. }));
    assert!(matches!(heavy_route(50_000, 16, 2), Finish::Ranges { least_ranges: 0, .. }));
    assert!(matches!(heavy_route(50_000, 3, 5), Finish::Ranges { least_ranges: 16, .. }));
    assert!(matches!(heavy_route(50_000, 3, 50), Finish::HandOver));
    assert!(matches!(heavy_route(250_000, 2, 50), Finish::HandOver));
    assert!(matches!(heavy_route(340_000, 2, 50), Finish::HandOver));
    assert!(matches!(heavy_route(360_000, 2, 50), Finish::Ranges { .. }));
}

#[test]
fn one_loner_among_a_handful_of_keys_hands_a_short_slice_over() {
    let is_folded = |loners: usize| {
        let mut v: Vec<[u64; 2]> = (0..2100).map(|at| [hash_of(&(hash_of(&at) % 4)); 2]).collect();
        scattered(v.len(), sample_size(v.len() / 64)).take(loners).for_each(|at| v[at] = [7; 2]);
        matches!(route_of(&v, &mut ByKey(|row: &[u64; 2]| row[0]), From::Count), Route::Fold(_))
    };
    assert!(is_folded(0) && !is_folded(1));
}

#[test]
fn a_fold_takes_a_longer_tail_only_if_the_kernel_would_be_next() {
    let most = |len: u64, keys: u64| {
        let v: Vec<[u64; 2]> = (0..len).map(|at| [hash_of(&(hash_of(&at) % keys)); 2]).collect();
        match route_of(&v, &mut ByKey(|record: &[u64; 2]| record[0]), From::Count) {
            Route::Fold(budget) => budget.max_nodes,
            route => panic!("{route:?}"),
        }
    };
    assert!((8000 / 30..8000 / 20).contains(&most(8000, 30)) && most(60_000, 100) > 60_000 / 20);
    assert!((12_000..16_000).contains(&most(450_000, 500)));
    // A hand-over would be next, and then a split. The last has too many bytes to copy.
    assert!(most(12_000, 5) < 12_000 / 30 && most(60_000, 12) < 60_000 / 30);
    assert!(most(470_000, 500) < 4000);
}

/// The route for `len` records of so many `WORDS`, which have two keys.
fn two_key_route<const WORDS: usize>(len: u64) -> Route {
    let v: Vec<[u32; WORDS]> = (0..len).map(|at| [(hash_of(&at) >> 9) as u32 % 2; WORDS]).collect();
    route_of(&v, &mut ByKey(|record: &[u32; WORDS]| record[0]), From::Count)
}

#[test]
fn two_keys_are_handed_over_while_a_whole_copy_keeps_the_promise_on_memory() {
    let kept =
        [two_key_route::<1>(2_000_000), two_key_route::<2>(1_000_000), two_key_route::<4>(349_000)];
    assert!(kept.iter().all(|route| matches!(route, Route::Finish(Finish::HandOver))), "{kept:?}");
    let folded =
        [two_key_route::<1>(2_010_000), two_key_route::<2>(1_010_000), two_key_route::<4>(350_000)];
    assert!(folded.iter().all(|route| matches!(route, Route::Fold(_))), "{folded:?}");
}

#[test]
fn a_long_slice_of_numbers_is_guessed_only_if_they_seldom_repeat() {
    let route = |key| route_in(&mut By::new(|a: &u64, b: &u64| b.cmp(a)), From::Finish, key);
    assert!(matches!(route(|_, random| random % 2500), Route::Finish(Finish::HandOver)));
    assert!(matches!(route(|_, random| random % 20_000), Route::Finish(Finish::Ranges { .. })));
}

#[test]
fn a_common_number_stops_a_guess_only_if_it_has_many_elements_or_the_others_repeat() {
    let route = |key| route_in(&mut By::new(|a: &u64, b: &u64| b.cmp(a)), From::Finish, key);
    let is_guessed = |key| matches!(route(key), Route::Finish(Finish::Ranges { .. }));
    assert!(is_guessed(|at, random| if random % 7 == 0 { 0 } else { at }));
    assert!(!is_guessed(|at, random| if random % 3 == 0 { 0 } else { at }));
    assert!(!is_guessed(|_, random| if random % 7 == 0 { 0 } else { random % 2000 }));
}

#[test]
fn pairs_that_tie_take_ranges_only_as_their_order_breaks_the_ties() {
    type Pair = (u64, u64);
    let is_guessed = |len: u64, keys: u64, then: fn(u64) -> u64| {
        let v: Vec<Pair> = (0..len).map(|at| (hash_of(&at) % keys, hash_of(&!at))).collect();
        let order = &mut By::new(|a: &Pair, b: &Pair| (a.0, then(a.1)).cmp(&(b.0, then(b.1))));
        matches!(route_of(&v, order, From::Count), Route::Finish(Finish::Ranges { .. }))
    };
    let thens: [fn(u64) -> u64; 3] = [|_| 0, |other| other, u64::swap_bytes];
    assert_eq!(thens.map(|then| is_guessed(20_000, 10, then)), [false, true, false]);
    assert_eq!(thens.map(|then| is_guessed(20_000, 1000, then)), [true, true, false]);
    assert_eq!(thens.map(|then| is_guessed(200_000, 10, then)), [false; 3]);
}

/// The route for 100,000 elements whose key of rank r has a frequency of about 1/r².
fn skewed_route<const WORDS: usize, O: Order<[u64; WORDS]>>(mut order: O) -> Route {
    let mut rng = fastrand::Rng::with_seed(1);
    let v: Vec<_> = (0..100_000).map(|_| [hash_of(&(rng.f64().recip() as u64)); WORDS]).collect();
    route_of(&v, &mut order, From::Count)
}

#[test]
fn very_uneven_keys_are_folded_only_in_larger_elements() {
    let small = [
        skewed_route(ByKey(|row: &[u64; 2]| row[0])),
        skewed_route(By::new(|a: &[u64; 5], b: &[u64; 5]| a[0].cmp(&b[0]))),
    ];
    assert!(
        small.iter().all(|route| matches!(route, Route::Finish(Finish::HandOver))),
        "{small:?}"
    );
    let large = [
        skewed_route(ByKey(|row: &[u64; 5]| row[0])),
        skewed_route(By::new(|a: &[u64; 8], b: &[u64; 8]| a[0].cmp(&b[0]))),
    ];
    assert!(large.iter().all(|route| matches!(route, Route::Fold(_))), "{large:?}");
}

#[test]
fn a_count_with_a_dominant_value_has_a_lower_limit() {
    let max_values = |key| match route(From::Count, key) {
        Route::Count(budget, _) => budget.max_nodes,
        route => panic!("{route:?}"),
    };
    assert!(max_values(|_, random| if random % 8 == 0 { random % 601 } else { 0 }) < 3000);
    assert!(
        max_values(|_, random| if random % 32 == 0 { random % 6007 } else { random % 31 }) > 6007
    );
}

#[test]
fn heavy_integers_with_a_long_tail_are_skimmed() {
    let heavy = |_, random| if random % 4 == 0 { random } else { random % 16 };
    assert!(matches!(route(From::Count, heavy), Route::Skim(From::Finish)));
    assert!(matches!(route(From::Skim, heavy), Route::Skim(From::Finish)));
    let short_tail = |_, random| if random % 30 == 0 { random % 9001 } else { random % 16 };
    assert!(matches!(route(From::Count, short_tail), Route::Count(..)));
    // The key of rank r has a frequency of about 1/r.
    let zipf = |_, random| (11.0 * (random as f64 / u64::MAX as f64)).exp() as u64;
    assert!(matches!(route(From::Count, zipf), Route::Skim(From::Finish)));
    let light = |_, random| if random % 10 == 0 { random % 3 } else { random };
    assert!(matches!(route(From::Count, light), Route::Finish(Finish::Ranges { .. })));
}

#[test]
fn a_handful_of_numbers_with_a_sparse_tail_are_sifted_or_under_a_comparator_handed_over() {
    let sparse = |_, random| if random % 25 == 0 { random } else { random % 2 };
    let is_sifted = |from, key| matches!(route(from, key), Route::Skim(From::Skimmed));
    assert_eq!(is_sifted(From::Count, sparse), sift::is_available(size_of::<u64>()));
    assert!(!is_sifted(From::Skimmed, sparse));
    assert!(!is_sifted(From::Count, |_, random| if random % 25 == 0 {
        random
    } else {
        random % 9
    }));
    assert!(!is_sifted(From::Count, |_, random| random % if random % 7 == 0 { 601 } else { 2 }));

    let route = |len: u64, keys: u64, rng: &mut fastrand::Rng| {
        let key = |at: u64| hash_of(&if rng.u8(..17) == 0 { at } else { rng.u64(..keys) });
        let v: Vec<u64> = (0..len).map(key).collect();
        route_of(&v, &mut By::new(|a: &u64, b: &u64| b.cmp(a)), From::Count)
    };
    for len in [3000, 30_000] {
        assert!(is_usual(|rng| matches!(route(len, 2, rng), Route::Finish(Finish::HandOver))));
    }
    assert!(is_usual(|rng| matches!(route(30_000, 4, rng), Route::Count(..))));
}

#[test]
fn a_long_rest_of_a_skim_is_counted_up_to_a_thousand_values_whatever_its_sample_says() {
    let Route::Count(budget, _) = route(From::Skimmed, |at, _| at) else { panic!("no count") };
    assert!((FEW_KEYS..2 * FEW_KEYS).contains(&budget.max_nodes));
}

#[test]
fn integers_are_counted_if_they_are_few_or_in_stretches() {
    assert!(matches!(route(From::Count, |_, random| random % 3000), Route::Count(..)));
    assert!(matches!(route(From::Count, |at, _| at / 60), Route::Count(..)));
    assert!(matches!(route(From::Skim, |at, _| at / 60), Route::Finish(_)));
}

/// Whether rows with these `keys` are folded under a comparator.
fn are_searched<const WORDS: usize, Last: Default>(keys: impl IntoIterator<Item = u64>) -> bool {
    type Row<const WORDS: usize, Last> = ([u64; WORDS], Last);
    let v: Vec<_> = keys.into_iter().map(|key| ([key; WORDS], Last::default())).collect();
    let order = &mut By::new(|a: &Row<WORDS, Last>, b: &Row<WORDS, Last>| a.0[0].cmp(&b.0[0]));
    matches!(route_of(&v, order, From::Count), Route::Fold(_))
}

/// So many of `keys` different ones, of which that of rank r has a frequency of about 1/r.
fn zipf(len: usize, keys: f64) -> Vec<u64> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..len).map(|_| hash_of(&(keys.powf(rng.f64()) as u64))).collect()
}

#[test]
fn skewed_keys_in_small_rows_are_searched_for_only_beyond_the_cache_and_out_of_batches() {
    let batched = |mut keys: Vec<u64>| {
        let len = keys.len() / 40;
        keys.chunks_mut(len).for_each(<[u64]>::sort);
        keys
    };
    let (short, long) = (zipf(40_000, 1000.0), zipf(200_000, 3000.0));
    assert!(!are_searched::<2, Vec<u8>>(short.clone()) && are_searched::<2, Vec<u8>>(long.clone()));
    assert!(is_usual(|rng| are_searched::<2, Vec<u8>>((0..40_000).map(|_| rng.u64(..400)))));
    assert!(are_searched::<5, ()>(short.clone()) && !are_searched::<5, ()>(batched(short.clone())));
    assert!(!are_searched::<2, Vec<u8>>(batched(long.clone())));
    assert!(are_searched::<5, ()>(batched(long)) && are_searched::<8, ()>(batched(short)));
}

#[test]
fn guessed_text_with_heavy_keys_takes_ranges_if_its_tail_is_long_and_else_gaps_behind_any_front() {
    let route = |one_in: u64| {
        let key = |at: u64| if hash_of(&!at).is_multiple_of(one_in) { at } else { at % 11 };
        let v: Vec<String> = (0..60_000).map(|at| format!("{:x}", hash_of(&key(at)))).collect();
        route_of(&v, &mut By::new(|a: &String, b: &String| b.cmp(a)), From::Count)
    };
    assert!(matches!(route(2), Route::Finish(Finish::Ranges { flip: Some(u64::MAX), .. })));
    assert!(matches!(route(7), Route::Fold(Budget { shuns_fronts: true, .. })));
    assert!(matches!(route(u64::MAX), Route::Fold(Budget { shuns_fronts: false, .. })));
}

#[test]
fn a_fold_of_one_dominant_text_gives_up_on_a_shorter_tail() {
    // After a tenth of 60,000 strings, so many were seen only once.
    let allows = |keys: u64, loners: usize| {
        let key = |at: u64| if at % 31 == 7 { at } else { hash_of(&at) % keys };
        let v: Vec<String> = (0..60_000).map(|at| format!("{:x}", hash_of(&key(at)))).collect();
        let Route::Fold(mut budget) = route_of(&v, &mut Natural, From::Count) else { panic!() };
        budget.allows(&[alloc::vec![1; loners], alloc::vec![5700]].concat(), 54_000, 60_000)
    };
    assert!(allows(1, 100) && !allows(1, 300) && allows(4, 300));
}

#[test]
fn a_dozen_keys_in_small_rows_are_searched_for_only_beyond_the_cache() {
    fn is_searched<const WORDS: usize, Last: Default>(len: u64, keys: u64) -> bool {
        are_searched::<WORDS, Last>((0..len).map(|at| hash_of(&at) % keys))
    }
    assert!(!is_searched::<3, ()>(30_000, 8) && !is_searched::<2, Vec<u8>>(30_000, 12));
    assert!(is_searched::<3, ()>(100_000, 8) && is_searched::<2, Vec<u8>>(100_000, 12));
    assert!(is_searched::<3, ()>(30_000, 30) && is_searched::<2, Vec<u8>>(30_000, 30));
    assert!(is_searched::<5, ()>(30_000, 8) && is_searched::<5, Vec<u8>>(30_000, 8));
}

#[test]
fn a_count_under_a_comparator_finishes_values_that_repeat_but_not_a_longer_tail() {
    let order = &mut By::new(|a: &u64, b: &u64| b.cmp(a));
    let route = route_in(order, From::Count, |_, random| random % 30);
    let Route::Count(budget, _) = route else { panic!("{route:?}") };
    // Halfway through 200,000 elements.
    let allows = |counts: &[usize]| { budget }.allows(counts, 100_000, 200_000);
    assert!(allows(&[8; 12_000]) && !allows(&[6; 16_000]));
    assert!(allows(&[1; 3500]) && !allows(&[1; 4500]));
}

#[test]
fn a_comparator_counts_twice_as_many_values_if_many_are_common() {
    let most = |key| match route_in(&mut By::new(|a: &u64, b: &u64| b.cmp(a)), From::Count, key) {
        Route::Count(budget, _) => budget.max_nodes,
        _ => 0,
    };
    let (few, many) = (most(|_, random| random % 30), most(|_, random| random % 9000));
    assert!(few > 0 && many.abs_diff(2 * few) < 100, "{few}, {many}");
    let zipf = most(|_, random| (10.0 * (random as f64 / u64::MAX as f64)).exp() as u64);
    assert!(zipf <= few, "{zipf}");
}

#[test]
fn keys_that_repeat_are_folded_even_if_they_are_nearly_in_order() {
    let mut v: Vec<[u64; 2]> = (0..200_000).map(|at| [at / 200; 2]).collect();
    v.chunks_mut(300).for_each(|window| fastrand::Rng::with_seed(window[0][0]).shuffle(window));
    let route = route_of(&v, &mut ByKey(|record: &[u64; 2]| record[0]), From::Count);
    assert!(matches!(route, Route::Fold(_)), "{route:?}");
}

/// The route for a `task` on [`heavy`] elements.
fn task_route<T, O: Order<T>>(
    task: Task,
    len: u64,
    keys: (u64, u64),
    element: fn(u64) -> T,
    mut order: O,
) -> Route {
    let v = heavy(len, keys, element);
    let (call, keys) =
        (Call::of::<Auto, T, O>().doing(task, v.len()), &mut Look::new(&v, Itself, &mut order));
    choose(call, keys, From::Stretches, false, &mut Vec::new(), &mut Arena::default())
}

fn is_handed_over<T>(
    task: Task,
    keys: (u64, u64),
    element: fn(u64) -> T,
    by: impl Order<T>,
) -> bool {
    matches!(task_route(task, 24_000, keys, element, by), Route::Finish(Finish::HandOver))
}

const TWO_WITH_A_TAIL: (u64, u64) = (2, 10);

#[test]
fn groups_and_indices_leave_heavy_keys_with_a_tail_to_the_standard_sort() {
    for task in [Task::Group, Task::Indices] {
        let integers = |keys| is_handed_over(task, keys, |id| id as u32, Natural);
        assert!(integers(TWO_WITH_A_TAIL) && !integers((16, 100)));
        let by = By::new(|a: &[u64; 4], b: &[u64; 4]| a[0].cmp(&b[0]));
        let rows = |keys| is_handed_over(task, keys, |id| [id; 4], by);
        // The index sort takes an argsort of rows.
        assert_eq!(rows(TWO_WITH_A_TAIL), matches!(task, Task::Group));
        assert!(!rows((40, u64::MAX)));
    }
}

#[test]
fn the_indices_of_cached_rows_count_as_small_elements() {
    let by_key = ByKey(|row: &[u64; 5]| row[0]);
    let rows = |task| is_handed_over(task, (3, 20), |id| [id; 5], by_key);
    assert!(rows(Task::Indices) && !rows(Task::Group));
}

#[test]
fn known_text_and_cached_keys_keep_their_routes_for_heavy_keys() {
    assert!(!is_handed_over(Task::Group, (1, 5), |id| format!("{id:016x}"), Natural));
    assert!(!is_handed_over(Task::Indices, TWO_WITH_A_TAIL, |id| (id, 0_u32), ByCache));
}

#[test]
fn small_integers_get_the_patience_and_the_split_of_larger_elements() {
    for task in [Task::Group, Task::Indices] {
        let route = |len, one_in| task_route(task, len, (16, one_in), |id| id as u32, Natural);
        assert!(
            matches!(route(12_000, 500), Route::Fold(budget) if budget.max_nodes > 12_000 / 30)
        );
        assert!(matches!(
            route(60_000, 5),
            Route::Finish(Finish::Ranges { least_ranges: 1.., .. })
        ));
    }
}

#[test]
fn two_runs_are_joined_by_stretches_only_if_their_keys_may_be_few() {
    let route = |keys: usize| {
        let run = |len: usize| (0..len).map(move |at| [(at * keys / len) as u64; 2]);
        let v: Vec<[u64; 2]> = run(300_000).chain(run(200_000)).collect();
        route_of(&v, &mut ByKey(|row: &[u64; 2]| row[0]), From::Runs)
    };
    assert!(matches!(route(FEW_KEYS), Route::Stretches(_)));
    assert!(matches!(route(FEW_KEYS + 1), Route::Finish(Finish::HandOver)));
}

#[test]
fn cached_keys_that_fall_are_not_sampled_unless_some_are_equal() {
    let is_sampled = |key: fn(u32) -> u32| {
        let keyed: Vec<(u32, u32)> = (0..128).map(|at| (key(at), at)).collect();
        let (call, mut digests) = (Call::of::<Auto, u32, Natural>(), Vec::new());
        let (order, arena) = (&mut ByCache, &mut Arena::default());
        choose_cached(
            call,
            &mut Look::new(&keyed, Itself, order),
            5000,
            &mut 0,
            &mut digests,
            arena,
        );
        !digests.is_empty()
    };
    assert!(!is_sampled(|at| !at) && is_sampled(|at| !at.min(9)));
}
