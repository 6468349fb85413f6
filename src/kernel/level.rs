//! Levels words whose leading bits are bunched, so that counting those bits tells them apart.
//!
//! Floats of both signs lie in two narrow bands, and sizes and counts lie mostly near zero. Each word
//! is replaced by another, in the same order, so that words are equal only if they were.

use core::hint::black_box;

use super::curve::Curve;
use super::digits::{Extent, Top, widest};
use super::fields::{SLIDES, Slide};
use crate::lean::At;
use crate::tuning::or_tiny;

/// Words are bunched if one pair in `BUNCHED_SHARE` differs only below these leading bits. That is
/// sixteen times what chance gives, and half of what the counting passes allow for.
const BUNCH_BITS: u32 = or_tiny(8, 4) as u32;
const BUNCHED_SHARE: usize = 16;

/// The fewest and the most pairs to look at, and the fewest that must tie.
const PAIRS: [usize; 2] = [or_tiny(12, 4), 64];
const MIN_TIES: usize = or_tiny(3, 1);

/// Levels `words` if they are packed or bunched, and returns their new bounds. There must be more
/// `counters` than [`widest`] bits can number.
#[inline(never)]
pub fn level(words: &mut [u64], mut extent: Extent, counters: &mut [u32]) -> [u64; 2] {
    for _ in 0..SLIDES {
        Slide::close(words, &mut extent);
    }
    let [least, greatest] = extent.bounds();
    let bits = u64::BITS - (greatest - least).leading_zeros();
    let top = |top_bits: u32| Top { least, shift: bits.saturating_sub(top_bits) };
    let pairs = (words.len() / 32).clamp(PAIRS[0], PAIRS[1]);
    let bunch = top(BUNCH_BITS);
    let is_tie = |&(&a, &b): &(&u64, &u64)| (bunch.of(a) == bunch.of(b)) & (a != b);
    let ties = words[At(..pairs)].iter().zip(&words[At(words.len() / 2..)]).filter(is_tie).count();
    let mut bounds = [least, greatest];
    if ties < MIN_TIES.max(pairs / BUNCHED_SHARE) {
        bounds
    } else if let Some(curve) = Curve::fit(words, bounds) {
        curve.apply(words);
        curve.apply(&mut bounds);
        bounds
    } else {
        by_cells(words, greatest, top(widest(words.len())), counters)
    }
}

/// Divides words into cells by their `top` bits, and gives the room of empty cells to full ones.
#[inline(always)]
fn by_cells(words: &mut [u64], greatest: u64, top: Top, counters: &mut [u32]) -> [u64; 2] {
    let (len, cells) = (words.len(), top.of(greatest) as usize + 1);
    let starts = &mut counters[At(..cells + 1)];
    starts.fill(0);
    let mut full = 0;
    for &word in &*words {
        let count = &mut starts[At(top.of(word) as usize)];
        (*count, full) = (*count + 1, full + u64::from(*count == 0));
    }
    // A cell is widened to a whole multiple, of at least one unless it is empty.
    let spare = (u64::MAX >> top.shift).min(1 << 30).saturating_sub(full);
    let (each, mut start) = ((spare << 32) / len as u64, 0);
    for count in &mut *starts {
        let width = u32::from(*count > 0) + ((u64::from(*count) * each) >> 32) as u32;
        (*count, start) = (start, start + width);
    }
    let new = |word: u64| {
        let (cell, within) = (top.of(word) as usize, (word - top.least) & ((1 << top.shift) - 1));
        let (start, end) = (starts[At(cell)], starts[At(cell + 1)]);
        (u64::from(start) << top.shift) + within * u64::from(end - start)
    };
    let mut bounds = [top.least, greatest];
    // Otherwise the optimiser writes this out for each bound too.
    for words in black_box(&mut [words, &mut bounds][..]) {
        words.iter_mut().for_each(|word| *word = new(*word));
    }
    bounds
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use itertools::iproduct;

    use super::*;
    use crate::kernel::digits::{SHORT, bounds, counters_for};
    use crate::key::{View, view};

    /// Levels `words`, and returns the share of them that the fullest 256th of their range holds.
    fn check(words: &[u64]) -> f64 {
        let mut levelled = words.to_vec();
        let after =
            level(&mut levelled, Extent::of(words, 0), &mut vec![7; counters_for(words.len())]);
        assert_eq!(after, <[u64; 2]>::from(bounds(levelled.iter().copied())));
        let mut pairs: Vec<_> = words.iter().zip(&levelled).collect();
        pairs.sort_unstable();
        assert!(pairs.windows(2).all(|two| two[0].0.cmp(two[1].0) == two[0].1.cmp(two[1].1)));
        let (mut counts, width) = ([0; 256], (after[1] - after[0]) / 256 + 1);
        levelled.iter().for_each(|word| counts[((word - after[0]) / width) as usize] += 1);
        f64::from(*counts.iter().max().unwrap()) / words.len() as f64
    }

    #[test]
    fn floats_of_both_signs_and_sizes_are_spread() {
        let (View::Word(float), mut rng) = (view::<f64>(), fastrand::Rng::with_seed(1)) else {
            panic!("floats have words")
        };
        let floats: Vec<u64> = (0..5000).map(|_| (float.read)(&(rng.f64() - 0.3))).collect();
        assert!(check(&floats) < 0.03);
        // The least sizes stay together, as many as a small sample leaves where the curve is
        // straight. Without it, 84% would.
        let mut sizes = || (0..5000).map(|_| (rng.f64() * 50.0).exp2() as u64).collect::<Vec<_>>();
        assert!((0..20).map(|_| check(&sizes())).sum::<f64>() / 20.0 < 0.15);
    }

    #[test]
    fn packed_fields_are_spread() {
        let mut rng = fastrand::Rng::with_seed(3);
        let packed = |_| rng.u64(..4) << 60 | rng.u64(..8) << 30 | rng.u64(..1 << 16);
        assert!(check(&(0..5000).map(packed).collect::<Vec<_>>()) < 0.01);
    }

    #[test]
    fn even_words_are_left_alone() {
        let even = || (0..4096).map(|at: u64| at.wrapping_mul(crate::print::MULTIPLIER));
        let mut words: Vec<u64> = even().collect();
        let extent = Extent::of(&words, 0);
        level(&mut words, extent, &mut vec![0; counters_for(4096)]);
        assert!(words.into_iter().eq(even()));
    }

    #[test]
    fn order_and_equality_are_kept_at_every_edge() {
        let mut rng = fastrand::Rng::with_seed(2);
        for (bits, len, is_low) in iproduct!(9..=64, [SHORT + 1, 256, 4100], [false, true]) {
            // One word in four is next to the edge of a cell, and so with luck no cell is empty.
            let most = u64::MAX >> (64 - bits);
            let least = rng.u64(..=u64::MAX - most);
            let word = |at: usize| match at % 4 {
                0 => (rng.u64(..) & most & !(most >> 12)).saturating_sub(rng.u64(..2)),
                _ if is_low => rng.u64(..=most >> 8) >> rng.u32(..bits),
                _ => most - rng.u64(..=most >> 8),
            };
            let words = (2..len).map(word).chain([0, most]);
            check(&words.map(|word| least + word).collect::<Vec<_>>());
        }
    }
}
