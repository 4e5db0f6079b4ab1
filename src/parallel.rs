//! Work on several threads whose results are taken in order, with bounded memory.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use rug::float::{FreeCache, free_cache};

use crate::error::Result;
use crate::interrupt::{Flag, checkpoint};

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

/// Takes a lock, even if a thread unwound while it held it.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The threads to use when none are asked for: all the cores that the process may run on.
pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Jobs that are handed out in order to whichever thread is free.
struct Queue<T> {
    state: Mutex<State<T>>,
    changed: Condvar,
    /// The most jobs that may be begun and not yet taken.
    ahead: u64,
}

struct State<T> {
    /// The next job to begin, the next result to take, and the number of jobs.
    next: u64,
    taken: u64,
    count: u64,
    done: BTreeMap<u64, T>,
    is_abandoned: bool,
}

/// Abandons the queue if its thread panics, or in any case if it is the taker's, so that no other waits for ever.
struct Presence<'a, T>(&'a Queue<T>, bool);

impl<T> Drop for Presence<'_, T> {
    fn drop(&mut self) {
        self.0.lock().is_abandoned |= self.1 || std::thread::panicking();
        self.0.changed.notify_all();
    }
}

impl<T> Queue<T> {
    fn lock(&self) -> MutexGuard<'_, State<T>> {
        locked(&self.state)
    }

    /// Does jobs until none is left. For the taker, that ends as soon as the next result is there, which it is given.
    fn work(&self, is_taker: bool, worker: &mut impl FnMut(u64) -> T) -> Option<T> {
        let mut state = self.lock();
        while !state.is_abandoned && (if is_taker { state.taken } else { state.next }) < state.count
        {
            let (next, taken) = (state.next, state.taken);
            if let Some(result) = is_taker.then(|| state.done.remove(&taken)).flatten() {
                state.taken += 1;
                self.changed.notify_all();
                return Some(result);
            }
            if next >= state.count.min(taken + self.ahead) {
                state = self
                    .changed
                    .wait(state)
                    .unwrap_or_else(PoisonError::into_inner);
                continue;
            }
            state.next += 1;
            drop(state);
            let result = worker(next);
            state = self.lock();
            state.done.insert(next, result);
            self.changed.notify_all();
        }
        None
    }
}

/// Does jobs 0 to `count` - 1, each thread with a worker of its own, and hands each result to
/// `take` in order. The first error ends it. This thread is one of the workers, so none has to share its core.
pub(crate) fn ordered<T: Send, W: FnMut(u64) -> Result<T>>(
    count: u64,
    threads: usize,
    worker: impl Fn() -> W + Sync,
    mut take: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let queue = Queue {
        state: Mutex::new(State {
            next: 0,
            taken: 0,
            count,
            done: BTreeMap::new(),
            is_abandoned: false,
        }),
        changed: Condvar::new(),
        ahead: (2 * threads as u64).max(24),
    };
    std::thread::scope(|scope| {
        let _taker = Presence(&queue, true);
        for _ in 1..count.min(threads as u64) {
            let flag = Flag::current();
            scope.spawn(|| {
                flag.govern(|| {
                    let _helper = Presence(&queue, false);
                    free_caches_at_exit();
                    queue.work(false, &mut worker());
                });
            });
        }
        let mut own = worker();
        std::iter::from_fn(|| queue.work(true, &mut own)).try_for_each(|result| take(result?))?;
        // A helper that was stopped has abandoned the queue, and results are missing.
        checkpoint();
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::ordered;
    use crate::error::Error;

    #[test]
    fn results_come_in_order_until_the_first_error() {
        for threads in [1, 2, 7] {
            let mut taken = Vec::new();
            let worker = || {
                |job: u64| {
                    if job == 300 {
                        Err(Error::input("no"))
                    } else {
                        Ok(job)
                    }
                }
            };
            let take = |job| {
                taken.push(job);
                Ok(())
            };
            assert!(ordered(u64::MAX >> 1, threads, worker, take).is_err());
            assert_eq!(taken, (0..300).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_panic_in_any_job_ends_them_all() {
        for bad in 0..6 {
            let worker = || {
                move |job: u64| {
                    if job == bad {
                        panic!("job {job}")
                    } else {
                        Ok(())
                    }
                }
            };
            assert!(std::panic::catch_unwind(|| ordered(1000, 3, worker, Ok)).is_err());
        }
    }
}
