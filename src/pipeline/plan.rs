use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::level::{AfterCall, LayoutCode, Level, Op, Recover, SlotCode};
use crate::error::panic::contain_hook;
use crate::error::{Ending, NavigationError};
use crate::platform::dyn_shared;
use crate::request::{NavigationRequest, StepId, StepKind};
use crate::step::renderer::Renderer;

/// What runs for one route, as a flat list. Neighbouring filters need no wrapper around each other,
/// and nothing is cloned or counted to reach the next one.
pub(crate) struct Plan<V> {
    /// The way in.
    ops: Vec<(StepId, Op<V>)>,
    /// What follows the last of them. The plan for a miss has no renderer.
    pub(super) route: (StepId, Option<Arc<Renderer<V>>>),
    /// The way out, in order. Each has the position of the first step that it encloses.
    afters: Vec<(StepId, AfterCall<V>)>,
    /// The scopes from the root inward, then the route.
    pub(crate) levels: Vec<Arc<Level<V>>>,
    pub(super) layouts: Option<Arc<LayoutCode<V>>>,
    pub(super) slot_code: Option<Arc<SlotCode<V>>>,
    pub(super) recover: Option<Recover<V>>,
    has_finish_hooks: bool,
    listeners: Arc<[Listener]>,
}

pub(crate) type Listener = Arc<dyn_shared!(Fn(&NavigationRequest, &NavigationError))>;

impl<V: 'static> Plan<V> {
    pub(crate) fn new(
        levels: Vec<Arc<Level<V>>>,
        renderer: Option<Arc<Renderer<V>>>,
        listeners: Arc<[Listener]>,
    ) -> Self {
        let (mut ops, mut afters) = (Vec::new(), Vec::new());
        let next = |ops: &Vec<_>, level| StepId::new(ops.len() as u32 + 1, level, StepKind::Filter);
        let is_served = levels.last().is_some_and(|route| route.is_served);
        if let Some(filter) = levels.iter().find_map(|level| level.first_filter.clone()) {
            ops.push((next(&ops, 0), Op::Before(filter)));
        }
        for (number, level) in (0..).zip(&levels) {
            for op in &level.ops {
                ops.push((next(&ops, number), op.clone()));
            }
            for filter in level.last_filter.iter().chain(&level.prepares) {
                ops.push((next(&ops, number), Op::Before(filter.clone())));
            }
            let inside = next(&ops, number);
            for filter in level.afters.iter().rev() {
                afters.push((inside, filter.clone()));
            }
            if let Some(layouts) = level.layouts.as_ref().filter(|_| !is_served) {
                ops.push((inside, Op::Layer(layouts.run_level.clone())));
            }
        }
        afters.reverse();
        let kind = if renderer.is_some() {
            StepKind::Route
        } else {
            StepKind::Filter
        };
        let last = next(&ops, levels.len() as u16 - 1).with_kind(kind);
        let layouts = levels.iter().find_map(|level| level.layouts.clone());
        Self {
            ops,
            route: (last, renderer),
            afters,
            layouts,
            slot_code: levels.iter().find_map(|level| level.slot_code.clone()),
            recover: levels.iter().find_map(|level| level.recover),
            has_finish_hooks: levels.iter().any(|it| !it.hooks.on_finish.is_empty()),
            levels,
            listeners,
        }
    }

    /// A request has no view type, so neither has the table that it keeps alive.
    pub(crate) fn of(nav: &NavigationRequest) -> Result<&Self, NavigationError> {
        let plan = nav.matched().and_then(|it| it.entry().plan.downcast_ref());
        plan.ok_or_else(foreign)
    }

    pub(super) fn ops_after(&self, step: StepId) -> Result<&[(StepId, Op<V>)], NavigationError> {
        self.ops.get(step.position() as usize..).ok_or_else(foreign)
    }

    /// The after filters inside the step `outer` that enclose the step `inner`, in the order they run.
    pub(super) fn afters_between(&self, outer: StepId, inner: StepId) -> &[(StepId, AfterCall<V>)] {
        let past = |step: StepId| {
            self.afters
                .partition_point(|(it, _)| it.position() > step.position())
        };
        &self.afters[past(inner)..past(outer)]
    }

    pub(crate) fn numbered_levels(&self) -> impl DoubleEndedIterator<Item = (u16, &Arc<Level<V>>)> {
        (0..self.levels.len() as u16).zip(&self.levels)
    }

    /// The number of the route's level, which is also the number of scopes.
    pub(super) fn route_level(&self) -> u16 {
        self.route.0.level()
    }

    /// How many levels a page can be shown inside: those that let the navigation in, up to the first
    /// whose layout lacks its data. Levels before `from` are not looked at.
    ///
    /// Even a page may not have come through every level, since a layer can answer by itself.
    pub(super) fn visible_levels(&self, nav: &NavigationRequest, from: u16) -> u16 {
        let has_data = |&number: &u16| {
            let layout = self.levels[usize::from(number)].layout.as_ref();
            let needs_data = layout.is_some_and(|it| it.fetch.is_some() && it.stand_in.is_none());
            !needs_data || nav.journal().fetched(number).is_some()
        };
        from + (from..nav.progress().levels_passed())
            .take_while(has_data)
            .count() as u16
    }

    pub(super) fn run_finish_hooks(nav: &NavigationRequest, ending: Ending) {
        if let Ok(plan) = Self::of(nav)
            && plan.has_finish_hooks
            && !nav.mode().is_preload()
        {
            for (number, level) in plan.numbered_levels().rev() {
                for hook in &level.hooks.on_finish {
                    contain_hook(|| hook(&nav.inside(number), ending));
                }
            }
        }
    }

    /// Tells the listeners of an error, unless they know of it.
    pub(super) fn report(&self, nav: &NavigationRequest, error: &mut NavigationError) {
        if error.mark_reported() && !is_silent(nav) {
            for listener in &*self.listeners {
                contain_hook(|| listener(nav, error));
            }
        }
    }

    /// Reports and logs an error that no handler is going to take.
    pub(crate) fn log(&self, nav: &NavigationRequest, error: &mut NavigationError) {
        self.report(nav, error);
        if !is_silent(nav) {
            error.log(nav.location().path());
        }
    }

    /// Like [`log`](Self::log), by the request's own plan. One that has none has no listeners.
    pub(crate) fn log_for(nav: &NavigationRequest, error: &mut NavigationError) {
        match Self::of(nav) {
            Ok(plan) => plan.log(nav, error),
            Err(_) => error.log(nav.location().path()),
        }
    }
}

/// Nobody is waiting for a preload, or for a navigation that has been overtaken.
pub(super) fn is_silent(nav: &NavigationRequest) -> bool {
    let is_overtaken = nav
        .client()
        .is_some_and(|it| it.queued.load(Ordering::SeqCst) > 0);
    nav.mode().is_preload() || (is_overtaken && nav.progress().ending().is_none())
}

pub(super) fn foreign() -> NavigationError {
    NavigationError::internal(
        "a layer passed on a request that it was not given; to change the URL, wrap the whole \
         router with `Router::wrap`",
    )
}
