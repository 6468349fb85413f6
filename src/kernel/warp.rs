//! Spreads uneven words more evenly, in ways that can be undone once they are sorted.

use super::curve::Curve;
use super::digits::Extent;
use super::fields::{SLIDES, Slide};
use super::gap::Gap;

/// What was done to some words, in this order.
#[derive(Debug, Default)]
pub struct Warp {
    /// The ways back.
    slides: [Option<Slide>; SLIDES],
    curve: Option<Curve>,
    gap: Option<Gap>,
}

impl Warp {
    /// Warps `words` until their span is `narrow`, or nothing more helps. Returns their new bounds.
    #[inline(always)]
    pub fn apply(
        &mut self,
        words: &mut [u64],
        mut extent: Extent,
        narrow: u64,
        may_curve: bool,
    ) -> [u64; 2] {
        let is_wide = |extent: Extent| extent.greatest - extent.least > narrow;
        for slide in &mut self.slides {
            *slide = is_wide(extent).then(|| Slide::close(words, &mut extent)).flatten();
        }
        let mut bounds = extent.bounds();
        if !is_wide(extent) {
            return bounds;
        }
        self.curve = may_curve.then(|| Curve::fit(words, bounds)).flatten();
        if let Some(curve) = self.curve {
            curve.apply(words);
            curve.apply(&mut bounds);
        } else if let Some(gap) = Gap::find(words, bounds) {
            gap.close(words);
            gap.close(&mut bounds);
            self.gap = Some(gap);
        }
        bounds
    }

    pub fn is_curved(&self) -> bool {
        self.curve.is_some()
    }

    #[inline(always)]
    pub fn undo(&self, words: &mut [u64]) {
        self.gap.inspect(|gap| gap.open(words));
        self.curve.inspect(|curve| curve.undo(words));
        self.slides.iter().rev().flatten().for_each(|slide| slide.apply(words));
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    /// Warps `words` and back, and returns the span that they had in between.
    fn check(words: impl Iterator<Item = u64>) -> u64 {
        let words: Vec<u64> = words.collect();
        let (mut warped, mut warp) = (words.clone(), Warp::default());
        let bounds = warp.apply(&mut warped, Extent::of(&words, 0), 0, true);
        assert_eq!(bounds, Extent::of(&warped, 0).bounds());
        let mut pairs: Vec<_> = words.iter().zip(&warped).collect();
        pairs.sort_unstable();
        assert!(pairs.windows(2).all(|two| two[0].0.cmp(two[1].0) == two[0].1.cmp(two[1].1)));
        warp.undo(&mut warped);
        assert_eq!(warped, words);
        bounds[1] - bounds[0]
    }

    #[test]
    fn fields_close_up_whatever_lies_between_them() {
        for idle in [0, u64::MAX, 0x5555_5555_5555_5555] {
            let idle = idle & !(3 << 62 | 7 << 30 | 15 << 1);
            let packed = |at: u64| idle | (at >> 7) << 62 | (at >> 4 & 7) << 30 | (at & 15) << 1;
            assert_eq!(check((0..512).map(packed)), 2 * 511);
        }
    }

    #[test]
    fn a_stand_in_at_either_end_comes_next_to_the_rest() {
        for never in [0, u64::MAX] {
            let time = |at: u64| if at == 50 { never } else { 1_700_000_000_123 + 997 * at };
            assert_eq!(check((0..=100).map(time)), 997 * 100 + 1);
        }
    }

    #[test]
    fn any_fields_and_gaps_come_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..crate::tuning::or_tiny(3000, 200) {
            let mut field = |_| u64::MAX >> rng.u32(54..64) << rng.u32(..64);
            let mask = (0..3).map(&mut field).fold(0, |mask, field| mask | field);
            let (bands, is_added) = ([rng.u64(..), rng.u64(..)], rng.bool());
            check((0..40).map(|_| match is_added {
                true => bands[rng.usize(..2)].wrapping_add(rng.u64(..) & mask),
                false => bands[0] ^ rng.u64(..) & mask,
            }));
        }
    }
}
