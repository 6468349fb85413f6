//! Prefetches the text of string keys, which can lie anywhere on the heap.

use crate::arch::CACHE_LINE;
use crate::key::{Part, Text};
use crate::look::AHEAD;
use crate::order::Order;

/// Borrows keys early and holds them until their turn, so that each is still asked for only once. A light key
/// that is not borrowed is computed again.
pub struct Lookahead<'a, 'k, T, K: ?Sized> {
    elements: &'a [T],
    text: Option<Text<K>>,
    /// Kept elsewhere, so that the other fields can stay in registers.
    keys: &'k mut [Option<&'a K>; AHEAD],
}

impl<'a, 'k, T, K: ?Sized> Lookahead<'a, 'k, T, K> {
    #[inline(always)]
    pub fn new<O: Order<T, Key = K>>(
        elements: &'a [T],
        text: Option<Text<K>>,
        keys: &'k mut [Option<&'a K>; AHEAD],
        order: &mut O,
    ) -> Self {
        let text = text.filter(|_| !O::OWNS_KEYS || O::HAS_LIGHT_KEYS);
        let mut lookahead = Self { elements, text, keys };
        for index in 0..text.map_or(0, |_| AHEAD) {
            lookahead.exchange(index, order);
        }
        lookahead
    }

    /// Whether it fetches the elements early too, so that a prefetch of them would only cost time.
    #[inline(always)]
    pub fn reads_every_line(&self) -> bool {
        self.text.is_some() && size_of::<T>() <= CACHE_LINE / 2
    }

    /// As [`Order::with_key`], for `element`, which is at `index`. Indices count up from 0.
    #[inline(always)]
    pub fn with_key<O: Order<T, Key = K>, R>(
        &mut self,
        index: usize,
        element: &T,
        order: &mut O,
        then: impl FnOnce(&mut O, &K) -> R,
    ) -> R {
        match self.exchange(index + AHEAD, order) {
            Some(key) => then(order, key),
            None => order.with_key(element, then),
        }
    }

    /// Borrows the key at `index`, and returns the one `AHEAD` before it if that was kept.
    #[inline(always)]
    fn exchange<O: Order<T, Key = K>>(&mut self, index: usize, order: &mut O) -> Option<&'a K> {
        let text = self.text?;
        let key =
            self.elements.get(index).and_then(|element| order.prefetch(element, text, Part::WHOLE));
        // Such a key costs nothing to borrow again, or cannot be borrowed.
        if O::HOLDS_KEY || O::OWNS_KEYS {
            return None;
        }
        core::mem::replace(&mut self.keys[index % AHEAD], key)
    }
}
