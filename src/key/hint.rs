//! The hint that any type gives.

use core::hash::{Hash, Hasher};
use core::mem::discriminant;

/// A number for the variant of an enum, and the same number for all values of any other type.
///
/// Keys of one variant are often equal, but only their order can say.
#[inline(always)]
pub fn variant<K>(key: &K) -> u64 {
    let mut number = Recorder(0);
    discriminant(key).hash(&mut number);
    number.0
}

/// `Hash` is the only stable way to read a discriminant.
struct Recorder(u64);

impl Hasher for Recorder {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        self.0 = match bytes.first_chunk() {
            Some(word) => u64::from_ne_bytes(*word),
            None => bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)),
        };
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }
}
