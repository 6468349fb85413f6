//! The key types that are recognised. Each costs users a little compile time.

use alloc::{borrow::Cow, boxed::Box, rc::Rc, string::String, vec::Vec};
use core::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use core::{any::TypeId, cmp::Reverse, marker::PhantomData, mem::needs_drop};
use core::{num::NonZero, time::Duration};
#[cfg(feature = "std")]
use std::path::{Path, PathBuf};

use super::{Erased, View, erase, fields, text::AsText, text_pairs, tuple, word::AsWord};
use crate::total::Total;

/// What is known of a type while its code is being generated, before its identity is.
pub trait Outline {
    const IS_SIZED: bool;
    /// The size of the type and of its `Option`, if they are known.
    const SIZES: Option<[usize; 2]>;
    /// Whether to look for it among the tuples.
    const MAY_BE_TUPLE: bool;
    /// The same for the pairs with text, which would take too long to compile without a size to go by.
    const MAY_BE_TEXT_PAIR: bool = false;
}

/// The outline of a type that has a size.
pub struct OfSized<K>(PhantomData<K>);

impl<K> Outline for OfSized<K> {
    const IS_SIZED: bool = true;
    const SIZES: Option<[usize; 2]> = Some([size_of::<K>(), size_of::<Option<K>>()]);
    const MAY_BE_TUPLE: bool = !needs_drop::<K>();
    const MAY_BE_TEXT_PAIR: bool = size_of::<K>() == size_of::<Option<K>>()
        && size_of::<K>() >= size_of::<(&String, u8)>()
        && size_of::<K>() <= size_of::<(String, String)>();
}

/// The outline of an element under some other order. If it is a tuple, that order is mostly of one field,
/// and the tuple's own would be a poor guess.
pub struct OfElement<T>(PhantomData<T>);

impl<T> Outline for OfElement<T> {
    const IS_SIZED: bool = true;
    const SIZES: Option<[usize; 2]> = OfSized::<T>::SIZES;
    const MAY_BE_TUPLE: bool = false;
}

/// The outline of any type.
pub struct OfAny<K: ?Sized>(PhantomData<K>);

impl<K: ?Sized> Outline for OfAny<K> {
    const IS_SIZED: bool = size_of::<*const K>() == size_of::<*const ()>();
    const SIZES: Option<[usize; 2]> = None;
    const MAY_BE_TUPLE: bool = !needs_drop::<K>();
}

/// Whether a type with the outline `L` may be `K`.
pub const fn may_be<L: Outline, K>() -> bool {
    match (L::SIZES, OfSized::<K>::SIZES) {
        (Some(ours), Some(theirs)) => ours[0] == theirs[0] && ours[1] == theirs[1],
        _ => L::IS_SIZED,
    }
}

