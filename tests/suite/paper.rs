//! `Baseline` and `Linked` make the comparisons that the paper reports.

#[path = "../../support/paper.rs"]
mod experiment;

use experiment::{K, Sample};
use hopsort::{Sorter, backend::Linked};

use crate::size;

/// The algorithm as printed gives 0 1 2 4 3.
#[test]
fn five_equal_elements_stay_in_order() {
    let mut v = [0, 1, 2, 3, 4];
    Sorter::new(Linked).sort_by_key(&mut v, |_| 0);
    assert_eq!(v, [0, 1, 2, 3, 4]);
}

#[test]
fn sawtooth_exactly() {
    for power in 7..=size(17, 7) as u32 {
        let [baseline, linked, _] = Sample::Sawtooth.measure(power, 1).map(|calls| calls as u64);
        let [without_hops, with_hops] = Sample::Sawtooth.published(power);
        assert_eq!(baseline, without_hops, "2^{power}");
        // Once keys repeat, the repair for stability saves a few comparisons.
        assert_eq!(
            linked,
            if power <= 10 { with_hops } else { (6 << power) - K as u64 },
            "2^{power}"
        );
    }
}

#[test]
#[cfg_attr(miri, ignore = "needs many permutations")]
fn random_samples_within_one_percent() {
    for (sample, power) in itertools::iproduct!([Sample::Shuffled, Sample::KDistinct], 7..=14) {
        let measured = sample.measure(power, (1 << 14 >> power).max(2));
        for (measured, published) in measured.into_iter().zip(sample.published(power)) {
            assert!(
                (measured / published as f64 - 1.0).abs() < 0.01,
                "{sample:?} 2^{power}: {measured}"
            );
        }
    }
}
