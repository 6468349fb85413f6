use alloc::vec::Vec;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::tuning::or_tiny;

impl List<'_> {
    /// The nodes from `head`, following only `next`.
    fn linked(&self, head: usize) -> Vec<usize> {
        let next = |&at: &usize| Some(self.nodes[at].next).filter(|&next| next != NIL);
        iter::successors((head != NIL).then_some(head), next).take(self.len() + 1).collect()
    }

    /// Asserts that the sublist at `head` holds `members` in stable order, that each key is one
    /// segment, and that the hop of each segment's first node points to its last.
    fn assert_sound(&self, head: usize, members: core::ops::Range<usize>, keys: &[u8]) {
        let mut expected: Vec<usize> = members.collect();
        expected.sort_by_key(|&node| keys[node]);
        assert_eq!(self.linked(head), expected);
        for segment in expected.chunk_by(|&a, &b| keys[a] == keys[b]) {
            assert_eq!(self.nodes[segment[0]].hop, segment[segment.len() - 1]);
        }
    }
}

fn singles(arena: &mut Arena, len: usize) -> List<'_> {
    List::new(arena, (0..len).map(|at| (at, 1)))
}

fn keys() -> impl Strategy<Value = Vec<u8>> {
    (1..40_u8).prop_flat_map(|k| prop::collection::vec(0..k, 0..100))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: or_tiny(500, 4) as u32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_merge_joins_segments_in_a_step_each(keys in keys(), cut: prop::sample::Index) {
        let (mut arena, cut) = (Arena::default(), cut.index(keys.len() + 1));
        let mut list = singles(&mut arena, keys.len());
        let [a, b] = [0..cut, cut..keys.len()].map(|half| {
            list.sort(half.clone(), Merge::Hop, &mut |a: usize, b: usize| keys[a].cmp(&keys[b]));
            list.assert_sound(list.head, half, &keys);
            list.head
        });
        let mut calls = 0;
        list.head = list.merge(a, b, Merge::Hop, &mut |a: usize, b: usize| (calls += 1, keys[a].cmp(&keys[b])).1);
        list.assert_sound(list.head, 0..keys.len(), &keys);
        prop_assert!(calls <= list.segment_lens().count());
        prop_assert_eq!(list.segment_lens().sum::<usize>(), keys.len());
    }

    #[test]
    fn the_baseline_finds_the_same_hops_afterwards(keys in keys()) {
        let mut arena = Arena::default();
        let mut list = singles(&mut arena, keys.len());
        list.sort(0..keys.len(), Merge::Baseline, &mut |a: usize, b: usize| keys[a].cmp(&keys[b]));
        list.find_hops(&mut |a: usize, b: usize| keys[a].cmp(&keys[b]));
        list.assert_sound(list.head, 0..keys.len(), &keys);
    }

    #[test]
    fn any_answers_leave_each_node_linked_once(len in 0..100_usize, seed: u64) {
        let (mut arena, mut rng) = (Arena::default(), fastrand::Rng::with_seed(seed));
        let mut list = singles(&mut arena, len);
        list.sort(0..len, Merge::Hop, &mut |_, _| rng.i8(-1..=1).cmp(&0));
        let mut linked = list.linked(list.head);
        linked.sort_unstable();
        prop_assert!(linked.into_iter().eq(0..len));
        prop_assert_eq!(list.segment_lens().sum::<usize>(), len);
    }
}
