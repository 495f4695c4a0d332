//! The displayed page, and what can happen to it without a navigation.

use std::any::Any;
use std::sync::Arc;
use std::task::{Context, Poll};

use tower::BoxError;

use super::{Engine, Stale};
use crate::error::panic::{contain, contain_hook};
use crate::navigator::session::{Guarded, Intent};
use crate::navigator::state::ViewStates;
use crate::navigator::{Change, saved};
use crate::page::Name;
use crate::pipeline::{Deferred, Level, Plan, Remainder, Scene};
use crate::platform::used::{self, Hooks, List, Part};
use crate::request::Held;
use crate::{
    Ending, Location, MaybeSend, MaybeSync, NavigationError, NavigationRequest, Page, Redirect,
    Views, error,
};

pub(super) struct Displayed<V> {
    pub(super) page: Arc<Page<V>>,
    /// There is none for a page that a layer around the router made.
    nav: Option<NavigationRequest>,
    remainder: Remainder<V>,
    /// What a deferred slot asked for.
    redirect: Option<Redirect>,
    /// The live scopes, from the root inward.
    pub(super) held: Vec<Held>,
    /// Whether some inactive view may be left to render.
    has_idle_work: bool,
}

impl<V: 'static> Displayed<V> {
    pub(super) fn new(
        page: Arc<Page<V>>,
        nav: Option<NavigationRequest>,
        remainder: Remainder<V>,
    ) -> Self {
        let held = nav.as_ref().map(NavigationRequest::hand_over_stays);
        let mut displayed = Self {
            page,
            nav,
            remainder,
            redirect: None,
            held: held.unwrap_or_default(),
            has_idle_work: false,
        };
        displayed.has_idle_work = !displayed.view_states().is_empty();
        displayed
    }

    fn request(&self) -> Option<&NavigationRequest> {
        self.nav.as_ref()
    }

    fn levels(&self) -> &[Arc<Level<V>>] {
        self.request()
            .and_then(|nav| Plan::of(nav).ok())
            .map_or(&[], |plan| &plan.levels)
    }

    /// The route, unless it is an error page that is displayed in its place.
    fn route(&self) -> Option<&Arc<Level<V>>> {
        let is_error_page = self.request()?.read(|journal| journal.visible).is_some();
        self.levels().last().filter(|_| !is_error_page)
    }

    pub(super) fn guarded(&self, location: &Location) -> Guarded {
        let guards = List::derive(|| {
            self.route()
                .map(|route| route.leave_guards.to_vec())
                .unwrap_or_default()
        });
        let nav = self.request().cloned();
        (
            nav.unwrap_or_else(|| NavigationRequest::new(location.clone())),
            guards,
        )
    }

    pub(super) fn exit(&mut self) {
        self.remainder.deferred = List::default();
        if Hooks::is_used()
            && let (Some(nav), Some(route)) = (self.request(), self.route())
        {
            route.exit_hooks.each(|hook| contain_hook(|| hook(nav)));
        }
    }

    /// Closes the stays that do not go on, inner before outer.
    pub(super) fn close_stays(self, next: &[Held]) {
        let kept = self
            .held
            .iter()
            .zip(next)
            .take_while(|(a, b)| Arc::ptr_eq(&a.stay, &b.stay));
        self.held[kept.count()..]
            .iter()
            .rev()
            .for_each(|held| held.stay.close());
    }

    fn all_views(&mut self) -> impl Iterator<Item = (&Name, &mut Views<V>)> {
        let scene = self.remainder.scene.get_mut();
        scene.into_iter().flat_map(Scene::all_views)
    }

    #[inline(always)]
    pub(super) fn view_states(&mut self) -> ViewStates {
        List::derive(|| {
            let mut states = Vec::new();
            for (slot, views) in self.all_views() {
                let own = views.states();
                states.extend(own.map(|(view, state)| (slot.clone(), view.clone(), state)));
            }
            states
        })
    }
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn emit(&mut self, event: &dyn Any) {
        let Some(displayed) = self.displayed.as_ref().filter(|_| Hooks::is_used()) else {
            return;
        };
        let mut wants_refresh = false;
        for (held, level) in displayed.held.iter().zip(displayed.levels()).rev() {
            level
                .event_handlers
                .iter()
                .for_each(|handler| contain_hook(|| handler(event, &held.stay)));
            wants_refresh |= held.stay.take_refresh();
        }
        if wants_refresh {
            self.owes_refresh = true;
            self.mark_stale(Stale::Layouts);
        }
    }

    pub(super) fn switch_view(&mut self, slot: &str, view: String) {
        let Some(displayed) = &mut self.displayed else {
            return;
        };
        let scene = displayed.remainder.scene.get_mut();
        let has_view = used::Views::is_used()
            && scene
                .and_then(|it| it.views(slot))
                .is_some_and(|it| it.has(&view));
        if !has_view {
            let why = format!("the page has no view `{view}` in a slot `{slot}`");
            let nav = self.displayed.as_ref().and_then(Displayed::request);
            return self.log(nav, &mut NavigationError::internal(why));
        }
        let switched = self.change_scene(|scene| {
            scene.activate(slot, &view);
            scene.render_active()
        });
        if switched {
            // Without storage the choice is forgotten on leaving, and nothing more.
            let _ = self
                .navigator
                .0
                .saved
                .lock()
                .write(&self.location, saved::VIEW, slot, view);
        }
    }

    /// Displays a deferred slot that has arrived. False if none has.
    pub(super) fn poll_deferred(&mut self, cx: &mut Context<'_>) -> bool {
        let Some(displayed) = &mut self.displayed else {
            return false;
        };
        let arrived = displayed.remainder.deferred.edit(|deferred| {
            let (index, result) = deferred.iter_mut().enumerate().find_map(|(index, slot)| {
                match slot.running.as_mut().poll(cx) {
                    Poll::Ready(result) => Some((index, result)),
                    Poll::Pending => None,
                }
            })?;
            Some((deferred.remove(index), result))
        });
        let Some((Deferred { name, level, .. }, result)) = arrived else {
            return false;
        };
        displayed.has_idle_work = true;

        let page = result.unwrap_or_else(|error| {
            self.divert(error);
            None
        });
        self.change_scene(|scene| {
            scene.fill(name, level, page);
            scene.render_active()
        });
        true
    }

    /// Deals with an error that came out of a deferred slot, after its page was displayed.
    fn divert(&mut self, error: BoxError) {
        let Some(nav) = self
            .displayed
            .as_ref()
            .and_then(Displayed::request)
            .cloned()
        else {
            return;
        };
        match error::find::<Redirect>(&*error)
            .map(|it| nav.resolve_redirect(it.clone(), nav.base()))
        {
            Some(Ok(redirect)) => {
                if let Some(displayed) = &mut self.displayed {
                    displayed.redirect.get_or_insert(redirect);
                }
            }
            Some(Err(mut error)) => self.log(Some(&nav), &mut error),
            None if Ending::of(&*error).is_failure() => self.log(Some(&nav), &mut error.into()),
            None => {}
        }
    }

    /// A navigation in flight is newer than the slot that redirected, and may yet replace its page.
    pub(super) fn follow_late_redirect(&mut self) -> bool {
        let displayed = self.displayed.as_mut().filter(|_| self.flight.is_none());
        let Some(redirect) = displayed.and_then(|displayed| displayed.redirect.take()) else {
            return false;
        };
        let (target, push) = (redirect.target().clone(), redirect.pushes());
        if redirect.is_external() {
            self.history.leave(redirect.url(), !push);
        } else {
            self.begin(Intent::Visit { target, push }, None);
        }
        true
    }

    pub(super) fn render_when_idle(&mut self, cx: &mut Context<'_>) {
        let Some(displayed) = self.displayed.as_mut().filter(|it| it.has_idle_work) else {
            return;
        };
        if self.flight.is_some() || self.setup.screen.poll_idle(cx).is_pending() {
            return;
        }
        let rendered = contain(|| Ok(displayed.all_views().any(|(_, views)| views.render_one())));
        displayed.has_idle_work = matches!(rendered, Ok(true));
        match rendered {
            Ok(true) => {
                self.is_changed = true;
                cx.waker().wake_by_ref();
            }
            Ok(false) => {}
            Err(panic) => self.log(None, &mut panic.into()),
        }
    }

    /// Changes the scene and displays it. If that fails, it is logged and the page stays as it was.
    fn change_scene(&mut self, change: impl FnOnce(&mut Scene<V>) -> Result<(), BoxError>) -> bool {
        let Some(displayed) = &mut self.displayed else {
            return false;
        };
        let Some(mut scene) = displayed.remainder.scene.get().cloned() else {
            return false;
        };
        let folded = change(&mut scene).and_then(|()| {
            scene
                .clone()
                .fold(&mut List::default())
                .map_err(|(_, error)| error)
        });
        match folded {
            Ok(page) => {
                displayed.page = Arc::new(page);
                displayed.remainder.scene.edit(|kept| *kept = Some(scene));
                self.setup
                    .screen
                    .show(&displayed.page, &self.location, Change::Slot);
                self.is_changed = true;
                true
            }
            Err(error) => {
                self.log(Some(&scene.nav), &mut NavigationError::from(error));
                false
            }
        }
    }
}
