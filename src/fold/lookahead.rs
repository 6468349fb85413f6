//! Prefetches the text of string keys, which can lie anywhere on the heap.

use crate::arch::prefetch;
use crate::known::byte_view;
use crate::order::Order;

/// How many elements early a key's text is asked for: enough to cover a trip to memory.
pub const DISTANCE: usize = 32;

/// Borrows keys early and holds them until their turn, so that each is still asked for only once.
#[derive(Debug)]
pub struct Lookahead<'a, T, K: ?Sized> {
    elements: &'a [T],
    keys: [Option<&'a K>; DISTANCE],
}

impl<'a, T, K: ?Sized> Lookahead<'a, T, K> {
    #[inline(always)]
    pub fn new<O: Order<T, Key = K>>(elements: &'a [T], order: &mut O) -> Self {
        let mut lookahead = Self { elements, keys: [None; DISTANCE] };
        for index in 0..DISTANCE {
            lookahead.exchange(index, order);
        }
        lookahead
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
        match self.exchange(index + DISTANCE, order) {
            Some(key) => then(order, key),
            None => order.with_key(element, then),
        }
    }

    /// Borrows the key at `index`, and returns the one `DISTANCE` before it if that was kept.
    #[inline(always)]
    fn exchange<O: Order<T, Key = K>>(&mut self, index: usize, order: &mut O) -> Option<&'a K> {
        let view = byte_view::<K>()?;
        let key = self.elements.get(index).and_then(|element| order.borrow_key(element));
        if let Some(key) = key {
            prefetch(view(key).as_ptr());
        }
        // An element that is its own key costs nothing to borrow again.
        if O::ELEMENT_IS_KEY {
            return None;
        }
        core::mem::replace(&mut self.keys[index % DISTANCE], key)
    }
}
