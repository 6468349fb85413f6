//! How a key shows itself: as an ordered word, as ordered bytes, by a hint, or not at all.
//!
//! Recognition is by exact type identity, so a user's newtype is never taken for what it wraps.
//! An optimised build reduces [`view`] to a constant. Any other build walks a list of
//! types, so callers ask once for many elements.

#![allow(unsafe_code)]

mod fields;
mod hint;
pub mod narrowing;
mod number;
pub mod text;
mod text_pairs;
mod tuple;
mod types;
mod word;

use core::mem::transmute;

use crate::arch::{PREFETCH_PAYS, prefetch_text};
pub use fields::Field;
pub use hint::variant;
pub use number::Number;
use text::Spare;
use types::{OfAny, OfElement, OfSized, Outline};

/// What a key of type `K` shows of its order.
#[derive(Debug)]
pub enum View<K: ?Sized> {
    Word(Word<K>),
    Text(Text<K>),
    Opaque,
}

/// Shows a key as a word. Words are ordered as their keys are.
#[derive(Debug)]
pub struct Word<K: ?Sized> {
    pub read: fn(&K) -> u64,
    /// The one word that stands for several keys, in a type with a few more values than a word has.
    pub blur: Option<u64>,
    /// Whether its own comparison goes from part to part, and so takes several times as long as a word's.
    pub is_branchy: bool,
}

type ReadText<K> = for<'a> fn(&'a K, &'a mut Spare) -> Option<&'a [u8]>;

/// Shows a key as bytes, or as `None`, which comes before any bytes.
#[derive(Debug)]
pub struct Text<K: ?Sized> {
    read: ReadText<K>,
    other: Other<K>,
    /// Whether it shows that other field.
    is_turned: bool,
    pub collation: Collation,
    /// As [`Word::is_branchy`], for wide text.
    pub is_branchy: bool,
}

/// The field that a [`Collation::Pair`] has beside its text.
#[derive(Debug)]
enum Other<K: ?Sized> {
    None,
    Text(ReadText<K>),
    Word(fn(&K) -> u64),
}

impl<K: ?Sized> Text<K> {
    const fn new(read: ReadText<K>, collation: Collation, is_branchy: bool) -> Self {
        Self { read, other: Other::None, is_turned: false, collation, is_branchy }
    }

    /// The same for one `field`, if the key is a pair.
    #[inline(always)]
    pub fn aimed(self, field: Field) -> Self {
        Self { is_turned: matches!(self.collation, Collation::Pair(own) if own != field), ..self }
    }

    #[inline(always)]
    pub fn read<'a>(&self, key: &'a K, spare: &'a mut Spare) -> Option<&'a [u8]> {
        match self.other {
            Other::Text(read) if self.is_turned => read(key, spare),
            _ => (self.read)(key, spare),
        }
    }

    /// Whether it is aimed at a number, and so shows a [`word`](Self::word) instead.
    #[inline(always)]
    pub fn is_number(&self) -> bool {
        matches!(self.other, Other::Word(_)) && self.is_turned
    }

    #[inline(always)]
    pub fn word(&self, key: &K) -> u64 {
        if let Other::Word(read) = self.other { read(key) } else { 0 }
    }

    /// Wide text is in the key itself.
    #[inline(always)]
    pub fn is_prefetched(&self) -> bool {
        PREFETCH_PAYS && !matches!(self.collation, Collation::Wide)
    }

    /// Asks the CPU for a `part` of a key's text.
    #[inline(always)]
    pub fn prefetch(&self, key: &K, part: Part) {
        if self.is_prefetched() {
            let spare = &mut [0; _];
            prefetch_text(self.read(key, spare).unwrap_or_default(), part.offset, part.len);
        }
    }
}

/// The bytes of a text that are about to be read, as far as it has them.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub offset: usize,
    pub len: usize,
}

impl Part {
    pub const WHOLE: Self = Self { offset: 0, len: usize::MAX };

    #[inline(always)]
    pub fn word_at(offset: usize) -> Self {
        Self { offset, len: size_of::<u64>() }
    }
}

