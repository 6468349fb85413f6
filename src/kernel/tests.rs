//! The kernel against the standard sort.

use alloc::vec::Vec;

use super::digits::SHORT;
use super::*;
use crate::look::{Itself, Look};
use crate::order::Natural;
use crate::tuning::or_tiny;

#[test]
fn any_words_and_any_expectation() {
    let (mut rng, mut kernel) = (fastrand::Rng::with_seed(1), Kernel::default());
    for round in 0..or_tiny(600, 100) {
        let len = 1 + rng.usize(..or_tiny(20_000, 400)) % (2 << rng.u8(..15));
        // Scattered bits make ties at every level, and shifts make every scale.
        let mask = (0..round % 5).fold(u64::MAX, |mask, _| mask & rng.u64(..));
        let (base, scales) = (rng.u64(..), 1 + rng.u32(..64) * rng.u32(..2));
        let words: Vec<u64> = (0..len)
            .map(|_| base.wrapping_add((rng.u64(..) & mask) >> rng.u32(..scales)))
            .collect();
        let mut expected: Vec<u32> = (0..len as u32).collect();
        expected.sort_by_key(|&index| words[index as usize]);

        kernel.repeats = rng.usize(..2 * len) >> rng.u8(..16);
        let arena = Bump::new();
        let order = kernel.by_words::<false>(&mut Look::new(&words, Itself, &mut Natural), &arena);
        assert_eq!(order.as_ref().map(Permutation::sources), Some(&expected[..]), "round {round}");

        let sorted = kernel.sorted_words(&mut Look::new(&words, Itself, &mut Natural), &arena);
        assert!(sorted.iter().eq(expected.iter().map(|&index| &words[index as usize])), "{round}");
    }
}

#[test]
fn values_with_tails_crowds_and_repeats() {
    let mut rng = fastrand::Rng::with_seed(2);
    let lens = [2, 3, SHORT + 1, or_tiny(3000, 60), or_tiny(8192, 100), or_tiny(8193, 301)];
    for (len, bits, crowd_bits) in itertools::iproduct!(lens, [10, 24, 50, 60], [0, 3, 9]) {
        // Sizes of every magnitude, each with a crowd of near neighbours.
        let size = |_| (rng.f64() * f64::from(bits)).exp2() as u64;
        let sizes: Vec<u64> = (0..1 + (len >> crowd_bits)).map(size).collect();
        let word = |_| sizes[rng.usize(..sizes.len())] + rng.u64(..1 << crowd_bits);
        let words: Vec<u64> = (0..len).map(word).collect();
        let mut expected = words.clone();
        expected.sort_unstable();
        for repeats in [1, 20] {
            let (mut kernel, arena) = (Kernel { repeats }, Bump::new());
            let sorted = kernel.sorted_words(&mut Look::new(&words, Itself, &mut Natural), &arena);
            assert_eq!(sorted, expected, "{len} of {bits} bits, crowds of {crowd_bits} bits");
        }
    }
}

#[test]
fn the_room_holds_the_index_sort() {
    for len in (quick::MERGED_LEN..20_000).chain([MAX_LEN]) {
        assert!(room(len) >= index_sort_room(len), "{len}");
    }
}

#[test]
fn the_room_holds_the_counters_of_either_sort() {
    for len in (1..20_000).chain([MAX_LEN]) {
        let counters = counters_for(len).max(values::counters_for(len));
        assert!(room(len) >= len * BYTES_EACH + size_of::<u32>() * counters, "{len}");
    }
}
