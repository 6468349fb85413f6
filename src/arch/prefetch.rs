//! Asks the CPU for memory before it is needed.
//!
//! Any address is safe. But one with no page behind it costs a walk of the page tables each time,
//! which can take as long as sorting ten elements. The spare capacity of a `Vec` is often like that,
//! so **ask for nothing past the end of a slice**, but for the place that follows a write, and the
//! few bytes that a comparison reads after a short text.

use core::{hint::select_unpredictable, marker::PhantomData, mem::MaybeUninit};

use super::{CACHE_LINE, unlikely};
use crate::tuning::or_tiny;

/// Only x86-64 is asked, and an unoptimised build takes longer to work out an address than a miss does. The unit
/// tests watch what is asked.
pub const PREFETCH_PAYS: bool = cfg!(any(test, all(target_arch = "x86_64", not(debug_assertions))));

/// How far ahead of a streaming read to ask, by [`prefetch`] and by [`prefetch_far`]. The hardware stops at each
/// 4 KiB boundary. Elements that are wider than a line are asked for as many early as those of one line, or a loop that
/// looks ahead to their text would get there first.
const READ_AHEAD: usize = 4096;
const READ_FAR_AHEAD: usize = 8192;

/// Elements of up to this size share a line with enough others to repay bringing it to the nearest cache.
const NEAR_SIZE: usize = 16;

/// A pass over larger elements than this reads too few of their lines to ask for all.
const STREAMED_SIZE: usize = 512;

/// How much of a scattered element or a text is asked for. The CPU follows the rest by itself.
const FRONT_BYTES: usize = 256;

/// A slice of fewer elements is handed over too soon to repay asking for all of it. The sample of one with more
/// bytes meets too few of its lines.
const SHORT_LEN: usize = or_tiny(512, 0);
const SHORT_BYTES: usize = 128 << 10;

/// The system's comparison of bytes reads a whole vector, even of a shorter text, and waits for every line of it.
const COMPARED_BYTES: usize = 32;

/// Asks for the line at `address`, in the nearest cache. That suits a line that is on the chip, or a loop that
/// misses nothing else.
#[inline(always)]
pub fn prefetch(address: *const u8) {
    ask::<false>(address);
}

/// The same in the second-level cache. The nearest can wait for only a few lines at once, and while those are on
/// their way from memory, a loop's other reads and writes queue behind them.
///
/// Ask for **every** line that will be read: leaving out a fifth of them costs more than this gains.
#[inline(always)]
pub fn prefetch_far(address: *const u8) {
    ask::<true>(address);
}

#[inline(always)]
fn ask<const IS_FAR: bool>(address: *const u8) {
    #[cfg(test)]
    tests::note(address.addr());
    #[cfg(all(target_arch = "x86_64", target_feature = "sse", not(miri)))]
    // SAFETY: SSE is enabled, and a prefetch neither reads nor faults.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        match IS_FAR {
            true => _mm_prefetch::<_MM_HINT_T1>(address.cast()),
            false => _mm_prefetch::<_MM_HINT_T0>(address.cast()),
        }
    }
    let _ = address;
}

/// The same for each line that begins in `element`, if it is number `at` of a row that begins a line.
#[inline(always)]
pub fn prefetch_lines<T>(element: *const T, at: usize) {
    let mut offset = (CACHE_LINE - at * size_of::<T>() % CACHE_LINE) % CACHE_LINE;
    while PREFETCH_PAYS && size_of::<T>() <= STREAMED_SIZE && offset < size_of::<T>() {
        prefetch_far(element.cast::<u8>().wrapping_add(offset));
        offset += CACHE_LINE;
    }
}

/// Asks for the place after `place`, which may begin in the same line and end in another.
#[inline(always)]
pub fn prefetch_next_place<T>(place: *const T) {
    let later = place.wrapping_byte_add(size_of::<T>() + CACHE_LINE - 1);
    if ReadAhead::<T>::IS_FAR { prefetch_lines(later, 0) } else { prefetch(later.cast()) }
}

