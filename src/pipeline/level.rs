use std::any::Any;
use std::ops::ControlFlow;
use std::sync::Arc;

use tower::BoxError;

use super::error_views::ErrorViews;
use crate::error::{Ending, NavigationError};
use crate::layout::{Layout, Slot};
use crate::location::Location;
use crate::page::{Assembled, Fold, LiveCode, Name, Page, PageParts, Routed, SlotFuture};
use crate::platform::{AnyArc, BoxFuture, dyn_shared};
use crate::request::{NavigationRequest, ScopeState, Stay};
use crate::step::erase::{BeforeCall, Call, CallWith};

/// All that a route or a scope has been given, but for its children.
pub(crate) struct Level<V> {
    pub(crate) ops: Vec<Op<V>>,
    pub(crate) afters: Vec<AfterCall<V>>,
    pub(crate) states: Vec<Call<ScopeState>>,
    /// The before filters that wait for the state.
    pub(crate) prepares: Vec<BeforeCall>,
    pub(crate) layout: Option<Layout<V>>,
    pub(crate) slots: Vec<(Name, Slot<V>)>,
    pub(crate) handlers: Vec<CallWith<NavigationError, Page<V>>>,
    pub(crate) error_views: ErrorViews<V>,
    pub(crate) metadata: Vec<AnyArc>,
    pub(crate) hooks: Hooks,
    /// For a route whose page comes from a server, inside its layouts.
    pub(crate) is_served: bool,
    // The seams.
    /// What comes before the steps of every level: the start hooks of the scopes.
    pub(crate) first_filter: Option<BeforeCall>,
    /// What follows the filters: for a scope, opening its state, and for a route, its action.
    pub(super) last_filter: Option<BeforeCall>,
    pub(super) layouts: Option<Arc<LayoutCode<V>>>,
    pub(super) slot_code: Option<Arc<SlotCode<V>>>,
    pub(super) recover: Option<Recover<V>>,
}

/// A step on the way in.
pub(crate) enum Op<V> {
    Before(BeforeCall),
    /// A layer around [`Next`](super::Next).
    Layer(Call<Page<V>>),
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

type FinishHook = Arc<dyn_shared!(Fn(&NavigationRequest, Ending))>;
type EventHandler = Arc<dyn_shared!(Fn(&dyn Any, &Stay))>;
type RequestHook = Arc<dyn_shared!(Fn(&NavigationRequest))>;
pub(crate) type LeaveGuard =
    Arc<dyn_shared!(Fn(NavigationRequest, Option<Location>) -> BoxFuture<'static, bool>)>;

pub(super) struct LayoutCode<V> {
    pub(super) run_level: Call<Page<V>>,
    pub(super) fold: Fold<V>,
    pub(super) live_code: fn() -> LiveCode<V>,
}

pub(super) struct SlotCode<V> {
    pub(super) render: fn(&Slot<V>, NavigationRequest) -> SlotFuture<V>,
    pub(super) fill: fn(&NavigationRequest, &mut Page<V>, &mut PageParts<V>),
    pub(super) live_code: fn() -> LiveCode<V>,
}

pub(super) type Recover<V> = fn(
    &NavigationRequest,
    BoxError,
    PageParts<V>,
) -> BoxFuture<'_, ControlFlow<Routed<V>, Assembled<V>>>;

impl<V> Level<V> {
    pub(crate) fn count_layers(&self) -> usize {
        self.ops
            .iter()
            .filter(|op| matches!(op, Op::Layer(_)))
            .count()
    }
}

impl<V> Default for Level<V> {
    fn default() -> Self {
        Self {
            ops: Vec::new(),
            afters: Vec::new(),
            states: Vec::new(),
            prepares: Vec::new(),
            layout: None,
            slots: Vec::new(),
            handlers: Vec::new(),
            error_views: ErrorViews::default(),
            metadata: Vec::new(),
            hooks: Hooks::default(),
            is_served: false,
            first_filter: None,
            last_filter: None,
            layouts: None,
            slot_code: None,
            recover: None,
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
            layout: self.layout.clone(),
            slots: self.slots.clone(),
            handlers: self.handlers.clone(),
            error_views: self.error_views.clone(),
            metadata: self.metadata.clone(),
            hooks: self.hooks.clone(),
            is_served: self.is_served,
            first_filter: self.first_filter.clone(),
            last_filter: self.last_filter.clone(),
            layouts: self.layouts.clone(),
            slot_code: self.slot_code.clone(),
            recover: self.recover,
        }
    }
}

impl<V> Clone for Op<V> {
    fn clone(&self) -> Self {
        match self {
            Self::Before(filter) => Self::Before(filter.clone()),
            Self::Layer(service) => Self::Layer(service.clone()),
        }
    }
}
