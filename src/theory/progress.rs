//! Counts the steps of a derivation for whoever watches it.

/// The steps that are done and expected, and who is told of them.
pub(crate) struct Progress<'a> {
    done: u64,
    expected: u64,
    watcher: Option<&'a mut dyn FnMut(u64, u64)>,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(watcher: &'a mut dyn FnMut(u64, u64)) -> Progress<'a> {
        Progress {
            watcher: Some(watcher),
            ..Progress::unwatched()
        }
    }

    pub(crate) fn unwatched() -> Progress<'a> {
        Progress {
            done: 0,
            expected: 0,
            watcher: None,
        }
    }

    pub(super) fn expect(&mut self, steps: u64) {
        self.expected += steps;
    }

    pub(super) fn step(&mut self) {
        self.done += 1;
        if let Some(watcher) = &mut self.watcher {
            watcher(self.done, self.expected);
        }
    }
}
