use std::sync::Arc;
use std::time::Duration;

use tower::BoxError;

use crate::platform::{Lock, MaybeSend, unix_time};

/// Where a [`Navigator`](crate::Navigator) keeps active views and saved state: text by key, as in
/// web storage. It may hold other things too; the navigator's keys begin with `tower-nav:`.
pub trait Store: MaybeSend + 'static {
    /// The text under `key`, if there is any and it can be read.
    fn get(&self, key: &str) -> Option<String>;

    /// Writes text under `key`.
    ///
    /// # Errors
    ///
    /// If the store is full or disabled.
    fn set(&mut self, key: &str, value: &str) -> Result<(), BoxError>;

    /// Removes `key`, if it can.
    fn remove(&mut self, key: &str);

    /// Every key.
    fn keys(&self) -> Vec<String>;

    /// The time since the Unix epoch, by which entries and preloads expire.
    fn now(&self) -> Duration {
        unix_time()
    }
}

/// A [`Store`] that lasts as long as the program. Clones are the same store.
#[derive(Clone, Debug, Default)]
pub struct MemoryStore(Arc<Lock<Vec<(String, String)>>>);

impl MemoryStore {
    /// An empty store.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Store for MemoryStore {
    fn get(&self, key: &str) -> Option<String> {
        self.0
            .lock()
            .iter()
            .find(|(own, _)| own == key)
            .map(|(_, value)| value.clone())
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), BoxError> {
        self.remove(key);
        self.0.lock().push((key.to_owned(), value.to_owned()));
        Ok(())
    }

    fn remove(&mut self, key: &str) {
        let mut all = self.0.lock();
        if let Some(index) = all.iter().position(|(own, _)| own == key) {
            all.remove(index);
        }
    }

    fn keys(&self) -> Vec<String> {
        self.0.lock().iter().map(|(key, _)| key.clone()).collect()
    }
}
