//! Samples the keys in the way that a fold would meet them.

use alloc::vec::Vec;

use super::call::{Call, MIN_HASHED, MIN_SEARCHED, SEARCH_MIN_SIZE, Way};
use super::probe::{self, Sample};
use crate::arena::Arena;
use crate::look::Keys;

/// How many repeats a sample is sized to show when the number of keys is right at the limit.
const TELLING_REPEATS: usize = 16;

/// Among m keys drawn from k, about m²/2k repeat.
pub fn sample_size(max_keys: usize) -> usize {
    (2 * TELLING_REPEATS * max_keys).isqrt()
}

/// A sample of the keys, and the fold that would suit them.
#[derive(Clone, Copy)]
pub struct Survey {
    pub sample: Sample,
    /// The most keys that the fold can take: none if there is no such fold.
    pub most: usize,
    pub has_hints: bool,
}

/// Samples `keys` for the fold that would suit `len` such elements.
pub fn survey(
    call: Call,
    keys: &mut dyn Keys,
    len: usize,
    size: &dyn Fn(usize) -> usize,
    digests: &mut Vec<u64>,
    arena: &mut Arena,
) -> Survey {
    let is_hash = !call.is_guess || call.is_hashed;
    if len < if is_hash { MIN_HASHED } else { MIN_SEARCHED } {
        return Survey { sample: probe::glance(keys), most: 0, has_hints: false };
    }
    let most = call.max_keys(len, if is_hash { Way::Hash } else { Way::Search });
    let has_hints = !is_hash && probe::has_hints(keys, size(most));
    let mut sample = Sample::DISTINCT;
    if is_hash || has_hints {
        sample = probe::sample_digests(keys, size(most), digests);
    }
    // Different digests may still be equal keys, which only a search finds.
    if is_hash || sample.keys <= most || !(call.is_costly || call.size >= SEARCH_MIN_SIZE) {
        return Survey { sample, most, has_hints };
    }
    let Sample { text_len, .. } = sample;
    let sample = Sample { text_len, ..probe::sample_order(keys, size(most), arena) };
    Survey { sample, most, has_hints: false }
}
