//! Keys as ordered words.

use core::{cmp::Reverse, net::Ipv4Addr, num::NonZero, time::Duration};

use super::{View, Word};
use crate::total::Total;

/// A type whose order is that of a word.
pub trait AsWord {
    const VIEW: View<Self> =
        View::Word(Word { read: Self::word, blur: Self::BLUR, is_branchy: Self::IS_BRANCHY });

    /// No word is greater.
    const MAX: u64;

    /// As [`Word::blur`].
    const BLUR: Option<u64> = None;

    /// As [`Word::is_branchy`].
    const IS_BRANCHY: bool = false;

    fn word(&self) -> u64;
}

macro_rules! as_word {
    ($($key:ty),+: |$value:ident| $word:expr) => {$(
        impl AsWord for $key {
            const MAX: u64 = u64::MAX >> (64 - 8 * size_of::<Self>());

            #[inline(always)]
            fn word(&self) -> u64 {
                let $value = *self;
                $word
            }
        }
    )+};
}

as_word!(u8, u16, u32, u64, usize, bool, char: |value| value as u64);
as_word!(i8, i16, i32, i64, isize: |value| (value ^ Self::MIN).cast_unsigned().word());
as_word!(NonZero<u8>, NonZero<u16>, NonZero<u32>, NonZero<u64>: |value| value.get().word());
as_word!(NonZero<i8>, NonZero<i16>, NonZero<i32>, NonZero<i64>: |value| value.get().word());
as_word!(NonZero<usize>, NonZero<isize>: |value| value.get().word());
as_word!(Ipv4Addr: |value| value.to_bits().word());
as_word!(Total<f32>, Total<f64>: |value| value.0.word());
// A float is a sign and a magnitude, so the magnitude of a negative one is flipped.
as_word!(f32, f64: |value| {
    let bits = value.to_bits().cast_signed();
    let if_negative = bits >> (8 * size_of::<Self>() - 1);
    (bits ^ (if_negative.cast_unsigned() >> 1).cast_signed()).word()
});

/// Only for `N` from 1 to 8.
impl<const N: usize> AsWord for [u8; N] {
    const MAX: u64 = u64::MAX >> (64 - 8 * N);
    const IS_BRANCHY: bool = !N.is_power_of_two();

    #[inline(always)]
    fn word(&self) -> u64 {
        let mut bytes = [0; 8];
        bytes[..N].copy_from_slice(self);
        u64::from_be_bytes(bytes) >> (64 - 8 * N)
    }
}

/// All durations of 544 years or more share the last word.
impl AsWord for Duration {
    const MAX: u64 = u64::MAX;
    const BLUR: Option<u64> = Some(u64::MAX);

    #[inline(always)]
    fn word(&self) -> u64 {
        let seconds = self.as_secs();
        if seconds >> 34 == 0 { seconds << 30 | u64::from(self.subsec_nanos()) } else { u64::MAX }
    }
}

impl<W: AsWord> AsWord for &W {
    const MAX: u64 = W::MAX;
    const BLUR: Option<u64> = W::BLUR;

    #[inline(always)]
    fn word(&self) -> u64 {
        W::word(self)
    }
}

/// Where no word is free for `None`, the two greatest values share one.
impl<W: AsWord> AsWord for Option<W> {
    const MAX: u64 = W::MAX.saturating_add(1);
    const BLUR: Option<u64> = {
        assert!(matches!(W::BLUR, None | Some(u64::MAX)));
        if W::MAX == u64::MAX { Some(u64::MAX) } else { None }
    };

    #[inline(always)]
    fn word(&self) -> u64 {
        match self {
            Some(value) => value.word().saturating_add(1),
            None => 0,
        }
    }
}

impl<W: AsWord> AsWord for Reverse<W> {
    const MAX: u64 = W::MAX;
    const BLUR: Option<u64> = match W::BLUR {
        Some(blur) => Some(W::MAX - blur),
        None => None,
    };

    #[inline(always)]
    fn word(&self) -> u64 {
        W::MAX - self.0.word()
    }
}
