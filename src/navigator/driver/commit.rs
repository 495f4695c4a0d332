//! Making a finished navigation the present: the URL, the page and the scopes, together.

use std::sync::Arc;

use super::{Displayed, Engine, Invalidation};
use crate::error::{Ending, NavigationError, Redirect};
use crate::location::Location;
use crate::navigator::visit::Visit;
use crate::navigator::{Change, Completion};
use crate::page::Page;
use crate::pipeline::{Finish, log_error};
use crate::platform::{MaybeSend, MaybeSync};
use crate::request::{Cause, NavigationRequest};
use crate::table::Matched;

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn commit(&mut self, mut page: Page<V>, visit: &Visit<V>, finish: Finish<V>) {
        let Some(pending) = &mut self.pending else {
            return;
        };
        let (cause, redirect) = (pending.cause, pending.redirect.take());
        pending.renews = Invalidation::Nothing;
        // A page that a layer around the router has made is in no scope.
        let (nav, live) = visit.kept.take(&mut page).unzip();
        let is_refused = cause == Cause::Submit
            && match nav.as_ref().filter(|nav| nav.post().is_some()) {
                Some(nav) => nav.shows_form_again(),
                // The server has run the action.
                None => page.is_form_again(),
            };
        if is_refused {
            (pending.pushes, self.owes_refresh) = (false, false);
            // The action's URL may have no page to reload, or lack the query of the form's.
            pending.chain.push(self.location.clone());
        }
        // As in a browser, Back leads from a form's error page to the form.
        let is_other_entry = cause == Cause::Submit && !is_refused;

        let mut left = self.displayed.take();
        left.iter_mut().for_each(Displayed::exit);
        self.preloads.clear();
        self.move_to_pending(is_other_entry);

        let mut displayed = Displayed::new(Arc::new(page), visit, nav, live.flatten());
        displayed.is_refused_form = is_refused;
        let guarded = displayed.guarded(&self.location);
        let replaced = self.navigator.0.displayed.lock().replace(guarded);
        drop(replaced);
        let displayed = self.displayed.insert(displayed);
        self.setup
            .screen
            .show(&displayed.page, &self.location, Change::Page(cause));

        left.into_iter()
            .for_each(|left| left.close_stays(&displayed.live_scopes));
        finish.end(Ending::Page(displayed.page.status()));
        self.end(redirect.map_or(Completion::Shown, Completion::Redirected));
    }

    /// Commits a navigation that keeps the displayed page.
    pub(super) fn move_within_page(&mut self, change: Option<Change>) {
        let from = self.location.clone();
        let is_pushed = self.pending.as_ref().is_some_and(|it| it.pushes);
        self.move_to_pending(false);
        match (change, &mut self.displayed) {
            (Some(change), Some(Displayed { page, .. })) => {
                self.setup.screen.show(page, &self.location, change);
            }
            (
                None,
                Some(Displayed {
                    live: Some(live), ..
                }),
            ) => {
                let saved = &mut self.navigator.0.saved.lock();
                live.carry_views(saved, &from, &self.location, is_pushed);
            }
            _ => {}
        }
        self.end(Completion::Shown);
    }

    pub(super) fn leave_app(&mut self, redirect: Redirect) {
        let pushes = self.pending.as_ref().is_some_and(|pending| pending.pushes);
        // Undoing a traversal now would abort the leaving. And the app may live on, as after a
        // `mailto:`, so its entry must have the URL of its page.
        if self.position.at != self.position.home {
            self.write_history(&self.location.clone(), false);
        }
        self.history.leave(redirect.url(), !pushes);
        self.end(Completion::Redirected(redirect));
    }

    fn move_to_pending(&mut self, is_other_entry: bool) {
        let Some(pending) = &self.pending else { return };
        let (location, pushes) = (pending.location().clone(), pending.pushes);
        // As in a browser, a link to the current URL adds no entry.
        if is_other_entry || location != self.history.current().location {
            self.write_history(&location, pushes);
        }
        self.position.home = self.position.at;
        self.location = location;
        self.is_changed = true;
    }

    /// Writes the entry for the displayed page.
    pub(super) fn write_history(&mut self, location: &Location, push: bool) {
        let history = &mut self.history;
        let written = if push {
            history.push(location)
        } else {
            history.replace(location)
        };
        self.position.at = history.current().index;
        self.position.home = self.position.at;
        if let Err(error) = written {
            let why = format!("the history could not be written: {error}");
            self.log(None, &mut NavigationError::internal(why));
        }
    }

    /// Logs an error of the navigator's own, and tells the router's listeners.
    pub(super) fn log(&self, nav: Option<&NavigationRequest>, error: &mut NavigationError) {
        let fresh;
        let nav = match nav.filter(|nav| nav.matched().is_some()) {
            Some(nav) => nav,
            None => {
                let location = self
                    .pending
                    .as_ref()
                    .map_or(&self.location, |pending| pending.location());
                let nav = NavigationRequest::new(location.clone());
                let matched = Matched::new(self.setup.router.table.lease(), nav.location());
                fresh = nav.with_match(matched);
                &fresh
            }
        };
        log_error::<V>(nav, error);
    }
}
