//! The beginning and the end of a navigation, and what lasts from one to the other.

use std::mem::{replace, take};
use std::sync::{Arc, MutexGuard};

use super::stay::{Entered, ScopeState};
use super::{Kind, NavigationRequest};
use crate::error::Ending;
use crate::error::panic::contain_hook;
use crate::platform::{MaybeSend, Span, dyn_send};
use crate::table::RouteInfo;

#[derive(Default)]
pub(super) struct Life {
    stage: Stage,
    pub(super) hooks: Vec<Hook>,
    /// The stays whose state the navigation has opened or joined, in that order.
    pub(super) stays: Vec<Entered>,
    /// The scope state that a copy or a running action keeps open, in the order opened.
    pub(super) held: Vec<Arc<ScopeState>>,
    span: Option<Span>,
}

type Hook = Box<dyn_send!(FnOnce(Ending, Option<&RouteInfo>))>;

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    New,
    Running,
    Ended(Ending),
}

/// A request that no router has had ends with its last handle.
impl Drop for Life {
    fn drop(&mut self) {
        while let Some(hook) = self.hooks.pop() {
            contain_hook(|| hook(Ending::Dropped, None));
        }
        self.held.reverse();
    }
}

impl NavigationRequest {
    /// Runs `hook` exactly once, however the navigation ends: at once, if it has ended.
    ///
    /// The ending is the visitor's, after the layers [around the router](crate::Router::wrap).
    pub fn on_finish(&self, hook: impl FnOnce(Ending) + MaybeSend + 'static) {
        self.on_finish_with_route(|ending, _| hook(ending));
    }

    /// Like [`on_finish`](Self::on_finish), with the route that the router last matched. A layer
    /// [around the router](crate::Router::wrap) needs this, since it runs before any is.
    pub fn on_finish_with_route(
        &self,
        hook: impl FnOnce(Ending, Option<&RouteInfo>) + MaybeSend + 'static,
    ) {
        let mut life = self.life();
        match life.stage {
            Stage::New | Stage::Running => life.hooks.push(Box::new(hook)),
            Stage::Ended(ending) => {
                drop(life);
                hook(ending, self.last_pass().route());
            }
        }
    }

    /// Has this navigation's errors logged inside `span`, which is held until it ends.
    ///
    /// A layer that opens a span needs this, since an error is logged once no handler has taken it,
    /// and by then the layer has returned.
    #[cfg(not(target_family = "wasm"))]
    pub fn log_errors_in(&self, span: tracing::Span) {
        let _earlier = self.life().span.replace(span);
    }

    pub(crate) fn span(&self) -> Option<Span> {
        self.life().span.clone()
    }

    pub(super) fn life(&self) -> MutexGuard<'_, Life> {
        self.navigation.life.lock()
    }

    /// True for the first to ask, who must [end](Self::end) the navigation.
    pub(crate) fn claim(&self) -> bool {
        let mut life = self.life();
        let is_new = life.stage == Stage::New;
        if is_new {
            life.stage = Stage::Running;
        }
        is_new
    }

    pub(super) fn is_new(&self) -> bool {
        self.life().stage == Stage::New
    }

    pub(crate) fn has_ended(&self) -> bool {
        matches!(self.life().stage, Stage::Ended(_))
    }

    /// Runs `first` and then the finish hooks, the last added first, and closes scope state.
    pub(crate) fn end(&self, ending: Ending, first: impl FnOnce()) {
        let mut life = self.life();
        life.stage = Stage::Ended(ending);
        let (hooks, _span) = (take(&mut life.hooks), life.span.take());
        let has_stays = !life.stays.is_empty();
        drop(life);

        first();
        if !hooks.is_empty() {
            let last = self.last_pass();
            for hook in hooks.into_iter().rev() {
                contain_hook(|| hook(ending, last.route()));
            }
        }
        self.waiting_client().into_iter().for_each(|it| it.end());
        if has_stays || self.has_notes(Kind::Slot) {
            self.release();
        }
    }

    /// Once no pass needs them, closes scope state, and drops the slots that no page took. A view can
    /// hold the request.
    pub(super) fn release(&self) {
        if !self.is_any_pass_running() {
            let slots = self.log().read(|log| log.take_slots(|_, _| true));
            drop(slots);
            self.close_stays(|_| true);
        }
    }

    /// Keeps the scope state open and readable, even if the navigation ends meanwhile.
    pub(crate) fn hold_state(&self) -> HeldState<'_> {
        let open = self.open_states();
        let before = replace(&mut self.life().held, open);
        HeldState { nav: self, before }
    }
}

pub(crate) struct HeldState<'a> {
    nav: &'a NavigationRequest,
    before: Vec<Arc<ScopeState>>,
}

impl Drop for HeldState<'_> {
    fn drop(&mut self) {
        let held = replace(&mut self.nav.life().held, take(&mut self.before));
        held.into_iter().rev().for_each(drop);
    }
}
