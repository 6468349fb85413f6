//! Reaches the edge cases of the write-back through tiny pages, and feeds it folds that lie.

use alloc::{boxed::Box, vec::Vec};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::*;
use crate::backend::Ordered;
use crate::fold::budget::Budget;
use crate::list::{List, Merge};
use crate::look::{Itself, Look};
use crate::order::ByKey;
use crate::tuning::or_tiny;

/// A key, and an index that a leak checker can follow.
type Element = (u8, Box<usize>);

fn elements(len: usize, key: impl FnMut(usize) -> u8) -> Vec<Element> {
    (0..len).map(key).zip((0..).map(Box::new)).collect()
}

fn folds(v: &[Element], part_len: usize, by_stretches: bool) -> Vec<Fold> {
    let fold = |part| {
        let mut fold = Fold::default();
        let order = &mut ByKey(|e: &Element| e.0);
        assert!(if by_stretches {
            fold.run_stretches(&mut Look::new(part, Itself, order), 1, &mut Arena::default())
        } else {
            fold.run::<Ordered, Element, _>(part, order, &Budget::UNLIMITED, Fold::goes_on)
                == part.len()
        });
        fold
    };
    v.chunks(part_len).map(fold).collect()
}

fn places(v: &[Element], folds: &[Fold], part_len: usize) -> Places {
    let (arena, mut places) = (&mut Arena::default(), Places::default());
    let mut nodes = Vec::new();
    for (number, fold) in folds.iter().enumerate() {
        let firsts = fold.nodes.firsts.iter().map(|first| number * part_len + first);
        nodes.extend(firsts.zip(fold.nodes.counts.iter().copied()));
    }
    let mut list = List::new(arena, nodes.iter().copied());
    list.sort(0..nodes.len(), Merge::Hop, &mut |a: usize, b: usize| v[a].0.cmp(&v[b].0));
    places.follow(&list);
    places
}

#[test]
fn any_page_length_and_number_of_lanes() {
    let mut rng = fastrand::Rng::with_seed(1);
    let workers = [
        Workers::ThisThread,
        #[cfg(feature = "rayon")]
        Workers::Pool,
    ];
    for round in 0..or_tiny(3000, 12) {
        let (len, keys, run) = (rng.usize(1..200), rng.u8(1..12), rng.usize(1..20));
        // Regular input makes cycles of pages, and random input makes chains.
        let key = |at: usize| if round % 3 == 0 { (at / run) as u8 % keys } else { rng.u8(..keys) };
        let mut v = elements(len, key);
        let mut expected = v.clone();
        expected.sort();

        let (arena, page_len) = (&mut Arena::default(), rng.usize(1..18));
        let part_len = rng.usize(1..250);
        let folds = folds(&v, part_len, rng.bool());
        let plan = Plan { folds: &folds, places: &places(&v, &folds, part_len) };
        let workers = workers[round % workers.len()];
        match rng.u8(..6) {
            5 => {
                let arena = arena.with_room(0);
                let sources = zeros::<u32>(arena, len);
                plan.write_sources_in(sources, arena);
                cycles::rotate(&mut v, sources, arena);
            }
            0 => scatter::write_back(&Elements::new(&mut v, true), plan, arena, workers),
            1 | 2 if folds[0].labels.is_empty() => {
                halves::write_back(&Elements::new(&mut v, true), plan, arena);
            }
            _ => pages::write_back(&Elements::new(&mut v, true), plan, page_len, arena, workers),
        }
        assert_eq!(v, expected, "pages of {page_len} in parts of {part_len}");
    }
}

#[test]
#[cfg(not(any(hopsort_tiny_thresholds, miri)))]
fn more_nodes_than_few_keys_can_have_take_a_copy_or_longer_pages() {
    let page_len = |bytes: usize, nodes: usize| {
        let (mut v, mut places) = (alloc::vec![[0_u8; 64]; bytes / 64], Places::default());
        let arena = &mut Arena::default();
        places.follow(&List::new(arena, (0..nodes).map(|node| (node, 1))).in_turn());
        let plan = Plan { folds: &[Fold::default()], places: &places };
        pages::page_len(&Elements::new(&mut v, true), plan)
    };
    assert!(page_len(6_000_000, 2049).is_some() && page_len(6_000_000, 2050).is_none());
    assert!(page_len(7_400_000, 2050).is_some());
    assert_eq!([page_len(16_000_000, 2049), page_len(16_000_000, 2050)], [Some(11), Some(23)]);
}

/// The second lane begins within a page, so its one node fills two before any slot is free.
#[test]
fn a_lane_that_needs_every_spare_slot() {
    let mut v = elements(26, |at| u8::from(at < 13));
    let (mut expected, folds) = (v.clone(), folds(&v, 13, false));
    expected.sort();
    let plan = Plan { folds: &folds, places: &places(&v, &folds, 13) };
    pages::write_back(
        &Elements::new(&mut v, true),
        plan,
        4,
        &mut Arena::default(),
        Workers::ThisThread,
    );
    assert_eq!(v, expected);
}

/// Nearly all of these move the same way, and only a pass that goes the other way has room for them.
#[test]
fn stretches_that_are_rotated_either_way() {
    for turn in [1, 19] {
        let mut v = elements(60, |at| (at as u8 / 3 + turn) % 20);
        let (mut expected, folds) = (v.clone(), folds(&v, 60, true));
        expected.sort();
        let plan = Plan { folds: &folds, places: &places(&v, &folds, 60) };
        halves::write_back(&Elements::new(&mut v, true), plan, &mut Arena::default());
        assert_eq!(v, expected);
    }
}

#[test]
fn a_fold_that_lies_is_refused_with_the_slice_intact() {
    let lies: [fn(&mut Fold); 5] = [
        |fold| fold.labels[0] = 1,
        |fold| fold.labels[0] = 9,
        |fold| fold.nodes.counts[0] += 1,
        |fold| fold.chunks[0].len -= 1,
        |fold| fold.labels.truncate(11),
    ];
    for lie in lies {
        let (mut v, arena) = (elements(12, |at| at as u8 % 3), &mut Arena::default());
        let (before, mut folds) = (v.clone(), folds(&v, 12, false));
        lie(&mut folds[0]);
        let plan = Plan { folds: &folds, places: &places(&v, &folds, 12) };
        assert!(catch_unwind(AssertUnwindSafe(|| plan.write_back(&mut v, arena, true))).is_err());
        assert_eq!(v, before);
    }
}
