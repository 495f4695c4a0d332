//! What the steps of one navigation have written, and who wrote it.
//!
//! Knowing the author lets an error page drop what the failed route wrote, and lets a fetch that
//! is skipped (it was preloaded, or its scope is live) still leave what it wrote before.

use std::sync::{Arc, MutexGuard, OnceLock};

use super::NavigationRequest;
use super::author::{Author, Enclosures};
use super::note::{Note, Purpose};
use super::stay::{ScopeState, Stay};
use super::step_id::{StepId, StepKind};
use crate::error::Ending;
use crate::error::panic::contain_hook;
use crate::headers::Headers;
use crate::platform::{AnyArc, AnyBox, Lock, dyn_send};

/// It is made on the first write, so that a navigation which shares nothing pays nothing.
#[derive(Default)]
pub(crate) struct Journal(OnceLock<Box<Lock<Contents>>>);

#[derive(Default)]
pub(crate) struct Contents {
    pub(crate) notes: Vec<(Author, Note)>,
    pub(super) enclosures: Enclosures,
    pub(super) finish_hooks: Vec<Box<dyn_send!(FnOnce(Ending))>>,
    /// By level, from the root inward, the stays whose state the navigation has opened or joined.
    pub(crate) stays: Vec<(u16, Arc<Stay>)>,
    /// Those of them that end with the navigation, unless a client takes them first.
    pub(crate) own_stays: Vec<(u16, Arc<Stay>)>,
    /// The scope state that a detached request or a running action keeps open, in the order opened.
    pub(super) held_states: Vec<Arc<ScopeState>>,
    /// What each slot gave. A request has no view type, so neither have these.
    pub(crate) slots: Vec<(StepId, AnyBox)>,
    /// On an error page, how many levels it is shown inside.
    pub(crate) error_page_levels: Option<u16>,
    /// The request that last took this one's place.
    pub(super) heir: Option<NavigationRequest>,
}

/// A request that no router has had is never finished, so it ends with its last handle.
impl Drop for Contents {
    fn drop(&mut self) {
        while let Some(hook) = self.finish_hooks.pop() {
            contain_hook(|| hook(Ending::Dropped));
        }
        self.held_states.reverse();
    }
}

impl Contents {
    /// In the order opened.
    pub(super) fn open_states(&self) -> Vec<Arc<ScopeState>> {
        let opened = self.stays.iter().flat_map(|(_, stay)| stay.states());
        self.held_states.iter().cloned().chain(opened).collect()
    }
}

impl Journal {
    /// No code of a user's may run under this lock, not even a destructor.
    pub(crate) fn lock(&self) -> MutexGuard<'_, Contents> {
        let new = || {
            let mut contents = Contents::default();
            // Enough for a page with a session, layouts and hand-offs.
            contents.notes = Vec::with_capacity(16);
            Box::new(Lock::new(contents))
        };
        self.0.get_or_init(new).lock()
    }

    /// Like [`lock`](Self::lock), but gives the default if nothing has been written.
    #[inline]
    pub(crate) fn read<T: Default>(&self, look: impl FnOnce(&mut Contents) -> T) -> T {
        self.0
            .get()
            .map(|it| look(&mut it.lock()))
            .unwrap_or_default()
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.get().is_none()
    }

    #[inline]
    pub(crate) fn find_last<T>(&self, pick: impl Fn(StepId, &Note) -> Option<T>) -> Option<T> {
        self.read(|it| {
            it.notes
                .iter()
                .rev()
                .find_map(|(by, note)| pick(by.step(), note))
        })
    }

    pub(crate) fn find_all<T>(&self, pick: impl Fn(StepId, &Note) -> Option<T>) -> Vec<T> {
        self.read(|it| {
            it.notes
                .iter()
                .filter_map(|(by, note)| pick(by.step(), note))
                .collect()
        })
    }

    /// What to write again in another navigation, which skips this layout, slot or route's fetch.
    pub(crate) fn notes_by(&self, level: u16, kind: StepKind) -> Vec<Note> {
        let is_wanted = |by: StepId| (by.level(), by.kind()) == (level, kind);
        self.find_all(|by, note| {
            (is_wanted(by) && !matches!(note, Note::Once { .. })).then(|| note.clone())
        })
    }

    /// What the layout of `level` has fetched.
    pub(crate) fn fetched(&self, level: u16) -> Option<AnyArc> {
        self.find_last(|by, note| match note {
            Note::Fetched { value, .. } if by.level() == level => Some(value.clone()),
            _ => None,
        })
    }

    pub(crate) fn stay(&self, level: u16) -> Option<Arc<Stay>> {
        self.read(|it| Some(it.stays.iter().find(|(at, _)| *at == level)?.1.clone()))
    }

    pub(crate) fn headers(&self) -> Headers {
        self.read(|contents| {
            let mut headers = Headers::default();
            for (_, note) in &contents.notes {
                if let Note::Header(it) = note {
                    (it.add)(&mut headers, it.name.clone(), it.value.clone());
                }
            }
            headers
        })
    }

    /// Runs the hooks that are waiting, the last added first.
    pub(crate) fn run_finish_hooks(&self, ending: Ending) {
        let mut hooks = self.read(|it| std::mem::take(&mut it.finish_hooks));
        while let Some(hook) = hooks.pop() {
            contain_hook(|| hook(ending));
        }
    }

    /// Forgets what the steps inside `layer` wrote, since it is calling them again.
    pub(crate) fn rewind(&self, layer: StepId) {
        let is_inside = |by: StepId| by.position() > layer.position();
        self.forget(&|by, note| is_inside(by.step()) && !by.is_once() && !note.outlasts_retry());
        self.forget_slots(&is_inside);
    }

    /// Keeps what `step` has written through any retry, which is not going to repeat it.
    pub(crate) fn keep(&self, step: StepId) {
        let notes = &mut self.lock().notes;
        let own = notes.iter_mut().filter(|(by, _)| by.step() == step);
        own.for_each(|(by, _)| *by = by.once());
    }

    /// Forgets what the steps that `has_failed` meant for the page, and the headers of those that
    /// `loses_headers`.
    pub(crate) fn discard(
        &self,
        has_failed: &dyn Fn(StepId) -> bool,
        loses_headers: &dyn Fn(StepId) -> bool,
    ) {
        self.forget(&|by, note| match note.purpose() {
            Purpose::Content => has_failed(by.step()),
            // Steps that have not failed may share the work.
            Purpose::Header => loses_headers(by.step()) && !by.is_once(),
            Purpose::Always => false,
        });
        self.forget_slots(has_failed);
    }

    pub(super) fn forget(&self, is_doomed: &dyn Fn(&Author, &Note) -> bool) {
        // They are dropped once the lock is released.
        self.read(|it| take_notes(&mut it.notes, is_doomed));
    }

    fn forget_slots(&self, is_doomed: &dyn Fn(StepId) -> bool) {
        self.read(|it| Vec::from_iter(it.slots.extract_if(.., |(by, _)| is_doomed(*by))));
    }
}

pub(super) fn take_notes(
    notes: &mut Vec<(Author, Note)>,
    is_doomed: &dyn Fn(&Author, &Note) -> bool,
) -> Vec<(Author, Note)> {
    Vec::from_iter(notes.extract_if(.., |(by, note)| is_doomed(by, note)))
}
