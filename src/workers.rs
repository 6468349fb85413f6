//! Shares out work among threads.

use crate::lean::keep_rolled;

/// The threads that share a piece of work.
#[derive(Clone, Copy, Debug)]
pub enum Workers {
    ThisThread,
    /// This thread and the current rayon pool.
    #[cfg(feature = "rayon")]
    Pool,
}

impl Workers {
    #[inline(always)]
    pub fn count(self) -> usize {
        match self {
            Self::ThisThread => 1,
            #[cfg(feature = "rayon")]
            Self::Pool => rayon::current_num_threads(),
        }
    }

    /// Calls `work` once for each item, and returns or unwinds only when no call is running.
    pub fn each<I: Send>(self, items: &mut [I], work: impl Fn(&mut I) + Sync) {
        match self {
            Self::ThisThread => items.iter_mut().for_each(|item| {
                work(item);
                keep_rolled();
            }),
            #[cfg(feature = "rayon")]
            Self::Pool => share(items.iter_mut(), work),
        }
    }

    /// The same for batches of the items, of which one thread has only one.
    pub fn in_batches<I: Sync>(self, items: &[I], work: impl Fn(&[I]) + Sync) {
        match self {
            Self::ThisThread => work(items),
            #[cfg(feature = "rayon")]
            Self::Pool => {
                // So many for each thread let them all finish at about the same time.
                const BATCHES: usize = 32;
                share(
                    items.chunks(items.len() / (BATCHES * rayon::current_num_threads()) + 1),
                    work,
                );
            }
        }
    }
}

/// Gives each of `items` to the next thread that is free.
#[cfg(feature = "rayon")]
fn share<I: ExactSizeIterator + Send>(items: I, work: impl Fn(I::Item) + Sync) {
    let threads = rayon::current_num_threads().min(items.len());
    let queue = std::sync::Mutex::new(items);
    let take = || queue.lock().unwrap_or_else(std::sync::PoisonError::into_inner).next();
    on_threads(threads, &|| core::iter::from_fn(take).for_each(&work));
}

/// Runs `work` that many times at once. Its type is erased, so that rayon is compiled only once.
///
/// The calling thread takes a share even if it is outside the pool. Were it to sleep instead, the
/// threads that it wakes could be left on one core for milliseconds, as long as a whole step takes.
#[cfg(feature = "rayon")]
fn on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    // Rayon ends a scope while a job is still an argument, so a reference in that job would outlive
    // what it points to, which Miri reports. One behind an `Arc` is not an argument.
    let shared = std::sync::Arc::new(work);
    rayon::in_place_scope(|scope| {
        for work in core::iter::repeat_n(shared, threads.saturating_sub(1)) {
            scope.spawn(move |_| work());
        }
        work();
    });
}
