//! Keys as ordered bytes, and those bytes as a sequence of words.

use alloc::{borrow::Cow, boxed::Box, rc::Rc, string::String, vec::Vec};
use core::net::{IpAddr, Ipv6Addr};
use core::{cmp::Reverse, num::NonZero};

use super::{Collation, Text, View};
use crate::lean::{At, ONES, four_before, least, nonzero_bytes};

/// Room for the bytes of a key that does not hold them in order. The longest is an `IpAddr`.
pub type Spare = [u8; 17];

/// A type whose order is that of a string of bytes.
pub trait AsText {
    const VIEW: View<Self> = View::Text(Text::new(Self::text, Self::COLLATION, Self::IS_BRANCHY));
    const COLLATION: Collation = Collation::Ascending;

    /// As [`Text::is_branchy`].
    const IS_BRANCHY: bool = false;

    fn text<'a>(&'a self, spare: &'a mut Spare) -> Option<&'a [u8]>;
}

macro_rules! as_text {
    ($($key:ty),+: $collation:ident |$value:ident, $spare:tt| $bytes:expr) => {$(
        impl AsText for $key {
            const COLLATION: Collation = Collation::$collation;

            #[inline(always)]
            fn text<'a>(&'a self, $spare: &'a mut Spare) -> Option<&'a [u8]> {
                let $value = self;
                Some($bytes)
            }
        }
    )+};
}

as_text!(str, String, Box<str>, Cow<'_, str>, Rc<str>: Ascending |text, _| text.as_bytes());
as_text!([u8], Vec<u8>, Box<[u8]>, Cow<'_, [u8]>, Rc<[u8]>: Ascending |bytes, _| bytes);
#[cfg(target_has_atomic = "ptr")]
as_text!(alloc::sync::Arc<str>: Ascending |text, _| text.as_bytes());
#[cfg(target_has_atomic = "ptr")]
as_text!(alloc::sync::Arc<[u8]>: Ascending |bytes, _| bytes);
#[cfg(all(feature = "std", unix))]
as_text!(std::ffi::OsStr, std::ffi::OsString: Ascending |text, _| text.as_encoded_bytes());
#[cfg(feature = "std")]
as_text!(std::path::Path, std::path::PathBuf: Path |path, _| path.as_os_str().as_encoded_bytes());
as_text!(u128: Wide |value, spare| spell(*value, spare));
as_text!(i128: Wide |value, spare| spell((value ^ i128::MIN).cast_unsigned(), spare));
as_text!(NonZero<u128>: Wide |value, spare| spell(value.get(), spare));
as_text!(NonZero<i128>: Wide |value, spare| spell((value.get() ^ i128::MIN).cast_unsigned(), spare));
as_text!(IpAddr: Ascending |address, spare| spell_address(address, spare));

impl AsText for Ipv6Addr {
    const COLLATION: Collation = Collation::Wide;
    const IS_BRANCHY: bool = true;

    #[inline(always)]
    fn text<'a>(&'a self, spare: &'a mut Spare) -> Option<&'a [u8]> {
        Some(spell(self.to_bits(), spare))
    }
}

/// Up to 16 bytes, which a hash table keeps whole, for all but rare addresses. Those whose first
/// byte is zero make room for the four-byte ones, by a second byte that tells their kind.
#[inline(always)]
fn spell_address<'a>(address: &IpAddr, spare: &'a mut Spare) -> &'a [u8] {
    let (bits, len) = match *address {
        IpAddr::V4(address) => (u128::from(address.to_bits()) << 80, 6),
        IpAddr::V6(address) => match address.to_bits() {
            bits if bits >> 120 > 0 => (bits, 16),
            bits if bits >> 64 == 0 => (1 << 112 | bits << 32, 12),
            bits => {
                spare[16] = bits as u8;
                (2 << 112 | bits >> 8, 17)
            }
        },
    };
    spell(bits, spare);
    &spare[..len]
}

#[inline(always)]
pub fn spell(value: u128, spare: &mut Spare) -> &[u8] {
    // Unlike a range, a pattern makes no call in an unoptimised build.
    let [bytes @ .., _] = spare;
    *bytes = value.to_be_bytes();
    bytes
}

/// The integer that [`Collation::Wide`] text spells. To read its bytes one by one, or across the two
/// writes that spelt them, takes several times as long.
#[inline(always)]
pub fn wide(text: &[u8]) -> u128 {
    if let Some(bytes) = text.first_chunk() { u128::from_be_bytes(*bytes) } else { 0 }
}

