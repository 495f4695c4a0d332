use std::hash::Hash;
use std::sync::{Arc, Mutex};

use super::store::{Slot, Store};
use crate::util::{lock, opaque_debug};

/// Removes results from a [`CacheLayer`](super::CacheLayer), for every fetch that it is applied to.
///
/// A fetch that is in flight for a removed key still answers those who were waiting, but its result
/// is not kept, and nobody else joins it.
pub struct CacheHandle<K = String>(pub(super) Arc<Mutex<Store<K>>>);

opaque_debug!(CacheHandle<K>);

impl<K: Hash + Eq + Clone> CacheHandle<K> {
    /// Removes the results for a key. In a public cache that is a path and query, base path included,
    /// in any spelling.
    pub fn invalidate<Q: ToOwned<Owned = K> + ?Sized>(&self, key: &Q) {
        let mut store = lock(&self.0);
        let key = (store.respell)(key.to_owned());
        let mut slot = Slot { fetch: 0, key };
        while slot.fetch < store.fetches {
            store.entries.pop(&slot);
            store.flights.remove(&slot);
            slot.fetch += 1;
        }
    }

    /// Removes the results for all keys that `doomed` picks. It must not use this cache.
    pub fn invalidate_if(&self, mut doomed: impl FnMut(&K) -> bool) {
        let mut store = lock(&self.0);
        store.entries.retain(|slot, _| !doomed(&slot.key));
        store.flights.retain(|slot, _| !doomed(&slot.key));
    }

    /// Removes everything. A client should do this when its visitor signs in or out.
    pub fn clear(&self) {
        self.invalidate_if(|_| true);
    }

    /// How many results are held, including expired ones that have yet to be pushed out.
    pub fn len(&self) -> usize {
        lock(&self.0).entries.len()
    }

    /// Whether no result is held.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<K> Clone for CacheHandle<K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
