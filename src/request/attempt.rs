//! Telling one attempt of a step from the next, when a layer retries it.

use std::sync::atomic::{AtomicU32, Ordering};

use super::NavigationRequest;

/// Identifies a closure that was made a service, and its clones.
///
/// A layer on a fetch calls the fetch directly, and tells nobody when it calls again. So it is the
/// closure that notices, by finding its own notes in the journal.
#[derive(Clone, Copy)]
pub(crate) struct ClosureId(u32);

impl ClosureId {
    pub(crate) fn new() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    /// The handle to call the closure with. What an earlier call of it wrote in this step is forgotten.
    #[inline]
    pub(crate) fn begin_attempt(self, mut nav: NavigationRequest) -> NavigationRequest {
        let once = nav.author.attempt.0 & Attempt::ONCE.0;
        nav.author.attempt = Attempt(self.0 << 2 | Attempt::CLOSURE.0 | once);
        if !nav.journal().is_empty() {
            nav.journal().forget_attempt(nav.author);
        }
        nav
    }
}

/// Which retries repeat a write: two flags, below the id of the closure that makes it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Attempt(u32);

impl Attempt {
    /// For work that is done [once](NavigationRequest::once), whatever retries around it.
    pub(super) const ONCE: Self = Self(1);
    const CLOSURE: Self = Self(2);

    pub(super) fn is_once(self) -> bool {
        self.0 & Self::ONCE.0 != 0
    }
}
