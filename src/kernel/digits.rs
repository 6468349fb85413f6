//! The counting passes that sort words by their leading bits, and the choice of those bits.

use super::packed;
use crate::arch::{MAY_BE_QUICK, Vectors};
use crate::lean::{At, keep_rolled};
use crate::tuning::or_tiny;

/// The bits of an entry between two passes that hold its index. The rest hold its second digit.
pub const INDEX_BITS: u32 = 20;

/// The widest digit, whose counters take half of a first-level cache.
const DIGIT_BITS: u32 = u32::BITS - INDEX_BITS;
const DIGITS: usize = 1 << DIGIT_BITS;

/// Bits beyond those needed to number the keys. Each halves the ties that are left to mend.
pub const EXTRA_BITS: u32 = or_tiny(5, 1) as u32;

/// Up to this many, comparing words is quicker than counting digits.
pub const SHORT: usize = or_tiny(128, 8);

/// The same for their indices, which may take a sorting network.
pub const SHORT_ORDER: usize = if MAY_BE_QUICK { or_tiny(192, 10) } else { SHORT };

/// The same for either if the leading bits are so skewed, as those of real text are, that each would
/// tie with `SKEWED_TIES` others or more.
pub const SHORT_IF_SKEWED: usize = or_tiny(if MAY_BE_QUICK { 4096 } else { 2048 }, 70);
const SKEWED_TIES: usize = or_tiny(12, 4);

/// The counters that a sort of `len` words needs. One that compares keeps its keys there.
pub fn counters_for(len: usize) -> usize {
    let counted = if len <= SHORT { 0 } else { (4 * len.next_power_of_two()).min(2 * DIGITS) };
    counted.max(packed::room(len.min(SHORT_IF_SKEWED)))
}

/// The leading bits of the words in a range.
#[derive(Clone, Copy)]
pub struct Top {
    pub least: u64,
    pub shift: u32,
}

impl Top {
    #[inline(always)]
    pub fn of(self, word: u64) -> u64 {
        (word - self.least) >> self.shift
    }
}

#[inline(always)]
pub fn bounds(words: impl Iterator<Item = u64>) -> (u64, u64) {
    let words = words.inspect(|_| keep_rolled());
    words.fold((u64::MAX, 0), |(least, greatest), word| (least.min(word), greatest.max(word)))
}

/// How far some words reach.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub least: u64,
    pub greatest: u64,
    /// The bits that are not the same in all.
    pub varying: u64,
}

impl Extent {
    /// That of `words`, at least one, with `origin` taken from each.
    #[inline(never)]
    pub fn of(words: &[u64], origin: u64) -> Self {
        let first = words[At(0_usize)].wrapping_sub(origin);
        let add = |extent: Self, word: u64| Self {
            least: extent.least.min(word),
            greatest: extent.greatest.max(word),
            varying: extent.varying | word ^ first,
        };
        let start = Self { least: first, greatest: first, varying: 0 };
        let (vectors, words) =
            (Vectors::widest(), words.iter().map(|word| word.wrapping_sub(origin)));
        // SSE2 cannot compare words, and its stand-in is long and slow.
        if cfg!(target_arch = "x86_64") && vectors.bytes() < 32 {
            return words.inspect(|_| keep_rolled()).fold(start, add);
        }
        vectors.run(
            #[inline(always)]
            || words.fold(start, add),
        )
    }

    #[inline(always)]
    pub fn bounds(self) -> [u64; 2] {
        [self.least, self.greatest]
    }
}

/// The widest digit for `len` words. More counters would take longer to sum than a second pass does.
#[inline(always)]
pub fn widest(len: usize) -> u32 {
    DIGIT_BITS.min(usize::BITS - len.leading_zeros())
}

/// The bits to sort `len` words by, as a low digit and a high one, which may have no bits.
#[inline(never)]
pub fn plan(least: u64, greatest: u64, len: usize, keys: usize) -> (Top, [u32; 2]) {
    let bits = u64::BITS - (greatest - least).leading_zeros();
    let wanted = bits.min(keys.min(len).max(1).ilog2() + 1 + EXTRA_BITS);
    let widest = widest(len);
    let digits = if wanted <= widest {
        [wanted, 0]
    } else if wanted < bits && wanted <= widest + 1 {
        [widest, 0]
    } else {
        [(wanted / 2).min(widest), wanted.div_ceil(2).min(widest)]
    };
    (Top { least, shift: bits - digits[0] - digits[1] }, digits)
}

