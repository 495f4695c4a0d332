//! Taking a navigation from being asked for to its completion.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::task::{Context, Poll};

use futures_channel::oneshot;
use http::StatusCode;
use tower::BoxError;

use super::flight::{Flight, Stage};
use super::preloads::Gathered;
use super::{Engine, Stale};
use crate::error::message;
use crate::error::panic::{contain, contain_hook};
use crate::navigator::session::Intent;
use crate::navigator::{Change, Completion};
use crate::{
    Cause, Location, MaybeSend, MaybeSync, NavigationError, NavigationRequest, Outcome, Redirect,
    Target,
};

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn begin(&mut self, intent: Intent, done: Option<oneshot::Sender<Completion>>) {
        let overtaken_goal = self.goal();
        let fallbacks = self
            .flight
            .as_mut()
            .map(|it| std::mem::take(&mut it.fallbacks));
        self.end(Completion::Superseded);

        let mut flight = Flight::new(Cause::Refresh, self.location.clone(), self.position.home);
        flight.done = done;
        // With no page to keep, the first navigation that this overtakes has to be made good.
        flight.is_url_only = matches!(intent, Intent::ChangeUrl { .. }) && self.displayed.is_some();
        let mut refusal = None;
        match intent {
            Intent::Visit { target, push } | Intent::ChangeUrl { target, push } => {
                (flight.cause, flight.pushes) =
                    (if push { Cause::Push } else { Cause::Replace }, push);
                match self.resolve(&target) {
                    Ok(location) => flight.chain = vec![location],
                    Err(error) => refusal = Some(error),
                }
            }
            Intent::Go(delta) => {
                flight.cause = Cause::Traverse;
                flight.entry = overtaken_goal.saturating_add(delta);
                flight.fallbacks = fallbacks.unwrap_or_default();
                flight.fallbacks.push(overtaken_goal);
            }
            Intent::Refresh { reset } => {
                self.owes_refresh = false;
                self.mark_stale(if reset { Stale::State } else { Stale::Layouts });
            }
        }
        self.flight = Some(flight);
        refusal.into_iter().for_each(|error| self.fail(None, error));
    }

    pub(super) fn resolve(&self, target: &Target) -> Result<Location, NavigationError> {
        let resolved = target
            .resolve(&self.setup.router.table.settings.base, &self.location)
            .ok();
        resolved
            .or_else(|| self.history.own_location(target.as_str()))
            .ok_or_else(|| {
                NavigationError::new(StatusCode::BAD_REQUEST)
                    .with_message("This link leads off the site.")
                    .with_source(message(format!("`{}` is not in the app", target.as_str())))
            })
    }

    /// Takes the flight one stage further. False if it has to wait.
    pub(super) fn advance(&mut self, cx: &mut Context<'_>) -> bool {
        let Some(flight) = &mut self.flight else {
            return false;
        };
        let next = match &mut flight.stage {
            Stage::Waiting if !self.position.rests_at(flight.entry) => return false,
            Stage::Leaving(asking) => match contain(|| Ok(asking.as_mut().poll(cx))) {
                Ok(Poll::Pending) => return false,
                Ok(Poll::Ready(true)) => Ok(Stage::Cleared),
                Ok(Poll::Ready(false)) => Err(None),
                Err(panic) => Err(Some(panic)),
            },
            Stage::Routing(nav, routing) => match routing.as_mut().poll(cx) {
                Poll::Pending => return false,
                Poll::Ready(routed) => Ok(Stage::Routed(nav.clone(), routed)),
            },
            Stage::Waiting | Stage::Cleared | Stage::Routed(..) => {
                let stage = std::mem::replace(&mut flight.stage, Stage::Waiting);
                self.act_on(stage);
                return true;
            }
        };
        match next {
            Ok(stage) => flight.stage = stage,
            Err(None) => self.end(Completion::Blocked),
            Err(Some(panic)) => self.fail(None, panic.into()),
        }
        true
    }

    fn act_on(&mut self, stage: Stage<V>) {
        match stage {
            // Another thread has asked for a navigation, which is not in the inbox yet.
            _ if self.navigator.0.queued.load(Ordering::SeqCst) > 0 => {
                self.end(Completion::Superseded)
            }
            Stage::Waiting => self.set_out(),
            Stage::Routed(_, Ok(Outcome::Page(page))) => self.commit(page),
            Stage::Routed(nav, Ok(Outcome::Redirect(redirect))) => self.follow(&nav, redirect),
            Stage::Routed(_, Ok(Outcome::Cancelled)) => self.end(Completion::Cancelled),
            Stage::Routed(nav, Err(error)) => self.fail(Some(&nav), error),
            Stage::Cleared | Stage::Leaving(_) | Stage::Routing(..) => self.route(),
        }
    }

    /// Decides, now that the history is at rest, whether the page is being left at all.
    fn set_out(&mut self) {
        let Some(flight) = &mut self.flight else {
            return;
        };
        if flight.cause == Cause::Traverse {
            flight.chain = vec![self.history.current().location];
        }
        let (cause, to) = (flight.cause, flight.location());
        let stays_in_page = self.displayed.is_some()
            && to.same_document(&self.location)
            && match cause {
                Cause::Push | Cause::Replace => to.fragment().is_some(),
                Cause::Traverse => *to != self.location || flight.entry == self.position.home,
                _ => false,
            };

        if flight.is_url_only {
            self.move_within_page(None);
        } else if stays_in_page {
            self.move_within_page(Some(Change::Fragment(cause)));
        } else if cause == Cause::Refresh {
            flight.stage = Stage::Cleared;
        } else {
            flight.stage = Stage::Leaving(self.navigator.0.ask_guards(Some(to.clone())));
        }
    }

    fn route(&mut self) {
        let Some(mut flight) = self.flight.take() else {
            return;
        };
        let now = || self.navigator.0.saved.lock().store.now();
        flight.preloaded = self.preloads.take(flight.location(), now);
        flight.renews = flight.renews.max(std::mem::take(&mut self.stale));
        let preload = flight.preloaded.get().map(Gathered::share);
        let nav = self.request(
            flight.location().clone(),
            flight.cause,
            flight.renews,
            preload,
        );

        if !std::mem::replace(&mut flight.has_started, true) {
            self.setup.start_hooks.edit(|hooks| {
                hooks
                    .iter_mut()
                    .for_each(|hook| contain_hook(|| hook(flight.location())));
            });
        }
        flight.stage = Stage::Routing(nav.clone(), Box::pin(self.setup.router.start(nav)));
        self.flight = Some(flight);
        self.is_changed = true;
        self.publish();
    }

    fn follow(&mut self, nav: &NavigationRequest, redirect: Redirect) {
        let Some(flight) = &mut self.flight else {
            return;
        };
        flight.pushes |= redirect.pushes();
        if redirect.is_external() {
            return self.leave_app(redirect);
        }
        match redirect
            .target()
            .resolve(&self.setup.router.table.settings.base, flight.location())
        {
            Ok(location) => flight
                .chain
                .push(inherit_fragment(location, flight.location())),
            Err(error) => {
                return self.fail(Some(nav), BoxError::from(error).into());
            }
        }
        (flight.redirect, flight.stage) = (Some(redirect), Stage::Cleared);

        let limit = self.setup.max_redirects;
        if flight.chain.len() - 1 > limit {
            let chain: Vec<_> = flight.chain.iter().map(Location::as_str).collect();
            let why = format!("more than {limit} redirects: {}", chain.join(" -> "));
            self.fail(Some(nav), NavigationError::internal(why));
        }
    }

    fn fail(&mut self, nav: Option<&NavigationRequest>, mut error: NavigationError) {
        if !error.is_reported() {
            self.log(nav, &mut error);
        }
        self.setup.screen.failed(&error);
        self.end(Completion::Failed(Arc::new(error)));
    }

    /// Gives the flight, if there is one, its one completion.
    pub(super) fn end(&mut self, completion: Completion) {
        let Some(mut flight) = self.flight.take() else {
            return;
        };
        let (has_started, done) = (flight.has_started, flight.done.take());
        let is_refused = matches!(
            completion,
            Completion::Blocked | Completion::Cancelled | Completion::Failed(_)
        );
        let was_traversal = flight.cause == Cause::Traverse;
        self.take_back(&flight, &completion);
        drop(flight);
        if was_traversal && is_refused {
            self.undo_replacement();
        }

        self.is_changed |= has_started || self.displayed.is_none();
        // Observers need not see a moment of idleness between a navigation and the one after it.
        if !matches!(completion, Completion::Superseded) {
            self.publish();
        }
        for hook in self.setup.complete_hooks.iter_mut().filter(|_| has_started) {
            contain_hook(|| hook(&completion));
        }
        if let Some(done) = done {
            // The caller need not be waiting.
            let _ = done.send(completion);
        }
    }
}

/// A redirect without a fragment keeps the one asked for, as it does over HTTP (RFC 9110, 10.2.2).
fn inherit_fragment(to: Location, from: &Location) -> Location {
    match (to.fragment(), from.fragment()) {
        (None, Some(fragment)) => Location::from_parts(to.path(), to.query(), Some(fragment)),
        _ => to,
    }
}
