//! Stops work from another thread.
//!
//! Long loops pass a [`checkpoint`], which unwinds the stack if the work is no longer wanted. So no half-done
//! result is returned or kept.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::error::{Error, ErrorKind, Result};
use crate::parallel::locked;

const POLL: Duration = Duration::from_millis(50);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Whether any work was ever stopped. Until then a checkpoint costs one load.
static EVER: AtomicBool = AtomicBool::new(false);

thread_local!(static FLAG: RefCell<Flag> = RefCell::default());

/// Says that the work of some threads is to stop.
#[derive(Clone, Default)]
pub(crate) struct Flag(Arc<AtomicBool>);

/// What a checkpoint unwinds with.
struct Stopped;

impl Flag {
    /// That of this thread.
    pub(crate) fn current() -> Flag {
        FLAG.with_borrow(Flag::clone)
    }

    /// Runs a `task` on a new thread of the same work. If that is stopped, the thread just ends.
    pub(crate) fn govern(self, task: impl FnOnce()) {
        FLAG.set(self);
        match catch_unwind(AssertUnwindSafe(task)) {
            Err(panic) if !panic.is::<Stopped>() => resume_unwind(panic),
            _ => {}
        }
    }
}

#[inline]
pub(crate) fn checkpoint() {
    if EVER.load(Ordering::Relaxed) && FLAG.with_borrow(|flag| flag.0.load(Ordering::Relaxed)) {
        resume_unwind(Box::new(Stopped));
    }
}

/// The threads for one task at a time.
struct Crew {
    pool: rayon::ThreadPool,
    flag: Flag,
    /// A process that is forked has none of the threads.
    process: u32,
}

static IDLE: Mutex<Vec<Crew>> = Mutex::new(Vec::new());

impl Crew {
    fn hire() -> Result<Crew> {
        let (flag, process) = (Flag::default(), std::process::id());
        let idle = locked(&IDLE).pop_if(|crew| crew.process == process);
        if let Some(crew) = idle {
            return Ok(crew);
        }
        let shared = flag.clone();
        let pool = rayon::ThreadPoolBuilder::new()
            .stack_size(STACK_BYTES)
            .start_handler(move |_| FLAG.set(shared.clone()))
            .build()
            .map_err(|error| Error::io("cannot start a thread", &std::io::Error::other(error)))?;
        Ok(Crew {
            pool,
            flag,
            process,
        })
    }
}

/// Runs a `task` on other threads, and asks some twenty times a second whether it `is_wanted` still.
///
/// If it is not, this returns at once with an error of the kind `Io(Interrupted)`, and the library's work in the
/// task stops soon after. That takes unwinding, so it is not for a program with `panic = "abort"`. A panic of
/// the task goes on in the caller.
///
/// ```
/// use apsidal::{Secular, interruptible};
/// assert_eq!(interruptible(|| Ok(7), || true)?, 7);
/// assert!(interruptible(|| Secular::derive(14, 2), || false).is_err());
/// # Ok::<(), apsidal::Error>(())
/// ```
pub fn interruptible<T: Send + 'static>(
    task: impl FnOnce() -> Result<T> + Send + 'static,
    mut is_wanted: impl FnMut() -> bool,
) -> Result<T> {
    let (crew, (sender, receiver)) = (Crew::hire()?, channel());
    crew.pool
        .spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(task))));
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(outcome) => {
                locked(&IDLE).push(crew);
                return outcome.unwrap_or_else(|panic| resume_unwind(panic));
            }
            Err(RecvTimeoutError::Timeout) if is_wanted() => {}
            Err(_) => break,
        }
    }
    crew.flag.0.store(true, Ordering::Relaxed);
    EVER.store(true, Ordering::Relaxed);
    Err(Error::new(
        ErrorKind::Io(std::io::ErrorKind::Interrupted),
        "the work was stopped",
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Budget;

    #[test]
    fn endless_work_stops_on_every_thread_and_other_work_goes_on() {
        let (alive, ended) = channel::<()>();
        let endless = move || {
            let _alive = alive;
            let spin = || while Budget::new(1).spend(1).is_ok() {};
            let helpers = || {
                crate::parallel::ordered(
                    3,
                    3,
                    || {
                        |_| {
                            spin();
                            Ok(())
                        }
                    },
                    Ok,
                )
            };
            rayon::join(spin, helpers).1
        };
        let error = interruptible(endless, || false).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io(std::io::ErrorKind::Interrupted));
        assert!(ended.recv().is_err());
        assert!(interruptible(|| Ok(Budget::new(1).spend(1)?), || true).is_ok());
    }

    #[test]
    fn a_panic_goes_on_in_the_caller() {
        let panic =
            catch_unwind(|| interruptible::<()>(|| panic!("a fault"), || true)).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"a fault"));
    }
}
