//! New requests made from a running one: for another URL, or for work that outlives it.

use super::NavigationRequest;
use super::author::Author;
use super::mode::Mode;
use super::note::Note;
use super::source::Source;
use crate::location::Location;
use crate::table::Matched;

impl NavigationRequest {
    /// A request for another location, with this one's origin and typed data.
    ///
    /// This is how a layer [around the whole router](crate::Router::wrap) rewrites a URL. The
    /// visitor's [address](Self::address) does not change. To keep the query, make the location with
    /// [`Location::with_path`].
    #[must_use]
    pub fn rewrite(&self, location: Location) -> Self {
        let takes_place = self.step().is_outside_router();
        let (mut source, mut mode) = self.origin_of_copy();
        source.address = Some(Box::new(self.address().clone()));
        // What a router gives to a step is not the response, so no adapter is going to settle it.
        if !takes_place && source.http.is_some() {
            mode.settle = Mode::serving().settle;
        }
        let mut heir = Self::from_source(location, source, mode, |_| None);
        heir.author = heir.author.with_enclosing(self.author.enclosing());
        self.journal().read(|own| {
            let outside = own
                .notes
                .iter()
                .filter(|(by, _)| by.step().is_outside_router());
            let mut journal = heir.journal().lock();
            journal.notes.extend(outside.cloned());
            journal.enclosures.clone_from(&own.enclosures);
            journal.held_states.clone_from(&own.held_states);
            // A request that no router has had will never finish, so its hooks must move.
            if self.matched().is_none() {
                journal.finish_hooks = std::mem::take(&mut own.finish_hooks);
            }
        });
        // A step's own request goes on, whatever the step does with the copy.
        if takes_place {
            if let Some(table) = self.table() {
                heir.approach(table);
            }
            if let Some(post) = self.post() {
                post.restate(&heir);
            }
            let earlier = self.journal().lock().heir.replace(heir.clone());
            drop(earlier);
        }
        heir
    }

    /// A step can give its copy to another router, which must show a page and not run an action.
    fn origin_of_copy(&self) -> (Source, Mode) {
        let (mut source, mut mode) = (self.source().clone(), self.mode().clone());
        if mode.runs_action && !self.step().is_outside_router() {
            (mode.runs_action, mode.admit) = (false, None);
            source.post = self.post().map(|post| post.form_only().into());
        }
        (source, mode)
    }

    /// The request that last took this one's place, or else this one.
    pub(crate) fn last_heir(&self) -> Self {
        self.heirs().last().unwrap_or_else(|| self.clone())
    }

    /// The requests that took this one's place, in order.
    pub(crate) fn heirs(&self) -> impl Iterator<Item = Self> {
        let heir = |nav: &Self| nav.journal().read(|it| it.heir.clone());
        std::iter::successors(heir(self), heir)
    }

    /// A copy of this request for work that may outlive the navigation, such as a fetch that a cache
    /// repeats in the background.
    ///
    /// It reads the same URL, params, config, HTTP request, typed data and scope state. That state is
    /// not closed until its last handle is dropped, so do not keep it in the state itself. What is
    /// written to it stays in it, and its [finish hooks](Self::on_finish) run with that last drop.
    #[must_use]
    pub fn detach(&self) -> Self {
        let (source, mode) = self.origin_of_copy();
        self.detach_with(source, mode)
    }

    pub(super) fn detach_with(&self, source: Source, mode: Mode) -> Self {
        let mut notes = Vec::new();
        self.find_data(&mut |value| {
            notes.push((Author::default(), Note::Data(value.clone())));
            false
        });
        notes.reverse();

        let detached = self.copy_with(source, mode);
        self.journal().read(|own| {
            let once = own
                .notes
                .iter()
                .filter(|it| matches!(it.1, Note::Once { .. }));
            notes.extend(once.cloned());
            let mut journal = detached.journal().lock();
            journal.held_states = own.open_states();
            journal.notes = notes;
        });
        detached
    }

    /// Like [`detach`](Self::detach), with nothing that tells one visitor from another: no HTTP
    /// request, form, typed data, scope state, or address other than its location.
    #[must_use]
    pub fn anonymous(&self) -> Self {
        let source = Source {
            http: None,
            post: None,
            address: None,
            client: self.source().client.clone(),
            is_anonymous: true,
        };
        let mode = match self.client() {
            Some(_) => Mode {
                admit: None,
                runs_action: false,
                marks_regions: false,
                ..self.mode().clone()
            },
            None => Mode::default(),
        };
        self.copy_with(source, mode)
    }

    fn copy_with(&self, source: Source, mode: Mode) -> Self {
        let look_up = |location: &_| Some(Matched::new(self.matched()?.table.clone(), location));
        Self::from_source(self.location().clone(), source, mode, look_up)
    }
}
