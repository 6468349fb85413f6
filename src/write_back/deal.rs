//! Deals elements, in order, into a window of memory for each node.
//!
//! Only the innermost loop knows the element type. All else works in bytes and is compiled once.

use core::{marker::PhantomData, ops::Range, ptr};

use bumpalo::Bump;

use super::{Plan, few};
use crate::arch::{CACHE_LINE, ReadAhead, prefetch_bytes, prefetch_far, prefetch_next_place};
use crate::arena::{block, items};
use crate::fold::{Fold, Label};
use crate::lean::{At, Callback, ensure, fail, keep_rolled};

/// Aborts the process if dropped: a slice that is half moved must never be seen. Only a fault in
/// this crate could cause that.
#[derive(Debug)]
pub struct NoUnwind;

impl Drop for NoUnwind {
    fn drop(&mut self) {
        fail("elements were left out of the slice");
    }
}

/// More than a lane takes of an arena, gaps and alignment included, besides what its nodes take.
const LANE_BYTES: usize = 1024;

/// The most cache lines worth asking for at once.
const PREFETCH_LINES: usize = 128;

/// Room for `len` elements of `size` bytes, whether or not it holds any.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    base: *mut u8,
    len: usize,
    size: usize,
}

// SAFETY: every access is through an unsafe function whose caller rules out a race, and elements
// are given to a pool's threads only when they are `Send`.
unsafe impl Sync for Memory {}

impl Memory {
    #[inline(always)]
    pub fn of<T>(v: &mut [T]) -> Self {
        Self { base: v.as_mut_ptr().cast(), len: v.len(), size: size_of::<T>() }
    }

    /// Uninitialised room for `len` such elements, which lives as long as `arena` is borrowed.
    #[inline(always)]
    pub fn like(self, arena: &Bump, len: usize, align: usize) -> Self {
        Self { base: block(arena, len, self.size, align), len, ..self }
    }

    /// Copies the bytes of the elements in `from` to `target`, starting at `to`.
    ///
    /// # Safety
    ///
    /// Both memories are live and for the same type. The two stretches do not overlap, and no
    /// other thread is writing the first or using the second.
    #[inline(never)]
    pub unsafe fn copy(self, from: Range<usize>, target: Self, to: usize) {
        let fits = from.end <= self.len && to <= target.len && from.len() <= target.len - to;
        ensure(fits, "a copy is out of bounds");
        // SAFETY: both stretches are in bounds, and the caller promises the rest. The copy is
        // untyped, so it keeps padding and the provenance of pointers.
        unsafe {
            let source = self.base.add(from.start.min(from.end) * self.size);
            ptr::copy_nonoverlapping(
                source,
                target.base.add(to * self.size),
                from.len() * self.size,
            );
        }
    }

    /// Fills this with the bytes of the first elements of `source`, and prefetches from `ahead`, which
    /// is no shorter. That is in step, as a CPU may drop most of a burst.
    ///
    /// # Safety
    ///
    /// As for [`copy`](Self::copy).
    #[inline(always)]
    pub unsafe fn fill_from(self, source: Self, ahead: Self) {
        ensure(self.len <= source.len, "a copy is out of bounds");
        let (bytes, mut at) = (self.len * self.size, 0);
        // SAFETY: both memories have `bytes`, and the caller promises the rest. Untyped copies keep
        // provenance even where they split a pointer.
        unsafe {
            while bytes - at > CACHE_LINE {
                prefetch_far(ahead.base.wrapping_add(at));
                ptr::copy_nonoverlapping(source.base.add(at), self.base.add(at), CACHE_LINE);
                at += CACHE_LINE;
                keep_rolled();
            }
            prefetch_far(ahead.base.wrapping_add(at));
            ptr::copy_nonoverlapping(source.base.add(at), self.base.add(at), bytes - at);
        }
    }

    /// The room for the elements in `range`.
    #[inline(never)]
    pub fn part(self, range: Range<usize>) -> Self {
        ensure(range.start <= range.end && range.end <= self.len, "a part is out of bounds");
        Self { base: self.base.wrapping_add(range.start * self.size), len: range.len(), ..self }
    }

    pub fn len(self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn address(self, at: usize) -> *mut u8 {
        self.base.wrapping_add(at * self.size)
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        self.size
    }

    #[inline]
    pub fn window(self) -> Window {
        Window { next: self.base, end: self.base.wrapping_add(self.len * self.size) }
    }

    /// Copies the bytes of the elements in `from` to `to`, which may overlap them.
    ///
    /// # Safety
    ///
    /// The memory is live, and no other thread is using it.
    #[inline(never)]
    pub unsafe fn shift(self, from: Range<usize>, to: usize) {
        let fits = from.start <= from.end && from.end <= self.len && to <= self.len - from.len();
        ensure(fits, "a copy is out of bounds");
        // SAFETY: both stretches are in bounds, and the caller promises the rest.
        unsafe {
            let (source, target) = (from.start * self.size, to * self.size);
            ptr::copy(self.base.add(source), self.base.add(target), from.len() * self.size);
        }
    }

    /// Asks the CPU to cache the first elements in `range`. It finds the rest by itself.
    #[inline(never)]
    pub fn prefetch(self, range: Range<usize>) {
        let bytes = (range.len() * self.size).min(PREFETCH_LINES * CACHE_LINE);
        prefetch_bytes(self.base.wrapping_add(range.start * self.size), bytes);
    }
}

type Deal = unsafe fn(*const u8, &[Label], &mut [Window]) -> usize;

/// The slice being sorted, with its type erased.
#[derive(Debug)]
pub struct Elements<'a> {
    pub memory: Memory,
    align: usize,
    deal: Deal,
    borrow: PhantomData<&'a mut ()>,
}

