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
    pub(crate) layout: Option<Layout<V>>,
    pub(crate) slots: Vec<(Name, Slot<V>)>,
    pub(crate) handlers: Vec<CallWith<NavigationError, Page<V>>>,
    pub(crate) error_views: ErrorViews<V>,
    pub(crate) metadata: Vec<AnyArc>,
    pub(crate) hooks: Hooks,
    /// For a route whose page comes from a server, inside its layouts.
    pub(crate) is_served: bool,
    // The seams.
    /// What follows the filters: for a scope, opening its state, and for a route, its action.
    pub(super) last_filter: Option<BeforeCall>,
    pub(super) layouts: Option<Arc<LayoutCode<V>>>,
    pub(super) render_slot: Option<RenderSlot<V>>,
    pub(super) live_code: Option<fn() -> LiveCode<V>>,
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
    pub(crate) on_event: Vec<EventHandler>,
    pub(crate) on_exit: Vec<ExitHook>,
    pub(crate) can_leave: Vec<LeaveGuard>,
}

type FinishHook = Arc<dyn_shared!(Fn(&NavigationRequest, Ending))>;
type EventHandler = Arc<dyn_shared!(Fn(&dyn Any, &Stay))>;
type ExitHook = Arc<dyn_shared!(Fn(&NavigationRequest))>;
pub(crate) type LeaveGuard =
    Arc<dyn_shared!(Fn(NavigationRequest, Option<Location>) -> BoxFuture<'static, bool>)>;

pub(super) struct LayoutCode<V> {
    pub(super) run_level: Call<Page<V>>,
    pub(super) fill_slots: fn(&NavigationRequest, &mut Page<V>, &mut PageParts<V>),
    pub(super) fold: Fold<V>,
}

type RenderSlot<V> = fn(&Slot<V>, NavigationRequest) -> SlotFuture<V>;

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
            layout: None,
            slots: Vec::new(),
            handlers: Vec::new(),
            error_views: ErrorViews::default(),
            metadata: Vec::new(),
            hooks: Hooks::default(),
            is_served: false,
            last_filter: None,
            layouts: None,
            render_slot: None,
            live_code: None,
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
            layout: self.layout.clone(),
            slots: self.slots.clone(),
            handlers: self.handlers.clone(),
            error_views: self.error_views.clone(),
            metadata: self.metadata.clone(),
            hooks: self.hooks.clone(),
            is_served: self.is_served,
            last_filter: self.last_filter.clone(),
            layouts: self.layouts.clone(),
            render_slot: self.render_slot,
            live_code: self.live_code,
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
