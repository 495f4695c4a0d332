//! Taking a navigation from being asked for to its completion.

use std::future::ready;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::task::{Context, Poll};

use futures_channel::oneshot;
use http::StatusCode;

use super::pending::{PendingNavigation, Phase, Routing};
use super::{Engine, Invalidation};
use crate::error::panic::{contain, contain_hook};
use crate::error::{NavigationError, Redirect, Target};
use crate::location::{Location, UrlError};
use crate::navigator::session::Intent;
use crate::navigator::visit::Visit;
use crate::navigator::{Change, Completion};
use crate::page::Outcome;
use crate::pattern::Params;
use crate::platform::{MaybeSend, MaybeSync};
use crate::request::{Cause, NavigationRequest};

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn begin(&mut self, intent: Intent<V>, done: Option<oneshot::Sender<Completion>>) {
        let overtaken_goal = self.goal();
        let fallbacks = self
            .pending
            .as_mut()
            .map(|it| std::mem::take(&mut it.fallbacks));
        self.end(Completion::Superseded);

        let mut pending =
            PendingNavigation::new(Cause::Refresh, self.location.clone(), self.position.home);
        pending.done = done;
        // With no page to keep, the first navigation that this overtakes has to be made good.
        pending.is_url_only =
            matches!(intent, Intent::ChangeUrl { .. }) && self.displayed.is_some();
        let mut refusal = None;
        match intent {
            Intent::Open { target, push } | Intent::ChangeUrl { target, push } => {
                (pending.cause, pending.pushes) =
                    (if push { Cause::Push } else { Cause::Replace }, push);
                match self.resolve(&target) {
                    Ok(location) => pending.chain = vec![location],
                    Err(error) => refusal = Some(error),
                }
            }
            Intent::Submit { target, submit } => {
                (pending.cause, pending.pushes) = (Cause::Submit, true);
                (pending.is_submission, pending.form) = (true, Some(submit));
                match self.resolve(&target) {
                    Ok(location) => {
                        pending.chain = vec![self.setup.router.table.with_right_slash(location)]
                    }
                    Err(error) => refusal = Some(error),
                }
                self.invalidate(Invalidation::Caches);
            }
            Intent::Go(delta) => {
                pending.cause = Cause::Traverse;
                pending.entry = overtaken_goal.saturating_add(delta);
                pending.fallbacks = fallbacks.unwrap_or_default();
                pending.fallbacks.push(overtaken_goal);
            }
            Intent::Refresh { reset } => {
                self.owes_refresh = false;
                self.invalidate(if reset {
                    Invalidation::State
                } else {
                    Invalidation::Layouts
                });
            }
        }
        self.pending = Some(pending);
        refusal.into_iter().for_each(|error| self.fail(None, error));
    }

    pub(super) fn resolve(&self, target: &Target) -> Result<Location, NavigationError> {
        let displayed = self.displayed.as_ref().and_then(|it| it.nav.as_ref());
        let params = displayed.map_or(Params::empty(), |nav| nav.params());
        let resolved = match target.resolve(
            &self.setup.router.table.settings.base,
            &self.location,
            params,
        ) {
            Err(UrlError::TypedPath { pattern, reason }) => {
                return Err(NavigationError::internal(UrlError::no_link(
                    pattern, reason,
                )));
            }
            resolved => resolved.ok(),
        };
        resolved
            .or_else(|| self.history.own_location(target.as_str()))
            .ok_or_else(|| {
                NavigationError::new(StatusCode::BAD_REQUEST)
                    .with_message("This link leads off the site.")
                    .with_source(format!("`{}` is not in the app", target.as_str()))
            })
    }

    /// Takes the pending navigation one phase further. False if it has to wait.
    pub(super) fn advance(&mut self, cx: &mut Context<'_>) -> bool {
        let Some(pending) = &mut self.pending else {
            return false;
        };
        let next = match &mut pending.phase {
            Phase::Waiting if !self.position.rests_at(pending.entry) => return false,
            Phase::Leaving(asking) => match contain(|| Ok(asking.as_mut().poll(cx))) {
                Ok(Poll::Pending) => return false,
                Ok(Poll::Ready(true)) => Ok(Phase::Cleared),
                Ok(Poll::Ready(false)) => Err(None),
                Err(panic) => Err(Some(panic)),
            },
            Phase::Routing(routing) => {
                let Poll::Ready(routed) = routing.steps.as_mut().poll(cx) else {
                    return false;
                };
                match std::mem::replace(&mut pending.phase, Phase::Waiting) {
                    Phase::Routing(routing) => Ok(routing.end(routed)),
                    other => Ok(other),
                }
            }
            Phase::Preparing(page, ..)
                if self.setup.screen.poll_prepared(page, cx).is_pending() =>
            {
                return false;
            }
            Phase::Waiting | Phase::Cleared | Phase::Preparing(..) | Phase::Ended(..) => {
                let phase = std::mem::replace(&mut pending.phase, Phase::Waiting);
                self.act_on(phase);
                return true;
            }
        };
        match next {
            Ok(phase) => pending.phase = phase,
            Err(None) => self.end(Completion::Blocked),
            Err(Some(panic)) => self.fail(None, panic.into()),
        }
        true
    }

    fn act_on(&mut self, phase: Phase<V>) {
        match phase {
            // Another thread has asked for a navigation, which is not in the inbox yet.
            _ if self.navigator.0.queued.load(Ordering::SeqCst) > 0 => {
                self.end(Completion::Superseded)
            }
            Phase::Waiting => self.set_out(),
            Phase::Preparing(page, visit, finish) => self.commit(page, &visit, finish),
            Phase::Ended(nav, Ok(Outcome::Redirect(redirect))) => self.follow(&nav, redirect),
            Phase::Ended(_, Ok(_)) => self.end(Completion::Cancelled),
            Phase::Ended(nav, Err(error)) => self.fail(Some(&nav), error),
            Phase::Cleared | Phase::Leaving(_) | Phase::Routing(..) => self.route(),
        }
    }

    /// Decides, now that the history is at rest, whether the page is being left at all.
    fn set_out(&mut self) {
        let Some(pending) = &mut self.pending else {
            return;
        };
        if pending.cause == Cause::Traverse {
            pending.chain = vec![self.history.current().location];
        }
        let (cause, to) = (pending.cause, pending.location());
        let stays_in_page = self.displayed.is_some()
            && to.same_document(&self.location)
            && match cause {
                Cause::Push | Cause::Replace => to.fragment().is_some(),
                Cause::Traverse => *to != self.location || pending.entry == self.position.home,
                _ => false,
            };

        if pending.is_url_only {
            self.move_within_page(None);
        } else if stays_in_page {
            self.move_within_page(Some(Change::Fragment(cause)));
        } else if matches!(cause, Cause::Refresh | Cause::Submit) {
            pending.phase = Phase::Cleared;
        } else {
            pending.phase = Phase::Leaving(self.navigator.0.ask_guards(Some(to.clone())));
        }
    }

    fn route(&mut self) {
        let Some(mut pending) = self.pending.take() else {
            return;
        };
        let now = self.navigator.0.saved.lock().store.now();
        pending.preloaded = self.preloads.take(pending.location(), now);
        pending.renews = pending.renews.max(std::mem::take(&mut self.invalidated));
        let (location, cause) = (pending.location().clone(), pending.cause);
        let preload = pending.preloaded.as_ref().map(|it| it.share());
        let visit = self.visit(&location, cause, pending.renews, preload);
        let (router, to_server) = (self.setup.router.clone(), self.setup.to_server);
        let form = pending.form.take();
        let (post, submit) = form
            .map(|it| it.prepare(|form| to_server(&router, &location, form)))
            .unzip();
        let finish = self.request(location, visit.clone(), post.flatten());
        let nav = finish.request().clone();
        if let Some(page) = pending.served.take() {
            visit.receive(&nav, page);
        }

        if !std::mem::replace(&mut pending.has_started, true) {
            for hook in &mut self.setup.start_hooks {
                contain_hook(|| hook(pending.location()));
            }
        }
        let steps = match submit {
            Some(submit) => submit(nav, router),
            None if cause == Cause::Load && self.setup.is_failed_post => {
                let mut error = NavigationError::internal("this is the error page of a POST");
                // The server has told of the cause.
                error.mark_reported();
                Box::pin(ready(Err(error)))
            }
            None => Box::pin(router.route(nav)),
        };
        pending.phase = Phase::Routing(Routing {
            steps,
            visit,
            finish,
        });
        self.pending = Some(pending);
        self.is_changed = true;
        self.publish();
    }

    fn follow(&mut self, nav: &NavigationRequest, redirect: Redirect) {
        let Some(pending) = &mut self.pending else {
            return;
        };
        pending.pushes |= redirect.pushes();
        let confirms = pending
            .redirect
            .iter()
            .chain([&redirect])
            .any(Redirect::confirms_action);
        let redirect = redirect.confirming(confirms);
        // The router has resolved it, so only an external one has no location.
        let Some(location) = redirect.target().whole().cloned() else {
            return self.leave_app(redirect);
        };
        let next = Visit::<V>::of(nav).and_then(|it| it.next.take());
        pending.served = next
            .filter(|it| it.0.same_document(&location))
            .map(|it| it.1);
        let location = inherit_fragment(location, pending.location());
        pending.chain.push(location);
        if pending.cause == Cause::Submit {
            let is_same_page = *pending.location() == self.location;
            pending.cause = if is_same_page {
                Cause::Refresh
            } else {
                Cause::Push
            };
        }
        (pending.redirect, pending.phase) = (Some(redirect), Phase::Cleared);

        let limit = self.setup.max_redirects;
        if pending.chain.len() - 1 > limit {
            let mut why = format!("more than {limit} redirects: {}", pending.origin());
            why.extend(pending.chain.iter().skip(1).map(|it| format!(" -> {it}")));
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

    /// Gives the pending navigation, if there is one, its one completion.
    pub(super) fn end(&mut self, completion: Completion) {
        let Some(mut pending) = self.pending.take() else {
            return;
        };
        let (has_started, done) = (pending.has_started, pending.done.take());
        let is_refused = matches!(
            completion,
            Completion::Blocked | Completion::Cancelled | Completion::Failed(_)
        );
        let was_traversal = pending.cause == Cause::Traverse;
        self.take_back(&pending, &completion);
        drop(pending);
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
