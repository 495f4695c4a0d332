//! New requests made from a running one: for another URL, or for work that outlives it.

use super::journal::Note;
use super::mode::Mode;
use super::source::Source;
use super::step_id::StepId;
use super::{Matched, NavigationRequest};
use crate::location::Location;

impl NavigationRequest {
    /// A request for another location, with this one's origin and typed data.
    ///
    /// This is how a layer [around the whole router](crate::Router::wrap) rewrites a URL. The
    /// visitor's address does not change.
    #[must_use]
    pub fn rewrite(&self, location: Location) -> Self {
        let heir = Self::from_source(location, self.source().clone(), self.mode().clone(), None);
        self.journal().read(|own| {
            let outside = own.notes.iter().filter(|(by, _)| by.is_outside_router());
            let mut journal = heir.journal().lock();
            journal.notes.extend(outside.cloned());
            // A request that no router has had will never finish, so its hooks must move.
            if self.matched().is_none() {
                journal.finish_hooks = std::mem::take(&mut own.finish_hooks);
            }
        });
        // A step's own request goes on, whatever the step does with the copy.
        if self.step().is_outside_router() {
            let earlier = self.journal().lock().heir.replace(heir.clone());
            drop(earlier);
        }
        heir
    }

    /// The requests that took this one's place, in order.
    pub(crate) fn heirs(&self) -> impl Iterator<Item = Self> {
        let heir = |nav: &Self| nav.journal().read(|it| it.heir.clone());
        std::iter::successors(heir(self), heir)
    }

    /// A copy of this request for work that may outlive the navigation, such as a fetch that a cache
    /// repeats in the background.
    ///
    /// It reads the same URL, params, config, HTTP request, typed data and scope state. What is
    /// written to it stays in it, and its [finish hooks](Self::on_finish) run when its last handle
    /// is dropped.
    #[must_use]
    pub fn detach(&self) -> Self {
        let detached = self.copy_with(self.source().clone(), self.mode().clone());
        let notes = self.journal().read(|journal| {
            let states = journal.stays.iter().flat_map(|(_, stay)| stay.states());
            let notes = journal.notes.iter().map(|(_, note)| note);
            let attached = notes.filter(|note| matches!(note, Note::Data(_))).cloned();
            let notes = states.map(Note::Data).chain(attached);
            notes.map(|note| (StepId::default(), note)).collect()
        });
        detached.journal().lock().notes = notes;
        detached
    }

    /// Like [`detach`](Self::detach), with nothing that tells one visitor from another: no HTTP
    /// request, typed data or scope state.
    #[must_use]
    pub fn anonymous(&self) -> Self {
        let source = Source {
            http: None,
            client: self.source().client.clone(),
            is_anonymous: true,
        };
        let mode = match self.client() {
            Some(_) => Mode {
                marks_regions: false,
                ..self.mode().clone()
            },
            None => Mode::default(),
        };
        self.copy_with(source, mode)
    }

    fn copy_with(&self, source: Source, mode: Mode) -> Self {
        let location = self.location().clone();
        let table = self.matched().map(|matched| matched.table.clone());
        let matched = table.map(|table| Matched::new(table, &location));
        Self::from_source(location, source, mode, matched)
    }
}
