//! The threads share the search for the first run of a slice that is nearly in order.

use super::{MIN_PART_LEN, map, part_len};
use crate::backend::presorted::{direction, is_kept};
use crate::look::{Itself, Keys, Look};
use crate::order::Order;
use crate::pipeline::repair::{make_ascending, may_fall, may_have_long_rest};

/// As [`keep_run`](crate::pipeline::repair::keep_run).
pub fn keep_run<T: Send, O: Order<T> + Copy + Sync>(v: &mut [T], order: O, most: usize) -> usize {
    let Some(falls) = direction(&mut Look::new(v, Itself, &mut { order }), most, may_fall::<T>())
    else {
        return 0;
    };
    let len = part_len(v.len(), MIN_PART_LEN);
    let runs = map(v.chunks_mut(len), |part| {
        Look::new(part, Itself, &mut { order }).run_end(0..part.len(), falls)
    });
    let order = &mut { order };
    let (keys, mut end) = (&mut Look::new(v, Itself, order), 0);
    for run in runs {
        if end % len > 0 || end > 0 && keys.is_less(end, end - 1) != falls {
            break;
        }
        end += run;
    }
    let end = if is_kept(keys, end, most, may_have_long_rest::<T>() && !falls) { end } else { 0 };
    make_ascending(v, (end, falls))
}
