//! A page that changes without a navigation: by its views, its deferred slots or its layout data.

use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::FutureExt;
use tower::BoxError;

use super::Visit;
use crate::error::Redirect;
use crate::error::panic::contain;
use crate::location::Location;
use crate::page::{Name, Outcome, Page, ViewState};
use crate::pipeline::{DeferredSlot, log_error, put_in_layouts};
use crate::platform::{AnyArc, Lock};
use crate::request::{Depth, NavigationRequest};
use crate::saved::{self, Field, Saved};

/// A displayed page without its layouts, which are folded around it again after each change.
///
/// A change gives the page to display. One that fails is logged, and gives none.
pub(in crate::navigator) struct LivePage<V> {
    nav: NavigationRequest,
    unfolded: Page<V>,
    visible: Depth,
    deferred: Vec<DeferredSlot<V>>,
    /// Whether its URL has changed, and has its saved views from an earlier one.
    has_carried_views: bool,
    /// Where a deferred slot has asked to go.
    pub(in crate::navigator) redirect: Option<Redirect>,
    /// Whether some inactive view may be left to render.
    pub(in crate::navigator) has_idle_work: bool,
}

/// Each view of a page, by slot and name.
pub(in crate::navigator) type ViewStates = Vec<(Name, Name, ViewState)>;

impl<V> Visit<V> {
    /// Renders each slot's active view, which is the one that was active last.
    pub(super) fn open_views(
        &self,
        nav: &NavigationRequest,
        page: &mut Page<V>,
    ) -> Result<(), BoxError> {
        if page.all_views().next().is_some() {
            let saved = self
                .navigator
                .0
                .saved
                .lock()
                .read(nav.address(), saved::VIEW);
            for (slot, view) in saved.iter().chain(&self.displayed_views) {
                page.activate_view(slot, view);
            }
        }
        page.render_active_views()
    }
}

impl<V: Clone + 'static> LivePage<V> {
    pub(super) fn new(
        nav: NavigationRequest,
        mut unfolded: Page<V>,
        visible: Depth,
        deferred: Vec<DeferredSlot<V>>,
    ) -> Self {
        let has_idle_work = unfolded.all_views().next().is_some();
        Self {
            nav,
            unfolded,
            visible,
            deferred,
            has_carried_views: false,
            redirect: None,
            has_idle_work,
        }
    }

    pub(in crate::navigator) fn view_states(&mut self) -> ViewStates {
        let mut states = Vec::new();
        for (slot, views) in self.unfolded.all_views() {
            let own = views.states();
            states.extend(own.map(|(view, state)| (slot.clone(), view.clone(), state)));
        }
        states
    }

    pub(in crate::navigator) fn switch_view(
        &mut self,
        slot: &str,
        view: &str,
        saves_in: Option<(&Lock<Saved>, &Location)>,
    ) -> Option<Page<V>> {
        let folded = self.change(|page| page.activate_view(slot, view))?;
        if let Some((saved, location)) = saves_in {
            let lifetime = self.unfolded.views_in(slot).and_then(|it| it.lifetime);
            let field = Field::new(saved::VIEW, slot, view.into());
            // Without storage the choice is forgotten on leaving, and nothing more.
            let _ = saved.lock().write(location, field, lifetime);
        }
        Some(folded)
    }

    /// Saves the active views for the page's new URL.
    pub(in crate::navigator) fn carry_views(
        &mut self,
        saved: &mut Saved,
        from: &Location,
        to: &Location,
        is_pushed: bool,
    ) {
        if from.same_document(to) {
            return;
        }
        // A URL that follows the visitor's typing must not leave an entry behind for each key.
        let is_passing = std::mem::replace(&mut self.has_carried_views, true) && !is_pushed;
        for (slot, _) in self.unfolded.all_views() {
            let name = format!("{}{slot}", saved::VIEW);
            let field = saved.field(from, &name);
            if is_passing {
                let _ = saved.put(from, &name, None);
            }
            let _ = saved.put(to, &name, field);
        }
    }

    pub(in crate::navigator) fn set_layout_data(&mut self, value: AnyArc) -> Option<Page<V>> {
        self.nav.replace_layout_data(value.clone());
        self.change(|page| page.replace_layout_data(value))
    }

    /// Ready each time that a deferred slot arrives.
    pub(in crate::navigator) fn poll_deferred(
        &mut self,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Page<V>>> {
        let mut slots = self.deferred.iter_mut();
        let Some(index) = slots.position(|it| it.running.poll_unpin(cx).is_ready()) else {
            return Poll::Pending;
        };
        let mut slot = self.deferred.remove(index);
        let result = Pin::new(&mut slot.running).take_output();
        let filled = result.transpose().unwrap_or_else(|error| {
            match Outcome::<V>::from_error(&self.nav, error) {
                Ok(Outcome::Redirect(redirect)) => _ = self.redirect.get_or_insert(redirect),
                Ok(_) => {}
                Err(mut error) => log_error::<V>(&self.nav, &mut error),
            }
            None
        });
        self.has_idle_work = true;
        let depth = slot.nav.place().depth;
        Poll::Ready(self.change(|page| page.fill_slot(slot.name, depth, filled.flatten())))
    }

    /// Renders one view that is not rendered yet. False if there is none.
    pub(in crate::navigator) fn render_inactive(&mut self) -> bool {
        let rendered = contain(|| Ok(self.unfolded.all_views().any(|(_, it)| it.render_one())));
        self.or_log(rendered) == Some(true)
    }

    fn change(&mut self, change: impl FnOnce(&mut Page<V>)) -> Option<Page<V>> {
        let mut page = self.unfolded.clone();
        change(&mut page);
        let rendered = page.render_active_views();
        let folded = rendered.and_then(|()| put_in_layouts(&self.nav, page.clone(), self.visible));
        let folded = self.or_log(folded)?;
        self.unfolded = page;
        Some(folded)
    }

    fn or_log<T>(&self, result: Result<T, BoxError>) -> Option<T> {
        let log = |error: BoxError| log_error::<V>(&self.nav, &mut error.into());
        result.map_err(log).ok()
    }
}
