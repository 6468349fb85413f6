//! `Groups` and its iterators and searches.

use hopsort::HopSliceExt;
use proptest::prelude::*;

use crate::{seeded, size};

/// A key and a payload.
type Pair = (u8, u8);

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn agree_with_chunk_by(mut v in prop::collection::vec((0..12_u8, any::<u8>()), 0..40), from_back: u16) {
        let mut standard = v.clone();
        standard.sort_by_key(|pair| pair.0);
        let chunks: Vec<&[(u8, u8)]> = standard.chunk_by(|a, b| a.0 == b.0).collect();
        let mut groups = v.hop_group_by_key(|pair| pair.0);

        prop_assert_eq!((groups.len(), groups.is_empty()), (chunks.len(), standard.is_empty()));
        prop_assert_eq!(format!("{groups:?}"), format!("{chunks:?}"));
        for index in (0..=chunks.len()).chain([usize::MAX]) {
            let chunk = chunks.get(index).copied();
            prop_assert_eq!(groups.get(index), chunk);
            prop_assert_eq!(groups.range(index).map(|range| &standard[range]), chunk);
            prop_assert_eq!(groups.iter().clone().nth(index), chunk);
        }
        let expected = drain(chunks.iter().copied(), from_back);
        prop_assert_eq!(&drain(groups.iter(), from_back), &expected);
        prop_assert_eq!(&drain((&groups).into_iter(), from_back), &expected);
        prop_assert_eq!(&drain((&mut groups).into_iter(), from_back), &expected);
        prop_assert_eq!(&drain(groups.into_iter(), from_back), &expected);
    }

    #[test]
    fn searches_agree_with_those_of_a_slice(mut v in prop::collection::vec(0..40_u8, 0..60), target in 0..41_u8, from in 0..45_usize) {
        let groups = v.hop_group();
        let keys: Vec<u8> = groups.iter().map(|group| group[0]).collect();
        prop_assert_eq!(groups.binary_search_by(|key| key.cmp(&target)), keys.binary_search(&target));
        let skipped = from.min(keys.len());
        let expected = keys[skipped..].binary_search(&target).map(|at| at + skipped).map_err(|at| at + skipped);
        prop_assert_eq!(groups.exponential_search_by(from, |key| key.cmp(&target)), expected);
    }
}

/// Takes from the end that each bit of `from_back` chooses, noting the length that remains.
fn drain<G: AsRef<[Pair]>>(
    mut groups: impl DoubleEndedIterator<Item = G> + ExactSizeIterator,
    from_back: u16,
) -> Vec<(Option<Vec<Pair>>, usize)> {
    let step = |bit: u16| {
        let group = if from_back >> bit & 1 == 1 { groups.next_back() } else { groups.next() };
        (group.map(|group| group.as_ref().to_vec()), groups.len())
    };
    (0..16).map(step).collect()
}

#[test]
fn searches_make_logarithmically_many_calls() {
    let k = size(3000, 40);
    let mut v: Vec<usize> = (0..5 * k).map(|at| at % k * 2).collect();
    let groups = v.hop_group();
    for target in 0..2 * k {
        let mut calls = 0;
        let found = groups.binary_search_by(|key| (calls += 1, key.cmp(&target)).1);
        assert_eq!(found, if target % 2 == 0 { Ok(target / 2) } else { Err(target / 2 + 1) });
        assert!(calls <= k.ilog2() + 1);

        for distance in
            [0, 1, 2, 7, 100, 2000].into_iter().filter(|&distance| distance <= target / 2)
        {
            let mut calls = 0;
            assert_eq!(
                groups.exponential_search_by(target / 2 - distance, |key| (
                    calls += 1,
                    key.cmp(&target)
                )
                    .1),
                found
            );
            assert!(calls <= 2 * (distance + 2).ilog2() + 1, "{calls} calls for {distance}");
        }
    }
    assert_eq!(groups.exponential_search_by(usize::MAX, |key| key.cmp(&0)), Err(k));
}

#[test]
fn a_pair_is_grouped_with_at_most_two_questions() {
    for (keys, ids, groups, questions) in
        [([1, 2], [0, 1], 2, 2), ([2, 1], [1, 0], 2, 1), ([1, 1], [0, 1], 1, 2)]
    {
        let (mut v, mut calls) = ([(keys[0], 0), (keys[1], 1)], 0);
        let found = v.hop_group_by(|a: &Pair, b| (calls += 1, a.0.cmp(&b.0)).1).len();
        assert_eq!((v.map(|pair| pair.1), found, calls), (ids, groups, questions), "{keys:?}");
    }
}
