//! The parallel calls, for which the standard sort is rayon's.

use hopsort::ParHopSortExt;
use rayon::prelude::*;

use super::general::{self, compare, key};
use crate::call::{Call, ONE_THREAD};
use crate::inputs::{Element, Record};

pub fn by_key<const W: usize>() -> Call<Record<W>> {
    let name = format!("par_hop_sort_by_key, {}", Record::<W>::NAME);
    Call::<Record<W>>::new(name, |v| v.par_hop_sort_by_key(key), |v| v.par_sort_by_key(key))
        .against(ONE_THREAD, general::by_key().ours)
}

pub fn by_comparator<const W: usize>() -> Call<Record<W>> {
    let name = format!("par_hop_sort_by, {}", Record::<W>::NAME);
    Call::<Record<W>>::new(name, |v| v.par_hop_sort_by(compare), |v| v.par_sort_by(compare))
        .against(ONE_THREAD, general::by_comparator().ours)
}

/// Work that divides perfectly, which shows what a second thread can give on this machine.
pub fn control() -> Call<u64> {
    fn stir(v: &mut [u64]) {
        v.iter_mut().for_each(|x| *x = (0..6).fold(*x, |x, _| crate::inputs::spread(x)));
    }
    fn in_parallel(v: &mut [u64]) {
        v.par_chunks_mut(v.len().div_ceil(rayon::current_num_threads())).for_each(stir);
    }
    Call::new("control: arithmetic, no sort".into(), in_parallel, in_parallel)
        .against(ONE_THREAD, stir)
}

pub fn strings() -> Call<String> {
    Call::new("par_hop_sort, String".into(), <[_]>::par_hop_sort, <[_]>::par_sort)
        .against(ONE_THREAD, general::strings().ours)
}
