//! The view through which an order's elements are read: their key's, or failing that their own.

use core::cmp::Ordering;

use crate::key::{
    Collation, Field, Part, Text, View, Word, text_of_fields, view_of_element, words_of_fields,
};
use crate::order::Order;
use crate::print::Bytes;

/// How many elements early a key's text is asked for: enough to cover a trip to memory.
pub const AHEAD: usize = 64;

/// What a [`Lens`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shows {
    Words,
    Text(Collation),
    Nothing,
}

/// Text that is one 128-bit integer, and about as quick to compare as a word is.
pub const WIDE: Shows = Shows::Text(Collation::Wide);

impl Shows {
    /// Whether it is text that a comparison goes through byte by byte.
    #[inline(always)]
    pub fn is_slow_text(self) -> bool {
        matches!(self, Self::Text(_)) && !matches!(self, WIDE)
    }

    /// Whether it is the text of one field of a pair.
    #[inline(always)]
    pub fn is_text_pair(self) -> bool {
        matches!(self, Self::Text(Collation::Pair(_)))
    }
}

/// All about a [`Lens`] that does not depend on its types.
#[derive(Clone, Copy, Debug)]
pub struct Sight {
    pub shows: Shows,
    /// Whether only the user's order can say if what is shown is right.
    pub is_guess: bool,
    /// Whether a word is of one field, so that the order may tell apart elements that share it.
    pub is_partial: bool,
    /// The word that stands for several keys.
    pub blur: Option<u64>,
    /// All ones if words are inverted as they are read.
    pub flip: u64,
}

impl Sight {
    #[inline(always)]
    fn of<K: ?Sized>(view: View<K>, is_guess: bool) -> Self {
        let (shows, blur) = match view {
            View::Word(word) => (Shows::Words, word.blur),
            View::Text(ref text) if text.is_number() => (Shows::Words, None),
            View::Text(ref text) => (Shows::Text(text.collation), None),
            View::Opaque => (Shows::Nothing, None),
        };
        let flip = if matches!(shows, Shows::Text(Collation::Descending)) { u64::MAX } else { 0 };
        Self { shows, is_guess, is_partial: false, blur, flip }
    }

    /// With a guess inverted by `flip`.
    #[inline(always)]
    pub fn flipped(self, flip: u64) -> Self {
        if self.is_guess { Self { flip: self.flip ^ flip, ..self } } else { self }
    }

    /// Whether it is of one field of a pair, of either kind.
    #[inline(always)]
    pub fn is_pair(self) -> bool {
        self.is_partial || self.shows.is_text_pair()
    }

    /// Whether an argsort's ranges take it for certain, though it is a guess.
    #[inline(always)]
    pub fn is_trusted(self) -> bool {
        self.is_guess && !self.is_partial && matches!(self.shows, Shows::Words)
    }

    /// Whether an order that was found by words may need a check.
    #[inline(always)]
    pub fn is_checked(self) -> bool {
        !matches!(self.shows, Shows::Nothing) && (self.is_guess || self.blur.is_some())
    }
}

/// Reads elements of type `T` for the order `O`.
pub enum Lens<T, O: Order<T>> {
    Key(View<O::Key>),
    /// The key shows nothing, so the element's own order is the best guess.
    Element(View<T>),
    /// The same for one field of a pair of numbers.
    Fields([Word<T>; 2], Field),
}

impl<T, O: Order<T>> Clone for Lens<T, O> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, O: Order<T>> Copy for Lens<T, O> {}

impl<T, O: Order<T>> Lens<T, O> {
    #[inline]
    pub fn new() -> Self {
        if const { O::IS_COMPARATOR }
            && let Some(words) = words_of_fields()
        {
            return Self::Fields(words, Field::First);
        }
        if const { O::IS_COMPARATOR }
            && let view @ View::Text(_) = text_of_fields()
        {
            return Self::Element(view);
        }
        match O::view() {
            View::Opaque if !O::HOLDS_KEY => Self::Element(view_of_element::<T>()),
            view => Self::Key(view),
        }
    }

