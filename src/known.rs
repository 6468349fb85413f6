//! Recognises the key types whose equality is a matter of their bits.
//!
//! Recognition is by exact type identity, so a user's newtype is never taken for what it wraps.
//! An optimised build reduces every test here to a constant.

#![allow(unsafe_code)]

use alloc::{borrow::Cow, boxed::Box, rc::Rc, string::String, vec::Vec};
use core::{any::TypeId, marker::PhantomData, mem, ptr, slice};

/// Whether `A` and `B` are the same type, lifetimes aside.
#[inline]
fn is<A: ?Sized, B: ?Sized + 'static>() -> bool {
    typeid::of::<A>() == TypeId::of::<B>()
}

macro_rules! is_any {
    ($key:ty: $($known:ty),+) => { $(is::<$key, $known>())||+ };
}

/// Proof that `K` is `bool`, `char` or a primitive integer of up to 64 bits.
#[derive(Debug)]
pub struct Integer<K: ?Sized> {
    sign_bit: u64,
    key: PhantomData<fn(&K) -> &K>,
}

impl<K: ?Sized> Clone for Integer<K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: ?Sized> Copy for Integer<K> {}

impl<K: ?Sized> Integer<K> {
    #[inline]
    pub fn recognise() -> Option<Self> {
        let sign_bit = if is_any!(K: u8, u16, u32, u64, usize, bool, char) {
            0
        } else if is::<K, i8>() {
            1 << 7
        } else if is::<K, i16>() {
            1 << 15
        } else if is::<K, i32>() {
            1 << 31
        } else if is::<K, i64>() {
            1 << 63
        } else if is::<K, isize>() {
            1 << (isize::BITS - 1)
        } else {
            return None;
        };
        Some(Self { sign_bit, key: PhantomData })
    }

    /// The key as a `u64` that is ordered as the key is.
    #[inline(always)]
    pub fn word(self, key: &K) -> u64 {
        let at = ptr::from_ref(key);
        // SAFETY: `self` proves that `K` is a primitive of 1, 2, 4 or 8 bytes with no padding, and
        // so has the size and alignment of the unsigned integer that is read.
        let bits = unsafe {
            match size_of_val(key) {
                1 => u64::from(*at.cast::<u8>()),
                2 => u64::from(*at.cast::<u16>()),
                4 => u64::from(*at.cast::<u32>()),
                _ => *at.cast::<u64>(),
            }
        };
        bits ^ self.sign_bit
    }
}

impl<K> Integer<K> {
    /// The key whose [`word`](Self::word) this is.
    #[inline]
    pub fn key(self, word: u64) -> K {
        let bits = word ^ self.sign_bit;
        assert!(bits <= 1 || !is::<K, bool>());
        assert!(char::from_u32(bits as u32).is_some() || !is::<K, char>());
        // SAFETY: `self` proves that `K` is a primitive of the size that is copied. Every bit
        // pattern is a valid integer, and `bool` and `char` were checked above.
        unsafe {
            match size_of::<K>() {
                1 => mem::transmute_copy(&(bits as u8)),
                2 => mem::transmute_copy(&(bits as u16)),
                4 => mem::transmute_copy(&(bits as u32)),
                _ => mem::transmute_copy(&bits),
            }
        }
    }

    /// Overwrites all of `v` with the key whose [`word`](Self::word) this is.
    #[inline(always)]
    pub fn fill(self, v: &mut [K], word: u64) {
        let key = self.key(word);
        // SAFETY: `self` proves that `K` is `Copy`.
        v.fill_with(|| unsafe { ptr::read(&key) });
    }
}

/// Shows a key as bytes that are equal exactly when the keys are. Their order means nothing.
pub type ByteView<K> = fn(&K) -> &[u8];

#[inline]
fn text<S: AsRef<str> + ?Sized>(key: &S) -> &[u8] {
    key.as_ref().as_bytes()
}

/// The view for `K`, if it is a string, a byte string or a 128-bit integer.
#[inline]
pub fn byte_view<K: ?Sized>() -> Option<ByteView<K>> {
    macro_rules! recognise {
        ($view:expr => $($known:ty),+) => {$(
            if is::<K, $known>() {
                let view: ByteView<$known> = $view;
                // SAFETY: `K` is `$known` but for lifetimes, which do not change a function's ABI.
                // The view lends its bytes only for as long as the key is borrowed, so it makes no
                // use of the `'static` in `$known`.
                return Some(unsafe { mem::transmute::<ByteView<$known>, ByteView<K>>(view) });
            }
        )+};
    }
    recognise!(text => str, String, &'static str, &'static String, Box<str>);
    recognise!(text => &'static &'static str, Cow<'static, str>, Rc<str>);
    recognise!(AsRef::as_ref => [u8], Vec<u8>, &'static [u8], &'static Vec<u8>, Box<[u8]>);
    recognise!(AsRef::as_ref => Cow<'static, [u8]>, Rc<[u8]>);
    #[cfg(target_has_atomic = "ptr")]
    {
        recognise!(text => alloc::sync::Arc<str>);
        recognise!(AsRef::as_ref => alloc::sync::Arc<[u8]>);
    }
    is_any!(K: u128, i128).then_some(|key| {
        // SAFETY: `K` is a 128-bit integer: 16 initialised bytes, borrowed for as long as `key`.
        unsafe { slice::from_raw_parts(ptr::from_ref(key).cast::<u8>(), 16) }
    })
}
