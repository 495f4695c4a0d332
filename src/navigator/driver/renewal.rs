//! What a refresh has asked to be renewed, until some navigation has done so.
//!
//! The newest navigation wins, but `reset(); push("/")` after signing out must not keep the last
//! visitor's state. So the duty passes to whichever navigation next runs and is displayed.

use super::{Engine, Flight};
use crate::navigator::Completion;
use crate::{Cause, MaybeSend, MaybeSync};

/// Each includes those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stale {
    #[default]
    Nothing,
    Layouts,
    State,
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn mark_stale(&mut self, stale: Stale) {
        self.stale = self.stale.max(stale);
        self.preloads.clear();
    }

    /// Takes back the duty from a flight that has ended. One that was displayed has none left.
    pub(super) fn take_back(&mut self, flight: &Flight<V>, completion: &Completion) {
        self.stale = self.stale.max(flight.renews);
        self.owes_refresh |= matches!(completion, Completion::Superseded)
            && matches!(flight.cause, Cause::Refresh | Cause::Load);
    }

    /// Once nothing is in flight, starts the refresh that is owed, unless a navigation has done its work.
    pub(super) fn pay_refresh(&mut self) -> bool {
        let is_due = self.flight.is_none()
            && std::mem::take(&mut self.owes_refresh)
            && self.stale != Stale::Nothing;
        if is_due {
            let cause = if self.displayed.is_some() {
                Cause::Refresh
            } else {
                Cause::Load
            };
            self.flight = Some(Flight::new(
                cause,
                self.location.clone(),
                self.position.home,
            ));
        }
        is_due
    }
}