    /// The same for one `field`, if it shows a pair. A new lens shows any text that the pair has.
    #[inline]
    pub fn aimed(self, field: Field) -> Self {
        match self {
            Self::Key(View::Text(text)) => Self::Key(View::Text(text.aimed(field))),
            Self::Element(View::Text(text)) => Self::Element(View::Text(text.aimed(field))),
            Self::Fields(words, _) => Self::Fields(words, field),
            _ => self,
        }
    }

    #[inline(always)]
    pub fn sight(self) -> Sight {
        match self {
            Self::Key(view) => Sight::of(view, !view.is_certain()),
            Self::Element(view) => Sight::of(view, true),
            Self::Fields([word, _], _) => {
                Sight { is_partial: true, ..Sight::of(View::Word(word), true) }
            }
        }
    }

    /// As [`Word::is_branchy`], for a key.
    #[inline(always)]
    pub fn is_branchy(self) -> bool {
        matches!(
            self,
            Self::Key(
                View::Word(Word { is_branchy: true, .. })
                    | View::Text(Text { is_branchy: true, .. })
            )
        )
    }

    /// Whether elements with the same [`digest`](Self::digest) are likely to be equal.
    #[inline]
    pub fn has_digests(self) -> bool {
        let shows = self.sight().shows;
        !shows.is_text_pair() && (O::HAS_VARIANTS || !matches!(shows, Shows::Nothing))
    }

    /// The element's word, if the lens shows words.
    #[inline(always)]
    pub fn word(self, order: &mut O, element: &T) -> u64 {
        match self {
            Self::Key(View::Word(word)) => order.with_key(element, |_, key| (word.read)(key)),
            Self::Element(View::Word(word)) => (word.read)(element),
            Self::Key(View::Text(text)) => order.with_key(element, |_, key| text.word(key)),
            Self::Element(View::Text(text)) => text.word(element),
            Self::Fields([first, _], Field::First) if const { O::IS_COMPARATOR } => {
                (first.read)(element)
            }
            Self::Fields([_, second], Field::Second) if const { O::IS_COMPARATOR } => {
                (second.read)(element)
            }
            _ => 0,
        }
    }

    /// How what it shows orders two elements under a comparator.
    #[inline(always)]
    pub fn compare(self, order: &mut O, a: &T, b: &T) -> Ordering {
        match self {
            Self::Element(View::Text(text)) if !text.is_number() => {
                text.read(a, &mut [0; _]).cmp(&text.read(b, &mut [0; _]))
            }
            _ => self.word(order, a).cmp(&self.word(order, b)),
        }
    }

    /// Lends the element's text to `then`, if the lens shows text.
    #[inline(always)]
    pub fn with_text<R>(
        self,
        order: &mut O,
        element: &T,
        then: impl FnOnce(&mut O, Option<&[u8]>) -> R,
    ) -> R {
        let spare = &mut [0; _];
        match self {
            Self::Key(View::Text(text)) => order.with_key(
                element,
                #[inline(always)]
                |order, key| then(order, text.read(key, spare)),
            ),
            Self::Element(View::Text(text)) => then(order, text.read(element, spare)),
            _ => then(order, None),
        }
    }

    /// Asks the CPU for a `part` of the element's text, unless that means computing a costly key.
    #[inline(always)]
    pub fn prefetch(self, order: &mut O, element: &T, part: Part) {
        match self {
            Self::Key(View::Text(text)) => _ = order.prefetch(element, text, part),
            Self::Element(View::Text(text)) => text.prefetch(element, part),
            _ => {}
        }
    }

    /// As [`Keys::digest`](super::Keys::digest).
    #[inline(always)]
    pub fn digest(self, order: &mut O, element: &T) -> (u64, usize) {
        match self.sight().shows {
            Shows::Words => (self.word(order, element), 0),
            Shows::Text(_) => self.with_text(
                order,
                element,
                #[inline(always)]
                |_, text| (Bytes::sketch(text).digest(), text.map_or(0, <[u8]>::len)),
            ),
            Shows::Nothing => (order.variant(element), 0),
        }
    }
}
