//! Guesses an element's node from a digest: of its bytes or bits, or of its key's variant.
//!
//! The user's order has the last word. It checks each guess, and a wrong one falls back to the
//! search.

use alloc::vec::Vec;
use core::slice;

use super::search::{Directory, MAX_KEYS};
use super::{BLOCK_LEN, Block, Label, Nodes};
use crate::arch::{ReadAhead, keep_branch};
use crate::key::Part;
use crate::lean::{At, pad, push};
use crate::look::{AHEAD, Itself, Keys, Lens, Look, Shows};
use crate::order::Order;
use crate::print::MULTIPLIER;

/// Enough that most keys of a full directory have a slot to themselves.
const SLOTS: usize = (4 * MAX_KEYS).next_power_of_two();

/// Elements labelled by their variants in one turn of the loop.
const ROW: usize = 4;

/// The first digest that led to a node, and the last element that had the same.
type Chain = (u64, usize);

/// In place of the last element of a chain that has not begun.
const NO_CHAIN: usize = usize::MAX;

/// The label last given to an element with each digest.
#[derive(Debug, Default)]
pub struct Hints {
    slots: Vec<Label>,
    /// For each node of the open chunk.
    chains: Vec<Chain>,
    guesses: usize,
    misses: usize,
    is_dropped: bool,
    /// Whether a chain has turned out to hold unequal keys, which makes the whole fold worthless.
    pub is_refuted: bool,
}

impl Hints {
    pub fn clear(&mut self) {
        self.slots.clear();
        self.chains.clear();
        (self.guesses, self.misses, self.is_dropped) = (0, 0, false);
    }

    /// Labels as [`Folder::label`](super::Folder::label) does.
    ///
    /// Equality takes two questions. Strings are costly to compare, so each is asked only whether
    /// it is less than the last with its digest. They are all equal if, in the end, the first is not
    /// less than the last.
    ///
    /// An unoptimised build leaves it out of line, which keeps it off the stack of a fold by hash.
    #[inline]
    pub fn label<T, O: Order<T>>(
        &mut self,
        directory: &mut Directory,
        block: Block<'_, T>,
        order: &mut O,
        may_guess: bool,
    ) -> usize {
        let Block { v, start, labels, nodes } = block;
        let (lens, len) = (Lens::<T, O>::new(), labels.len());
        // Cached keys are gone before the end.
        let is_chained = !O::HOLDS_KEY && matches!(lens.sight().shows, Shows::Text(_));
        // Each node costs one miss. Many more mean that the digests are a poor guide.
        self.is_dropped |= !may_guess | (self.misses > nodes.open_len() + self.guesses / 4);
        let done = if self.is_dropped {
            directory.label(Block { v, start, labels, nodes }, order)
        } else {
            self.guess(directory, Block { v, start, labels, nodes }, order, lens, is_chained)
        };
        if is_chained && (done < len || start + len == v.len() || nodes.are_over_limit()) {
            self.confirm(Look::new(v, Itself, order).keys(), nodes);
        }
        done
    }

    /// Asks whether the first of any chain is less than its last.
    #[inline(never)]
    fn confirm(&mut self, keys: &mut dyn Keys, nodes: &Nodes) {
        let mut chains = nodes.open_firsts().iter().zip(&self.chains);
        self.is_refuted |=
            chains.any(|(&first, &(_, last))| last != NO_CHAIN && keys.is_less(first, last));
    }

