//! Checks an order that was guessed from words, against the user's.

use super::sort_words;
use crate::lean::{At, keep_rolled};
use crate::look::Keys;

/// Makes `order` the stable order of `keys`, or returns `false` if it is not even ascending.
///
/// Different words may be equal keys, as those of 0.0 and -0.0 can be, and such a segment is put
/// back in the order of the input. That only rearranges `order`, and overwrites `spare`.
pub fn check(keys: &mut dyn Keys, mut order: &mut [u32], spare: &mut [u64]) -> bool {
    while !order.is_empty() {
        let mut end = keys.stable_len(order);
        if end == order.len() {
            break;
        }
        let (mut start, last) = (end - 1, order[At(end - 1)] as usize);
        while end < order.len() && !keys.is_less(last, order[At(end)] as usize) {
            if keys.is_less(order[At(end)] as usize, last) {
                return false;
            }
            end += 1;
        }
        while start > 0 && !keys.is_less(order[At(start - 1)] as usize, last) {
            start -= 1;
        }
        sort_indices(&mut order[At(start..end)], spare);
        order = &mut order[At(end..)];
    }
    true
}

fn sort_indices(indices: &mut [u32], spare: &mut [u64]) {
    let words = &mut spare[At(..indices.len())];
    for (word, &index) in words.iter_mut().zip(&*indices) {
        *word = index.into();
        keep_rolled();
    }
    sort_words(words);
    for (index, &word) in indices.iter_mut().zip(&*words) {
        *index = word as u32;
        keep_rolled();
    }
}
