//! Plain numbers: those that are nothing but their bits, and can be made again from them.

use core::{any::TypeId, marker::PhantomData, mem, ops::Range, ptr, slice};

use crate::arch::{CACHE_LINE, Vectors, stream};
use crate::lean::{At, ensure, keep_rolled};
use crate::total::Total;

/// Whether `A` and `B` are the same type, lifetimes aside.
#[inline]
fn is<A: ?Sized, B: ?Sized + 'static>() -> bool {
    typeid::of::<A>() == TypeId::of::<B>()
}

macro_rules! is_any {
    ($key:ty: $($known:ty),+) => { $(is::<$key, $known>())||+ };
}

/// Proof that `K` is `bool`, `char`, a float, bare or in `Total`, or an integer of up to 64 bits.
pub struct Number<K: ?Sized> {
    sign_bit: u64,
    key: PhantomData<fn(&K) -> &K>,
}

impl<K> Number<K> {
    /// As many low bits as a key has.
    pub const MASK: u64 = !u64::MAX.unbounded_shl((size_of::<K>() as u32).saturating_mul(8));

    #[inline]
    pub fn recognise() -> Option<Self> {
        let sign_bit = if is_any!(K: u64, u32, usize, u16, u8, bool, char) || Self::is_float() {
            0
        } else if is_any!(K: i32, i64, i16, i8, isize) {
            1_u64.wrapping_shl((8 * size_of::<K>() as u32).wrapping_sub(1))
        } else {
            return None;
        };
        Some(Self { sign_bit, key: PhantomData })
    }

    /// The same for all but floats. Each has a view, whose word is [`word`](Self::word).
    #[inline]
    pub fn integer() -> Option<Self> {
        Self::recognise().filter(|_| !Self::is_float())
    }

    #[inline]
    pub fn is_float() -> bool {
        is_any!(K: f64, f32, Total<f64>, Total<f32>)
    }

    /// The number's bits, but for an integer's sign. For all but floats, these words are ordered as the
    /// numbers are.
    #[inline(always)]
    pub fn word(self, key: &K) -> u64 {
        self.bits(key) ^ self.sign_bit
    }

    #[inline(always)]
    pub fn sign_bit(self) -> u64 {
        self.sign_bit
    }

    #[inline(always)]
    pub fn bits(self, key: &K) -> u64 {
        let at = ptr::from_ref(key);
        // SAFETY: `self` proves that `K` is a primitive of 1, 2, 4 or 8 bytes with no padding, and
        // so has the size of the unsigned integer that is read.
        unsafe {
            match size_of::<K>() {
                1 => u64::from(*at.cast::<u8>()),
                2 => u64::from(at.cast::<u16>().read_unaligned()),
                4 => u64::from(at.cast::<u32>().read_unaligned()),
                _ => at.cast::<u64>().read_unaligned(),
            }
        }
    }

    #[inline(always)]
    pub fn bytes(self, keys: &[K]) -> &[u8] {
        // SAFETY: `self` proves that `K` is a primitive with no padding.
        unsafe { slice::from_raw_parts(keys.as_ptr().cast(), size_of_val(keys)) }
    }

    /// The key whose [`word`](Self::word) this is.
    #[inline]
    pub fn key(self, word: u64) -> K {
        let bits = word ^ self.sign_bit;
        assert!(!is::<K, bool>() || bits <= 1);
        assert!(!is::<K, char>() || char::from_u32(bits as u32).is_some());
        // SAFETY: `self` proves that `K` is a primitive of the size that is copied. Every bit
        // pattern is a valid integer or float, and `bool` and `char` were checked above.
        unsafe {
            match size_of::<K>() {
                1 => mem::transmute_copy(&(bits as u8)),
                2 => mem::transmute_copy(&(bits as u16)),
                4 => mem::transmute_copy(&(bits as u32)),
                _ => mem::transmute_copy(&bits),
            }
        }
    }

    /// The word of the key's view, by which floats too are in order.
    #[inline(always)]
    pub fn view_word(self, key: &K) -> u64 {
        let word = self.word(key);
        word ^ Self::float_flip(word > Self::MASK / 2)
    }

    /// The key whose [`view_word`](Self::view_word) is the low bits of this.
    #[inline(always)]
    pub fn key_of_view(self, word: u64) -> K {
        let word = word & Self::MASK;
        self.key(word ^ Self::float_flip(word <= Self::MASK / 2))
    }

    /// The bits in which the two words of a key differ: a float's sign, and its magnitude if it `is_negative`.
    #[inline(always)]
    fn float_flip(is_negative: bool) -> u64 {
        let sign = Self::MASK - Self::MASK / 2;
        if Self::is_float() { sign | (u64::from(is_negative) * Self::MASK) } else { 0 }
    }