/// Asks for each line that the front of an element may touch, wherever it begins.
#[inline(always)]
pub fn prefetch_element<T>(element: *const T) {
    let (start, bytes) = (element.cast::<u8>(), size_of::<T>().min(FRONT_BYTES));
    for line in 0..bytes.div_ceil(CACHE_LINE) {
        prefetch_far(start.wrapping_add(line * CACHE_LINE));
    }
    // Smaller ones seldom cross a line.
    if bytes > CACHE_LINE / 4 {
        prefetch_far(start.wrapping_add(bytes - 1));
    }
}

/// The same for up to so many `bytes` of a text, from the one `at` an index, if there is one. An empty slice may
/// point at no memory.
#[inline(always)]
pub fn prefetch_text(text: &[u8], at: usize, bytes: usize) {
    let (on_stack, has_any) = (MaybeUninit::uninit(), at < text.len());
    let start = select_unpredictable(has_any, text.as_ptr().wrapping_add(at), on_stack.as_ptr());
    let bytes = text.len().saturating_sub(at).min(bytes).max(COMPARED_BYTES);
    prefetch_far(start);
    prefetch_far(start.wrapping_add(bytes - 1));
    if bytes > CACHE_LINE {
        unlikely();
        prefetch_bytes(start, bytes.min(FRONT_BYTES));
    }
}

/// The same for so many `bytes` from `start`.
#[inline(never)]
pub fn prefetch_bytes(start: *const u8, bytes: usize) {
    ask_each_line::<true>(start, bytes);
}

/// Asks for each line that one or more `bytes` touch, in the nearest cache.
#[inline(always)]
pub fn prefetch_soon(start: *const u8, bytes: usize) {
    ask_each_line::<false>(start, bytes);
    prefetch(start.wrapping_add(bytes - 1));
}

#[inline(always)]
fn ask_each_line<const IS_FAR: bool>(start: *const u8, bytes: usize) {
    let mut offset = 0;
    while offset < bytes {
        ask::<IS_FAR>(start.wrapping_add(offset));
        offset += CACHE_LINE;
    }
}

/// Asks for the whole of `v`, if it is short. A sample would otherwise wait for its lines in turn.
#[inline(always)]
pub fn prefetch_short<T>(v: &[T]) {
    if PREFETCH_PAYS && v.len() >= SHORT_LEN && size_of_val(v) <= SHORT_BYTES {
        prefetch_bytes(v.as_ptr().cast(), size_of_val(v));
    }
}

/// The start of as many elements as `block` has, which a pass over it may prefetch in step without
/// a test: the first that come `later`, or its own if those are too few.
#[inline(always)]
pub fn next_block<T>(block: &[T], later: &[T]) -> *const T {
    if later.len() < block.len() { block } else { later }.as_ptr()
}

/// Prefetches what a forward pass over a slice will reach soon.
#[derive(Debug)]
pub struct ReadAhead<T> {
    /// From this address on, that would lie beyond the slice.
    limit: usize,
    elements: PhantomData<fn(T)>,
}

impl<T> ReadAhead<T> {
    const IS_FAR: bool = size_of::<T>() > NEAR_SIZE;
    const BYTES: usize = match size_of::<T>() {
        ..=NEAR_SIZE => READ_AHEAD,
        size @ ..=STREAMED_SIZE if size > CACHE_LINE => READ_FAR_AHEAD / CACHE_LINE * size,
        _ => READ_FAR_AHEAD,
    };

    #[inline(always)]
    pub fn within(v: &[T]) -> Self {
        Self::up_to(v.as_ptr_range().end)
    }

    #[inline(always)]
    pub fn up_to(end: *const T) -> Self {
        Self {
            limit: end.addr().saturating_sub(Self::BYTES + size_of::<T>()),
            elements: PhantomData,
        }
    }

    /// For a pass that has reached `element`.
    #[inline(always)]
    pub fn of(&self, element: *const T) {
        self.in_row(element, 0);
    }

    /// The same for element number `at` of an unrolled row, but only about once a cache line.
    #[inline(always)]
    pub fn in_row(&self, element: *const T, at: usize) {
        if PREFETCH_PAYS && (element as usize) < self.limit {
            let later = element.wrapping_byte_add(Self::BYTES);
            if Self::IS_FAR {
                prefetch_lines(later, at);
            } else if at * size_of::<T>() % CACHE_LINE < size_of::<T>() {
                prefetch(later.cast());
            }
        }
    }
}

#[cfg(test)]
mod tests;
