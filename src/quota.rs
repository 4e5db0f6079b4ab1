//! A bound on all the work of a task that is made of many values, each with a budget of its own.
//!
//! While a quota runs a task, every budget on that thread also draws on it. Once it is spent, all
//! further work is refused and the task's result is thrown away, so a quota changes no result.

use std::cell::Cell;

use crate::limits::OutOfWork;

/// Ticks that are left, or the fact that more were asked for.
type Balance = Result<u64, OutOfWork>;

thread_local! {
    static RUNNING: Cell<Option<Balance>> = const { Cell::new(None) };
}

pub(crate) struct Quota(Balance);

/// Puts back what was running before, even after a panic.
struct Restore(Option<Balance>);

impl Drop for Restore {
    fn drop(&mut self) {
        RUNNING.set(self.0);
    }
}

impl Quota {
    pub(crate) fn new(ticks: u64) -> Quota {
        Quota(Ok(ticks))
    }

    /// Runs `task`, which must stay on this thread, on what is left.
    pub(crate) fn run<T>(&mut self, task: impl FnOnce() -> T) -> Result<T, OutOfWork> {
        let _restore = Restore(RUNNING.replace(Some(self.0)));
        let result = task();
        self.0 = RUNNING.get().unwrap_or(self.0);
        self.0.map(|_| result)
    }
}

/// Pays from the quota that is running. If none is, the price is not even worked out.
#[inline]
pub(crate) fn charge(ticks: impl FnOnce() -> u64) -> Result<(), OutOfWork> {
    crate::interrupt::checkpoint();
    let Some(balance) = RUNNING.get() else {
        return Ok(());
    };
    // Working out the price may itself draw on the quota.
    let ticks = balance.map(|_| ticks())?;
    let balance = RUNNING
        .get()
        .unwrap_or(balance)?
        .checked_sub(ticks)
        .ok_or(OutOfWork);
    RUNNING.set(Some(balance));
    balance.map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Budget;

    #[test]
    fn separate_budgets_and_tasks_draw_on_one_quota() {
        let mut quota = Quota::new(100);
        let spend = |ticks| Budget::new(60).spend(ticks).is_ok();
        assert_eq!(quota.run(|| [spend(50), spend(61)]), Ok([true, false]));
        assert_eq!(quota.run(|| spend(50)), Ok(true));
        assert_eq!(quota.run(|| spend(1)), Err(OutOfWork));
        assert_eq!(quota.run(|| ()), Err(OutOfWork));
        assert!(spend(60));
    }
}
