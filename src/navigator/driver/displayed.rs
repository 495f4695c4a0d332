//! The displayed page, and the scopes that it is inside of.

use std::any::Any;
use std::sync::Arc;

use super::Engine;
use super::invalidation::Invalidation;
use crate::error::panic::contain_hook;
use crate::location::Location;
use crate::navigator::session::Guarded;
use crate::page::{LivePage, Page, ViewStates};
use crate::pipeline::{Level, Plan};
use crate::platform::{MaybeSend, MaybeSync};
use crate::request::{LiveScope, NavigationRequest, Note, Stay, StepKind};

pub(super) struct Displayed<V> {
    pub(super) page: Arc<Page<V>>,
    /// There is none for a page that a layer around the router made.
    pub(super) nav: Option<NavigationRequest>,
    pub(super) live: Option<Box<LivePage<V>>>,
    /// From the root inward.
    pub(super) live_scopes: Vec<LiveScope>,
    pub(super) is_refused_form: bool,
}

impl<V: 'static> Displayed<V> {
    pub(super) fn new(
        page: Arc<Page<V>>,
        nav: Option<NavigationRequest>,
        live: Option<Box<LivePage<V>>>,
    ) -> Self {
        let live_scopes = nav.as_ref().and_then(take_scopes).unwrap_or_default();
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
        let error_page = self.nav.as_ref()?.journal().read(|it| it.error_page_levels);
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
        live.map_or_else(Vec::new, |live| (live.code.view_states)(live))
    }
}

/// Takes over the scopes that a navigation has entered or remained in, so that it does not close them.
fn take_scopes(nav: &NavigationRequest) -> Option<Vec<LiveScope>> {
    let (journal, earlier) = (nav.journal(), nav.live_scopes());
    let count = nav.progress().levels_passed().max(earlier.len() as u16);
    let mut scopes = Vec::new();
    for (level, scope) in (0..count).zip(nav.matched()?.entry().scopes()) {
        let earlier = earlier.get(usize::from(level));
        let stay = earlier
            .map(|it| it.stay.clone())
            .or_else(|| journal.stay(level));
        let notes = journal.notes_by(level, StepKind::Layout);
        let is_reusable = |note: &Note| {
            matches!(
                note,
                Note::Fetched {
                    is_reusable: true,
                    ..
                }
            )
        };
        scopes.push(LiveScope {
            stay: stay.unwrap_or_else(|| Stay::new(scope, nav.params())),
            layout: match notes.iter().any(is_reusable) {
                true => Some(notes.into()),
                false => earlier.and_then(|it| it.layout.clone()),
            },
        });
    }
    journal.read(|it| it.own_stays.retain(|(level, _)| *level >= count));
    Some(scopes)
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(in crate::navigator) fn emit(&mut self, event: &dyn Any) {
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
