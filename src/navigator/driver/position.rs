//! Keeping the history where it should be.
//!
//! It should be at the entry that the navigation in flight leads to if that is a traversal, and at
//! the displayed page's otherwise. So a traversal that is refused or overtaken is undone by this one
//! rule. Only one `go` is under way at a time, and no navigation starts until the history is at rest.

use super::{Engine, PendingNavigation};
use crate::navigator::{Completion, Entry};
use crate::platform::{MaybeSend, MaybeSync};
use crate::request::Cause;

pub(super) struct Position {
    /// The entry that the history is at.
    pub(super) at: i64,
    /// The entry of the displayed page.
    pub(super) home: i64,
    /// The entry that our own `go` is on its way to.
    heading: Option<i64>,
}

impl Position {
    pub(super) fn new(index: i64) -> Self {
        Self {
            at: index,
            home: index,
            heading: None,
        }
    }

    pub(super) fn rests_at(&self, index: i64) -> bool {
        self.at == index && self.heading.is_none()
    }
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    /// The entry that the history should be at.
    pub(super) fn goal(&self) -> i64 {
        self.pending
            .as_ref()
            .map_or(self.position.home, |pending| pending.entry)
    }

    pub(super) fn steer(&mut self) -> bool {
        let goal = self.goal();
        let must_move = self.position.heading.is_none() && self.position.at != goal;
        if must_move {
            self.position.heading = Some(goal);
            self.history.go(goal.saturating_sub(self.position.at));
        }
        must_move
    }

    pub(super) fn traversed(&mut self, entry: Entry) {
        let from = std::mem::replace(&mut self.position.at, entry.index);
        // Any report ends the wait: a browser may merge our `go` with the visitor's, or drop it.
        match self.position.heading.take() {
            Some(heading) if heading == entry.index => {}
            Some(heading) if from == entry.index => self.could_not_reach(heading),
            // The visitor pressed Back or Forward at the end of the history.
            None if from == entry.index && entry.location == *self.expected_location() => {}
            _ => {
                self.end(Completion::Superseded);
                self.pending = Some(PendingNavigation::new(
                    Cause::Traverse,
                    entry.location,
                    entry.index,
                ));
            }
        }
    }

    /// If it was the displayed page's own entry that got another URL, there is none to return to.
    pub(super) fn undo_replacement(&mut self) {
        if self.displayed.is_some()
            && self.position.rests_at(self.position.home)
            && self.history.current().location != self.location
        {
            self.write_history(&self.location.clone(), false);
        }
    }

    fn expected_location(&self) -> &crate::location::Location {
        let traversal = self
            .pending
            .as_ref()
            .filter(|pending| pending.entry != self.position.home);
        traversal.map_or(&self.location, PendingNavigation::origin)
    }

    fn could_not_reach(&mut self, index: i64) {
        if index == self.position.home {
            // The displayed page's entry is gone, so it takes the one that is there.
            self.position.home = self.position.at;
            self.write_history(&self.location.clone(), false);
            if let Some(pending) = self
                .pending
                .as_mut()
                .filter(|pending| pending.entry == index)
            {
                pending.entry = self.position.at;
            }
        } else if let Some(pending) = self
            .pending
            .as_mut()
            .filter(|pending| pending.entry == index)
        {
            // Of two Backs in a row with one entry to go to, the first still counts.
            match pending
                .fallbacks
                .pop()
                .filter(|entry| *entry != self.position.home)
            {
                Some(entry) => pending.entry = entry,
                None => self.end(Completion::Cancelled),
            }
        }
    }
}
