use std::future::ready;
use std::sync::Mutex;
use std::time::Duration;

use lru::LruCache;
use tower_nav::{BoxError, BoxFuture};

use super::{Claim, Store};
use crate::platform::Instant;
use crate::util::{lock, opaque_debug};

/// A [`Store`] for one process. By default it keeps the last 10,000 submissions for an hour.
pub struct MemoryStore {
    /// In the order of their claims.
    entries: Mutex<LruCache<[u8; 32], (Instant, Claim)>>,
    capacity: usize,
    lifetime: Duration,
}

opaque_debug!(MemoryStore);

impl MemoryStore {
    /// Keeps so many submissions, each for so long. Past that count it forgets the oldest.
    pub fn new(capacity: usize, lifetime: Duration) -> Self {
        let entries = Mutex::new(LruCache::unbounded());
        Self {
            entries,
            capacity,
            lifetime,
        }
    }
}

impl Default for MemoryStore {
    fn default() -> Self {
        Self::new(10_000, Duration::from_secs(60 * 60))
    }
}

impl Store for MemoryStore {
    fn claim(&self, id: [u8; 32]) -> BoxFuture<'_, Result<Claim, BoxError>> {
        let mut entries = lock(&self.entries);
        while entries
            .peek_lru()
            .is_some_and(|(_, (since, _))| since.elapsed() >= self.lifetime)
        {
            entries.pop_lru();
        }
        let claim = entries.peek(&id).map_or(Claim::Granted, |it| it.1.clone());
        if claim == Claim::Granted {
            entries.put(id, (Instant::now(), Claim::Running));
        }
        if entries.len() > self.capacity {
            entries.pop_lru();
        }
        Box::pin(ready(Ok(claim)))
    }

    fn complete(&self, id: [u8; 32], answer: Vec<u8>) -> BoxFuture<'_, Result<(), BoxError>> {
        if let Some((_, claim)) = lock(&self.entries).peek_mut(&id) {
            *claim = Claim::Answered(answer);
        }
        Box::pin(ready(Ok(())))
    }

    fn release(&self, id: [u8; 32]) -> BoxFuture<'_, Result<(), BoxError>> {
        lock(&self.entries).pop(&id);
        Box::pin(ready(Ok(())))
    }
}
