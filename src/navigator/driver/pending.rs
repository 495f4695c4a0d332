//! The navigation in flight.

use std::task::Context;

use futures_channel::oneshot;

use super::Invalidation;
use super::preloads::OwnedPreload;
use crate::error::Redirect;
use crate::location::Location;
use crate::navigator::Completion;
use crate::navigator::submit::Submit;
use crate::page::Routed;
use crate::platform::BoxFuture;
use crate::request::{Cause, FetchMode, NavigationRequest};

pub(super) struct PendingNavigation<V> {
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
    pub(super) pushes: bool,
    pub(super) renews: Invalidation,
    pub(super) is_url_only: bool,
    pub(super) phase: Phase<V>,
    pub(super) has_started: bool,
    /// Declared after `phase`, so that what was preloaded is closed after what uses it.
    pub(super) preloaded: Option<OwnedPreload>,
    pub(super) done: Option<oneshot::Sender<Completion>>,
}

pub(super) enum Phase<V> {
    /// For the history to come to rest.
    Waiting,
    Leaving(BoxFuture<'static, bool>),
    Cleared,
    Routing(NavigationRequest, BoxFuture<'static, Routed<V>>),
    Routed(NavigationRequest, Routed<V>),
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

    /// Keeps going what the pipeline is not polling just now: preloaded fetches that it has yet to
    /// take over, and slots that it has deferred. Its steps may be waiting for something they hold.
    pub(super) fn poll_beside(&self, cx: &mut Context<'_>) {
        if let Phase::Routing(nav, _) = &self.phase {
            if let FetchMode::TakeOver(preload) = &nav.mode().fetches {
                preload.poll(cx);
            }
            nav.mode().deferred.iter().for_each(|slots| slots.poll(cx));
        }
    }

    /// Where it leads, once it has passed the leave guards.
    pub(super) fn started(&self) -> Option<&Location> {
        self.has_started.then(|| self.location())
    }
}