impl<'a> Elements<'a> {
    /// Unless the nodes `may_be_few`, this links no loop for those.
    #[inline(always)]
    pub fn new<T>(v: &'a mut [T], may_be_few: bool) -> Self {
        let deal = if may_be_few && few::suits::<T>(&[]) { deal_few::<T> } else { deal::<T> };
        Self { memory: Memory::of(v), align: align_of::<T>(), deal, borrow: PhantomData }
    }

    pub fn len(&self) -> usize {
        self.memory.len
    }

    /// The size of an element in bytes.
    pub fn size(&self) -> usize {
        self.memory.size
    }

    /// The bytes of arena that the lanes of `plan` need, with a buffer of `len` elements.
    #[inline(never)]
    pub fn room(&self, plan: Plan<'_>, len: usize) -> usize {
        // A node's window is as large as its span.
        let lanes = plan.folds.len() * LANE_BYTES + size_of_val(plan.places.spans());
        len.saturating_mul(self.size()).saturating_add(self.align + lanes)
    }

    /// Uninitialised room for `len` elements, which lives as long as `arena` is borrowed.
    #[inline(never)]
    pub fn buffer(&self, arena: &Bump, len: usize) -> Memory {
        self.memory.like(arena, len, self.align.max(CACHE_LINE))
    }
}

/// The room that a node's next elements go to, which holds a whole number of them.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub(super) next: *mut u8,
    pub(super) end: *mut u8,
}

// SAFETY: as for `Memory`.
unsafe impl Send for Window {}

impl Window {
    const EMPTY: Self = Self { next: ptr::null_mut(), end: ptr::null_mut() };
}

/// Allocates what one lane will keep writing. A gap keeps it out of the cache lines of the next
/// allocation, which two threads would otherwise fight over.
#[inline(always)]
pub fn lane_local<I>(arena: &Bump, len: usize, item: impl FnMut(usize) -> I) -> &mut [I] {
    let items = items(arena, len, item);
    block(arena, 2, CACHE_LINE, 1);
    items
}

/// The sum of what `len` says of each item.
#[inline(always)]
pub fn total<I>(items: &[I], len: impl Fn(&I) -> usize) -> usize {
    items.iter().inspect(|_| keep_rolled()).map(len).sum()
}

/// One fold's share of the work: its elements and its nodes.
#[derive(Debug)]
pub struct Lane<'a> {
    fold: &'a Fold,
    pub elements: Range<usize>,
    pub nodes: Range<usize>,
    /// For each of `nodes`.
    windows: &'a mut [Window],
}

