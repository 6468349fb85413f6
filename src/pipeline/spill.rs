//! Sorts by cached keys that are too many to fold.
//!
//! Keys may not be computed twice, and a fold that gave up has dropped those that repeated. So the
//! keys of its nodes are sorted along with the keys of the remaining elements.

use core::mem::needs_drop;

use bumpalo::{Bump, collections::Vec as ArenaVec};

use super::ends::{Ends, push_groups};
use super::ranges::finish;
use super::repair::reverse;
use super::short::finish_run;
use super::workspace::Space;
use crate::arch::prefetch_far;
use crate::arena::{Arena, items, room_for};
use crate::backend::Auto;
use crate::backend::route::{Call, Finish, From, Route, Task, declines};
use crate::backend::short::max_inserted;
use crate::kernel::Permutation;
use crate::key::{Part, View, view};
use crate::lean::At;
use crate::look::{AHEAD, Itself, Lens, Look};
use crate::order::{ByCache, Index, Keyed};
use crate::tuning::or_tiny;
use crate::write_back::{LARGE_ELEMENT, Sources, are_rotated, cycles, gather, permute};

/// A copy of the elements, or else of their sources, is quicker than swaps. Up to this size it is within the
/// promise on memory.
const GATHER_BYTES: usize = or_tiny(5 << 20, 8 << 10);

/// The text of fewer keys stays in the cache, in whatever order it is freed.
const SCATTERED_KEYS: usize = or_tiny(4096, 64);

pub fn sort_keys<K: Ord, I: Index>(keyed: &mut [Keyed<K, I>], space: &mut Space) {
    if let Some(route) = route_for_keys(keyed, space) {
        finish(keyed, Itself, &mut ByCache, route, space, &mut ());
    }
}

/// The route that will sort the keys, or `None` if they were one run but for a few, and are sorted now.
pub fn route_for_keys<K: Ord, I: Index>(
    keyed: &mut [Keyed<K, I>],
    space: &mut Space,
) -> Option<Finish> {
    let hand_over = Some(Finish::HandOver);
    let has_view =
        size_of::<Keyed<K, I>>() <= LARGE_ELEMENT && !matches!(view::<K>(), View::Opaque);
    if !has_view || declines::<Auto, _, _>(keyed, &mut ByCache, Task::Indices) {
        return hand_over;
    }
    // The standard cached sort takes one pass over a single run, and makes no use of any others.
    if finish_run(keyed, &mut ByCache, max_inserted::<Keyed<K, I>>(keyed.len())) {
        return None;
    }
    let call = Call::of::<Auto, Keyed<K, I>, ByCache>();
    match space.choose(call, Look::new(keyed, Itself, &mut ByCache).keys(), From::Finish, false) {
        Route::Finish(route) => Some(route),
        _ => hand_over,
    }
}

/// Drops the sorted keys of `len` elements. Their text lies all over the heap, and an allocator
/// touches what it frees and its neighbours, so it is quickest with the order of the elements.
pub fn release<K: Ord, I: Index>(keyed: ArenaVec<'_, Keyed<K, I>>, len: usize, arena: &mut Arena) {
    let room = (len + 1).saturating_mul(size_of::<Option<K>>());
    if needs_drop::<K>() && (SCATTERED_KEYS..).contains(&keyed.len()) && room <= GATHER_BYTES {
        let mut slots = ArenaVec::from_iter_in((0..len).map(|_| None), arena.with_room(room));
        keyed.into_iter().for_each(|(key, index)| slots[..][At(index.get())] = Some(key));
        return;
    }
    let (lens, mut keyed) = (Lens::<Keyed<K, I>, ByCache>::new(), keyed.into_iter());
    while needs_drop::<K>() && keyed.next().is_some() {
        if let Some(later) = keyed.as_slice().get(AHEAD) {
            lens.prefetch(&mut ByCache, later, Part::word_at(0));
        }
    }
}

/// The bytes of arena in which `len` elements are moved through a copy, unless they are too large for that.
#[inline(always)]
pub fn gather_room<T>(len: usize) -> usize {
    let is_large = size_of::<T>() > LARGE_ELEMENT;
    let sources = len.saturating_mul(Permutation::BYTES_EACH);
    if is_large { 0 } else { sources.saturating_add(room_for(len, size_of::<T>())) }
}

/// The sources of all places, kept mostly in the sorted keys' own indices.
pub struct Spill<'a, K, I> {
    /// For as many of the first places as the fold dropped keys.
    front: &'a mut [u32],
    rest: &'a mut [Keyed<K, I>],
}

