//! The navigation in flight.

use std::sync::Arc;

use futures_channel::oneshot;

use super::Invalidation;
use super::preloads::OwnedPreload;
use crate::error::Redirect;
use crate::location::Location;
use crate::navigator::Completion;
use crate::navigator::submit::Submit;
use crate::navigator::visit::{ServedPage, Visit};
use crate::page::{Outcome, Page, Routed};
use crate::pipeline::Finish;
use crate::platform::BoxFuture;
use crate::request::{Cause, NavigationRequest};

pub(super) struct PendingNavigation<V: 'static> {
    pub(super) cause: Cause,
    /// The entry at which the history must rest while this runs.
    pub(super) entry: i64,
    /// Where the traversals that this one overtook were going, oldest first.
    pub(super) fallbacks: Vec<i64>,
    /// The URL asked for, then that of each redirect.
    pub(super) chain: Vec<Location>,
    /// Whether it began as one. After a redirect it has another cause.
    pub(super) is_submission: bool,
    /// For a submission, until its request is made.
    pub(super) form: Option<Submit<V>>,
    pub(super) redirect: Option<Redirect>,
    /// What the server has sent for the target of that redirect.
    pub(super) served: Option<ServedPage>,
    pub(super) pushes: bool,
    pub(super) renews: Invalidation,
    pub(super) is_url_only: bool,
    pub(super) phase: Phase<V>,
    pub(super) has_started: bool,
    /// Declared after `phase`, so that what was preloaded is closed after what uses it.
    pub(super) preloaded: Option<OwnedPreload>,
    pub(super) done: Option<oneshot::Sender<Completion>>,
}

pub(super) enum Phase<V: 'static> {
    /// For the history to come to rest.
    Waiting,
    Leaving(BoxFuture<'static, bool>),
    Cleared,
    Routing(Routing<V>),
    /// For the screen to be ready for the page. The navigation ends once that is displayed.
    Preparing(Page<V>, Arc<Visit<V>>, Finish<V>),
    /// It has given no page.
    Ended(NavigationRequest, Routed<V>),
}

pub(super) struct Routing<V: 'static> {
    /// Declared first, so that the steps are dropped before the navigation ends.
    pub(super) steps: BoxFuture<'static, Routed<V>>,
    pub(super) visit: Arc<Visit<V>>,
    pub(super) finish: Finish<V>,
}

impl<V> Routing<V> {
    pub(super) fn end(self, routed: Routed<V>) -> Phase<V> {
        drop(self.steps);
        match routed {
            Ok(Outcome::Page(page)) => Phase::Preparing(page, self.visit, self.finish),
            routed => {
                let nav = self.finish.request().last_pass();
                self.finish.end(Outcome::ending_of(&routed));
                Phase::Ended(nav, routed)
            }
        }
    }
}

impl<V> PendingNavigation<V> {
    pub(super) fn new(cause: Cause, location: Location, entry: i64) -> Self {
        Self {
            cause,
            entry,
            fallbacks: Vec::new(),
            chain: vec![location],
            is_submission: false,
            form: None,
            redirect: None,
            served: None,
            pushes: cause == Cause::Push,
            renews: Invalidation::Nothing,
            is_url_only: false,
            phase: Phase::Waiting,
            has_started: false,
            preloaded: None,
            done: None,
        }
    }

    pub(super) fn origin(&self) -> &Location {
        &self.chain[0]
    }

    pub(super) fn location(&self) -> &Location {
        &self.chain[self.chain.len() - 1]
    }

    /// Where it leads, once it has passed the leave guards.
    pub(super) fn started(&self) -> Option<&Location> {
        self.has_started.then(|| self.location())
    }
}
