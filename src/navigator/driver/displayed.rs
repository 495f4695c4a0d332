//! The displayed page, and the scopes that it is inside of.

use std::any::Any;
use std::sync::Arc;

use super::Engine;
use super::invalidation::Invalidation;
use crate::error::panic::contain_hook;
use crate::location::Location;
use crate::navigator::session::Guarded;
use crate::navigator::visit::{LivePage, LiveScope, ViewStates, Visit};
use crate::page::Page;
use crate::pipeline::{Level, Plan};
use crate::platform::{MaybeSend, MaybeSync};
use crate::request::{NavigationRequest, Note, Part, Stay};

pub(super) struct Displayed<V> {
    pub(super) page: Arc<Page<V>>,
    /// There is none for a page that a layer around the router made.
    pub(super) nav: Option<NavigationRequest>,
    pub(super) live: Option<LivePage<V>>,
    /// From the root inward.
    pub(super) live_scopes: Vec<LiveScope>,
    pub(super) is_refused_form: bool,
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Displayed<V> {
    pub(super) fn new(
        page: Arc<Page<V>>,
        visit: &Visit<V>,
        nav: Option<NavigationRequest>,
        live: Option<LivePage<V>>,
    ) -> Self {
        let live_scopes = nav
            .as_ref()
            .map(|nav| take_scopes(nav, visit.continued(nav)))
            .unwrap_or_default();
        Self {
            page,
            nav,
            live,
            live_scopes,
            is_refused_form: false,
        }
    }

    fn levels(&self) -> &[Arc<Level<V>>] {
        let plan = self.nav.as_ref().and_then(|nav| Plan::of(nav).ok());
        plan.map_or(&[], |plan| &plan.levels)
    }

    /// The route, unless it is an error page that is displayed in its place.
    fn route(&self) -> Option<&Arc<Level<V>>> {
        let error_page = self.nav.as_ref()?.error_page_levels();
        self.levels().last().filter(|_| error_page.is_none())
    }

    pub(super) fn guarded(&self, location: &Location) -> Guarded {
        let guards = self.route().map(|route| route.hooks.can_leave.clone());
        let nav = self
            .nav
            .clone()
            .unwrap_or_else(|| NavigationRequest::new(location.clone()));
        (nav, guards.unwrap_or_default())
    }

    pub(super) fn exit(&mut self) {
        self.live = None;
        if let (Some(nav), Some(route)) = (&self.nav, self.route()) {
            for hook in &route.hooks.on_exit {
                contain_hook(|| hook(nav));
            }
        }
    }

    /// Closes the stays that do not go on, inner before outer.
    pub(super) fn close_stays(self, next: &[LiveScope]) {
        for (level, scope) in self.live_scopes.iter().enumerate().rev() {
            if next
                .get(level)
                .is_none_or(|it| !Arc::ptr_eq(&it.stay, &scope.stay))
            {
                scope.stay.close();
            }
        }
    }

    pub(super) fn view_states(&mut self) -> ViewStates {
        let live = self.live.as_mut();
        live.map_or_else(Vec::new, LivePage::view_states)
    }
}

/// Takes over the scopes that a navigation has entered or remained in, so that it does not close them.
fn take_scopes(nav: &NavigationRequest, earlier: &[LiveScope]) -> Vec<LiveScope> {
    let count = earlier.len().max(nav.pass().levels_passed().into());
    nav.leave_stays_to_client(count);
    let scopes = nav.matched().into_iter().flat_map(|it| it.entry().scopes());
    let live = |(level, scope)| {
        let earlier: Option<&LiveScope> = earlier.get(level);
        let stay = earlier
            .map(|it| it.stay.clone())
            .or_else(|| nav.stay(level));
        LiveScope {
            stay: stay.unwrap_or_else(|| Stay::new(scope, nav.params())),
            layout: reusable_layout(nav, level).or_else(|| earlier?.layout.clone()),
        }
    };
    (0..count).zip(scopes).map(live).collect()
}

/// What a level's layout fetched and wrote, if that serves for the rest of the stay.
fn reusable_layout(nav: &NavigationRequest, level: usize) -> Option<Arc<[Note]>> {
    let mut notes = nav.notes_by(|by| (by.level(), by.part) == (level, Part::Layout));
    notes.retain(|it| !matches!(it, Note::FailureCaching { .. }));
    let is_reusable = |it: &Note| matches!(it, Note::Fetched { is_reusable, .. } if *is_reusable);
    notes.iter().any(is_reusable).then(|| notes.into())
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn emit(&mut self, event: &dyn Any) {
        let Some(displayed) = &self.displayed else {
            return;
        };
        let mut wants_refresh = false;
        for (scope, level) in displayed.live_scopes.iter().zip(displayed.levels()).rev() {
            for handler in &level.hooks.on_event {
                contain_hook(|| handler(event, &scope.stay));
            }
            wants_refresh |= scope.stay.take_refresh();
        }
        if wants_refresh {
            self.owes_refresh = true;
            self.invalidate(Invalidation::Layouts);
        }
    }
}
