//! What has been set up for earlier sums, within a bound on its memory. No result depends on what is kept.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// When a store holds more than this, all that was not used since the last such time is dropped.
const MOST_BYTES: usize = 128 << 20;

/// The numbers that decide a thing.
pub(super) type Key = [f64; 6];

struct Entry<T> {
    thing: Arc<T>,
    is_in_use: bool,
}

pub(super) struct Store<T> {
    entries: Mutex<HashMap<[u64; 6], Entry<T>>>,
    bytes: fn(&T) -> usize,
}

impl<T> Store<T> {
    pub(super) fn new(bytes: fn(&T) -> usize) -> Self {
        Self { entries: Mutex::default(), bytes }
    }

    /// The thing with this `key`. No lock is held while it is made, since that may hand this thread other work.
    pub(super) fn get(&self, key: Key, make: impl FnOnce() -> T) -> Arc<T> {
        let key = key.map(f64::to_bits);
        let entries = || self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(entry) = entries().get_mut(&key) {
            entry.is_in_use = true;
            return entry.thing.clone();
        }
        let thing = Arc::new(make());
        let mut entries = entries();
        if entries.values().map(|entry| (self.bytes)(&entry.thing)).sum::<usize>() > MOST_BYTES {
            entries.retain(|_, entry| std::mem::take(&mut entry.is_in_use));
        }
        entries.entry(key).or_insert(Entry { thing, is_in_use: true }).thing.clone()
    }
}
