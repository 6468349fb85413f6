//! Closes up the fields of packed words, such as the two ends of an edge. Those seldom fill their
//! bits, so the leading bits of the words would tell only the first field.
//!
//! The order is kept, different words stay different, and each can be had back.

use super::digits::Extent;
use crate::lean::keep_rolled;

/// Enough to close up three fields.
pub const SLIDES: usize = 2;

/// Fewer bits than this are not worth a pass.
const MIN_IDLE_BITS: u32 = 3;

/// Keeps a word's bits in `low`, turns those in `high` to the right, and sets those in `fill`.
#[derive(Clone, Copy, Debug)]
pub struct Slide {
    low: u64,
    high: u64,
    turn: u32,
    fill: u64,
}

impl Slide {
    /// Drops the highest stretch of bits that is the same in all `words`, if bits that vary lie below
    /// it, and too few to number the words above. Keeps their `extent` true, and returns the way back.
    #[inline(never)]
    pub fn close(words: &mut [u64], extent: &mut Extent) -> Option<Self> {
        let Extent { least, greatest, varying } = *extent;
        let top = varying.checked_ilog2()?;
        let near_varying = (0..MIN_IDLE_BITS).fold(0, |bits, step| bits | varying << step);
        let end = (!near_varying & ((1 << top) - 1)).checked_ilog2()? + 1;
        let start = (varying & ((1 << end) - 1)).checked_ilog2()? + 1;
        if (greatest - least) >> end >= words.len() as u64 {
            return None;
        }
        let (low, high, turn) = ((1 << start) - 1, u64::MAX << end, end - start);
        let (slide, mut ends) = (Self { low, high, turn, fill: 0 }, [least, greatest, varying]);
        slide.apply(words);
        slide.apply(&mut ends);
        *extent = Extent { least: ends[0], greatest: ends[1], varying: ends[2] };
        Some(Self { low, high: !low, turn: u64::BITS - turn, fill: least & !low & !high })
    }

    #[inline(never)]
    pub fn apply(self, words: &mut [u64]) {
        for word in words {
            *word = (*word & self.high).rotate_right(self.turn) | *word & self.low | self.fill;
            keep_rolled();
        }
    }
}