impl<'a, K: Ord, I: Index> Spill<'a, K, I> {
    /// Lists the elements that the sorted `keyed` stand for, and appends their groups to `ends` if those are
    /// wanted. `next` chains the elements of each node of a fold, and `front` has an entry for each dropped key.
    #[inline(always)]
    pub fn new(
        keyed: &'a mut [Keyed<K, I>],
        next: &[u32],
        front: &'a mut [u32],
        mut ends: Option<&mut Ends>,
    ) -> Self {
        let base = ends.as_ref().and_then(|ends| ends.last().copied()).unwrap_or(0);
        let (len, mut spill) = (keyed.len(), Self { front, rest: keyed });
        if spill.front.is_empty() {
            if let Some(ends) = ends {
                push_groups(ends, len, |a, b| spill.rest[At(a)].0 < spill.rest[At(b)].0);
            }
            return spill;
        }
        let mut place = 0;
        for at in 0..spill.rest.len() {
            // The places written so far are never ahead of the keys that have been read.
            let mut source = spill.rest[at].1.get();
            while source != u32::MAX {
                spill.set(place, source as usize);
                (place, source) = (place + 1, *next.get(source as usize).unwrap_or(&u32::MAX));
            }
            if let Some(ends) = &mut ends
                && spill.rest.get(at + 1).is_none_or(|later| spill.rest[at].0 < later.0)
            {
                ends.push(base + place);
            }
        }
        spill
    }

    /// Moves a few elements to their places, with [`gather_room`] in the `arena`.
    #[inline(always)]
    pub fn write_back_short<T>(mut self, v: &mut [T], arena: &Bump) {
        if const { size_of::<T>() > LARGE_ELEMENT } {
            permute(v, &mut self);
        } else if !self.is_in_place(v.len()) {
            self.gather(v, arena);
        }
    }

    #[inline(always)]
    fn is_in_place(&self, len: usize) -> bool {
        (0..len).all(|place| self.get(place) == place)
    }

    fn gather<T>(&self, v: &mut [T], arena: &Bump) {
        gather(v, &[], Permutation::checked(v.len(), |place| self.get(place) as u32, arena), arena);
    }

    /// Moves the elements to their places.
    pub fn write_back<T>(mut self, v: &mut [T], arena: &mut Arena) {
        let (len, is_large) = (v.len(), const { size_of::<T>() > LARGE_ELEMENT });
        let room = gather_room::<T>(len);
        let is_rotated = is_large || room > GATHER_BYTES || are_rotated(len, size_of::<T>());
        if self.is_in_place(len) {
            return;
        }
        if !is_large && (0..len).all(|place| self.get(place) == len - 1 - place) {
            reverse(v);
        } else if len > GATHER_BYTES / size_of::<u32>() {
            permute(v, &mut self);
        } else if is_rotated {
            // The moves use up a copy, which leaves the keys their indices for `release`.
            let arena = arena.with_room(size_of::<u32>() * len + cycles::room(size_of::<T>()));
            cycles::rotate(v, items(arena, len, |at| self.get(at) as u32), arena);
        } else {
            self.gather(v, arena.with_room(room));
        }
    }
}

impl<K, I: Index> Sources for Spill<'_, K, I> {
    #[inline(always)]
    fn get(&self, place: usize) -> usize {
        match place.checked_sub(self.front.len()) {
            Some(at) => self.rest[At(at)].1.get() as usize,
            None => self.front[place] as usize,
        }
    }

    #[inline(always)]
    fn set(&mut self, place: usize, source: usize) {
        match place.checked_sub(self.front.len()) {
            Some(at) => self.rest[At(at)].1 = I::wrap(source),
            None => self.front[place] = source as u32,
        }
    }

    #[inline(always)]
    fn prefetch(&self, place: usize) {
        prefetch_far(match place.checked_sub(self.front.len()) {
            Some(at) => self.rest.as_ptr().wrapping_add(at).cast(),
            None => self.front.as_ptr().wrapping_add(place).cast(),
        });
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use itertools::{Itertools, iproduct};

    use super::*;
    use crate::arch::Vectors;
    use crate::backend::route::MIN_TEXT;

    #[test]
    fn a_few_keys_behind_a_run_are_inserted_and_any_others_take_the_kernel() {
        let (len, mut rng) = (2 * MIN_TEXT, fastrand::Rng::with_seed(1));
        let most = max_inserted::<Keyed<u32>>(len);
        for (rest, falls) in iproduct!([0, 1, most, most + 1, len], [false, true]) {
            let key = |at: usize| match at < len - rest {
                true if falls => len - at,
                true => at / 2,
                // Each ties with a key of the run, and ends it.
                false if falls => rng.usize(len / 2..len),
                false => rng.usize(..len / 3),
            };
            let mut keyed: Vec<Keyed<u32>> =
                (0..len).map(key).map(|key| key as u32).zip(0..).collect();
            let expected = keyed.iter().copied().sorted().collect_vec();
            match route_for_keys(&mut keyed, &mut Space::default()) {
                None => assert!(rest <= most && keyed == expected, "{rest}"),
                Some(Finish::Ranges { .. }) => assert!(rest > most),
                Some(Finish::HandOver) => assert!(Vectors::quick().is_none(), "{rest}"),
            }
        }
    }
}
