//! A page that changes without a navigation: by its views, its deferred slots or its layout data.

use std::task::{Context, Poll};

use tower::BoxError;

use super::outcome::Outcome;
use super::parts::{DeferredSlot, Fold, PageParts};
use super::views::ViewState;
use super::{Name, Page};
use crate::error::panic::contain;
use crate::error::{NavigationError, Redirect};
use crate::location::Location;
use crate::request::NavigationRequest;
use crate::saved::{self, Field};

/// A displayed page without its layouts, which are folded around it again after each change.
pub(crate) struct LivePage<V> {
    pub(crate) code: LiveCode<V>,
    pub(crate) nav: NavigationRequest,
    pub(crate) unfolded: Page<V>,
    pub(crate) visible: u16,
    pub(crate) deferred: Vec<DeferredSlot<V>>,
    /// Where a deferred slot has asked to go.
    pub(crate) redirect: Option<Redirect>,
    /// Whether its URL has changed, and has its saved views from an earlier one.
    pub(crate) has_carried_views: bool,
    /// Whether some inactive view may be left to render.
    pub(crate) has_idle_work: bool,
    // `Views::new` puts no bounds on `V`, so what needs them is given here.
    pub(crate) clone_view: CloneView<V>,
    pub(crate) fold: Fold<V>,
    pub(crate) log: fn(&NavigationRequest, &mut NavigationError),
}

/// A page inside its layouts and, if a client can still change it, the same without them.
pub(crate) type Assembled<V> = (Page<V>, Option<Box<LivePage<V>>>);

pub(crate) type CloneView<V> = fn(&V) -> V;

/// Each view of a page, by slot and name.
pub(crate) type ViewStates = Vec<(Name, Name, ViewState)>;

/// The seam for all of this, and for saving the active views. Views and slots bring it along.
///
/// A change gives the page to display. One that fails is logged, and gives none.
#[expect(
    clippy::type_complexity,
    reason = "they are the signatures of the methods below"
)]
pub(crate) struct LiveCode<V> {
    pub(crate) open_views: fn(&NavigationRequest, &mut Page<V>) -> Result<(), BoxError>,
    pub(crate) copy: fn(&Page<V>, CloneView<V>) -> Page<V>,
    pub(crate) view_states: fn(&mut LivePage<V>) -> ViewStates,
    pub(crate) switch_view: fn(&mut LivePage<V>, &str, &str, Option<&Location>) -> Option<Page<V>>,
    pub(crate) carry_views: fn(&mut LivePage<V>, &Location, &Location, bool),
    pub(crate) poll_deferred: fn(&mut LivePage<V>, &mut Context<'_>) -> Poll<Option<Page<V>>>,
    pub(crate) render_inactive: fn(&mut LivePage<V>) -> bool,
}

impl<V> LiveCode<V> {
    pub(crate) fn new() -> Self {
        Self {
            open_views,
            copy: Page::clone_with,
            view_states: LivePage::view_states,
            switch_view: LivePage::switch_view,
            carry_views: LivePage::carry_views,
            poll_deferred: LivePage::poll_deferred,
            render_inactive: LivePage::render_inactive,
        }
    }

    /// For a page that has neither views nor deferred slots, which needs far less.
    pub(crate) fn for_layouts() -> Self {
        Self {
            open_views: |_, _| Ok(()),
            copy: Page::clone_with,
            view_states: |_| Vec::new(),
            switch_view: |_, _, _, _| None,
            carry_views: |_, _, _, _| (),
            poll_deferred: |_, _| Poll::Pending,
            render_inactive: |_| false,
        }
    }
}

/// Renders each slot's active view, which in a client is the one that was active last.
fn open_views<V>(nav: &NavigationRequest, page: &mut Page<V>) -> Result<(), BoxError> {
    let has_views = page.all_views().next().is_some();
    if let Some(client) = nav.client().filter(|_| has_views) {
        let saved = client.saved.lock().read(nav.address(), saved::VIEW);
        for (slot, view) in saved.iter().chain(&client.displayed_views) {
            page.activate_view(slot, view);
        }
    }
    page.render_active_views()
}

impl<V> LivePage<V> {
    fn view_states(&mut self) -> ViewStates {
        let mut states = Vec::new();
        for (slot, views) in self.unfolded.all_views() {
            let own = views.states();
            states.extend(own.map(|(view, state)| (slot.clone(), view.clone(), state)));
        }
        states
    }

    fn switch_view(
        &mut self,
        slot: &str,
        view: &str,
        saves_for: Option<&Location>,
    ) -> Option<Page<V>> {
        let folded = self.change(|page| page.activate_view(slot, view))?;
        if let (Some(client), Some(location)) = (self.nav.client(), saves_for) {
            let lifetime = self.unfolded.views_in(slot).and_then(|it| it.lifetime);
            let field = Field::new(saved::VIEW, slot, view.into());
            // Without storage the choice is forgotten on leaving, and nothing more.
            let _ = client.saved.lock().write(location, field, lifetime);
        }
        Some(folded)
    }

    fn carry_views(&mut self, from: &Location, to: &Location, is_pushed: bool) {
        let Some(client) = self.nav.client().filter(|_| !from.same_document(to)) else {
            return;
        };
        // A URL that follows the visitor's typing must not leave an entry behind for each key.
        let is_passing = std::mem::replace(&mut self.has_carried_views, true) && !is_pushed;
        let mut saved = client.saved.lock();
        for (slot, _) in self.unfolded.all_views() {
            let name = format!("{}{slot}", saved::VIEW);
            let field = saved.field(from, &name);
            if is_passing {
                let _ = saved.put(from, &name, None);
            }
            let _ = saved.put(to, &name, field);
        }
    }

    /// Ready each time that a deferred slot arrives.
    fn poll_deferred(&mut self, cx: &mut Context<'_>) -> Poll<Option<Page<V>>> {
        for index in 0..self.deferred.len() {
            let Poll::Ready(result) = self.deferred[index].running.as_mut().poll(cx) else {
                continue;
            };
            let DeferredSlot { name, level, .. } = self.deferred.remove(index);
            let slot = result.unwrap_or_else(|error| {
                match Outcome::<V>::from_error(&self.nav, error) {
                    Ok(Outcome::Redirect(redirect)) => _ = self.redirect.get_or_insert(redirect),
                    Ok(_) => {}
                    Err(mut error) => (self.log)(&self.nav, &mut error),
                }
                None
            });
            self.has_idle_work = true;
            return Poll::Ready(self.change(|page| page.fill_slot(name, level, slot)));
        }
        Poll::Pending
    }

    /// Renders one view that is not rendered yet. False if there is none.
    fn render_inactive(&mut self) -> bool {
        let render = || Ok(self.unfolded.all_views().any(|(_, it)| it.render_one()));
        let rendered = contain(render).map_err(|panic| (self.log)(&self.nav, &mut panic.into()));
        rendered == Ok(true)
    }

    pub(crate) fn change(&mut self, change: impl FnOnce(&mut Page<V>)) -> Option<Page<V>> {
        let mut page = self.unfolded.clone_with(self.clone_view);
        change(&mut page);
        let folded = page.render_active_views().and_then(|()| {
            let parts = &mut PageParts::new(self.visible);
            (self.fold)(&self.nav, page.clone_with(self.clone_view), parts)
        });
        let folded = folded
            .map_err(|error| (self.log)(&self.nav, &mut error.into()))
            .ok()?;
        self.unfolded = page;
        Some(folded)
    }
}
