//! Telling one attempt of a step from the next, when a layer on that step retries it.
//!
//! Such a layer calls the step directly, and tells nobody. So a closure is called with a handle that
//! marks all that is written through it, and its next call forgets what has that mark.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};

use super::NavigationRequest;
use super::author::Enclosure;
use super::journal::{Contents, take_notes};

/// Identifies a closure that was made a service, and its clones.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ClosureId(NonZeroU32);

impl ClosureId {
    pub(crate) fn new() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NonZeroU32::MIN.saturating_add(NEXT.fetch_add(1, Ordering::Relaxed)))
    }

    /// The handle to call the closure with.
    pub(crate) fn begin_attempt(self, mut nav: NavigationRequest) -> NavigationRequest {
        let (closure, by) = (self, nav.author);
        let mut journal = nav.journal().lock();
        let Contents {
            notes, enclosures, ..
        } = &mut *journal;
        let is_earlier = |it: &Enclosure| match it {
            Enclosure::Attempt(own, caller) => *own == closure && caller.is_same_work(by),
            Enclosure::Data(_) => false,
        };
        let forgotten = enclosures.all().any(is_earlier).then(|| {
            take_notes(notes, &|author, note| {
                let is_repeated = author.is_once() == by.is_once() && !note.outlasts_retry();
                is_repeated && enclosures.around(*author).any(is_earlier)
            })
        });
        let marked = enclosures.add(Enclosure::Attempt(closure, by), by);
        // Their destructors must not run under the lock.
        drop((journal, forgotten));
        nav.author = marked.unwrap_or(by);
        nav
    }
}
