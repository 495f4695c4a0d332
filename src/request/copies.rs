//! New requests made from a running one: for another URL, or for work that outlives it.

use std::sync::{Arc, Weak};

use super::log::{FrameId, Log, Opened, Topic};
use super::{Input, Navigation, NavigationRequest, Note, Part, Place, Post};
use crate::form::Submission;
use crate::location::Location;
use crate::table::Matched;

impl NavigationRequest {
    /// A request for another location, with this one's origin and typed data.
    ///
    /// This is how a layer [around the whole router](crate::Router::wrap) rewrites a URL: there both
    /// requests are the same navigation. The visitor's [address](Self::address) does not change. To
    /// keep the query, make the location with [`Location::with_path`].
    ///
    /// A step gets a navigation of its own, which it can give to another router.
    #[must_use]
    pub fn rewrite(&self, mut location: Location) -> Self {
        if self.place.part != Part::Wrap {
            return self.restart(location);
        }
        location.respell();
        self.in_new_pass(location)
    }

    /// A new navigation that begins as this one did, with the data that encloses this handle.
    pub(crate) fn restart(&self, location: Location) -> Self {
        let mut copy = Self::from_input(location, self.input_of_copy());
        let (mut notes, mut enclosing) = (Vec::new(), Vec::new());
        self.read(|view| {
            let around = view.log.around(self.frame);
            enclosing.extend(around.filter_map(|it| view.log.entry(it).note()?.data().cloned()));
            copy.share_once(view.log, view.log.outside());
            let before = view.of(view.log.outside());
            // What is meant for the response does not go to a step's page as well.
            let is_wanted = |it: &&Note| self.place.is_outside_router() || it.data().is_some();
            notes.extend(before.map(|(_, note)| note).filter(is_wanted).cloned());
        });
        notes.into_iter().for_each(|note| copy.write(note));
        copy = enclosing.into_iter().rfold(copy, Self::enclosed_by);

        let held = self.life().held.clone();
        copy.life().held = held;
        // No router is going to end this one now.
        if self.is_new() && self.matched().is_none() {
            let hooks = std::mem::take(&mut self.life().hooks);
            copy.life().hooks = hooks;
        }
        copy
    }

    /// A copy of this request for work that may outlive the navigation, such as a fetch that a cache
    /// repeats in the background.
    ///
    /// It reads the same URL, params, config, HTTP request, typed data and scope state. That state is
    /// not closed until its last handle is dropped, so do not keep it in the state itself. What is
    /// written to it stays in it, and its [finish hooks](Self::on_finish) run with that last drop.
    #[must_use]
    pub fn detach(&self) -> Self {
        let copy = self.copy_with_data(self.input_of_copy());
        self.log().read(|log| {
            let keys = log.latest().filter(|it| matches!(it.0, Topic::Once(_)));
            copy.share_once(log, keys.flat_map(|it| log.on(it.0)));
        });
        copy
    }

    /// A request like this one that submits a form, with which to test an action or a router.
    ///
    /// ```
    /// # fn main() -> Result<(), tower_nav::BoxError> {
    /// let nav = tower_nav::NavigationRequest::parse("/books/7")?.with_submission([("title", "Emma")]);
    /// assert_eq!(nav.submission().value("title"), Some("Emma"));
    /// # Ok(()) }
    /// ```
    #[must_use]
    pub fn with_submission(&self, form: impl Into<Submission>) -> Self {
        self.copy_with_data(Input {
            post: Some(Arc::new(Post::of(form.into()))),
            #[cfg(feature = "server")]
            arrival: None,
            ..self.input_of_copy()
        })
    }

    /// Like [`detach`](Self::detach), with nothing that tells one visitor from another: no HTTP
    /// request, form, typed data, scope state, or address other than its location.
    #[must_use]
    pub fn anonymous(&self) -> Self {
        self.copy(Input {
            client: self.input().client.clone(),
            originals: self.originals_of_copy(),
            is_anonymous: true,
            ..Input::default()
        })
    }

    fn input_of_copy(&self) -> Input {
        let mut input = Input {
            address: Some(Box::new(self.address().clone())),
            originals: self.originals_of_copy(),
            ..self.input().clone()
        };
        // A step can give its copy to another router, which must show a page and not run an action.
        if !self.place.is_outside_router() {
            input.post = self.post().map(|post| Arc::new(post.form_only()));
            #[cfg(feature = "server")]
            {
                input.arrival = None;
                input.http = self.layered_http().cloned().or(input.http);
            }
        }
        input
    }

    fn originals_of_copy(&self) -> Vec<Weak<Navigation>> {
        let alive = self
            .input()
            .originals
            .iter()
            .filter(|it| it.strong_count() > 0);
        alive
            .cloned()
            .chain([Arc::downgrade(&self.navigation)])
            .collect()
    }

    /// Lets a copy join the work of these frames, if they are for `once`.
    fn share_once(&self, log: &Log, frames: impl Iterator<Item = FrameId>) {
        for id in frames {
            if let Some(Opened::Once(work)) = log.entry(id).kind() {
                let (kind, topic) = (Opened::Once(work.clone()), Some(work.topic()));
                self.log()
                    .lock(topic)
                    .open(self.frame, Place::default(), kind, topic);
            }
        }
    }

    fn copy_with_data(&self, input: Input) -> Self {
        let copy = self.copy(input);
        let topics = self.log().read(|log| Vec::from_iter(log.latest()));
        for (topic, _) in topics {
            if let Topic::Data(kind) = topic
                && let Some(value) = self.find_data(kind)
            {
                copy.write(Note::Data(value));
            }
        }
        let open = self.open_states();
        copy.life().held = open;
        copy
    }

    fn copy(&self, input: Input) -> Self {
        let copy = Self::from_input(self.location().clone(), input);
        match self.matched() {
            Some(own) => copy.with_match(Matched::new(own.table.clone(), self.location())),
            None => copy,
        }
    }
}
