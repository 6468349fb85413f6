//! Short tuples and arrays of numbers, as one word or as wide text.

use core::{any::TypeId, cmp::Reverse};

use super::text::{Spare, spell};
use super::types::{Outline, may_be};
use super::{Collation, Erased, Text, View, Word, erase, word::AsWord};
use crate::total::Total;

/// The view of the type with this `id` and the outline `L`, if it is a tuple or an array that is not among the pairs
/// below. Every mix of fields would take too long to compile, so these are the ones that people write.
#[inline(always)]
pub fn others<L: Outline>(id: TypeId) -> Erased {
    macro_rules! known {
        ($($key:ty),+) => {$(
            if const { may_be::<L, $key>() } && id == TypeId::of::<$key>() {
                return const { erase(<$key>::VIEW) };
            }
        )+};
    }
    macro_rules! alike {
        ($($field:ty),+) => {$(known!(($field, $field, $field), ($field, $field, $field, $field));)+};
    }
    macro_rules! reversed {
        ($($field:ty),+) => {$(known!(Reverse<($field, $field)>);)+};
    }
    macro_rules! arrays {
        ($($field:ty),+) => {$(known!([$field; 2], [$field; 3], [$field; 4]);)+};
    }

    known!((isize, isize), (i16, i16), (i8, i8), (char, char), (usize, char), (char, usize));
    known!((bool, u32), (bool, i32), (bool, u64), (bool, i64), (bool, usize));
    alike!(u8, u16, i16, u32, i32);
    // Dates, and weighted edges.
    known!((i32, u32, u32), (i32, u8, u8), (u16, u8, u8), (u32, u8, u8));
    known!((u64, u32, u32), (i64, u32, u32));
    arrays!(u16, i16, u32, i32);
    known!([u64; 2], [i64; 2], [usize; 2]);
    reversed!(u32, i32, u64, i64, usize);
    View::Opaque
}

/// Calls a macro for each pair of one of the `firsts` and one of the `seconds`, each bare and in `Reverse`.
macro_rules! each_pair {
    ($then:ident: [$($firsts:ty),+] $seconds:tt) => {$(
        each_pair!($then: $firsts, $seconds);
        each_pair!($then: Reverse<$firsts>, $seconds);
    )+};
    ($then:ident: $first:ty, [$($seconds:ty),+]) => {$(
        $then!($first, $seconds);
        $then!($first, Reverse<$seconds>);
    )+};
}

/// The view of the type with this `id`, if it is one of those pairs.
macro_rules! look_up {
    ($id:ident: $($firsts:tt $seconds:tt),+) => {{
        macro_rules! known {
            ($first:ty, $second:ty) => {
                if $id == TypeId::of::<($first, $second)>() {
                    return const { erase(<($first, $second)>::VIEW) };
                }
            };
        }
        $(each_pair!(known: $firsts $seconds);)+
        View::Opaque
    }};
}

/// The view of a pair whose fields have up to 32 bits.
#[inline(always)]
pub fn narrow(id: TypeId) -> Erased {
    look_up!(id: [u32, i32, Total<f32>, u16, u8] [u32, i32, Total<f32>, u16, u8])
}

/// The same where a field has more.
#[inline(always)]
pub fn wide(id: TypeId) -> Erased {
    look_up!(id:
        [usize, u64, i64, Total<f64>] [usize, u64, i64, Total<f64>, u32, i32, Total<f32>, u16, u8],
        [u32, i32, Total<f32>, u16, u8] [usize, u64, i64, Total<f64>]
    )
}

/// A type whose order is that of two words in turn.
trait AsHalves: Sized {
    const VIEW: View<Self> = match Self::BITS {
        [high, low] if high + low <= u64::BITS => {
            View::Word(Word { read: word, blur: None, is_branchy: Self::IS_BRANCHY })
        }
        [..=u64::BITS, ..=u64::BITS] => {
            View::Text(Text::new(text, Collation::Wide, Self::IS_BRANCHY))
        }
        _ => panic!("a half has more bits than a word"),
    };

    /// Those of the fields in each half.
    const BITS: [u32; 2];

    /// As [`Word::is_branchy`]. Most pairs are not.
    const IS_BRANCHY: bool = true;

    fn halves(&self) -> [u64; 2];
}

impl<A: AsWord, B: AsWord> AsHalves for (A, B) {
    const BITS: [u32; 2] = [bits::<A>(), bits::<B>()];
    const IS_BRANCHY: bool = false;

