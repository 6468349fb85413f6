//! Pairs with text in them: a map's entries, words with their counts, or a key of two columns.
//!
//! They show one field at a time. That cannot settle the order, so it is only a guess.

use alloc::string::String;
use core::{any::TypeId, cmp::Reverse};

use super::text::{AsText, Spare};
use super::types::{Outline, may_be};
use super::{Collation, Erased, Field, Other, ReadText, Text, View, erase, fields, word::AsWord};
use crate::total::Total;

/// The view of the type with this `id` and the outline `L`, if it is such a pair.
#[inline(always)]
pub fn look_up<L: Outline>(id: TypeId) -> Erased {
    macro_rules! known {
        ($view:ident: $first:ty, $second:ty) => {
            if const { may_be::<L, ($first, $second)>() } && id == TypeId::of::<($first, $second)>()
            {
                return const { erase($view::<$first, $second>()) };
            }
        };
    }
    macro_rules! texts {
        ($($text:ty),+) => {$(known!(two_texts: $text, $text);)+};
    }
    macro_rules! before {
        ([$($text:ty),+] $numbers:tt) => {$(before!($text, $numbers);)+};
        ($text:ty, [$($number:ty),+]) => {$(known!(text_first: $text, $number);)+};
    }
    macro_rules! after {
        ([$($text:ty),+] $numbers:tt) => {$(after!($text, $numbers);)+};
        ($text:ty, [$($number:ty),+]) => {$(known!(number_first: $number, $text);)+};
    }

    texts!(String, &str, &String);
    before!([String, &str, &String] [usize, u64, u32, i64, i32, f64, f32]);
    after!([String, &str, &String] [usize, u64, u32, i64, i32, f64, f32, u8, bool, Total<f64>]);
    after!([String, &str, &String] [Reverse<usize>, Reverse<u64>, Reverse<u32>, Reverse<i64>, Reverse<i32>]);
    after!([String, &str, &String] [Reverse<Total<f64>>]);
    // The entries of a borrowed map.
    before!([&String, &&str] [&usize, &u64, &u32, &i64, &i32, &f64]);
    View::Opaque
}

const fn two_texts<A: AsText, B: AsText>() -> View<(A, B)> {
    view(first_text, Field::First, Other::Text(second_text))
}

const fn text_first<A: AsText, B: AsWord>() -> View<(A, B)> {
    view(first_text, Field::First, Other::Word(fields::second))
}

const fn number_first<A: AsWord, B: AsText>() -> View<(A, B)> {
    view(second_text, Field::Second, Other::Word(fields::first))
}

const fn view<K>(read: ReadText<K>, field: Field, other: Other<K>) -> View<K> {
    View::Text(Text { other, ..Text::new(read, Collation::Pair(field), false) })
}

#[inline(always)]
fn first_text<'a, A: AsText, B>(pair: &'a (A, B), spare: &'a mut Spare) -> Option<&'a [u8]> {
    pair.0.text(spare)
}

#[inline(always)]
fn second_text<'a, A, B: AsText>(pair: &'a (A, B), spare: &'a mut Spare) -> Option<&'a [u8]> {
    pair.1.text(spare)
}

#[cfg(test)]
mod tests {
    use alloc::{string::String, vec::Vec};
    use core::{any::type_name, cmp::Reverse};

    use crate::key::{Field, View, text_of_fields, view, view_of_element};
    use crate::total::Total;

    /// Both fields of `low` are less than those of `high`.
    fn check<A, B>(low: (A, B), high: (A, B)) {
        for view in [view::<(A, B)>(), text_of_fields()] {
            let View::Text(text) = view else { panic!("{}", type_name::<(A, B)>()) };
            assert!(!view.is_certain() && !text.is_number());
            let shown = |pair: &(A, B), field: Field| match text.aimed(field) {
                text if text.is_number() => text.word(pair).to_be_bytes().to_vec(),
                text => text.read(pair, &mut [0; _]).unwrap().to_vec(),
            };
            assert!(
                [Field::First, Field::Second].iter().all(|&by| shown(&low, by) < shown(&high, by))
            );
            assert_ne!(shown(&high, Field::First), shown(&high, Field::Second));
        }
        assert!(matches!(view_of_element::<(A, B)>(), View::Opaque));
    }

    #[test]
    fn each_field_shows_itself_in_its_order() {
        let [a, b, c] = ["a", "b", "c"].map(String::from);
        macro_rules! check {
            ($($low:expr, $high:expr);+ => |$text:ident, $number:ident| $pair:expr) => {$(
                check!([a.clone(), b.clone()], $low, $high, $text, $number, $pair);
                check!(["a", "b"], $low, $high, $text, $number, $pair);
                check!([&a, &b], $low, $high, $text, $number, $pair);
            )+};
            ($texts:expr, $low:expr, $high:expr, $text:ident, $number:ident, $pair:expr) => {
                let mut pairs = $texts.into_iter().zip([$low, $high]).map(|($text, $number)| $pair);
                check(pairs.next().unwrap(), pairs.next().unwrap());
            };
        }
        check!(0, usize::MAX; 0, u64::MAX; 0, u32::MAX; -1, i64::MAX; -1, i32::MAX; -0.0, 0.0_f64; -2.0, -1.0_f32
            => |text, number| (text, number));
        check!(0, usize::MAX; 0, 1_u64; 0, 1_u32; -1, 0_i64; -1, 0_i32; -1.0, 1.0_f64; -1.0, 1.0_f32; 0, 1_u8;
            false, true; Total(-1.0), Total(1.0_f64) => |text, number| (number, text));
        check!(1, 0_usize; 1, 0_u64; 1, 0_u32; 1, -1_i64; 1, -1_i32; Total(1.0), Total(0.0_f64)
            => |text, number| (Reverse(number), text));
        check((a.clone(), a.clone()), (b.clone(), c.clone()));
        check(("a", "a"), ("b", "c"));
        check((&a, &a), (&b, &c));
        check((&a, &1_usize), (&b, &2));
        check((&"a", &-1.0_f64), (&"b", &1.0));
    }

    #[test]
    fn nothing_else_is_such_a_pair() {
        struct Name(#[allow(dead_code, reason = "it gives the size")] String);
        fn is_opaque<K>() -> bool {
            matches!([view::<K>(), text_of_fields()], [View::Opaque, View::Opaque])
        }
        assert!(is_opaque::<(Name, usize)>() && is_opaque::<(String, Name)>());
        assert!(is_opaque::<(String, Vec<u8>)>() && is_opaque::<(&str, u32, u32)>());
    }
}