/// Arrays all have one length, so zeros can make the shorter ones wide.
impl<const N: usize> AsText for [u8; N] {
    const COLLATION: Collation = if N <= 16 { Collation::Wide } else { Collation::Ascending };
    const IS_BRANCHY: bool = N <= 16;

    #[inline(always)]
    fn text<'a>(&'a self, spare: &'a mut Spare) -> Option<&'a [u8]> {
        if N >= 16 {
            return Some(self);
        }
        spare[..N].copy_from_slice(self);
        spare[N..].fill(0);
        Some(&spare[..16])
    }
}

impl<T: AsText + ?Sized> AsText for &T {
    const COLLATION: Collation = T::COLLATION;

    #[inline(always)]
    fn text<'a>(&'a self, spare: &'a mut Spare) -> Option<&'a [u8]> {
        T::text(self, spare)
    }
}

/// Only for a `T` that is ascending, and not itself optional.
impl<T: AsText> AsText for Option<T> {
    #[inline(always)]
    fn text<'a>(&'a self, spare: &'a mut Spare) -> Option<&'a [u8]> {
        match self {
            Some(value) => value.text(spare),
            None => None,
        }
    }
}

/// Only for a `T` that is ascending.
impl<T: AsText> AsText for Reverse<T> {
    const COLLATION: Collation = Collation::Descending;

    #[inline(always)]
    fn text<'a>(&'a self, spare: &'a mut Spare) -> Option<&'a [u8]> {
        self.0.text(spare)
    }
}

/// The bytes of text in a word. Its last byte says how many of them are real.
pub const WORD_BYTES: usize = 7;

/// In the last byte of a word: the text goes on.
const MORE: u8 = WORD_BYTES as u8 + 2;

/// A word that orders texts whose first `offset` bytes are the same. `None` has the word 0.
#[inline(always)]
pub fn word_at(text: Option<&[u8]>, offset: usize, collation: Collation) -> u64 {
    let Some(text) = text else { return 0 };
    let bytes = match collation {
        Collation::Wide => (wide(text).unbounded_shl(8 * least(offset, 16) as u32) >> 64) as u64,
        Collation::Path => without_separators(eight_bytes(text, offset)),
        _ => eight_bytes(text, offset),
    };
    bytes & !0xff | least(text.len() - least(offset, text.len()) + 1, MORE as usize) as u64
}

/// What most texts of a slice begin with.
#[derive(Clone, Copy, Debug)]
pub struct Prefix<'a> {
    bytes: &'a [u8],
    /// The least and the greatest wide text that does.
    wide: [u128; 2],
}

impl<'a> Prefix<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8], collation: Collation) -> Self {
        let is_wide = matches!(collation, Collation::Wide);
        Self { bytes, wide: if is_wide { wide_bounds(bytes) } else { [0; 2] } }
    }

    /// The word after the prefix. Text that lacks it has the least word or the greatest.
    #[inline(always)]
    pub fn word_after(self, text: Option<&[u8]>, collation: Collation) -> u64 {
        let (bytes, is_wide) = (text.unwrap_or_default(), matches!(collation, Collation::Wide));
        if self.bytes.is_empty() {
            word_at(text, 0, collation)
        } else if is_wide && !(self.wide[0]..=self.wide[1]).contains(&wide(bytes)) {
            u64::from(wide(bytes) > self.wide[1]).wrapping_neg()
        } else if is_wide || bytes.starts_with(self.bytes) {
            word_at(text, self.bytes.len(), collation)
        } else {
            u64::from(bytes > self.bytes).wrapping_neg()
        }
    }
}

/// Inlined, this would be written out byte by byte for each call.
#[inline(never)]
fn wide_bounds(prefix: &[u8]) -> [u128; 2] {
    let (mut bytes, len) = ([0; 16], least(prefix.len(), 16));
    bytes[..len].copy_from_slice(&prefix[..len]);
    let least = u128::from_be_bytes(bytes);
    [least, least | u128::MAX.unbounded_shr(8 * len as u32)]
}

/// Whether texts that share this word may still differ after it.
#[inline(always)]
pub fn goes_on(word: u64) -> bool {
    word as u8 >= MORE
}

/// The bytes from `offset` on, the first highest, and zeros past the end.
///
/// A read that would pass the end starts earlier and is shifted, so few branches hang on a length.
#[inline(always)]
fn eight_bytes(text: &[u8], offset: usize) -> u64 {
    let start = least(offset, text.len());
    let end = least(start + 8, text.len());
    // Past the first word nearly every text is long enough, so this branch is predictable.
    if offset >= WORD_BYTES && text.len() >= 8 {
        eight_in_order(text, end).unbounded_shl(8 * (start + 8 - end) as u32)
    } else if text.len() >= 4 {
        let middle = least(start + 4, text.len());
        four_in_order(text, middle) << (8 * (start + 4 - middle)) << 32
            | four_in_order(text, end) << (8 * least(start + 8 - end, 4)) & 0xffff_ffff
    } else {
        let byte = |at: usize| if offset + at < text.len() { text[offset + at] as u64 } else { 0 };
        byte(0) << 56 | byte(1) << 48 | byte(2) << 40
    }
}