    #[inline(always)]
    fn halves(&self) -> [u64; 2] {
        [self.0.word(), self.1.word()]
    }
}

impl<A: AsWord, B: AsWord, C: AsWord> AsHalves for (A, B, C) {
    const BITS: [u32; 2] = [bits::<A>(), bits::<B>() + bits::<C>()];

    #[inline(always)]
    fn halves(&self) -> [u64; 2] {
        [self.0.word(), join(&self.1, &self.2)]
    }
}

impl<A: AsWord, B: AsWord, C: AsWord, D: AsWord> AsHalves for (A, B, C, D) {
    const BITS: [u32; 2] = [bits::<A>() + bits::<B>(), bits::<C>() + bits::<D>()];

    #[inline(always)]
    fn halves(&self) -> [u64; 2] {
        [join(&self.0, &self.1), join(&self.2, &self.3)]
    }
}

impl<K: AsHalves> AsHalves for Reverse<K> {
    const BITS: [u32; 2] = K::BITS;
    const IS_BRANCHY: bool = K::IS_BRANCHY;

    #[inline(always)]
    fn halves(&self) -> [u64; 2] {
        let [high, low] = self.0.halves();
        [high ^ const { most(K::BITS[0]) }, low ^ const { most(K::BITS[1]) }]
    }
}

macro_rules! as_tuple {
    ($($len:literal: $($field:ident)+;)+) => {$(
        impl<W: AsWord> AsHalves for [W; $len] {
            const BITS: [u32; 2] = <($(as_tuple!($field),)+)>::BITS;

            #[inline(always)]
            fn halves(&self) -> [u64; 2] {
                let [$($field),+] = self;
                ($($field),+).halves()
            }
        }
    )+};
    ($field:ident) => { W };
}

as_tuple!(2: a b; 3: a b c; 4: a b c d;);

const fn bits<W: AsWord>() -> u32 {
    assert!(W::BLUR.is_none());
    u64::BITS - W::MAX.leading_zeros()
}

const fn most(bits: u32) -> u64 {
    u64::MAX >> (u64::BITS - bits)
}

/// Only for fields that fit a word together.
#[inline(always)]
fn join<A: AsWord, B: AsWord>(a: &A, b: &B) -> u64 {
    a.word() << const { bits::<B>() } | b.word()
}

/// The same for halves.
#[inline(always)]
fn word<K: AsHalves>(key: &K) -> u64 {
    let [high, low] = key.halves();
    high << const { K::BITS[1] % u64::BITS } | low
}

/// Each half has a word to itself, so the bits that it leaves unused can be [closed up](super::narrowing).
#[inline(always)]
fn text<'a, K: AsHalves>(key: &'a K, spare: &'a mut Spare) -> Option<&'a [u8]> {
    let [high, low] = key.halves();
    Some(spell((high as u128) << u64::BITS | low as u128, spare))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::{self, view_of_any, view_of_element};

    #[test]
    fn every_pair_is_listed_with_a_view_of_its_size() {
        macro_rules! check {
            ($first:ty, $second:ty) => {
                let id = TypeId::of::<($first, $second)>();
                let is_word = size_of::<$first>() + size_of::<$second>() <= 8;
                assert_eq!(kinds(id), [is_word, !is_word], stringify!($first, $second));
            };
        }
        fn kinds(id: TypeId) -> [bool; 2] {
            let views = [narrow(id), wide(id)];
            let is_word = views.iter().any(|view| matches!(view, View::Word(_)));
            [is_word, views.iter().any(|view| matches!(view, View::Text(_)))]
        }
        each_pair!(check:
            [u8, u16, u32, u64, usize, i32, i64, Total<f32>, Total<f64>]
            [u8, u16, u32, u64, usize, i32, i64, Total<f32>, Total<f64>]
        );
        assert_eq!(kinds(TypeId::of::<[u32; 2]>()), [false; 2]);
    }

    #[test]
    fn a_tuple_of_any_size_shows_itself_as_a_key_but_is_no_guess_as_an_element() {
        fn check<K>() {
            assert!(key::view::<K>().is_certain() && view_of_any::<K>().is_certain());
            assert!(matches!(view_of_element::<K>(), View::Opaque));
        }
        check::<(u8, u8)>();
        check::<(u8, u16)>();
        check::<(u32, u8)>();
        check::<(u8, u64)>();
        check::<(usize, usize)>();
        check::<(i64, u64)>();
        check::<(u8, u8, u8)>();
        check::<[i32; 4]>();
    }
}