/// How the order of keys follows from that of their bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collation {
    Ascending,
    Descending,
    /// Ascending, and always sixteen bytes, which can be read as one integer.
    Wide,
    /// Ascending with the separator lowest, unless a path is oddly spelt. This is only a guess.
    #[cfg_attr(not(feature = "std"), allow(dead_code, reason = "paths are in `std`"))]
    Path,
    /// Ascending, but only of this field of a pair, and so a guess too.
    Pair(Field),
}

macro_rules! copy_for_any_key {
    ($($name:ident),+) => {$(
        impl<K: ?Sized> Clone for $name<K> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<K: ?Sized> Copy for $name<K> {}
    )+};
}

copy_for_any_key!(View, Word, Text, Other, Number);

/// The view that `K` has.
#[inline(always)]
pub fn view<K>() -> View<K> {
    view_within::<K, OfSized<K>>()
}

/// The view to guess by, for an element whose order shows nothing.
#[inline(always)]
pub fn view_of_element<T>() -> View<T> {
    view_within::<T, OfElement<T>>()
}

/// A word for each field, if the element is a pair of numbers.
#[inline]
pub fn words_of_fields<T>() -> Option<[Word<T>; 2]> {
    let [first, second] = types::look_up_fields::<OfSized<T>>(typeid::of::<T>());
    // SAFETY: as in `view_within`.
    match unsafe { [recast(first), recast(second)] } {
        [View::Word(first), View::Word(second)] => Some([first, second]),
        _ => None,
    }
}

/// The text of either field, if the element is a pair with text in it.
#[inline]
pub fn text_of_fields<T>() -> View<T> {
    // SAFETY: as in `view_within`.
    unsafe { recast(types::look_up_text_pair::<OfSized<T>>(typeid::of::<T>())) }
}

/// The view of a key that may have no size, which takes longer to compile.
#[inline(always)]
pub fn view_of_any<K: ?Sized>() -> View<K> {
    view_within::<K, OfAny<K>>()
}

#[inline]
fn view_within<K: ?Sized, L: Outline>() -> View<K> {
    // SAFETY: the list holds each type's own view, so this undoes `erase` for a type that is `K`
    // but for lifetimes, which do not change a function's ABI. A view lends bytes only for as long
    // as the key is borrowed, so it makes no use of a `'static` in the list.
    unsafe { recast(types::look_up::<L>(typeid::of::<K>())) }
}

/// A view whose key type is forgotten, and whose function must not be called.
type Erased = View<()>;

#[inline(always)]
const fn erase<K: ?Sized>(view: View<K>) -> Erased {
    // SAFETY: only `view_within` and the two look-ups of fields use the result, and cast it back first.
    unsafe { recast(view) }
}

/// # Safety
///
/// The function in the result is called only if `B` is the type that it was written for.
#[inline(always)]
const unsafe fn recast<A: ?Sized, B: ?Sized>(view: View<A>) -> View<B> {
    // SAFETY: a function pointer is valid as any other, as long as it is not called.
    unsafe {
        match view {
            View::Word(Word { read, blur, is_branchy }) => {
                let read = transmute::<fn(&A) -> u64, fn(&B) -> u64>(read);
                View::Word(Word { read, blur, is_branchy })
            }
            View::Text(Text { read, other, is_turned, collation, is_branchy }) => {
                let read = transmute::<ReadText<A>, ReadText<B>>(read);
                let other = match other {
                    Other::None => Other::None,
                    Other::Text(read) => Other::Text(transmute::<ReadText<A>, ReadText<B>>(read)),
                    Other::Word(read) => {
                        Other::Word(transmute::<fn(&A) -> u64, fn(&B) -> u64>(read))
                    }
                };
                View::Text(Text { read, other, is_turned, collation, is_branchy })
            }
            View::Opaque => View::Opaque,
        }
    }
}

impl<K: ?Sized> View<K> {
    /// Whether the view is the key's order for certain.
    #[inline(always)]
    pub fn is_certain(self) -> bool {
        !matches!(
            self,
            Self::Opaque | Self::Text(Text { collation: Collation::Path | Collation::Pair(_), .. })
        )
    }
}
