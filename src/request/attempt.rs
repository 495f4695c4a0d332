//! Telling one attempt of a step from the next, when a layer on that step retries it.
//!
//! Such a layer calls the step directly, and tells nobody. So a closure is called with a handle that
//! marks all that is written through it, and its next call forgets what has that mark.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::NavigationRequest;
use super::author::Author;
use super::journal::Contents;
use crate::platform::AnyArc;

/// Identifies a closure that was made a service, and its clones.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ClosureId(NonZeroU32);

/// The mark: it encloses the handle, as a layer's data does.
struct Attempt {
    closure: ClosureId,
    by: Author,
}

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
        let is_earlier = |value: &AnyArc| {
            let attempt = value.downcast_ref::<Attempt>();
            attempt.is_some_and(|it| it.closure == closure && it.by.is_same_work(by))
        };
        let forgotten = Vec::from_iter(notes.extract_if(.., |(author, note)| {
            let is_repeated = author.is_once() == by.is_once() && !note.outlasts_retry();
            is_repeated && enclosures.around(*author).any(is_earlier)
        }));
        let marked = enclosures.add(Arc::new(Attempt { closure, by }), by);
        // Their destructors must not run under the lock.
        drop((journal, forgotten));
        nav.author = marked.unwrap_or(by);
        nav
    }
}
