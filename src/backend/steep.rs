//! Finds words whose sizes range over nearly all of their bits.
//!
//! The kernel cannot take the logarithms of those without losing bits, and so needs pass after pass. Ranges can.

use core::slice;

use crate::kernel::{CURVED_SPAN, sort_words};
use crate::lean::keep_rolled;
use crate::look::{Keys, positions};
use crate::tuning::or_tiny;

/// The network sorts a shorter slice, however uneven.
const MIN_LEN: usize = or_tiny(4097, 100);

/// Each range has up to so many elements.
const RANGE_LEN: usize = or_tiny(1024, 24);
const MAX_RANGES: usize = 64;

const SAMPLED: usize = 29;

/// Words are steep if each quartile of a sample lies this many times as far from one end as the one before it.
const STEP: u64 = 8;

/// The ranges into which to split the words of `keys`, or 0 if they are not steep.
#[inline(never)]
pub fn least_ranges(keys: &mut dyn Keys) -> u16 {
    let (len, mut words) = (keys.len(), [0; SAMPLED]);
    if len < MIN_LEN {
        return 0;
    }
    for (at, word) in positions(len, SAMPLED).zip(&mut words) {
        keys.read(at, &[], slice::from_mut(word));
        keep_rolled();
    }
    sort_words(&mut words);
    let quartile = |number: usize| words[number * (SAMPLED - 1) / 4];
    let (least, low, median, high, greatest) =
        (quartile(0), quartile(1), quartile(2), quartile(3), quartile(4));
    let grow = |[near, middle, far]: [u64; 3]| (near < middle / STEP) & (middle < far / STEP);
    let is_steep = (greatest - least >= CURVED_SPAN)
        & (grow([low - least, median - least, high - least])
            | grow([greatest - high, greatest - median, greatest - low]));
    if is_steep { (len / RANGE_LEN).min(MAX_RANGES) as u16 } else { 0 }
}
