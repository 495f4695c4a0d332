//! The navigation in flight.

use std::task::Context;

use futures_channel::oneshot;

use super::Stale;
use super::preloads::Gathered;
use crate::navigator::Completion;
use crate::platform::used::{Maybe, Preloadable};
use crate::{BoxFuture, Cause, Location, NavigationError, NavigationRequest, Outcome, Redirect};

pub(super) struct Flight<V> {
    pub(super) cause: Cause,
    /// The entry at which the history must rest while this runs.
    pub(super) entry: i64,
    /// Where the traversals that this one overtook were going, oldest first.
    pub(super) fallbacks: Vec<i64>,
    /// The URL asked for, then that of each redirect.
    pub(super) chain: Vec<Location>,
    pub(super) redirect: Option<Redirect>,
    pub(super) pushes: bool,
    pub(super) renews: Stale,
    pub(super) is_url_only: bool,
    pub(super) stage: Stage<V>,
    pub(super) has_started: bool,
    /// Declared after `stage`, so that what was preloaded is closed after what uses it.
    pub(super) preloaded: Maybe<Preloadable, Gathered>,
    pub(super) done: Option<oneshot::Sender<Completion>>,
}

type Routed<V> = Result<Outcome<V>, NavigationError>;

pub(super) enum Stage<V> {
    /// For the history to come to rest.
    Waiting,
    Leaving(BoxFuture<'static, bool>),
    Cleared,
    Routing(NavigationRequest, BoxFuture<'static, Routed<V>>),
    Routed(NavigationRequest, Routed<V>),
}

impl<V> Flight<V> {
    pub(super) fn new(cause: Cause, location: Location, entry: i64) -> Self {
        Self {
            cause,
            entry,
            fallbacks: Vec::new(),
            chain: vec![location],
            redirect: None,
            pushes: cause == Cause::Push,
            renews: Stale::Nothing,
            is_url_only: false,
            stage: Stage::Waiting,
            has_started: false,
            preloaded: Maybe::default(),
            done: None,
        }
    }

    pub(super) fn origin(&self) -> &Location {
        &self.chain[0]
    }

    pub(super) fn location(&self) -> &Location {
        &self.chain[self.chain.len() - 1]
    }

    /// Keeps going what the pipeline is not polling just now: preloaded fetches that it has yet to
    /// take over, and slots that it has deferred. Its steps may be waiting for something they hold.
    pub(super) fn poll_beside(&self, cx: &mut Context<'_>) {
        if let Stage::Routing(nav, _) = &self.stage {
            nav.preload().inspect(|preload| preload.poll(cx));
            nav.visit().inspect(|visit| visit.deferred.poll(cx));
        }
    }

    pub(super) fn pending(&self) -> Option<&Location> {
        self.has_started.then(|| self.location())
    }
}