    #[inline(always)]
    fn guess<T, O: Order<T>>(
        &mut self,
        directory: &mut Directory,
        Block { v, start, labels, nodes }: Block<'_, T>,
        order: &mut O,
        lens: Lens<T, O>,
        is_chained: bool,
    ) -> usize {
        pad(&mut self.slots, SLOTS, Label::MAX);
        self.guesses += labels.len();
        let (slots, elements) = (&mut self.slots[At(..SLOTS)], &v[At(start..)][At(..labels.len())]);
        let ahead = ReadAhead::within(v);
        let is_by_variant = matches!(lens.sight().shows, Shows::Nothing);
        let mut done = if is_by_variant && !directory.has_gaps {
            label_variants(v, elements, labels, nodes.open_firsts(), order)
        } else {
            0
        };
        // The labels up to here have a chain's digest, and wait for the order's word.
        let mut guessed = 0;
        loop {
            let (chains, firsts) = (&mut self.chains[..], nodes.open_firsts());
            let chains = if is_chained { chains } else { &mut [] };
            let (slot, digest) = loop {
                // A call of the order in this loop would leave it too few registers.
                let mut stray = None;
                guessed = if is_chained { guessed.max(done) } else { done };
                while let Some(element) = elements.get(guessed) {
                    ahead.of(element);
                    if let Some(later) = v.get(start + guessed + AHEAD) {
                        lens.prefetch(order, later, Part::WHOLE);
                    }
                    let (digest, _) = lens.digest(order, element);
                    let label = slots[slot_of(digest, slots, chains)];
                    if chains.get(usize::from(label)).is_none_or(|chain| chain.0 != digest) {
                        stray = Some(digest);
                        break;
                    }
                    (labels[At(guessed)], guessed) = (label, guessed + 1);
                }
                if is_chained {
                    let waiting = &labels[At(done..guessed)];
                    done += extend_chains(chains, v, start + done, waiting, order);
                    if done < guessed {
                        stray = Some(chains[At(labels[At(done)])].0);
                    }
                }
                let Some(digest) = stray else { return done };
                let slot = slot_of(digest, slots, chains);
                let label = slots[slot];
                let is_hit = firsts
                    .get(usize::from(label))
                    .is_some_and(|&first| order.is_equal(&elements[At(done)], &v[At(first)]));
                if !is_hit {
                    break (slot, digest);
                }
                (labels[At(done)], done) = (label, done + 1);
            };
            let one = Block {
                v,
                start: start + done,
                labels: slice::from_mut(&mut labels[At(done)]),
                nodes,
            };
            if directory.label(one, order) == 0 {
                return done;
            }
            let label = labels[done];
            // A gap has no one key to confirm a guess by.
            if !directory.has_gaps || label % 2 == 1 {
                slots[slot] = label;
                if is_chained {
                    begin_chain(&mut self.chains, label, (digest, start + done));
                }
            }
            (done, self.misses) = (done + 1, self.misses + 1);
        }
    }
}

/// The slot of a `digest`. It is the other of a pair if the first leads to another's chain, as two keys would
/// keep taking that from each other, at a search each time.
#[inline(always)]
fn slot_of(digest: u64, slots: &[Label], chains: &[Chain]) -> usize {
    let slot = (digest.wrapping_mul(MULTIPLIER) >> (u64::BITS - SLOTS.ilog2())) as usize;
    if chains.get(usize::from(slots[slot])).is_some_and(|chain| chain.0 != digest) {
        keep_branch();
        return slot ^ 1;
    }
    slot
}

/// Adds the elements from `start` on to the chains of their `labels`, until one is less than the last of its
/// chain. Says how many.
#[inline(always)]
fn extend_chains<T>(
    chains: &mut [Chain],
    v: &[T],
    start: usize,
    labels: &[Label],
    order: &mut impl Order<T>,
) -> usize {
    let mut at = start;
    for &label in labels {
        let (_, last) = &mut chains[At(label)];
        if order.is_less(&v[At(at)], &v[At(*last)]) {
            break;
        }
        (*last, at) = (at, at + 1);
    }
    at - start
}

/// Gives a node this chain, unless it has one.
#[inline(never)]
fn begin_chain(chains: &mut Vec<Chain>, label: Label, chain: Chain) {
    while chains.len() <= label.into() {
        push(chains, (0, NO_CHAIN));
    }
    if chains[At(label)].1 == NO_CHAIN {
        chains[At(label)] = chain;
    }
}

