//! The switches between the real thresholds and tiny ones, and between those for each kind of build.

/// Miri and the fuzzer can afford only a few hundred elements, so for them every threshold shrinks
/// until such input reaches each route. `--cfg hopsort_tiny_thresholds` does so in any build.
pub const TINY_THRESHOLDS: bool = cfg!(any(hopsort_tiny_thresholds, miri, fuzzing));

/// Whether the rules that gain only in an optimised build apply. The unit tests and tiny thresholds have them anyway.
pub const AS_OPTIMISED: bool = !cfg!(debug_assertions) || cfg!(test) || TINY_THRESHOLDS;

/// A threshold's real value, or else its tiny one.
pub const fn or_tiny(real: usize, tiny: usize) -> usize {
    if TINY_THRESHOLDS { tiny } else { real }
}
