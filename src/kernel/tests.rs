//! The kernel against the standard sort.

use alloc::vec::Vec;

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
        let order = kernel.by_words(&mut Look::new(&words, Itself, &mut Natural), &arena);
        assert_eq!(order.map(Permutation::sources), Some(&expected[..]), "round {round}");

        let sorted = kernel.sorted_words(&mut Look::new(&words, Itself, &mut Natural), &arena);
        assert!(sorted.iter().eq(expected.iter().map(|&index| &words[index as usize])), "{round}");
    }
}
