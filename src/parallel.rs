//! Work on several threads whose results are taken in order, with bounded memory.

use std::sync::mpsc::sync_channel;

use rug::float::{FreeCache, free_cache};

use crate::error::Result;

/// Has MPFR's caches for this thread freed when it ends, whether it is ours, rayon's or the
/// caller's. They hold pi and log 2 to the highest precision used, and MPFR never frees them itself.
pub(crate) fn free_caches_at_exit() {
    struct Caches;

    impl Drop for Caches {
        fn drop(&mut self) {
            free_cache(FreeCache::Local);
        }
    }

    thread_local!(static CACHES: Caches = const { Caches });
    // This fails only if the thread is already ending.
    _ = CACHES.try_with(|_| ());
}

/// The threads to use when none are asked for: all the cores that the process may run on.
pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Does jobs 0 to `count` - 1, each thread with a worker of its own, and hands each result to
/// `take` in order. The first error ends it.
pub(crate) fn ordered<T: Send, W: FnMut(u64) -> Result<T>>(
    count: u64,
    threads: usize,
    worker: impl Fn() -> W + Sync,
    mut take: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let threads = threads.min(count.try_into().unwrap_or(usize::MAX));
    if threads <= 1 {
        return (0..count)
            .map(worker())
            .try_for_each(|result| take(result?));
    }
    // The taker shares a core with the workers, which must not stall while it waits for its turn.
    let ahead = (32 / threads).max(2);
    std::thread::scope(|scope| {
        let spawn = |first| {
            let ((sender, receiver), worker) = (sync_channel(ahead), &worker);
            // Sending fails, and so ends the thread, once the receiver is dropped.
            scope.spawn(move || {
                free_caches_at_exit();
                (first..count)
                    .step_by(threads)
                    .map(worker())
                    .try_for_each(|result| sender.send(result).ok())
            });
            receiver
        };
        let receivers: Vec<_> = (0..threads as u64).map(spawn).collect();
        receivers
            .iter()
            .cycle()
            .map_while(|receiver| receiver.recv().ok())
            .try_for_each(|result| take(result?))
    })
}
