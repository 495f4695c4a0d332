//! The displayed page, and what can happen to it without a navigation.

use std::any::Any;
use std::sync::Arc;
use std::task::{Context, Poll};

use tower::BoxError;

use super::{Engine, Stale};
use crate::error::panic::{contain, contain_hook};
use crate::navigator::session::Intent;
use crate::navigator::{Change, saved};
use crate::page::Name;
use crate::pipeline::{Deferred, LeaveGuard, Level, Plan, Scene};
use crate::request::Held;
use crate::{
    Ending, MaybeSend, MaybeSync, NavigationError, NavigationRequest, Page, Redirect, ViewState,
    error,
};

pub(super) struct Displayed<V> {
    pub(super) page: Arc<Page<V>>,
    scene: Option<Scene<V>>,
    deferred: Vec<Deferred<V>>,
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
        scene: Option<Scene<V>>,
        deferred: Vec<Deferred<V>>,
    ) -> Self {
        let held = scene
            .as_ref()
            .map(|scene| scene.nav.hand_over_stays())
            .unwrap_or_default();
        let mut displayed = Self {
            page,
            scene,
            deferred,
            redirect: None,
            held,
            has_idle_work: false,
        };
        displayed.has_idle_work = !displayed.view_states().is_empty();
        displayed
    }

    fn request(&self) -> Option<&NavigationRequest> {
        self.scene.as_ref().map(|scene| &scene.nav)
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

    pub(super) fn guarded(&self) -> Option<(NavigationRequest, Vec<LeaveGuard>)> {
        let guards = self.route().map(|route| route.leave_guards.clone());
        Some((self.request()?.clone(), guards.unwrap_or_default()))
    }

    pub(super) fn exit(&mut self) {
        self.deferred.clear();
        if let (Some(nav), Some(route)) = (self.request(), self.route()) {
            route
                .exit_hooks
                .iter()
                .for_each(|hook| contain_hook(|| hook(nav)));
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

    pub(super) fn view_states(&mut self) -> Vec<(Name, Name, ViewState)> {
        let mut states = Vec::new();
        for (slot, views) in self.scene.iter_mut().flat_map(Scene::all_views) {
            states.extend(
                views
                    .states()
                    .map(|(view, state)| (slot.clone(), view.clone(), state)),
            );
        }
        states
    }
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn emit(&mut self, event: &dyn Any) {
        let Some(displayed) = &self.displayed else {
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
        let switched = self.change_scene(|scene| {
            match scene.views(slot).is_some_and(|it| it.activate(&view)) {
                true => scene.render_active(),
                false => Err(format!("the page has no view `{view}` in a slot `{slot}`").into()),
            }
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
        let arrived = displayed
            .deferred
            .iter_mut()
            .enumerate()
            .find_map(|(index, slot)| {
                let Poll::Ready(result) = slot.running.as_mut().poll(cx) else {
                    return None;
                };
                Some((index, result))
            });
        let Some((index, result)) = arrived else {
            return false;
        };
        let Deferred { name, level, .. } = displayed.deferred.remove(index);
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
            self.setup.history.leave(redirect.url(), !push);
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
        let mut all = displayed.scene.iter_mut().flat_map(Scene::all_views);
        let rendered = contain(|| Ok(all.any(|(_, views)| views.render_one())));
        drop(all);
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
        let Some(mut scene) = displayed.scene.clone() else {
            return false;
        };
        let folded = change(&mut scene).and_then(|()| {
            scene
                .clone()
                .fold(&mut Vec::new())
                .map_err(|(_, error)| error)
        });
        match folded {
            Ok(page) => {
                (displayed.page, displayed.scene) = (Arc::new(page), Some(scene));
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