    /// Eight bytes of copies of the key whose [`word`](Self::word) this is.
    #[inline(always)]
    pub fn pattern(self, word: u64) -> u64 {
        self.bits(&self.key(word)) * (u64::MAX / Self::MASK.max(1))
    }

    /// As `slice::copy_within`.
    #[inline]
    pub fn copy_within(self, v: &mut [K], from: Range<usize>, to: usize) {
        let len = v[At(from.clone())].len();
        ensure(len <= v[At(to..)].len(), "a copy is out of bounds");
        let start = v.as_mut_ptr();
        // SAFETY: both stretches were checked to lie in `v`, and `self` proves that `K` is `Copy`.
        unsafe { ptr::copy(start.add(from.start), start.add(to), len) };
    }

    /// Overwrites all of `v` with the key whose [`word`](Self::word) this is. If it `streams`, that
    /// bypasses the cache.
    #[inline(always)]
    pub fn fill(self, v: &mut [K], word: u64, vectors: Vectors, streams: bool) {
        let (copies, size) = (self.pattern(word), size_of::<K>().clamp(1, 8));
        // SAFETY: `self` proves that `K` is a primitive whose size divides 8, with no padding and
        // nothing to drop. Every `size` bytes that are written are those of a key.
        let bytes = unsafe { slice::from_raw_parts_mut(v.as_mut_ptr().cast(), size_of_val(v)) };
        repeat(bytes, copies.to_ne_bytes(), size, vectors, streams);
    }
}

/// Fills `bytes` with `pattern`, which repeats after `period` of them: a power of two that divides
/// their number. It has no element type, so that its vector loops are compiled once.
#[inline(never)]
fn repeat(bytes: &mut [u8], pattern: [u8; 8], period: usize, vectors: Vectors, streams: bool) {
    fn ends<const N: usize>(bytes: &mut [u8], pattern: &[u8; CACHE_LINE]) {
        let end = bytes.len() - N;
        bytes[..N].copy_from_slice(&pattern[..N]);
        bytes[end..].copy_from_slice(&pattern[..N]);
    }

    let mut line = [0; CACHE_LINE];
    line.as_chunks_mut().0.fill(pattern);
    match bytes.len() {
        CACHE_LINE.. => ends::<CACHE_LINE>(bytes, &line),
        32.. => return ends::<32>(bytes, &line),
        16.. => return ends::<16>(bytes, &line),
        len => return bytes.copy_from_slice(&line[..len]),
    }
    // Between the ends, each store has a cache line to itself.
    let ragged = (bytes.as_ptr().addr().wrapping_neg() % CACHE_LINE) & period.wrapping_neg();
    let lines = bytes[At(ragged..)].as_chunks_mut().0;
    if !(streams && stream(lines, &line)) {
        vectors.run(
            #[inline(always)]
            || {
                // A copy of its own stays in registers.
                let own = line;
                for line in lines {
                    *line = own;
                    keep_rolled();
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::{View, view};

    fn check<K: Copy + PartialEq>(key: K, other: K) {
        let number = Number::<K>::recognise().unwrap();
        let starts = 0..CACHE_LINE / size_of::<K>();
        for (start, len) in itertools::iproduct!(starts.step_by(3), 0..200 / size_of::<K>()) {
            for (vectors, streams) in itertools::iproduct!(Vectors::available(), [false, true]) {
                let mut v = [other; 300];
                number.fill(&mut v[start..start + len], number.word(&key), vectors, streams);
                let expected = |at| if (start..start + len).contains(&at) { key } else { other };
                assert!(v == core::array::from_fn(expected), "{vectors:?}, {len} from {start}");
            }
        }
    }

    #[test]
    fn an_integer_is_made_again_from_the_word_of_its_view() {
        fn check<K: PartialEq>(keys: [K; 3]) {
            let (View::Word(view), Some(number)) = (view::<K>(), Number::<K>::integer()) else {
                panic!("{}", core::any::type_name::<K>())
            };
            assert!(keys.iter().all(|key| number.key((view.read)(key)) == *key));
        }
        macro_rules! check {
            ($($int:ty),+) => { $(check([<$int>::MIN, 77, <$int>::MAX]);)+ };
        }
        check!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
        check([false, true, true]);
        check(['\0', 'é', char::MAX]);
    }

    #[test]
    fn a_fill_writes_its_slice_and_no_more() {
        check(true, false);
        check(-0x1234_i16, 0);
        check('\u{10fffd}', 'a');
        check(-0x0102_0304_0506_0708_i64, 0);
        check(-1.1_f64, 0.0);
    }
}
