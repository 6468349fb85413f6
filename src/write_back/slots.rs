//! The slots in which pages are gathered, and the moves from those to where the pages belong.

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use bumpalo::Bump;

use super::deal::Memory;
use crate::arena::items;
use crate::lean::{At, divide, ensure};

/// In the table of slots: nothing is waiting to be moved here.
pub const SETTLED: usize = u32::MAX as usize;

/// Moves that are found, and whose slots are asked for, before the first of them is made. One small page
/// would not cover a trip to memory.
const WAITING: usize = 8;

/// The pages of a slice, of which the last may be short, and then those of a buffer.
pub struct Slots<'a> {
    slice: Memory,
    buffer: Memory,
    page_len: usize,
    /// For each page of the slice, the slot that holds what belongs in it, or `SETTLED`.
    table: &'a [AtomicU32],
}

impl<'a> Slots<'a> {
    /// `buffer` has at least one page, and is for the same type as `slice`.
    pub fn new(slice: Memory, buffer: Memory, page_len: usize, arena: &'a Bump) -> Self {
        let pages = divide(slice.len() + page_len - 1, page_len);
        ensure(pages + divide(buffer.len(), page_len) < SETTLED, "there are too many pages");
        let table = items(arena, pages, |_| AtomicU32::new(SETTLED as u32));
        Self { slice, buffer, page_len, table }
    }

    /// The slot of `page`. Nothing belongs in the buffer.
    pub fn get(&self, page: usize) -> usize {
        self.table.get(page).map_or(SETTLED, |slot| slot.load(Relaxed) as usize)
    }

    pub fn set(&self, page: usize, slot: usize) {
        self.table[At(page)].store(slot as u32, Relaxed);
    }

    #[inline(never)]
    pub fn memory(&self, slot: usize) -> Memory {
        let (memory, start) = match slot.checked_sub(self.table.len()) {
            Some(page) => (self.buffer, page * self.page_len),
            None => (self.slice, slot * self.page_len),
        };
        memory.part(start..memory.len().min(start + self.page_len))
    }

    /// Fills each of `holes`, then the page that this frees, and so on until one comes from the buffer.
    /// What was in the slot `aside` is now in the buffer's first. To set nothing aside, name that one.
    ///
    /// # Safety
    ///
    /// Each page has a slot of its own. Nothing in a hole is still needed, and no other thread uses
    /// the slots of these chains.
    #[inline(never)]
    pub unsafe fn fill_chains(&self, mut holes: &[usize], aside: usize) {
        let pages = self.table.len();
        let (mut moves, mut found, mut made, mut hole) = ([[0; 2]; WAITING], 0, 0, pages);
        loop {
            while found - made < WAITING {
                if hole >= pages {
                    let [next, later @ ..] = holes else { break };
                    (hole, holes) = (*next, later);
                }
                let slot = self.get(hole);
                let slot = if slot == aside { pages } else { slot };
                self.set(hole, SETTLED);
                (moves[found % WAITING], found, hole) = ([hole, slot], found + 1, slot);
            }
            if made == found {
                return;
            }
            let ([page, slot], [_, last]) = (moves[made % WAITING], moves[(found - 1) % WAITING]);
            // SAFETY: moves are made in the order in which they were found. So `slot` holds a page and
            // `page` does not, and they are apart.
            unsafe { self.memory(page).fill_from(self.memory(slot), self.memory(last)) };
            made += 1;
        }
    }

    /// Moves the pages that no chain has reached, which lie on cycles.
    ///
    /// # Safety
    ///
    /// Each page has a slot of its own, every chain is filled, and no other thread is working.
    pub unsafe fn turn_cycles(&self) {
        for page in 0..self.table.len() {
            if ![SETTLED, page].contains(&self.get(page)) {
                // SAFETY: the chains have emptied the buffer. Once `page` is set aside there it is a
                // hole, whose chain is the cycle.
                unsafe {
                    self.memory(page).copy(0..self.page_len, self.buffer, 0);
                    self.fill_chains(&[page], page);
                }
            }
        }
    }
}
