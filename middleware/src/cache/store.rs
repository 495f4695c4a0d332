//! The results that are kept, and the fetches in flight.

use std::any::Any;
use std::collections::HashMap;
use std::hash::{Hash, RandomState};
use std::sync::Arc;

use futures_util::future::WeakShared;
use lru::LruCache;
use tower_nav::BoxFuture;

use crate::platform::{Instant, dyn_shared};
use crate::util::SharedError;

/// Without its type, so that one cache, with one bound, serves fetches of many types.
pub(super) type Value = Arc<Fetched<dyn_shared!(Any)>>;

pub(super) struct Fetched<T: ?Sized> {
    /// Whether the fetch has said that it depends on the visitor. So then does each page that uses it.
    pub(super) is_private: bool,
    pub(super) data: T,
}

pub(super) type Fetching = BoxFuture<'static, Result<Value, SharedError>>;

/// A key, kept apart from the same key of another fetch.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Slot<K> {
    pub(super) fetch: usize,
    pub(super) key: K,
}

pub(super) struct Entry {
    pub(super) value: Value,
    pub(super) stored: Instant,
}

pub(super) struct Flight {
    pub(super) id: u64,
    pub(super) begun: Instant,
    /// Weak, so that the fetch is dropped with the last navigation that waits for it.
    pub(super) fetching: WeakShared<Fetching>,
}

pub(super) struct Store<K> {
    /// Visitors choose the keys, so both maps use std's keyed hasher.
    pub(super) entries: LruCache<Slot<K>, Entry, RandomState>,
    /// Only a flight that is still listed here when it lands may store its result.
    pub(super) flights: HashMap<Slot<K>, Flight>,
    pub(super) capacity: usize,
    /// Gives a key that an app names the spelling that it is kept under.
    pub(super) respell: fn(K) -> K,
    /// How many fetches the layer has been applied to.
    pub(super) fetches: usize,
    pub(super) flights_begun: u64,
}

impl<K: Hash + Eq> Store<K> {
    pub(super) fn new(capacity: usize) -> Self {
        Self {
            // Trimmed by hand, since a bounded one allocates all its room at once.
            entries: LruCache::unbounded_with_hasher(RandomState::new()),
            flights: HashMap::new(),
            capacity,
            respell: |key| key,
            fetches: 0,
            flights_begun: 0,
        }
    }

    pub(super) fn insert(&mut self, slot: Slot<K>, value: Value) {
        let stored = Instant::now();
        self.entries.put(slot, Entry { value, stored });
        self.trim();
    }

    pub(super) fn trim(&mut self) {
        while self.entries.len() > self.capacity {
            self.entries.pop_lru();
        }
    }

    /// Takes a flight off the list. False if it was not on it: it was invalidated or replaced.
    pub(super) fn land(&mut self, slot: &Slot<K>, id: u64) -> bool {
        let is_listed = self.flights.get(slot).is_some_and(|it| it.id == id);
        if is_listed {
            self.flights.remove(slot);
        }
        is_listed
    }
}
