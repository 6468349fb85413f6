//! Finishes a sort by cached keys after a hand-over.
//!
//! Keys may not be computed twice, and a fold has dropped those that repeated. So the keys of its
//! nodes are sorted along with the keys of the remaining elements.

use alloc::vec::Vec;

use super::{Ends, last_drop};
use crate::fold::Fold;

/// The keys of the first elements of a slice.
#[derive(Debug)]
pub struct Spill<K> {
    /// Each key with the index of its first element. No two indices are equal, so even an unstable
    /// sort puts these in stable order.
    pub keyed: Vec<(K, usize)>,
    /// For each folded element, the next with the same node.
    next: Vec<usize>,
    /// How many elements all this stands for.
    len: usize,
}

impl<K> Spill<K> {
    /// From a key for each element.
    pub fn unfolded(keys: impl IntoIterator<Item = K>) -> Self {
        let keyed: Vec<(K, usize)> =
            keys.into_iter().enumerate().map(|(at, key)| (key, at)).collect();
        Self { len: keyed.len(), keyed, next: Vec::new() }
    }

    /// From a key for each node of a fold that began at index `offset`.
    pub fn folded(fold: &Fold, keys: impl IntoIterator<Item = K>, offset: usize) -> Self {
        let (next, heads) = fold.chains(offset);
        Self { keyed: keys.into_iter().zip(heads).collect(), len: next.len(), next }
    }

    /// The key of each element, if none was folded.
    pub fn into_unfolded(self) -> Result<Vec<Option<K>>, Self> {
        if self.next.is_empty() {
            Ok(self.keyed.into_iter().map(|(key, _)| Some(key)).collect())
        } else {
            Err(self)
        }
    }

    /// Adds the keys for the rest of `v`, which begins at index `offset`.
    pub fn complete<T>(&mut self, v: &[T], key: impl FnMut(&T) -> K, offset: usize) {
        self.keyed.extend(v[self.len..].iter().map(key).zip(offset + self.len..offset + v.len()));
        self.len = v.len();
    }

    /// Adds the spill of the elements that follow this one's.
    #[cfg(feature = "rayon")]
    pub fn append(mut self, mut later: Self) -> Self {
        self.next.resize(self.len, usize::MAX);
        self.next.append(&mut later.next);
        self.keyed.append(&mut later.keyed);
        Self { len: self.len + later.len, ..self }
    }

    /// The elements' indices in the order of `keyed`, and the `ends` of its groups if wanted.
    pub fn into_sources(self, mut ends: Option<&mut Ends>) -> Vec<usize>
    where
        K: Ord,
    {
        let mut sources = Vec::with_capacity(self.len);
        for (at, (key, first)) in self.keyed.iter().enumerate() {
            let next =
                |&index: &usize| self.next.get(index).copied().filter(|&next| next != usize::MAX);
            sources.extend(core::iter::successors(Some(*first), next));
            if let Some(ends) = &mut ends
                && self.keyed.get(at + 1).is_none_or(|(later, _)| key < later)
            {
                ends.push(sources.len());
            }
        }
        last_drop(self, sources)
    }
}

/// Finds an element's index in `v` from its address, since the standard sort does not promise in
/// which order it asks for keys.
#[inline(always)]
pub fn index_in<T>(v: &[T]) -> impl Fn(&T) -> usize + use<T> {
    let base = v.as_ptr().addr();
    move |element| core::ptr::from_ref(element).addr().wrapping_sub(base) / size_of::<T>().max(1)
}