/// Whether words are few, or not many and skewed in their `top` bits.
pub fn suits_comparing(words: &[u64], top: Top) -> bool {
    words.len() <= SHORT || words.len() <= SHORT_IF_SKEWED && top.shift > 0 && is_skewed(words, top)
}

/// About as many pairs tie in their `top` bits alone as one word has such ties among all. The two of a pair are far
/// apart, as neighbours also tie wherever the input is nearly in order.
fn is_skewed(words: &[u64], top: Top) -> bool {
    let is_tie = |&(&a, &b): &(&u64, &u64)| (top.of(a) == top.of(b)) & (a != b);
    let pairs = words[..words.len() / 4].iter().zip(&words[words.len() / 2..]);
    4 * pairs.inspect(|_| keep_rolled()).filter(is_tie).count() >= SKEWED_TIES
}

/// Turns counts into the places at which each digit's indices start.
#[inline(never)]
pub fn accumulate(counters: &mut [u32]) {
    let mut place = 0;
    for counter in counters {
        (*counter, place) = (place, place + *counter);
    }
}

/// Entries that take each step of a pass together. Some CPUs make the read of a counter wait until
/// they know where every earlier entry goes.
pub const ROW: usize = 4;

/// Gives `then` what `read` makes of each of `items` and its index, a row at a time.
#[inline(always)]
pub fn in_rows<I: Copy, R: Copy>(
    items: &[I],
    read: impl Fn(usize, I) -> R,
    then: impl FnMut(&[R]),
) {
    in_rows_if(true, items, read, then);
}

/// The same if that `is_wanted`, and otherwise one at a time.
#[inline(always)]
pub fn in_rows_if<I: Copy, R: Copy>(
    is_wanted: bool,
    items: &[I],
    read: impl Fn(usize, I) -> R,
    mut then: impl FnMut(&[R]),
) {
    let ((rows, rest), mut at) =
        (if is_wanted { items.as_chunks::<ROW>() } else { (&[][..], items) }, 0);
    for &[a, b, c, d] in rows {
        then(&[read(at, a), read(at + 1, b), read(at + 2, c), read(at + 3, d)]);
        at += ROW;
    }
    for &item in rest {
        then(&[read(at, item)]);
        at += 1;
        keep_rolled();
    }
}

/// Puts each entry of a row at the next place for its digit.
#[inline(always)]
pub fn put<I: Copy>(row: &[(usize, I)], counters: &mut [u32], to: &mut [I]) {
    let mut places = [0; ROW];
    for at in 0..row.len() {
        places[at] = counters[At(row[at].0)];
        counters[row[at].0] += 1;
    }
    for at in 0..row.len() {
        to[At(places[at])] = row[at].1;
    }
}

/// Turns zeros into the place at which each `digit` of `words` starts.
#[inline(always)]
pub fn count_digit(words: &[u64], digit: impl Fn(usize, u64) -> usize, counters: &mut [u32]) {
    in_rows(
        words,
        digit,
        #[inline(always)]
        |row| row.iter().for_each(|&digit| counters[At(digit)] += 1),
    );
    accumulate(counters);
}

/// The same for a low digit and a high one.
#[inline(always)]
pub fn count_digits<I: Copy, const IN_ROWS: bool>(
    items: &[I],
    digits: impl Fn(usize, I) -> usize,
    low: &mut [u32],
    high: &mut [u32],
) {
    let (mask, low_bits) = (low.len() - 1, low.len().trailing_zeros());
    in_rows_if(
        IN_ROWS,
        items,
        digits,
        #[inline(always)]
        |row| {
            for digits in row {
                low[At(digits & mask)] += 1;
                high[At(digits >> low_bits)] += 1;
            }
        },
    );
    accumulate(low);
    accumulate(high);
}

#[cfg(all(test, not(any(hopsort_tiny_thresholds, miri))))]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::print::hash_of;

    #[test]
    fn even_words_are_counted_in_any_order_and_bunched_ones_compared() {
        let len = SHORT_IF_SKEWED / 2;
        let (top, _) = plan(0, u64::MAX, len, len);
        let mut words: Vec<u64> = (0..len).map(|at| hash_of(&hash_of(&at))).collect();
        let bunched: Vec<u64> = words.iter().map(|word| word >> (word % 2 * 30)).collect();
        assert!(!suits_comparing(&words, top) && suits_comparing(&bunched, top));
        words.sort_unstable();
        assert!(!suits_comparing(&words, top));
    }
}
