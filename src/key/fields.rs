//! Pairs of numbers as elements under a comparator, which is mostly of one field: an id and a score, say.

use core::any::TypeId;

use super::{Erased, View, Word, erase, word::AsWord};

/// Which field of a pair an order is guessed to follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    First,
    Second,
}

impl Field {
    #[inline(always)]
    pub fn other(self) -> Self {
        if self == Self::First { Self::Second } else { Self::First }
    }
}

/// The views of the type with this `id`, if it is a pair of one of the `firsts` and one of the `seconds`.
macro_rules! look_up {
    ($id:ident: $([$($firsts:ty),+] $seconds:tt),+) => {{
        $($(look_up!($id: $firsts, $seconds);)+)+
        [View::Opaque; 2]
    }};
    ($id:ident: $first:ty, [$($seconds:ty),+]) => {$(
        if $id == TypeId::of::<($first, $seconds)>() {
            return const { views::<$first, $seconds>() };
        }
    )+};
}

/// A view of each field of a pair, if they have up to 32 bits.
#[inline(always)]
pub fn narrow(id: TypeId) -> [Erased; 2] {
    look_up!(id: [u32, i32, f32, u16, u8] [u32, i32, f32, u16, u8])
}

/// The same for any other pair.
#[inline(always)]
pub fn wide(id: TypeId) -> [Erased; 2] {
    look_up!(id:
        [usize, u64, i64, f64] [usize, u64, i64, f64, u32, i32, f32, u16, u8],
        [u32, i32, f32, u16, u8] [usize, u64, i64, f64]
    )
}

/// The same for a pair that borrows its numbers, as the items of `enumerate` and of a map do.
#[inline(always)]
pub fn borrowed(id: TypeId) -> [Erased; 2] {
    look_up!(id: [usize, &usize, &u64, &u32, &i32] [&usize, &u64, &i64, &f64, &u32, &i32, &f32])
}

const fn views<A: AsWord, B: AsWord>() -> [Erased; 2] {
    const fn view<K>(read: fn(&K) -> u64) -> Erased {
        erase(View::Word(Word { read, blur: None, is_branchy: false }))
    }
    [view(first::<A, B>), view(second::<A, B>)]
}

#[inline(always)]
pub fn first<A: AsWord, B>(pair: &(A, B)) -> u64 {
    pair.0.word()
}

#[inline(always)]
pub fn second<A, B: AsWord>(pair: &(A, B)) -> u64 {
    pair.1.word()
}

#[cfg(test)]
mod tests {
    use core::any::type_name;

    use crate::key::words_of_fields;

    #[test]
    fn each_field_of_every_pair_has_words_in_its_order() {
        fn check<A: Copy, B: Copy>(firsts: [A; 3], seconds: [B; 3]) {
            let Some([first, second]) = words_of_fields::<(A, B)>() else {
                panic!("{}", type_name::<(A, B)>())
            };
            let pairs = [0, 1, 2].map(|at| (firsts[at], seconds[2 - at]));
            assert!(pairs.is_sorted_by(|a, b| (first.read)(a) < (first.read)(b)));
            assert!(pairs.is_sorted_by(|a, b| (second.read)(a) > (second.read)(b)));
        }
        macro_rules! check {
            ([$($first:ty),+] $seconds:tt) => { $(check!($first, $seconds);)+ };
            ($first:ty, [$($second:ty),+]) => {$(
                check([<$first>::MIN, 1 as _, <$first>::MAX], [<$second>::MIN, 1 as _, <$second>::MAX]);
            )+};
        }
        check!([u8, u16, u32, u64, usize, i32, i64, f32, f64] [u8, u16, u32, u64, usize, i32, i64, f32, f64]);
    }

    #[test]
    fn a_borrowed_field_has_the_word_of_its_number() {
        let (id, scores) = (7_u32, [2.0_f32, -1.0]);
        let [first, second] = words_of_fields::<(&u32, &f32)>().unwrap();
        let [a, b] = [(&id, &scores[0]), (&id, &scores[1])];
        assert!((first.read)(&a) == 7 && (second.read)(&a) > (second.read)(&b));
    }

    #[test]
    fn nothing_else_has_fields() {
        struct Id(#[allow(dead_code, reason = "it gives the size")] u32);
        assert!(words_of_fields::<(Id, Id)>().is_none() && words_of_fields::<[f64; 2]>().is_none());
        assert!(words_of_fields::<(u32, u32, f64)>().is_none());
        assert!(words_of_fields::<(usize, &Id)>().is_none() && words_of_fields::<&str>().is_none());
    }
}
