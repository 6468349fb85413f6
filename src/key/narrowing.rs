//! Narrows 128-bit integers to words, in the same order.
//!
//! They seldom differ by more than a word holds. Those that do are often pairs, whose low halves leave most of
//! their bits unused.

/// How far some integers reach.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    whole: [u128; 2],
    low: [u64; 2],
}

impl Reach {
    pub const NONE: Self = Self { whole: [u128::MAX, 0], low: [u64::MAX, 0] };

    #[inline(always)]
    pub fn add(&mut self, value: u128) {
        // `min` and `max` would be four calls in an unoptimised build.
        macro_rules! widen {
            ($bounds:expr, $value:expr) => {
                let ([least, greatest], value) = ($bounds, $value);
                $bounds = [
                    if value < least { value } else { least },
                    if value > greatest { value } else { greatest },
                ];
            };
        }
        widen!(self.whole, value);
        widen!(self.low, value as u64);
    }

    /// Each half gets the bits that its values need, and the low one loses its last if that is too many.
    #[inline]
    pub fn narrowing(&self) -> Narrowing {
        let Self { whole: [least, greatest], low } = *self;
        let bits =
            |least: u64, greatest: u64| u64::BITS - greatest.wrapping_sub(least).leading_zeros();
        if high(greatest.wrapping_sub(least)) == 0 {
            return Narrowing { least: [0, least as u64], scale: 0, lost: 0 };
        }
        let low_bits = bits(low[0], low[1]);
        let kept = low_bits.min(u64::BITS - bits(high(least), high(greatest)));
        Narrowing { least: [high(least), low[0]], scale: 1 << kept, lost: low_bits - kept }
    }
}

#[inline(always)]
fn high(value: u128) -> u64 {
    (value >> u64::BITS) as u64
}

/// Gives words to the integers of a [`Reach`]. Any other gets some word too.
#[derive(Clone, Copy, Debug)]
pub struct Narrowing {
    least: [u64; 2],
    scale: u64,
    lost: u32,
}

impl Narrowing {
    #[inline(always)]
    pub fn word(self, value: u128) -> u64 {
        let Self { least, scale, lost } = self;
        high(value).wrapping_sub(least[0]).wrapping_mul(scale)
            | (value as u64).wrapping_sub(least[1]).unbounded_shr(lost)
    }

    /// Whether different integers have different words.
    #[inline(always)]
    pub fn is_exact(self) -> bool {
        self.lost == 0
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use itertools::iproduct;

    use super::*;

    /// Whether `values` are narrowed exactly. Panics unless their order is kept.
    fn is_exact(mut values: Vec<u128>) -> bool {
        let mut reach = Reach::NONE;
        values.iter().for_each(|&value| reach.add(value));
        values.sort_unstable();
        let narrowing = reach.narrowing();
        for pair in values.windows(2) {
            let [a, b] = [pair[0], pair[1]].map(|value| narrowing.word(value));
            let may_tie = pair[0] == pair[1] || !narrowing.is_exact();
            assert!(a < b || a == b && may_tie, "{pair:x?}");
        }
        narrowing.is_exact()
    }

    #[test]
    fn halves_that_fit_a_word_together_lose_nothing() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut half = |bits: u32| {
            let most = u64::MAX.unbounded_shr(64 - bits);
            let least = rng.u64(..=u64::MAX - most);
            [0, most.min(1), rng.u64(..=most), most.saturating_sub(1), most]
                .map(|value| u128::from(least + value))
        };
        for (high, low) in iproduct!(0..=64, 0..=64) {
            let values = iproduct!(half(high), half(low)).map(|(high, low)| high << 64 | low);
            assert_eq!(is_exact(values.collect()), high + low <= 64, "{high} and {low} bits");
        }
    }

    #[test]
    fn close_integers_lose_nothing_where_their_low_half_wraps() {
        let most = u128::from(u64::MAX);
        for (least, width) in
            iproduct!([0, most, (1 << 127) - 9, !0 - most - 1], [20, most, most + 1])
        {
            let values = [0, 1, 8, 9, 10, width - 1, width].map(|value| least + value);
            assert_eq!(is_exact(values.into()), width <= most, "{least:x} + {width:x}");
        }
    }
}