impl<'a> Lane<'a> {
    /// A lane for each fold. A node's first window is its span of any full `copy`, or else is empty.
    ///
    /// Checks that the lanes' chunks or stretches cover the elements once, and that there is a place for each.
    pub fn all(
        elements: &Elements<'_>,
        plan: Plan<'a>,
        arena: &'a Bump,
        copy: Option<&Memory>,
    ) -> &'a mut [Self] {
        let window = |node: usize| match copy {
            Some(copy) => copy.part(plan.places.spans()[At(node)].clone()).window(),
            None => Window::EMPTY,
        };
        let (mut element, mut node) = (0, 0);
        let lanes = items(arena, plan.folds.len(), |number| {
            let fold = &plan.folds[number];
            let chunked = total(&fold.chunks, |chunk| chunk.len);
            ensure(chunked == fold.labels.len(), "a label is in no chunk");
            let stretched = total(&fold.stretches, |stretch| stretch.len as usize);
            let (elements, nodes) =
                (element..element + fold.labels.len() + stretched, node..node + fold.nodes.len());
            (element, node) = (elements.end, nodes.end);
            let windows = lane_local(arena, nodes.len(), |at| window(nodes.start + at));
            Self { fold, elements, nodes, windows }
        });
        let places = (plan.places.len(), plan.places.spans().len());
        ensure(element == elements.len() && (element, node) == places, "an element has no place");
        lanes
    }

    /// Copies each of the lane's elements to the front of its node's window, which shrinks by one.
    /// Where a window is used up, `next_window` of `(node, dealt)` gives another first. By then the lane
    /// has copied its elements before index `dealt`, and will not read them again.
    ///
    /// # Safety
    ///
    /// This lane came from `elements`. Every window is empty, or is live room for their type that
    /// holds none still to be read. No other thread uses it or the lane's elements.
    #[inline(never)]
    pub unsafe fn deal(
        &mut self,
        elements: &Elements<'_>,
        next_window: &mut dyn Callback<(usize, usize), Window>,
    ) {
        let (size, mut at) = (elements.size(), self.elements.start);
        let address = |at: usize| elements.memory.address(at);
        for chunk in &self.fold.chunks {
            let windows = &mut self.windows[At(chunk.nodes.clone())];
            let mut labels = &self.fold.labels[At(at - self.elements.start..)][At(..chunk.len)];
            loop {
                // SAFETY: `all` checked that the slice has an element for each label. The caller
                // vouches for the windows.
                let dealt = unsafe { (elements.deal)(address(at), labels, windows) };
                (labels, at) = (&labels[At(dealt..)], at + dealt);
                let Some(&label) = labels.first() else { break };
                let label = usize::from(label);
                windows[At(label)] =
                    next_window.call((self.nodes.start + chunk.nodes.start + label, at));
            }
        }
        for stretch in &self.fold.stretches {
            let (node, end) = (stretch.node as usize, at + stretch.len as usize);
            while at < end {
                let window = &mut self.windows[At(node)];
                if window.next == window.end {
                    *window = next_window.call((self.nodes.start + node, at));
                }
                let bytes = (window.end.addr() - window.next.addr()).min((end - at) * size);
                // SAFETY: `all` checked that the stretches lie within the lane's elements. The
                // caller vouches for the window, which has room for `bytes`.
                unsafe { ptr::copy_nonoverlapping(address(at), window.next, bytes) };
                (window.next, at) = (window.next.wrapping_add(bytes), at + bytes / size.max(1));
            }
        }
    }
}

/// Elements that find their places before any of them is copied. Some CPUs make the read of a
/// window wait until they know where every earlier copy goes.
pub const ROW: usize = 4;

/// A wider element takes so long to copy that rows gain nothing for their code.
const ROW_SIZE: usize = CACHE_LINE;

/// Deals elements until it meets one whose window is used up, and says how many it dealt.
///
/// # Safety
///
/// `from` is valid to read a `T` for each label, and each window to write others that fill it.
#[inline(never)]
unsafe fn deal<T>(from: *const u8, labels: &[Label], windows: &mut [Window]) -> usize {
    let from = from.cast::<T>();
    // SAFETY: the second call takes the elements and labels that the first left.
    unsafe {
        let dealt =
            if size_of::<T>() > ROW_SIZE { 0 } else { deal_rows::<T, ROW>(from, labels, windows) };
        dealt + deal_rows::<T, 1>(from.add(dealt), &labels[At(dealt..)], windows)
    }
}

/// The same, but quicker for small elements and a handful of windows.
///
/// # Safety
///
/// As for [`deal`].
unsafe fn deal_few<T>(from: *const u8, labels: &[Label], windows: &mut [Window]) -> usize {
    let from = from.cast::<T>();
    // SAFETY: the second call takes the elements and labels that the first left.
    unsafe {
        let dealt = if few::suits::<T>(windows) { few::deal(from, labels, windows) } else { 0 };
        dealt + deal::<T>(from.add(dealt).cast(), &labels[At(dealt..)], windows)
    }
}

/// As [`deal`], but only whole rows of `N` elements.
///
/// # Safety
///
/// As for [`deal`].
#[inline(always)]
unsafe fn deal_rows<T, const N: usize>(
    from: *const T,
    labels: &[Label],
    windows: &mut [Window],
) -> usize {
    let (mut done, ahead) = (0, ReadAhead::up_to(from.wrapping_add(labels.len())));
    for row in labels.as_chunks::<N>().0 {
        let mut places = [ptr::null_mut::<u8>(); N];
        for at in 0..N {
            let window = &mut windows[At(row[at])];
            if window.next == window.end {
                give_back(&row[..at], windows, size_of::<T>());
                return done;
            }
            (places[at], window.next) = (window.next, window.next.wrapping_add(size_of::<T>()));
        }
        #[allow(clippy::needless_range_loop, reason = "an unoptimised build makes fewer calls")]
        for at in 0..N {
            let to = places[at];
            // SAFETY: `done` counts labels, and `to` came out of a window and was not given back.
            unsafe {
                if N > 1 || size_of::<T>() > ROW_SIZE {
                    ahead.in_row(from.add(done), at);
                }
                prefetch_next_place(to.cast::<T>());
                ptr::copy_nonoverlapping(from.add(done), to.cast(), 1);
            }
            done += 1;
        }
    }
    done
}

/// Gives back the place of `size` bytes that each of `labels` has just taken from its window.
#[cold]
#[inline(never)]
fn give_back(labels: &[Label], windows: &mut [Window], size: usize) {
    for &label in labels {
        let window = &mut windows[At(label)];
        window.next = window.next.wrapping_sub(size);
        keep_rolled();
    }
}
