//! Notices a slice that is in order but for a few elements, as after a few pushes or changes.
//!
//! The standard sort would find its first run again, so a pass that ends in vain is lost. A few questions
//! come first, unless they would cost more. Nearly any slice with a longer tail or several long runs fails them.

use super::call::{Call, MIN_SHAPED, MIN_TEXT, RUNS_OVER_STRETCHES};
use super::probe::shape;
use super::sealed::Strategy;
use crate::look::{Keys, Shows};
use crate::order::Order;
use crate::tuning::or_tiny;
use crate::write_back::LARGE_ELEMENT;

/// Wider elements than this take about as long to fetch as to merge.
const NARROW: usize = 24;

/// Narrow elements with known text would be probed for a run anyway. Up to the second length they get no questions,
/// which would wait for their text, and cost more than a pass in vain does.
const MIN_KNOWN_TEXT_LEN: usize = or_tiny(MIN_TEXT, 32);
const MIN_ASKED_TEXT_LEN: usize = or_tiny(512, 48);

/// In a shorter slice those questions are a noticeable part of a merge: of narrow elements, of wide ones or
/// other text, and where they follow other pointers. The last two are so long because the questions may miss the
/// cache, which a slice that is refused pays for.
pub const MIN_NARROW_LEN: usize = or_tiny(192, 32);
const MIN_LENS: [usize; 2] = [MIN_NARROW_LEN, or_tiny(512, 32)];
const MIN_COSTLY_LEN: usize = or_tiny(2048, 32);

/// The standard sort's merge is the quicker from one turn in so many elements. Known text takes it longer, which
/// tells for as long as wide elements would stay in the cache.
const TURN_SHARE: usize = or_tiny(32, 8);
const TEXT_TURN_SHARE: usize = 8;

/// The same once the search for each turn misses the cache: where comparisons are quick, and where they are
/// costly. That is beyond these bytes, of narrow elements and of wide ones.
const COLD_TURN_SHARES: [usize; 2] = [512, 128];
const CACHED_BYTES: [usize; 2] = [4 << 20, 1 << 20];

/// So many turns, and a copy of as many integers, fit the promise on memory for few of those.
const MAX_TURNS: usize = 1 << 15;

/// A copy of the rest of large elements must fit the promise on memory for few keys.
const LARGE_REST_BYTES: usize = or_tiny(512 << 10, 8 << 10);

/// A shorter run is not worth a merge of its own.
const RUN_SHARE: usize = 8;

/// A long rest must carry on from its run, with at most this share of the slice in overlap.
const OVERLAP_SHARE: usize = 64;

impl Call {
    #[inline(always)]
    pub fn min_repaired_len(self) -> usize {
        match self.shows {
            _ if self.has_certain_text() && self.size <= NARROW => MIN_KNOWN_TEXT_LEN,
            Shows::Text(_) if self.is_costly => MIN_LENS[1],
            _ if self.is_costly => MIN_COSTLY_LEN,
            _ => MIN_LENS[usize::from(self.size > NARROW)],
        }
    }
}

/// How often the rest of `len` elements may interrupt their first run. It is 0 if they are too few to look
/// for one.
#[inline(always)]
pub fn max_turns<B: Strategy<O::Key>, T, O: Order<T>>(len: usize) -> usize {
    // An unoptimised build takes long to recognise a type.
    if cfg!(debug_assertions) && len < MIN_LENS[1] {
        return 0;
    }
    let call @ Call { size, is_costly, .. } = Call::of::<B, T, O>();
    let width = usize::from(size > NARROW);
    if len < call.min_repaired_len() {
        0
    } else if size > LARGE_ELEMENT {
        (len / TURN_SHARE).min(LARGE_REST_BYTES / size)
    } else if call.has_certain_text() && len * size <= CACHED_BYTES[1] {
        (len / TEXT_TURN_SHARE).min(MAX_TURNS)
    } else {
        let is_cold = len * size > CACHED_BYTES[width];
        let turns =
            if is_cold { len / COLD_TURN_SHARES[usize::from(is_costly)] } else { len / TURN_SHARE };
        turns.min(MAX_TURNS)
    }
}

/// Whether a run would fall, if `keys` seem to be one but for at `most` so many of the last. Unless it
/// `may_fall`, it must rise. Short text always seems so.
#[inline(always)]
pub fn direction(keys: &mut dyn Keys, most: usize, may_fall: bool) -> Option<bool> {
    let len = keys.len();
    let is_asked = len >= MIN_ASKED_TEXT_LEN || !keys.sight().shows.is_slow_text();
    // Each point is half as far from the end as the last, so one of them is early in any long tail.
    let (first, mut behind) = if is_asked { (len / 4, len / 4 + len / 8) } else { (0, len - 1) };
    let falls = keys.is_less(len - behind, first);
    while is_asked && behind > most {
        if keys.is_less(len - behind / 2, len - behind) != falls {
            return None;
        }
        behind /= 2;
    }
    (may_fall | !falls).then_some(falls)
}

/// Whether the run up to `end` is kept: the rest has at `most` so many elements, or `may_be_long` and seems to
/// carry on from it.
#[inline(always)]
pub fn is_kept(keys: &mut dyn Keys, end: usize, most: usize, may_be_long: bool) -> bool {
    let len = keys.len();
    let overlap = len / OVERLAP_SHARE + 1;
    len - end <= most
        || may_be_long & (end >= len / RUN_SHARE)
            && !keys.is_less((end + overlap).min(len - 1), end - overlap)
            // A sample may show a quicker route for any other, and one that needs no copy.
            && (len < MIN_SHAPED || shape(keys).runs <= RUNS_OVER_STRETCHES)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::Auto;
    use crate::fold::turns::Turn;
    use crate::order::Natural;

    /// A slice that shows this on the heap would be too long for a test.
    #[test]
    fn the_turns_and_the_rest_of_any_integers_take_under_a_mebibyte() {
        fn bytes<T: Ord>(len: usize) -> usize {
            max_turns::<Auto, T, Natural>(len) * (size_of::<Turn>() + size_of::<T>())
        }
        for len in (12..27).map(|bits| 1 << bits) {
            for bytes in [bytes::<u8>(len), bytes::<u64>(len), bytes::<u128>(len)] {
                assert!((1..1 << 20).contains(&bytes), "{len}: {bytes}");
            }
        }
    }
}
