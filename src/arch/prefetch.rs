//! Asks the CPU for memory before it is needed.
//!
//! Any address is safe. But one with no page behind it costs a walk of the page tables each time,
//! which can take as long as sorting ten elements. The spare capacity of a `Vec` is often like that,
//! so **ask for nothing past the end of a slice**, but for the one line that follows a write.

use core::{hint::select_unpredictable, mem::MaybeUninit};

use super::CACHE_LINE;

/// How far ahead of a streaming read to prefetch. The hardware stops at each 4 KiB boundary.
const READ_AHEAD: usize = 4096;

/// Asks for the line at `address`, in the nearest cache.
#[inline(always)]
pub fn prefetch(address: *const u8) {
    #[cfg(test)]
    tests::note(address.addr());
    #[cfg(all(target_arch = "x86_64", target_feature = "sse", not(miri)))]
    // SAFETY: SSE is enabled, and a prefetch neither reads nor faults.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    let _ = address;
}

/// The same for the byte `at` an index, if there is one. An empty slice may point at no memory.
#[inline(always)]
pub fn prefetch_byte(bytes: &[u8], at: usize) {
    let on_stack = MaybeUninit::uninit();
    prefetch(select_unpredictable(
        at < bytes.len(),
        bytes.as_ptr().wrapping_add(at),
        on_stack.as_ptr(),
    ));
}

/// The same for so many `bytes` from `start`.
#[inline(never)]
pub fn prefetch_bytes(start: *const u8, bytes: usize) {
    (0..bytes).step_by(CACHE_LINE).for_each(|offset| prefetch(start.wrapping_add(offset)));
}

/// The start of as many elements as `block` has, which a pass over it may prefetch in step without
/// a test: the first that come `later`, or its own if those are too few.
#[inline(always)]
pub fn next_block<T>(block: &[T], later: &[T]) -> *const T {
    if later.len() < block.len() { block } else { later }.as_ptr()
}

/// Prefetches what a forward pass over a slice will reach soon.
#[derive(Clone, Copy, Debug)]
pub struct ReadAhead {
    /// From this address on, that would lie beyond the slice.
    limit: usize,
}

impl ReadAhead {
    #[inline(always)]
    pub fn within<T>(v: &[T]) -> Self {
        Self::up_to(v.as_ptr_range().end)
    }

    #[inline(always)]
    pub fn up_to<T>(end: *const T) -> Self {
        Self { limit: end.addr().saturating_sub(READ_AHEAD) }
    }

    /// For a pass that has reached `element`.
    #[inline(always)]
    pub fn of<T>(self, element: *const T) {
        if (element as usize) < self.limit {
            prefetch(element.cast::<u8>().wrapping_add(READ_AHEAD));
        }
    }

    /// The same for element number `at` of an unrolled row, but only about once a cache line.
    #[inline(always)]
    pub fn in_row<T>(self, element: *const T, at: usize) {
        if at * size_of::<T>() % CACHE_LINE < size_of::<T>() {
            self.of(element);
        }
    }
}

#[cfg(test)]
mod tests;
