//! The one switch between the real thresholds and tiny ones.

/// Miri and the fuzzer can afford only a few hundred elements, so for them every threshold shrinks
/// until such input reaches each route. `--cfg hopsort_tiny_thresholds` does so in any build.
pub const TINY_THRESHOLDS: bool = cfg!(any(hopsort_tiny_thresholds, miri, fuzzing));

/// A threshold's real value, or else its tiny one.
pub const fn or_tiny(real: usize, tiny: usize) -> usize {
    if TINY_THRESHOLDS { tiny } else { real }
}