/// The four bytes before `end`, the first highest.
#[inline(always)]
fn four_in_order(text: &[u8], end: usize) -> u64 {
    four_before(text, end).swap_bytes() as u64
}

/// The same for eight.
#[inline(always)]
fn eight_in_order(text: &[u8], end: usize) -> u64 {
    (four_before(text, end - 4) as u64 | (four_before(text, end) as u64) << 32).swap_bytes()
}

/// Clears each byte that separates the parts of a path.
#[inline(always)]
fn without_separators(bytes: u64) -> u64 {
    const SEPARATOR: u8 = if cfg!(windows) { b'\\' } else { b'/' };
    bytes & (nonzero_bytes(bytes ^ (ONES * u64::from(SEPARATOR))) * 0xff)
}

/// Where `a` and `b`, which agree up to `offset`, first differ, or else `end` or the end of either.
#[inline(always)]
pub fn shared_end(a: &[u8], b: &[u8], offset: usize, end: usize, collation: Collation) -> usize {
    match collation {
        Collation::Wide => ((wide(a) ^ wide(b)).leading_zeros() as usize / 8).max(offset).min(end),
        _ => shared_bytes(a, b, offset, end),
    }
}

#[inline]
fn shared_bytes(a: &[u8], b: &[u8], offset: usize, end: usize) -> usize {
    let (mut at, end) = (offset, least(end, least(a.len(), b.len())));
    let (a, b) = (&a[..end], &b[..end]);
    // Library code is the quickest to confirm a long match.
    if end >= offset + 32 && a[At(offset..)] == b[At(offset..)] {
        return end;
    }
    while at < end && end < 8 && a[at] == b[at] {
        at += 1;
    }
    while at < end && end >= 8 {
        // The last read overlaps the one before it.
        let start = least(at, end - 8);
        let (Some(a), Some(b)) = (a[start..].first_chunk(), b[start..].first_chunk()) else {
            break;
        };
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return at.max(start + difference.trailing_zeros() as usize / 8);
        }
        at = start + 8;
    }
    at
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn words_and_shared_lengths_agree_with_the_bytes() {
        let ends =
            (0..3).flat_map(|len| (0..len).map(|_| [0, b'/', 255]).multi_cartesian_product());
        let texts: Vec<Vec<u8>> = iproduct!([0, 2, 3, 6, 7, 12, 70], ends)
            .map(|(len, end)| [alloc::vec![0; len], end].concat())
            .collect();
        for (a, b) in iproduct!(&texts, &texts) {
            let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
            for offset in 0..=shared {
                assert_eq!(shared_bytes(a, b, offset, usize::MAX), shared);
                let [x, y] = [a, b].map(|text| word_at(Some(text), offset, Collation::Ascending));
                let is_undecided = x == y && goes_on(x) && shared >= offset + WORD_BYTES;
                assert!(x > 0 && (is_undecided || x.cmp(&y) == a.cmp(b)), "{a:?} {b:?} {offset}");
            }
        }
    }

    #[test]
    fn wide_text_reads_as_any_other() {
        let texts: Vec<[u8; 16]> = iproduct!(0..16, [0, 1, 255])
            .map(|(place, byte)| core::array::from_fn(|at| if at == place { byte } else { 1 }))
            .collect();
        for (a, b, len) in iproduct!(&texts, &texts, 0..=16) {
            let [wide, plain] = [Collation::Wide, Collation::Ascending].map(|collation| {
                let word = Prefix::new(&a[..len], collation).word_after(Some(b), collation);
                (word, shared_end(a, b, 0, len, collation))
            });
            assert_eq!(wide, plain, "{a:?} {b:?} {len}");
        }
    }

    #[test]
    #[cfg(not(windows))]
    fn only_separators_are_cleared() {
        for byte in 0..=u8::MAX {
            let kept = if byte == b'/' { 0 } else { byte };
            let bytes = u64::from_be_bytes([byte, b'/', byte, b'.', 255, byte, 0, byte]);
            let expected = [kept, 0, kept, b'.', 255, kept, 0, kept];
            assert_eq!(without_separators(bytes).to_be_bytes(), expected);
        }
    }
}
