//! What a refresh has asked to be renewed, until some navigation has done so.
//!
//! The newest navigation wins, but `reset(); push("/")` after signing out must not keep the last
//! visitor's state. So the duty passes to whichever navigation next runs and is displayed.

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
            && matches!(pending.cause, Cause::Refresh | Cause::Load);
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
