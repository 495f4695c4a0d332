//! Telling one attempt of a step from the next, when a layer on that step retries it.
//!
//! Such a layer calls the step directly, and tells nobody. So each closure notes that it is called,
//! and if it finds such a note of its own, forgets what followed it.

use std::sync::atomic::{AtomicU32, Ordering};

use super::NavigationRequest;
use super::author::Author;
use super::note::Note;

/// Identifies a closure that was made a service, and its clones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ClosureId(pub(super) u32);

impl ClosureId {
    pub(crate) fn new() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    /// To be called before the closure is.
    #[inline]
    pub(crate) fn begin_attempt(self, nav: &NavigationRequest) {
        // While nothing is written and nothing runs beside, only the latest call can matter. Noting
        // that outside the journal spares most requests an allocation.
        if nav.journal().is_empty() && !nav.step().is_aside() {
            nav.progress().set_first_call(nav.step(), self);
        } else {
            self.note_call(nav);
        }
    }

    fn note_call(self, nav: &NavigationRequest) {
        let is_own = |by: &Author| by.is_same_work(nav.author);
        let mut is_earlier_attempt = nav.progress().take_first_call(nav.step(), self);
        nav.journal().forget(&mut |by, note| {
            if let (true, Note::Called(closure)) = (is_own(by), note) {
                is_earlier_attempt = *closure == self;
            }
            is_own(by) && is_earlier_attempt && !note.outlasts_retry()
        });
        nav.write(Note::Called(self));
    }
}
