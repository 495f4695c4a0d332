//! Requests for work that outlives a navigation, or is done on behalf of several.

use super::{Cursor, Matched, NavigationRequest, Note, Origin};

#[derive(Clone)]
struct Anonymous;

impl NavigationRequest {
    /// A copy of this request for work that may outlive the navigation, such as a fetch that a cache
    /// repeats in the background.
    ///
    /// It reads the same URL, params, config, HTTP request, typed data and scope state. What is
    /// written to it stays in it, and its [finish hooks](Self::on_finish) run when its last handle
    /// is dropped.
    #[must_use]
    pub fn detach(&self) -> Self {
        let detached = self.copy_with(self.origin().clone());
        let notes: Vec<_> = self.read(|journal| {
            let states = journal.entered.iter().flat_map(|it| it.stay.values());
            let notes = journal.notes.iter().map(|(_, note)| note);
            let attached = notes.filter(|note| matches!(note, Note::Data(_))).cloned();
            let notes = states.map(Note::Data).chain(attached);
            notes.map(|note| (Cursor::default(), note)).collect()
        });
        detached.journal().lock().notes = notes;
        detached
    }

    /// Like [`detach`](Self::detach), with nothing that tells one visitor from another: no HTTP
    /// request, typed data or scope state.
    #[must_use]
    pub fn anonymous(&self) -> Self {
        let anonymous = self.copy_with(Origin {
            visit: self.origin().visit.clone(),
            is_anonymous: true,
            ..Origin::default()
        });
        anonymous.insert(Anonymous);
        anonymous
    }

    /// What to do about typed data that is missing.
    #[cold]
    pub(super) fn advice_on_data(&self) -> &'static str {
        match self.find_data(&|value| value.is::<Anonymous>()) {
            Some(_) => "the request is anonymous, as in a public cache, and so has no typed data",
            None => "`insert` it in an earlier step",
        }
    }

    fn copy_with(&self, origin: Origin) -> Self {
        let location = self.location().clone();
        let table = self.matched().map(|matched| matched.table.clone());
        let matched = table.map(|table| Matched::new(table, &location));
        Self::with_match(location, origin, matched)
    }
}
