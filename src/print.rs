//! Prints: what a table keeps inline in order to know a key again.

use core::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;

use crate::lean::{four_before, least};

/// 2^64 over the golden ratio, which spreads consecutive integers evenly.
pub const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Equal keys have equal prints. An exact print also tells unequal keys apart.
pub trait Print: Copy + Eq {
    /// A hash in the bits of `mask`, which are the lowest. Each odd `seed` gives another.
    fn slot(self, seed: u64, mask: usize) -> usize;
}

impl Print for u64 {
    #[inline(always)]
    fn slot(self, seed: u64, mask: usize) -> usize {
        // The top bits of a product depend on every bit of the word.
        self.wrapping_mul(seed).wrapping_shr((mask as u64).leading_zeros()) as usize & mask
    }
}

/// The hash of a key. The seed is fixed, so that the same input takes the same steps; the table
/// bounds the harm that collisions can do.
#[inline(always)]
pub fn hash_of<K: Hash + ?Sized>(key: &K) -> u64 {
    FixedState::default().hash_one(key)
}

/// The print of a byte string: all of a short one, or the hash of a long one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bytes {
    front: u64,
    back: u64,
    len: usize,
}

impl Bytes {
    #[inline(always)]
    pub fn of(text: Option<&[u8]>) -> Self {
        Self::with(text, hash_long)
    }

    /// The same, but of very long text only the ends are hashed.
    #[inline(always)]
    pub fn sketch(text: Option<&[u8]>) -> Self {
        Self::with(text, hash_ends)
    }

    #[inline(always)]
    fn with(text: Option<&[u8]>, hash: fn(&[u8]) -> u64) -> Self {
        let Some(bytes) = text else { return Self { front: 1, back: 0, len: 0 } };
        let len = bytes.len();
        let four = |end: usize| four_before(bytes, end) as u64;
        let (front, back) = match len {
            // Four overlapping reads cover any of these lengths with no branch to mispredict.
            4..=16 => (four(4) | four(least(len, 8)) << 32, four(len) | four(least(len, 12)) << 32),
            1..=3 => {
                (u64::from(bytes[0]) | u64::from(bytes[len / 2]) << 8, u64::from(bytes[len - 1]))
            }
            0 => (0, 0),
            _ => (hash(bytes), 0),
        };
        Self { front, back, len }
    }

    #[inline(always)]
    pub fn is_exact(self) -> bool {
        self.len <= 16
    }

    /// Reduces the print to a word.
    #[inline(always)]
    pub fn digest(self) -> u64 {
        self.mix(MULTIPLIER)
    }

    #[inline(always)]
    fn mix(self, seed: u64) -> u64 {
        // The constant is digits of pi. It and the seed keep both factors far from zero for text.
        let product = u128::from(self.front ^ 0x243f_6a88_85a3_08d3) * u128::from(self.back ^ seed);
        // Added as it is, the length would give padded texts neighbouring slots, and those long probes.
        (product as u64 ^ (product >> 64) as u64).wrapping_add(seed.wrapping_mul(self.len as u64))
    }
}

/// Out of line, to leave the registers to the loop over short keys.
#[inline(never)]
fn hash_long(bytes: &[u8]) -> u64 {
    hash_of(bytes)
}

/// For more than 16 bytes. A program that only sketches links a quarter of the code that any length needs.
#[inline(never)]
fn hash_ends(bytes: &[u8]) -> u64 {
    const END: usize = 128;
    let (mut hasher, mut rest) = (FixedState::default().build_hasher(), bytes);
    while let Some((part, later)) = rest.split_first_chunk().filter(|parts| !parts.1.is_empty()) {
        hasher.write_u128(u128::from_ne_bytes(*part));
        let has_front = bytes.len() - later.len() == END;
        rest = if has_front { &later[later.len().saturating_sub(END)..] } else { later };
    }
    hasher.write_u128(bytes.last_chunk().map_or(0, |&part| u128::from_ne_bytes(part)));
    hasher.finish()
}

impl Print for Bytes {
    #[inline(always)]
    fn slot(self, seed: u64, mask: usize) -> usize {
        self.mix(seed) as usize & mask
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::*;

    #[test]
    fn a_sketch_depends_on_just_the_bytes_at_each_end() {
        for len in [1, 3, 4, 9, 16, 17, 32, 33, 128, 129, 255, 256, 257, 300] {
            for at in 0..len {
                let mut text = vec![b'a'; len];
                let before = Bytes::sketch(Some(&text));
                text[at] = b'b';
                assert_eq!(
                    before != Bytes::sketch(Some(&text)),
                    at < 128 || at + 128 >= len,
                    "{at} of {len}"
                );
            }
        }
    }
}
