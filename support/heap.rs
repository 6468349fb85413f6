//! An allocator that measures what a piece of code takes from the heap, on all threads.

#![allow(unsafe_code, dead_code, reason = "an allocator is unsafe, and each program uses a part")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering::Relaxed};

#[global_allocator]
static METER: Meter = Meter;

/// Off while code is timed, so that counting costs it nothing.
static ON: AtomicBool = AtomicBool::new(false);
static LIVE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);
static CALLS: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// The most bytes that were held at once, beyond those held at the start.
    pub peak: usize,
    pub allocations: usize,
    /// The bytes still held at the end, less those held at the start.
    pub retained: isize,
}

pub fn measure(work: impl FnOnce()) -> Usage {
    LIVE.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    CALLS.store(0, Relaxed);
    ON.store(true, Relaxed);
    work();
    ON.store(false, Relaxed);
    Usage {
        peak: PEAK.load(Relaxed) as usize,
        allocations: CALLS.load(Relaxed),
        retained: LIVE.load(Relaxed),
    }
}

fn record(bytes: isize) {
    if ON.load(Relaxed) {
        PEAK.fetch_max(LIVE.fetch_add(bytes, Relaxed) + bytes, Relaxed);
        CALLS.fetch_add(usize::from(bytes > 0), Relaxed);
    }
}

struct Meter;

// SAFETY: every call goes to the system allocator unchanged.
unsafe impl GlobalAlloc for Meter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(layout.size() as isize);
        // SAFETY: the caller's promises are those that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record(layout.size() as isize);
        // SAFETY: as for `alloc`.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(size as isize - layout.size() as isize);
        // SAFETY: as for `alloc`.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(-(layout.size() as isize));
        // SAFETY: as for `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}
