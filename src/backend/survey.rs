//! Samples the keys in the way that a fold would meet them.

use alloc::vec::Vec;

use super::call::{Call, MIN_HASHED, MIN_SEARCHED, Way};
use super::probe::{self, Sample};
use crate::arena::Arena;
use crate::lean::root;
use crate::look::Keys;

/// How many repeats a sample is sized to show when the number of keys is right at the limit.
const TELLING_REPEATS: usize = 16;

/// Among m keys drawn from k, about m²/2k repeat.
#[inline(always)]
pub fn sample_size(max_keys: usize) -> usize {
    root(2 * TELLING_REPEATS * max_keys)
}

/// A sample of the keys, and the fold that would suit them.
#[derive(Clone, Copy)]
pub struct Survey {
    pub sample: Sample,
    /// The most keys that the fold can take: none if there is no such fold.
    pub most: usize,
    pub has_hints: bool,
}

pub type TakeSurvey =
    fn(&Call, &mut dyn Keys, usize, Option<usize>, &mut Vec<u64>, &mut Arena) -> Survey;

/// What [`survey`] does with a slice that is too short to fold.
pub fn glance(
    _: &Call,
    keys: &mut dyn Keys,
    _: usize,
    _: Option<usize>,
    _: &mut Vec<u64>,
    _: &mut Arena,
) -> Survey {
    Survey { sample: probe::glance(keys), most: 0, has_hints: false }
}

/// Samples `keys`, so many if a `size` is given, for the fold that would suit `len` such elements.
pub fn survey(
    call: &Call,
    keys: &mut dyn Keys,
    len: usize,
    size: Option<usize>,
    digests: &mut Vec<u64>,
    arena: &mut Arena,
) -> Survey {
    let search = call.search;
    if len < if search.is_none() { MIN_HASHED } else { MIN_SEARCHED } {
        return glance(call, keys, len, size, digests, arena);
    }
    let most = call.max_keys(len, if search.is_none() { Way::Hash } else { Way::Search });
    let size = size.unwrap_or(sample_size(most));
    let has_hints = search.is_some_and(|ask| (ask.has_hints)(keys, size));
    let mut sample = Sample::DISTINCT;
    if search.is_none() || has_hints {
        sample = probe::sample_digests(keys, size, digests);
    }
    // Different digests may still be equal keys, which only a search finds.
    let Some(ask) = search.filter(|_| sample.keys > most && !call.is_light()) else {
        return Survey { sample, most, has_hints };
    };
    let sample = Sample { text_len: sample.text_len, ..(ask.sample_order)(keys, size, arena) };
    Survey { sample, most, has_hints: false }
}
