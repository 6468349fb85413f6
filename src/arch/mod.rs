//! Everything that depends on the CPU.

#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", feature = "std"))]
mod avx2;
mod block;
mod narrow;
#[cfg(all(target_arch = "x86_64", feature = "std"))]
mod network;
mod prefetch;
mod scanner;

use crate::tuning::AS_OPTIMISED;
pub use block::Block;
pub use narrow::{MAX_OFFSETS, Narrow};
pub use prefetch::{
    PREFETCH_PAYS, ReadAhead, next_block, prefetch, prefetch_bytes, prefetch_element, prefetch_far,
    prefetch_lines, prefetch_next_place, prefetch_short, prefetch_soon, prefetch_text,
};
pub use scanner::{MAX_PATTERNS, Scanner};

// The standard library's test detects every feature, which adds 2 kB to a program.
#[cfg(all(target_arch = "x86_64", feature = "std"))]
cpufeatures::new!(has_avx2, "avx2");

/// Whether this build can have [`Vectors::quick`], and is optimised or tests them.
pub const MAY_BE_QUICK: bool = cfg!(all(target_arch = "x86_64", feature = "std")) && AS_OPTIMISED;

/// Bytes in a cache line, on the CPUs that [`prefetch()`] serves.
pub const CACHE_LINE: usize = 64;

/// Overwrites `lines` with `line` straight in memory, which spares reading them first. Returns
/// whether it did: it needs x86-64, and lines that are aligned.
#[inline(always)]
pub fn stream(lines: &mut [[u8; CACHE_LINE]], line: &[u8; CACHE_LINE]) -> bool {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(miri)))]
    if lines.as_ptr().addr().is_multiple_of(CACHE_LINE) {
        use core::arch::x86_64::{__m128i, _mm_sfence, _mm_stream_si128};
        // SAFETY: SSE2 is enabled. A line is four vectors, for which any bytes are valid and each of
        // `lines` is aligned. The fence ends the stores before anything else can touch their memory.
        unsafe {
            let vectors = line.as_ptr().cast::<[__m128i; 4]>().read_unaligned();
            for line in lines {
                for (at, vector) in vectors.into_iter().enumerate() {
                    _mm_stream_si128(line.as_mut_ptr().cast::<__m128i>().add(at), vector);
                }
            }
            _mm_sfence();
        }
        return true;
    }
    let _ = (lines, line);
    false
}

/// On x86 the optimiser may turn the conditional moves of an innermost loop into branches, those
/// in a user's comparator too, and half of them then mispredict. This is a loop that never runs, so
/// one that holds it is not innermost.
#[inline(always)]
pub fn keep_branchless() {
    while core::hint::black_box(false) {}
}

/// Gives a comparator's `answer` a second use, which costs no instruction. `any` is any number that
/// is not a constant.
///
/// The optimiser moves a sole use into the branches of a `partial_cmp` that is unwrapped, and then
/// keeps those branches. They mispredict, and a search takes two to four times as long.
#[inline(always)]
pub fn keep_whole(answer: bool, any: usize) -> bool {
    #[cfg(not(debug_assertions))]
    // SAFETY: a square is 0, 1 or 4 above a multiple of 8, even if it wraps.
    unsafe {
        core::hint::assert_unchecked(answer | (any.wrapping_mul(any) != 5));
    }
    let _ = any;
    answer
}

/// Keeps the branch that holds it from becoming a conditional move, which what follows must wait for.
#[inline(always)]
pub fn keep_branch() {
    core::hint::black_box(());
}

/// Moves the branch that holds it out of the way of the usual one.
#[cold]
#[inline(always)]
pub fn unlikely() {}

/// Proof that this CPU has a set of vector instructions.
#[derive(Clone, Copy, Debug)]
pub struct Vectors(Level);

#[derive(Clone, Copy, Debug)]
enum Level {
    /// Whatever the build's target guarantees.
    Portable,
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    Avx2,
}

impl Vectors {
    /// Every set that this CPU has, from the portable one to the widest.
    #[inline(always)]
    pub fn available() -> impl Iterator<Item = Self> {
        let levels = [
            Some(Level::Portable),
            // Under Miri that test always fails, even if the target has the feature.
            #[cfg(all(target_arch = "x86_64", feature = "std"))]
            (cfg!(target_feature = "avx2") || has_avx2::get()).then_some(Level::Avx2),
        ];
        levels.into_iter().flatten().map(Self)
    }

    #[inline(never)]
    pub fn widest() -> Self {
        Self::available().last().unwrap_or(Self(Level::Portable))
    }

    /// The widest, if they are so quick in this build that more comparisons cost less than branches.
    #[inline(always)]
    pub fn quick() -> Option<Self> {
        MAY_BE_QUICK.then(Self::widest).filter(|vectors| vectors.bytes() >= 32)
    }

    #[inline(always)]
    pub fn bytes(self) -> usize {
        match self.0 {
            Level::Portable => 16,
            #[cfg(all(target_arch = "x86_64", feature = "std"))]
            Level::Avx2 => 32,
        }
    }

    /// The scanner for values of `size` bytes that come `together` in so many, if there is one.
    #[inline(always)]
    pub fn scanner(self, size: usize, together: usize) -> Option<Scanner> {
        #[cfg(all(target_arch = "x86_64", feature = "std"))]
        if let Level::Avx2 = self.0 {
            // SAFETY: only `available` makes this level, after it detects AVX2.
            return unsafe { avx2::scanner(size, together) };
        }
        let _ = (size, together);
        None
    }

    /// The loop for integers of `size` bytes with this `sign_bit` and words from `low`, if there is one. Their
    /// type must have 256 such words.
    #[inline(always)]
    pub fn narrow(self, size: usize, sign_bit: u64, low: u64) -> Option<Narrow> {
        #[cfg(all(target_arch = "x86_64", feature = "std"))]
        if let Level::Avx2 = self.0 {
            // SAFETY: only `available` makes this level, after it detects AVX2.
            return Some(unsafe { avx2::narrow(size, sign_bit, low) });
        }
        let _ = (size, sign_bit, low);
        None
    }

    /// Sorts the floats that have these bits and says so, if there is a network for this set. All must be
    /// normal: it may lose a NaN, a zero, or what the CPU is set to take for one.
    #[inline(always)]
    pub fn sort_floats(self, blocks: &mut [Block]) -> bool {
        debug_assert!(Block::bits(blocks).iter().all(|&bits| f64::from_bits(bits).is_normal()));
        #[cfg(all(target_arch = "x86_64", feature = "std"))]
        if let Level::Avx2 = self.0 {
            // SAFETY: only `available` makes this level, after it detects AVX2.
            unsafe { network::sort(blocks) };
            return true;
        }
        let _ = blocks;
        false
    }

    /// Runs `kernel` compiled for this set. The kernel is plain Rust, and must be inlined whole.
    #[inline(always)]
    pub fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        match self.0 {
            Level::Portable => kernel(),
            #[cfg(all(target_arch = "x86_64", feature = "std"))]
            // SAFETY: only `available` makes this level, after it detects AVX2.
            Level::Avx2 => unsafe { with_avx2(kernel) },
        }
    }
}

#[cfg(all(target_arch = "x86_64", feature = "std"))]
#[target_feature(enable = "avx2")]
fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}
