//! The tab's history, as a navigator's [`History`].

use std::rc::Rc;
use std::task::{Context, Poll, ready};

use tower::BoxError;

use super::address::Address;
use super::dom;
use super::events::{Alarm, Listener, Reports};
use super::tab::Tab;
use crate::location::Location;
use crate::navigator::{Entry, History};

/// A browser says nothing when it cannot move, so after this many milliseconds we take it that it
/// has not. An entry that is known to be there is waited for longer.
const PATIENCE: u32 = 500;
const PATIENCE_IF_KNOWN: u32 = 10_000;

pub(super) struct TabHistory {
    tab: Rc<Tab>,
    traversals: Rc<Reports<Entry>>,
    /// Set while a `go` is waiting for its report.
    deadline: Option<Alarm>,
    /// The lowest and the highest index known to exist.
    seen: (i64, i64),
}

impl TabHistory {
    pub(super) fn new(tab: &Rc<Tab>) -> (Self, Listener) {
        let traversals = Rc::<Reports<_>>::default();
        let (shared, reports) = (tab.clone(), traversals.clone());
        let on_traversal = Box::new(move |_| {
            if shared.entries.is_revisiting.get() {
                return;
            }
            // On the way to a new entry, the browser may have scrolled to its fragment already.
            if shared.entries.stamp().is_some() {
                shared.scroll.note();
            }
            reports.send(shared.entry(true));
        });
        let index = tab.entry(false).index();
        let history = Self {
            tab: tab.clone(),
            traversals,
            deadline: None,
            // Before a reload, the count began at zero.
            seen: (index.min(0), index),
        };
        (
            history,
            Listener::new(&tab.window, "popstate", on_traversal),
        )
    }

    fn write(&mut self, location: &Location, push: bool) -> Result<(), BoxError> {
        let tab = &self.tab;
        tab.is_leaving.set(false);
        tab.scroll.note();
        tab.restore_scroll_by_hand(true);
        let stamp = tab.entries.write(&tab.address.url(location), push);
        let stamp = stamp.ok_or("the browser refused")?;
        tab.scroll.turn_to(stamp.id);
        if push {
            self.seen.1 = stamp.index.into();
        }
        Ok(())
    }
}

impl History for TabHistory {
    fn current(&self) -> Entry {
        self.tab.entry(false)
    }

    fn push(&mut self, location: &Location) -> Result<(), BoxError> {
        self.write(location, true)
    }

    fn replace(&mut self, location: &Location) -> Result<(), BoxError> {
        self.write(location, false)
    }

    fn go(&mut self, delta: i64) {
        let goal = self.current().index().saturating_add(delta);
        let is_seen = (self.seen.0..=self.seen.1).contains(&goal);
        let is_known = self.tab.entries.go(delta).unwrap_or(is_seen);
        let patience = if is_known {
            PATIENCE_IF_KNOWN
        } else {
            PATIENCE
        };
        self.deadline = Some(Alarm::after(&self.tab.window, patience));
    }

    fn poll_traversal(&mut self, cx: &mut Context<'_>) -> Poll<Entry> {
        let entry = match (self.traversals.poll(cx), &self.deadline) {
            (Poll::Ready(entry), _) => entry,
            (_, Some(deadline)) => {
                ready!(deadline.poll(cx));
                self.current()
            }
            (_, None) => return Poll::Pending,
        };
        self.deadline = None;
        self.seen = (
            self.seen.0.min(entry.index()),
            self.seen.1.max(entry.index()),
        );
        Poll::Ready(entry)
    }

    fn leave(&mut self, url: &str, replace: bool) {
        self.tab.is_leaving.set(true);
        let method = if replace { "replace" } else { "assign" };
        let site = Address::site();
        let is_this_document = |to: Location| to.same_document(&site.current());
        let loads_nothing = url.contains('#')
            && site
                .resolve(url, &site.href())
                .is_some_and(is_this_document);
        dom::ask(&site.bar, method, url);
        if loads_nothing && self.tab.address.hash_root.is_none() {
            dom::call(&site.bar, "reload", &[]);
        }
    }

    fn own_location(&self, url: &str) -> Option<Location> {
        self.tab.address.resolve(url, &self.tab.address.href())
    }
}
