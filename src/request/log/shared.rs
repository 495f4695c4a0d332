use std::sync::MutexGuard;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Kind, Log, Topic};
use crate::platform::Lock;

/// The log as all handles have it. No code of a user's may run under its lock, not even a destructor.
#[derive(Default)]
pub(in crate::request) struct SharedLog {
    log: Lock<Log>,
    /// Most pages lack most kinds, which are then read without the lock.
    has_kind: [AtomicBool; Kind::COUNT],
}

impl SharedLog {
    /// For adding an entry on this topic, or for marking one.
    #[inline]
    pub(in crate::request) fn lock(&self, topic: Option<Topic>) -> MutexGuard<'_, Log> {
        if let Some(Topic::All(kind)) = topic {
            self.has_kind[kind as usize].store(true, Ordering::Relaxed);
        }
        let mut log = self.log.lock();
        if log.entries.is_empty() {
            log.begin();
        }
        log
    }

    /// Gives the default if nothing has been written.
    #[inline]
    pub(in crate::request) fn read<T: Default>(&self, look: impl FnOnce(&mut Log) -> T) -> T {
        let log = Some(self.log.lock()).filter(|it| !it.entries.is_empty());
        log.map(|mut it| look(&mut it)).unwrap_or_default()
    }

    #[inline]
    pub(in crate::request) fn has(&self, kind: Kind) -> bool {
        self.has_kind[kind as usize].load(Ordering::Relaxed)
    }

    /// The log, if anything of this kind has been written.
    #[inline]
    pub(in crate::request) fn with_kind(&self, kind: Kind) -> Option<MutexGuard<'_, Log>> {
        self.has(kind).then(|| self.log.lock())
    }
}
