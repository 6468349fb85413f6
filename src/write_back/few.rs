//! Deals small elements among a handful of windows.
//!
//! The general loop keeps each window's front in memory. With few windows it often reads one that it
//! has only just written, and waits. Here one register holds every front, as a byte each.

use core::ptr;

use super::deal::{ROW, Window};
use crate::arch::ReadAhead;
use crate::fold::Label;
use crate::lean::{At, keep_rolled};

/// One for each byte of a `u64`.
const WINDOWS: usize = size_of::<u64>();

/// The most that a window takes in one turn, and the value of its byte when it can take no more.
const FULL: u8 = 127;

/// The bits that show a byte to have passed that.
const OVERFULL: u64 = u64::from_ne_bytes([!FULL; WINDOWS]);

/// The bits that show a label in a [`packed`] row to have no byte.
const NO_WINDOW: u64 = !(u64::MAX / Label::MAX as u64 * (WINDOWS as u64 - 1));

/// The labels of a row in one word, the first lowest.
#[inline(always)]
fn packed(&[a, b, c, d]: &[Label; ROW]) -> u64 {
    a as u64 | (b as u64) << 16 | (c as u64) << 32 | (d as u64) << 48
}

/// Whether [`deal`] is quicker than the general loop. Larger elements take longer to copy than
/// that waits.
#[inline(always)]
pub fn suits<T>(windows: &[Window]) -> bool {
    size_of::<T>() <= 16 && windows.len() <= WINDOWS
}

/// Deals whole rows of elements until it meets the last, or one that its windows have no room for, and
/// says how many elements it dealt.
///
/// # Safety
///
/// `from` is valid to read a `T` for each label, and each window to write others that fill it.
#[inline(always)]
pub unsafe fn deal<T>(from: *const T, labels: &[Label], windows: &mut [Window]) -> usize {
    let (mut done, ahead) = (0, ReadAhead::up_to(from.wrapping_add(labels.len())));
    loop {
        // A window's front is as many elements past its base as its byte says.
        let (mut bases, mut fronts) = ([ptr::null_mut::<T>(); WINDOWS], [FULL; WINDOWS]);
        for ((window, base), front) in windows.iter().zip(&mut bases).zip(&mut fronts) {
            let room = (window.end.addr() - window.next.addr()) / size_of::<T>();
            *front = usize::from(FULL).saturating_sub(room) as u8;
            *base = window.next.cast::<T>().wrapping_sub(usize::from(*front));
            keep_rolled();
        }
        let (mut fronts, start) = (u64::from_le_bytes(fronts), done);
        let [first, later @ ..] = labels[At(done..)].as_chunks().0 else { return done };
        let (mut row, mut source) = (packed(first), from.wrapping_add(done));
        #[allow(clippy::needless_range_loop, reason = "an unoptimised build makes fewer calls")]
        for next_row in later {
            if row & NO_WINDOW != 0 {
                break;
            }
            let (mut places, mut next) = ([ptr::null_mut(); ROW], fronts);
            for at in 0..ROW {
                let label = (row >> (Label::BITS as usize * at)) as usize % WINDOWS;
                places[at] = bases[label].wrapping_add((next >> (8 * label)) as u8 as usize);
                next += 1 << (8 * label);
            }
            if next & OVERFULL != 0 {
                break;
            }
            // A CPU may hold back reads until it knows where earlier copies go, so this one comes first.
            (row, fronts) = (packed(next_row), next);
            for at in 0..ROW {
                // SAFETY: `source` keeps step with the labels. A byte starts no further below `FULL` than
                // its window has room. None has passed it, and a row is too short to carry, so each place
                // is in its window.
                unsafe {
                    ahead.in_row(source, at);
                    ptr::copy_nonoverlapping(source, places[at], 1);
                    source = source.add(1);
                }
            }
        }
        done = (source.addr() - from.addr()) / size_of::<T>();
        if done == start {
            return done;
        }
        for ((window, base), front) in windows.iter_mut().zip(bases).zip(fronts.to_le_bytes()) {
            window.next = base.wrapping_add(usize::from(front)).cast();
            keep_rolled();
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use super::*;
    use crate::tuning::or_tiny;

    #[test]
    fn deals_over_many_turns_up_to_the_first_row_without_room() {
        let mut rng = fastrand::Rng::with_seed(1);
        let from: Vec<u16> = (1..=1200).collect();
        for round in 0..or_tiny(400, 16) {
            let nodes = 1 + round % WINDOWS;
            let mut labels: Vec<Label> = from.iter().map(|_| rng.u16(..nodes as u16)).collect();
            // One with no window, and in turn one that has no byte either.
            labels[rng.usize(400..from.len() - ROW)] =
                [nodes as Label, 8, 9, Label::MAX][round / 3 % 4];
            let room = |_| [126, 127, 128, 254, rng.usize(..1400)][rng.usize(..8).min(4)];
            let mut rooms: Vec<Vec<u16>> = (0..nodes).map(room).map(|len| vec![0; len]).collect();

            let (mut expected, mut taken) = (rooms.clone(), [0; WINDOWS]);
            let mut left: Vec<usize> = rooms.iter().map(Vec::len).collect();
            let has_room = |&&label: &&Label| {
                let left = left.get_mut(usize::from(label)).filter(|left| **left > 0);
                left.map(|left| *left -= 1).is_some()
            };
            let fitting = labels.iter().take_while(has_room).count() / ROW * ROW;
            for (&element, &label) in from.iter().zip(&labels[..fitting]) {
                let label = usize::from(label);
                (expected[label][taken[label]], taken[label]) = (element, taken[label] + 1);
            }

            let ranges = rooms.iter_mut().map(|room| room.as_mut_ptr_range());
            let mut windows: Vec<Window> = ranges
                .map(|room| Window { next: room.start.cast(), end: room.end.cast() })
                .collect();
            assert!(suits::<u16>(&windows));
            // SAFETY: there is an element for each label, and each window is a vector of its own.
            let dealt = unsafe { deal(from.as_ptr(), &labels, &mut windows) };

            assert_eq!(rooms, expected);
            assert_eq!(dealt, fitting);
            for ((window, room), taken) in windows.iter().zip(&rooms).zip(taken) {
                assert_eq!(window.next.addr(), room[taken..].as_ptr().addr());
            }
        }
    }
}