/// Labels `elements`, which are a part of `v`, for as long as the low byte of each variant leads to
/// its node, and says how many. That takes half of the instructions that a slot does.
#[inline(always)]
fn label_variants<T, O: Order<T>>(
    v: &[T],
    elements: &[T],
    labels: &mut [Label],
    firsts: &[usize],
    order: &mut O,
) -> usize {
    const BYTES: usize = 1 << u8::BITS;
    // Less than a whole block would not repay the tables.
    if elements.len() != BLOCK_LEN || !(1..=BYTES / 2).contains(&firsts.len()) {
        return 0;
    }
    // A variant without a node is guessed to have the first, which the order will refuse.
    let (mut keys, mut guesses) = ([&v[At(firsts[0])]; BYTES], [0; BYTES]);
    for (label, &first) in firsts.iter().enumerate() {
        let byte = order.variant(&v[At(first)]) as usize % BYTES;
        (keys[byte], guesses[byte]) = (&v[first], label as u8);
    }
    let (mut done, ahead) = (0, ReadAhead::within(v));
    let rows = elements.as_chunks::<ROW>().0.iter().zip(labels.as_chunks_mut::<ROW>().0);
    'rows: for (row, labels) in rows {
        for at in 0..ROW {
            ahead.in_row(&row[at], at);
            let byte = order.variant(&row[at]) as usize % BYTES;
            if !order.is_equal(&row[at], keys[byte]) {
                break 'rows;
            }
            labels[at] = Label::from(guesses[byte]);
            done += 1;
        }
    }
    done
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::order::{By, Natural};

    /// Gaps may open at such a pause, which forgets the chains.
    #[test]
    fn chains_are_confirmed_at_a_pause_that_falls_between_two_blocks() {
        let text = "aab";
        let v = [&text[..1], &text[1..2], &text[2..], text];
        let by_address = &mut By::new(|a: &&str, b: &&str| a.as_ptr().cmp(&b.as_ptr()));
        for (limit, is_refuted) in [(1, true), (2, false)] {
            let (mut hints, nodes) = (Hints::default(), &mut Nodes { limit, ..Nodes::default() });
            let block = Block { v: &v, start: 0, labels: &mut [0; 3], nodes };
            assert_eq!(hints.label(&mut Directory::default(), block, by_address, true), 3);
            assert_eq!(hints.is_refuted, is_refuted);
        }
    }

    #[test]
    fn an_element_that_is_less_than_its_chain_is_searched_for_and_the_rest_keep_their_guesses() {
        let text = "aab";
        let v = [1, 2, 1, 0, 2, 1, 0, 2].map(|at| &text[at..=at]);
        let by_address = &mut By::new(|a: &&str, b: &&str| a.as_ptr().cmp(&b.as_ptr()));
        let (mut hints, labels, nodes) = (Hints::default(), &mut [9; 8], &mut Nodes::default());
        let block = Block { v: &v, start: 0, labels, nodes };
        assert_eq!(hints.label(&mut Directory::default(), block, by_address, true), 8);
        assert_eq!((*labels, hints.misses), ([0, 1, 0, 2, 1, 0, 2, 1], 3));
        assert!(!hints.is_refuted);
    }

    #[test]
    fn variants_label_up_to_the_first_element_that_the_order_refuses() {
        let mut labels = [Label::MAX; BLOCK_LEN];
        let mut v = alloc::vec![Some(1), None];
        v.extend((0..BLOCK_LEN).map(|at| (at % 3 > 0).then_some(if at == 22 { 2 } else { 1 })));
        assert_eq!(label_variants(&v, &v[2..], &mut labels, &[0, 1], &mut Natural), 22);
        assert!((0..22).all(|at| labels[at] == Label::from(at % 3 == 0)));
    }
}
