//! The values to sort. Each piece of the input takes about ten bytes to describe, so a few pieces
//! make hundreds of elements that change character midway.

use crate::dice::{Dice, scramble};

/// Enough for three threads to get a part each.
const MAX_LEN: usize = 1000;
const MAX_PIECE_LEN: usize = 640;

pub fn values(dice: &mut Dice<'_>) -> Vec<u64> {
    let mut values = Vec::new();
    while !dice.is_spent() && values.len() < MAX_LEN {
        match dice.below(8) {
            0 => values.extend(raw(dice)),
            1 if !values.is_empty() => {
                let at = dice.below(values.len());
                values[at] = dice.pick(&[0, u64::MAX, 1 << 63, values[at] ^ 1, !values[at]]);
            }
            _ => {
                let mut piece = drawn(dice);
                arrange(&mut piece, dice);
                values.extend(piece);
            }
        }
    }
    values.truncate(MAX_LEN);
    values
}

/// One value for each byte, so that the fuzzer can steer every element.
fn raw(dice: &mut Dice<'_>) -> Vec<u64> {
    (0..dice.byte()).map(|_| u64::from_ne_bytes([dice.byte(); 8])).collect()
}

fn drawn(dice: &mut Dice<'_>) -> Vec<u64> {
    let (len, keys) = (dice.below(MAX_PIECE_LEN) as u64, 1 + u64::from(dice.byte()));
    let mut rng = fastrand::Rng::with_seed(dice.byte().into());
    let (frequencies, spacing, shift) = (dice.below(5), dice.below(7), dice.below(64));
    let value = |at: u64| {
        let id = match frequencies {
            0 => rng.u64(..keys),
            1 => rng.u64(..1 + keys % 8),
            2 => rng.u64(..),
            // Zipf's law, and then a few heavy keys with a distinct tail.
            3 => (keys as f64 * 4.0).powf(rng.f64()) as u64,
            _ if rng.u64(..256) < keys => rng.u64(..3),
            _ => 3 + at,
        };
        match spacing {
            0 => scramble(id),
            // Shared leading bits, shared trailing bits, and a range across the sign bit.
            1 => scramble(id) >> shift,
            2 => id << shift,
            3 => id.wrapping_add((1 << 63) - keys / 2),
            // Packed fields, and two bands.
            4 => (id % 3) << 62 | (id % 5) << shift | (id % 251),
            5 => scramble(id % 2).wrapping_add(scramble(id) >> shift),
            // Every magnitude is as likely.
            _ => scramble(id) >> (scramble(!id) % 64),
        }
    };
    (0..len).map(value).collect()
}

fn arrange(piece: &mut [u64], dice: &mut Dice<'_>) {
    let (arrangement, parts) = (dice.below(8), 1 + dice.below(64));
    let batches = piece.chunks_mut(piece.len() / parts + 1);
    match arrangement {
        // Batches that ascend, descend or alternate.
        0..3 => batches.enumerate().for_each(|(number, batch)| {
            batch.sort_unstable();
            if [false, true, number % 2 == 1][arrangement] {
                batch.reverse();
            }
        }),
        3 => batches.for_each(|cluster| cluster.fill(cluster[0])),
        _ => {}
    }
}
