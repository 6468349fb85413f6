//! Where the groups of equal keys end.

use alloc::vec::Vec;

/// The end of each group of equal keys in the sorted front of a slice.
pub type Ends = Vec<usize>;

/// Appends groups with these lengths.
#[inline]
pub fn push_lens(ends: &mut Ends, lens: impl IntoIterator<Item = usize>) {
    let mut end = ends.last().copied().unwrap_or(0);
    ends.extend(lens.into_iter().map(|len| {
        end += len;
        end
    }));
}

/// Appends the groups of the sorted, non-empty `v`.
#[inline]
pub fn push_groups<E>(ends: &mut Ends, v: &[E], mut is_less: impl FnMut(&E, &E) -> bool) {
    const BLOCK_LEN: usize = 32;
    let base = ends.last().copied().unwrap_or(0);
    for start in (1..v.len()).step_by(BLOCK_LEN) {
        let block_end = v.len().min(start + BLOCK_LEN);
        if block_end - start == BLOCK_LEN && !is_less(&v[start - 1], &v[block_end - 1]) {
            continue;
        }
        // Each end is written whether or not it counts, as a branch on it is hard to predict.
        let (mut block, mut found) = ([0; BLOCK_LEN], 0);
        for end in start..block_end {
            block[found % BLOCK_LEN] = base + end;
            found += usize::from(is_less(&v[end - 1], &v[end]));
        }
        ends.extend_from_slice(&block[..found]);
    }
    ends.push(base + v.len());
}
