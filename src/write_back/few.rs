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
const FULL: u8 = 128;

/// Whether [`deal`] is quicker than the general loop. Larger elements take longer to copy than
/// that waits.
#[inline(always)]
pub fn suits<T>(windows: &[Window]) -> bool {
    size_of::<T>() <= 16 && windows.len() <= WINDOWS
}

/// Deals elements until it meets one whose window is used up, or less than a row is left, and says
/// how many it dealt.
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
        'turn: for row in labels[At(done..)].as_chunks::<ROW>().0 {
            #[allow(clippy::needless_range_loop, reason = "an unoptimised build makes fewer calls")]
            for at in 0..ROW {
                let label = row[at] as usize;
                if label >= WINDOWS || (fronts >> (8 * label)) as u8 >= FULL {
                    break 'turn;
                }
                let to = bases[label].wrapping_add((fronts >> (8 * label)) as u8 as usize);
                fronts += 1 << (8 * label);
                // SAFETY: `done` counts labels. A byte starts no further below `FULL` than its
                // window has room, and stops there, so it never carries and `to` is in the window.
                unsafe {
                    ahead.in_row(from.add(done), at);
                    ptr::copy_nonoverlapping(from.add(done), to, 1);
                }
                done += 1;
            }
        }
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
    fn deals_over_many_turns_up_to_the_first_element_without_room() {
        let mut rng = fastrand::Rng::with_seed(1);
        let from: Vec<u16> = (1..=1200).collect();
        for round in 0..or_tiny(400, 16) {
            let nodes = 1 + round % WINDOWS;
            let mut labels: Vec<Label> = from.iter().map(|_| rng.u16(..nodes as u16)).collect();
            // One with no window, and in turn one that has no byte either.
            labels[rng.usize(400..from.len() - ROW)] =
                [nodes as Label, 8, 9, Label::MAX][round / 3 % 4];
            let room = |_| [127, 128, 129, 256, rng.usize(..1400)][rng.usize(..8).min(4)];
            let mut rooms: Vec<Vec<u16>> = (0..nodes).map(room).map(|len| vec![0; len]).collect();

            let (mut expected, mut taken) = (rooms.clone(), [0; WINDOWS]);
            for (&element, label) in from.iter().zip(labels.iter().copied().map(usize::from)) {
                let place = expected.get_mut(label).and_then(|room| room.get_mut(taken[label]));
                let Some(place) = place else { break };
                (*place, taken[label]) = (element, taken[label] + 1);
            }

            let ranges = rooms.iter_mut().map(|room| room.as_mut_ptr_range());
            let mut windows: Vec<Window> = ranges
                .map(|room| Window { next: room.start.cast(), end: room.end.cast() })
                .collect();
            assert!(suits::<u16>(&windows));
            // SAFETY: there is an element for each label, and each window is a vector of its own.
            let dealt = unsafe { deal(from.as_ptr(), &labels, &mut windows) };

            assert_eq!(rooms, expected);
            let fitting: usize = taken.iter().sum();
            assert_eq!(dealt, fitting);
            for ((window, room), taken) in windows.iter().zip(&rooms).zip(taken) {
                assert_eq!(window.next.addr(), room[taken..].as_ptr().addr());
            }
        }
    }
}
