//! Pairs of the common integers and of `Total` floats, as one word or as wide text.

use core::{any::TypeId, cmp::Reverse};

use super::text::{Spare, spell};
use super::{Collation, Erased, Text, View, Word, erase, word::AsWord};
use crate::total::Total;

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
                    return const { erase(view::<$first, $second>()) };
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

/// The view of any other pair.
#[inline(always)]
pub fn wide(id: TypeId) -> Erased {
    look_up!(id:
        [usize, u64, i64, Total<f64>] [usize, u64, i64, Total<f64>, u32, i32, Total<f32>, u16, u8],
        [u32, i32, Total<f32>, u16, u8] [usize, u64, i64, Total<f64>]
    )
}

const fn view<A: AsWord, B: AsWord>() -> View<(A, B)> {
    assert!(A::BLUR.is_none() && B::BLUR.is_none());
    if bits::<A>() + bits::<B>() <= u64::BITS {
        View::Word(Word { read: word, blur: None })
    } else {
        View::Text(Text { read: text, collation: Collation::Wide })
    }
}

const fn bits<W: AsWord>() -> u32 {
    u64::BITS - W::MAX.leading_zeros()
}

/// Only for fields that fit a word together.
#[inline(always)]
fn word<A: AsWord, B: AsWord>(pair: &(A, B)) -> u64 {
    pair.0.word() << const { bits::<B>() % u64::BITS } | pair.1.word()
}

/// Each field has a half to itself, so the bits that it leaves unused can be [closed up](super::narrowing).
#[inline(always)]
fn text<'a, A: AsWord, B: AsWord>(pair: &'a (A, B), spare: &'a mut Spare) -> Option<&'a [u8]> {
    Some(spell((pair.0.word() as u128) << u64::BITS | pair.1.word() as u128, spare))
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
    fn a_pair_of_any_size_shows_itself_as_a_key_but_is_no_guess_as_an_element() {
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
    }
}
