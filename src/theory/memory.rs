//! Keeps what has been derived, so that many claims or orbits pay for it once.

use std::sync::{Arc, Mutex};

use crate::parallel::locked;

/// Results, by what was asked for.
pub(crate) struct Memory<K, V>(Mutex<Vec<(K, Arc<V>)>>);

/// The oldest result is forgotten when there are more than this.
const KEPT: usize = 32;

impl<K: PartialEq, V> Memory<K, V> {
    pub(crate) const fn new() -> Self {
        Memory(Mutex::new(Vec::new()))
    }

    pub(crate) fn recall(&self, key: K, derive: impl FnOnce(&K) -> V) -> Arc<V> {
        // The lock is not held while deriving, since the thread may meanwhile take up another claim.
        let kept = || locked(&self.0);
        if let Some((_, known)) = kept().iter().find(|entry| entry.0 == key) {
            return Arc::clone(known);
        }
        let derived = Arc::new(derive(&key));
        let mut kept = kept();
        if kept.len() == KEPT {
            kept.remove(0);
        }
        kept.push((key, Arc::clone(&derived)));
        derived
    }
}
