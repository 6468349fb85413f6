//! Notices a slice that is in order but for a few elements, as after a few pushes or changes.
//!
//! The standard sort would find its first run again, so a pass that ends in vain is lost. A few questions
//! come first, which nearly any slice with a longer tail or several long runs fails.

use super::call::{Call, MIN_SHAPED, RUNS_OVER_STRETCHES};
use super::probe::shape;
use crate::look::Keys;
use crate::tuning::or_tiny;
use crate::write_back::LARGE_ELEMENT;

/// In a shorter slice those questions are a noticeable part of a pass. That holds for longer where they
/// follow pointers, and so miss the cache.
const MIN_LEN: usize = or_tiny(512, 32);
const MIN_COSTLY_LEN: usize = or_tiny(2048, 32);

/// The standard sort's merge is the quicker from one turn in so many elements.
const TURN_SHARE: usize = or_tiny(32, 8);

/// The same once the search for each turn misses the cache: where comparisons are quick, and where they are
/// costly. That is beyond these bytes, of elements up to `NARROW` and of wider ones.
const COLD_TURN_SHARES: [usize; 2] = [512, 128];
const CACHED_BYTES: [usize; 2] = [4 << 20, 1 << 20];
const NARROW: usize = 24;

/// A copy of the rest of large elements must fit the promise on memory for few keys.
const LARGE_REST_BYTES: usize = or_tiny(512 << 10, 8 << 10);

/// A shorter run is not worth a merge of its own.
const RUN_SHARE: usize = 8;

/// A long rest must carry on from its run, with at most this share of the slice in overlap.
const OVERLAP_SHARE: usize = 64;

impl Call {
    /// How often the rest of `len` elements may interrupt their first run. It is 0 if they are too few to
    /// look for one.
    #[inline(always)]
    pub fn max_turns(&self, len: usize) -> usize {
        if len < if self.is_costly { MIN_COSTLY_LEN } else { MIN_LEN } {
            0
        } else if self.size > LARGE_ELEMENT {
            (len / TURN_SHARE).min(LARGE_REST_BYTES / self.size)
        } else if len * self.size > CACHED_BYTES[usize::from(self.size > NARROW)] {
            len / COLD_TURN_SHARES[usize::from(self.is_costly)]
        } else {
            len / TURN_SHARE
        }
    }
}

/// The first run of `keys`: its length, and whether it strictly descends. It is empty unless the rest has at
/// `most` so many elements, or `may_be_long` and seems to carry on from it.
#[inline(never)]
pub fn first_run(keys: &mut dyn Keys, most: usize, may_be_long: bool) -> (usize, bool) {
    // Each point is half as far from the end as the last, so one of them is early in any long tail.
    let len = keys.len();
    let mut behind = len / 4 + len / 8;
    let falls = keys.is_less(len - behind, len / 4);
    while behind > most {
        if keys.is_less(len - behind / 2, len - behind) != falls {
            return (0, false);
        }
        behind /= 2;
    }
    let (end, overlap) = (keys.run_end(0, falls), len / OVERLAP_SHARE + 1);
    let suits = len - end <= most
        || may_be_long & !falls & (end >= len / RUN_SHARE)
            && !keys.is_less((end + overlap).min(len - 1), end - overlap)
            // A sample may show a quicker route for any other, and one that needs no copy.
            && (len < MIN_SHAPED || shape(keys).runs <= RUNS_OVER_STRETCHES);
    if suits { (end, falls) } else { (0, false) }
}
