use std::any::Any;
use std::sync::Arc;

use super::ErrorViews;
use crate::page::Name;
use crate::platform::used::{
    Afters, ErrorHandling, Guards, Hooks, Layouts, List, Maybe, Slots, Stages, States,
};
use crate::platform::{AnyArc, dyn_shared};
use crate::request::State;
use crate::step::erase::{BeforeCall, Call, CallWith};
use crate::{
    BoxFuture, Ending, Layout, Location, NavigationError, NavigationRequest, Page, Slot, Stay,
};

/// All that a route or a scope has been given, but for its children.
pub(crate) struct Level<V> {
    pub(crate) stages: List<Stages, Stage<V>>,
    pub(crate) afters: List<Afters, CallWith<Page<V>, Page<V>>>,
    pub(crate) layout: Maybe<Layouts, Layout<V>>,
    pub(crate) slots: List<Slots, (Name, Slot<V>)>,
    pub(crate) metadata: Vec<AnyArc>,
    pub(crate) handlers: List<ErrorHandling, CallWith<NavigationError, Page<V>>>,
    pub(crate) finish_hooks: List<Hooks, FinishHook>,
    // Scopes only.
    pub(crate) error_views: ErrorViews<V>,
    pub(crate) states: List<States, Call<State>>,
    pub(crate) event_handlers: List<Hooks, EventHandler>,
    // Routes only.
    pub(crate) leave_guards: List<Guards, LeaveGuard>,
    pub(crate) exit_hooks: List<Hooks, ExitHook>,
}

pub(crate) enum Stage<V> {
    Before(BeforeCall),
    /// A layer around [`Next`](super::Next).
    Layer(Call<Page<V>>),
}

type FinishHook = Arc<dyn_shared!(Fn(&NavigationRequest, Ending))>;
type EventHandler = Arc<dyn_shared!(Fn(&dyn Any, &Stay))>;
type ExitHook = Arc<dyn_shared!(Fn(&NavigationRequest))>;
pub(crate) type LeaveGuard =
    Arc<dyn_shared!(Fn(NavigationRequest, Option<Location>) -> BoxFuture<'static, bool>)>;

impl<V> Level<V> {
    /// Whether anything is opened around the inside of this level, or runs beside it.
    #[inline(always)]
    pub(super) fn surrounds(&self) -> bool {
        self.layout.get().is_some() || !self.states.is_empty() || !self.slots.is_empty()
    }

    pub(crate) fn layers(&self) -> usize {
        let is_layer = |stage: &&Stage<V>| matches!(stage, Stage::Layer(_));
        self.stages.iter().filter(is_layer).count()
    }
}

impl<V> Default for Level<V> {
    fn default() -> Self {
        Self {
            stages: List::default(),
            afters: List::default(),
            layout: Maybe::default(),
            slots: List::default(),
            metadata: Vec::new(),
            handlers: List::default(),
            finish_hooks: List::default(),
            error_views: ErrorViews::default(),
            states: List::default(),
            event_handlers: List::default(),
            leave_guards: List::default(),
            exit_hooks: List::default(),
        }
    }
}

impl<V> Clone for Level<V> {
    fn clone(&self) -> Self {
        Self {
            stages: self.stages.clone(),
            afters: self.afters.clone(),
            layout: self.layout.clone(),
            slots: self.slots.clone(),
            metadata: self.metadata.clone(),
            handlers: self.handlers.clone(),
            finish_hooks: self.finish_hooks.clone(),
            error_views: self.error_views.clone(),
            states: self.states.clone(),
            event_handlers: self.event_handlers.clone(),
            leave_guards: self.leave_guards.clone(),
            exit_hooks: self.exit_hooks.clone(),
        }
    }
}

impl<V> Clone for Stage<V> {
    fn clone(&self) -> Self {
        match self {
            Self::Before(filter) => Self::Before(filter.clone()),
            Self::Layer(service) => Self::Layer(service.clone()),
        }
    }
}
