//! An allocator that measures what a piece of code takes from the heap.

#![allow(unsafe_code, dead_code, reason = "an allocator is unsafe, and each program uses a part")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};

#[global_allocator]
static METER: Meter = Meter;

/// Off while code is timed, so that counting costs it nothing.
static ON: AtomicBool = AtomicBool::new(false);
static LIVE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    /// This thread's allocations and live bytes. Tests want those exactly, and their harness allocates on
    /// another thread when one has run for a minute.
    static OWN: Cell<(usize, isize)> = const { Cell::new((0, 0)) };
}

#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// The most bytes that were held at once on all threads, beyond those held at the start.
    pub peak: usize,
    /// Those of the calling thread.
    pub allocations: usize,
    /// The bytes that the calling thread took, less those that it freed.
    pub retained: isize,
}

pub fn measure(work: impl FnOnce()) -> Usage {
    LIVE.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    OWN.set((0, 0));
    ON.store(true, Relaxed);
    work();
    ON.store(false, Relaxed);
    let (allocations, retained) = OWN.get();
    Usage { peak: PEAK.load(Relaxed) as usize, allocations, retained }
}

fn record(bytes: isize) {
    if ON.load(Relaxed) {
        PEAK.fetch_max(LIVE.fetch_add(bytes, Relaxed) + bytes, Relaxed);
        let (allocations, live) = OWN.get();
        OWN.set((allocations + usize::from(bytes > 0), live + bytes));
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