/// The view of the type with this `id` and the outline `L`.
///
/// No code is generated for the types that the outline rules out, which is a third of a call's
/// compile time.
#[inline(always)]
pub fn look_up<L: Outline>(id: TypeId) -> Erased {
    macro_rules! known {
        ($shows:ident: $key:ty, $may_be:expr) => {
            if const { $may_be } && id == TypeId::of::<$key>() {
                return const { erase(<$key as $shows>::VIEW) };
            }
        };
    }
    macro_rules! bare {
        ($shows:ident: $($key:ty),+) => {$(known!($shows: $key, may_be::<L, $key>());)+};
    }
    macro_rules! unsized_text {
        ($($key:ty),+) => {$(known!(AsText: $key, !L::IS_SIZED);)+};
    }
    macro_rules! wrapped {
        ($shows:ident: $($key:ty),+) => {$(
            bare!($shows: $key, &$key, Option<$key>, &Option<$key>, Option<&$key>);
            bare!($shows: Reverse<$key>, Reverse<&$key>, Reverse<Option<$key>>);
        )+};
    }

    wrapped!(AsText: String, &str);
    unsized_text!(str, [u8]);
    wrapped!(AsWord: u64, u32, usize, i32, i64, u16, u8, char, bool);
    wrapped!(AsWord: Total<f64>, Total<f32>, Duration);
    bare!(AsWord: i8, i16, isize, Option<i8>, Option<i16>, Reverse<i8>, Reverse<i16>);
    bare!(AsWord: Option<isize>, Reverse<isize>);
    // These are not `Ord`, but as elements they allow a guess.
    bare!(AsWord: f64, f32);
    bare!(AsWord: NonZero<u8>, NonZero<u16>, NonZero<u32>, NonZero<u64>, NonZero<usize>);
    bare!(AsWord: NonZero<i8>, NonZero<i16>, NonZero<i32>, NonZero<i64>, NonZero<isize>);
    bare!(AsWord: Option<NonZero<u32>>, Option<NonZero<u64>>, Option<NonZero<usize>>, Ipv4Addr);
    bare!(AsWord: [u8; 1], [u8; 2], [u8; 3], [u8; 4], [u8; 5], [u8; 6], [u8; 7], [u8; 8]);
    bare!(AsText: [u8; 9], [u8; 10], [u8; 11], [u8; 12], [u8; 13], [u8; 14], [u8; 15], [u8; 16]);
    bare!(AsText: [u8; 20], [u8; 32]);
    bare!(AsText: u128, i128, NonZero<u128>, NonZero<i128>, Ipv6Addr, IpAddr);
    bare!(AsText: Box<str>, Cow<str>, Rc<str>);
    bare!(AsText: Vec<u8>, &[u8], &Vec<u8>, Box<[u8]>, Cow<[u8]>, Rc<[u8]>);
    #[cfg(target_has_atomic = "ptr")]
    bare!(AsText: alloc::sync::Arc<str>, alloc::sync::Arc<[u8]>);
    #[cfg(feature = "std")]
    unsized_text!(Path);
    #[cfg(feature = "std")]
    bare!(AsText: PathBuf, &Path, &PathBuf);
    #[cfg(all(feature = "std", unix))]
    unsized_text!(std::ffi::OsStr);
    #[cfg(all(feature = "std", unix))]
    bare!(AsText: std::ffi::OsString, &std::ffi::OsStr, &std::ffi::OsString);
    if const { L::MAY_BE_TUPLE }
        && let view @ (View::Word(_) | View::Text(_)) = tuple::others::<L>(id)
    {
        return view;
    }
    if const { L::MAY_BE_TUPLE && may_be_narrow_pair::<L>() }
        && let view @ View::Word(_) = tuple::narrow(id)
    {
        return view;
    }
    if const { L::MAY_BE_TUPLE && may_be_wide_pair::<L>() } {
        tuple::wide(id)
    } else {
        look_up_text_pair::<L>(id)
    }
}

/// The same among the pairs with text alone.
#[inline(always)]
pub fn look_up_text_pair<L: Outline>(id: TypeId) -> Erased {
    if const { L::MAY_BE_TEXT_PAIR } { text_pairs::look_up::<L>(id) } else { View::Opaque }
}

/// The same for a view of each field of a pair of numbers.
#[inline(always)]
pub fn look_up_fields<L: Outline>(id: TypeId) -> [Erased; 2] {
    if const { L::MAY_BE_TUPLE && may_be::<L, (usize, &u64)>() } {
        return fields::borrowed(id);
    }
    if const { L::MAY_BE_TUPLE && may_be_narrow_pair::<L>() }
        && let views @ [View::Word(_), _] = fields::narrow(id)
    {
        return views;
    }
    if const { L::MAY_BE_TUPLE && may_be_wide_pair::<L>() } {
        fields::wide(id)
    } else {
        [View::Opaque; 2]
    }
}

const fn may_be_narrow_pair<L: Outline>() -> bool {
    may_be::<L, (u8, u8)>() || may_be::<L, (u16, u16)>() || may_be::<L, (u32, u32)>()
}

/// These have one outline, except on a 32-bit target.
const fn may_be_wide_pair<L: Outline>() -> bool {
    may_be::<L, (u64, u64)>() || may_be::<L, (u64, u32)>() || may_be::<L, (usize, usize)>()
}
