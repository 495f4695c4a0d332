//! What a refresh or a submission has asked to be renewed, until some navigation has done so.
//!
//! The newest navigation wins, but `reset(); push("/")` after signing out must not keep the last
//! visitor's state. So the duty passes to whichever navigation next runs and is displayed.

use std::task::Context;

use super::{Engine, PendingNavigation};
use crate::navigator::Completion;
use crate::platform::{MaybeSend, MaybeSync};
use crate::request::Cause;

/// Each includes those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Invalidation {
    #[default]
    Nothing,
    Layouts,
    Caches,
    State,
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn invalidate(&mut self, what: Invalidation) {
        self.invalidated = self.invalidated.max(what);
        self.preloads.clear();
    }

    /// Takes back the duty from a navigation that has ended. One that was displayed has none left.
    pub(super) fn take_back(&mut self, pending: &PendingNavigation<V>, completion: &Completion) {
        self.invalidated = self.invalidated.max(pending.renews);
        self.owes_refresh |= matches!(completion, Completion::Superseded)
            && (pending.is_submission || matches!(pending.cause, Cause::Refresh | Cause::Load));
    }

    /// Runs the actions of submissions that have ended. True if one ended too, and so outdated the page.
    pub(super) fn poll_actions(&mut self, cx: &mut Context<'_>) -> bool {
        let mut actions = self.actions.iter_mut();
        let Some(ended) = actions.position(|it| it.as_mut().poll(cx).is_ready()) else {
            return false;
        };
        drop(self.actions.swap_remove(ended));
        self.invalidate(Invalidation::Caches);
        // A refresh would take away the messages of a form that has been refused since.
        // But the navigation in flight may have fetched too early, and is going to replace that form.
        let is_refused_form = self.displayed.as_ref().is_some_and(|it| it.is_refused_form);
        self.owes_refresh |= !is_refused_form || self.pending.is_some();
        true
    }

    /// Once nothing is in flight, starts the refresh that is owed, unless a navigation has done its work.
    pub(super) fn pay_refresh(&mut self) -> bool {
        let is_due = self.pending.is_none()
            && std::mem::take(&mut self.owes_refresh)
            && self.invalidated != Invalidation::Nothing;
        if is_due {
            let cause = if self.displayed.is_some() {
                Cause::Refresh
            } else {
                Cause::Load
            };
            self.pending = Some(PendingNavigation::new(
                cause,
                self.location.clone(),
                self.position.home,
            ));
        }
        is_due
    }
}
