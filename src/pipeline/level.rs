use std::any::Any;
use std::sync::Arc;

use super::action::Action;
use super::error_views::ErrorViews;
use crate::error::{Ending, NavigationError, Redirect};
use crate::layout::{Layout, Slot};
use crate::location::Location;
use crate::page::{Name, Page};
use crate::platform::{AnyArc, BoxFuture, dyn_shared};
use crate::request::{NavigationRequest, Part, ScopeState, Stay};
use crate::step::erase::{BeforeCall, Call, CallWith};

/// All that a route or a scope has been given, but for its children.
pub(crate) struct Level<V> {
    pub(crate) ops: Vec<Op<V>>,
    pub(crate) afters: Vec<AfterCall<V>>,
    pub(crate) states: Vec<Call<ScopeState>>,
    /// The before filters that wait for the state.
    pub(crate) prepares: Vec<BeforeCall>,
    pub(crate) actions: Vec<Action>,
    pub(crate) action_layers: Vec<Call<Redirect>>,
    pub(crate) max_form_size: Option<usize>,
    pub(crate) layout: Option<Layout<V>>,
    pub(crate) slots: Vec<(Name, Slot<V>)>,
    pub(crate) handlers: Vec<CallWith<NavigationError, Page<V>>>,
    pub(crate) error_views: ErrorViews<V>,
    pub(crate) metadata: Vec<AnyArc>,
    pub(crate) hooks: Hooks,
    /// For a route whose page comes from a server, inside its layouts.
    pub(crate) is_served: bool,
}

/// A step on the way in.
pub(crate) enum Op<V> {
    Before(BeforeCall),
    /// A layer around [`Next`](super::Next).
    Layer(Call<Page<V>>),
    OpenState,
    Action,
    /// The layout's fetch and the slots, beside all that follows.
    Beside,
}

pub(super) type AfterCall<V> = CallWith<Page<V>, Page<V>>;

#[derive(Clone, Default)]
pub(crate) struct Hooks {
    pub(crate) on_finish: Vec<FinishHook>,
    pub(crate) on_start: Vec<RequestHook>,
    pub(crate) on_complete: Vec<FinishHook>,
    pub(crate) on_event: Vec<EventHandler>,
    pub(crate) on_exit: Vec<RequestHook>,
    pub(crate) can_leave: Vec<LeaveGuard>,
}

pub(super) type FinishHook = Arc<dyn_shared!(Fn(&NavigationRequest, Ending))>;
type EventHandler = Arc<dyn_shared!(Fn(&dyn Any, &Stay))>;
type RequestHook = Arc<dyn_shared!(Fn(&NavigationRequest))>;
pub(crate) type LeaveGuard =
    Arc<dyn_shared!(Fn(NavigationRequest, Option<Location>) -> BoxFuture<'static, bool>)>;

impl<V> Op<V> {
    pub(super) fn part(&self) -> Part {
        match self {
            Self::Before(_) | Self::OpenState => Part::Filter,
            Self::Layer(_) => Part::Layer,
            Self::Action => Part::Action(0),
            Self::Beside => Part::Layout,
        }
    }
}

impl<V> Level<V> {
    /// Whether it has anything to run beside what is inside it.
    pub(super) fn runs_beside(&self) -> bool {
        !self.slots.is_empty() || self.layout.as_ref().is_some_and(|it| it.fetch.is_some())
    }

    pub(crate) fn count_layers(&self) -> usize {
        let layers = self.ops.iter().filter(|op| matches!(op, Op::Layer(_)));
        layers.count() + self.action_layers.len()
    }
}

impl<V> Default for Level<V> {
    fn default() -> Self {
        Self {
            ops: Vec::new(),
            afters: Vec::new(),
            states: Vec::new(),
            prepares: Vec::new(),
            actions: Vec::new(),
            action_layers: Vec::new(),
            max_form_size: None,
            layout: None,
            slots: Vec::new(),
            handlers: Vec::new(),
            error_views: ErrorViews::default(),
            metadata: Vec::new(),
            hooks: Hooks::default(),
            is_served: false,
        }
    }
}

impl<V> Clone for Level<V> {
    fn clone(&self) -> Self {
        Self {
            ops: self.ops.clone(),
            afters: self.afters.clone(),
            states: self.states.clone(),
            prepares: self.prepares.clone(),
            actions: self.actions.clone(),
            action_layers: self.action_layers.clone(),
            max_form_size: self.max_form_size,
            layout: self.layout.clone(),
            slots: self.slots.clone(),
            handlers: self.handlers.clone(),
            error_views: self.error_views.clone(),
            metadata: self.metadata.clone(),
            hooks: self.hooks.clone(),
            is_served: self.is_served,
        }
    }
}

impl<V> Clone for Op<V> {
    fn clone(&self) -> Self {
        match self {
            Self::Before(filter) => Self::Before(filter.clone()),
            Self::Layer(service) => Self::Layer(service.clone()),
            Self::OpenState => Self::OpenState,
            Self::Action => Self::Action,
            Self::Beside => Self::Beside,
        }
    }
}
