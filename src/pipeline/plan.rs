use std::cmp::Reverse;
use std::sync::Arc;

use super::level::{AfterCall, FinishHook, Level, Op};
use super::report::Listener;
use crate::error::{NavigationError, Redirect};
use crate::layout::Layout;
use crate::platform::AnyArc;
use crate::request::{Depth, Failure, Kind, NavigationRequest, Note, Part, Place};
use crate::step::erase::Call;
use crate::step::renderer::Renderer;
use crate::table::{Methods, Table};

/// What runs for one route, as a flat list. Neighbouring filters need no wrapper around each other,
/// and nothing is cloned or counted to reach the next one.
pub(crate) struct Plan<V> {
    /// The way in.
    ops: Vec<(Place, Op<V>)>,
    /// What follows the last of them. The plan for a miss has no renderer.
    pub(super) route: Place,
    pub(super) renderer: Option<Arc<Renderer<V>>>,
    /// The way out, in order. Each has the position of the first step that it encloses.
    afters: Vec<(Place, AfterCall<V>)>,
    /// From the outside in.
    pub(super) action_layers: Vec<Call<Redirect>>,
    /// From the root inward.
    pub(crate) layouts: Vec<(Depth, Layout<V>)>,
    /// From the route outward.
    pub(super) finish_hooks: Vec<(Depth, FinishHook)>,
    /// The scopes from the root inward, then the route.
    pub(crate) levels: Vec<Arc<Level<V>>>,
    pub(super) listeners: Arc<[Listener]>,
}

impl<V: 'static> Plan<V> {
    pub(crate) fn new(
        levels: Vec<Arc<Level<V>>>,
        renderer: Option<Arc<Renderer<V>>>,
        methods: Methods,
        listeners: Arc<[Listener]>,
    ) -> Self {
        let (mut ops, mut afters) = (Vec::new(), Vec::new());
        let next = |ops: &Vec<_>, depth, part| Place {
            position: ops.len() as u32 + 1,
            depth,
            part,
        };
        let (mut layouts, mut finish_hooks) = (Vec::new(), Vec::new());
        // The server has put its own layouts around such a page.
        let is_served = levels.last().is_some_and(|route| route.is_served);
        for (depth, level) in (1..).zip(&levels) {
            let state = (!level.states.is_empty()).then_some(Op::OpenState);
            let prepares = level.prepares.iter().cloned().map(Op::Before);
            let action = (!level.actions.is_empty()).then_some(Op::Action);
            for op in level
                .ops
                .iter()
                .cloned()
                .chain(state)
                .chain(prepares)
                .chain(action)
            {
                ops.push((next(&ops, depth, op.part()), op));
            }
            let inside = next(&ops, depth, Part::Filter);
            afters.extend(level.afters.iter().rev().map(|it| (inside, it.clone())));
            let layout = level.layout.clone().filter(|_| !methods.is_service);
            layouts.extend(layout.map(|it| (depth, it)));
            finish_hooks.extend(
                level
                    .hooks
                    .on_finish
                    .iter()
                    .rev()
                    .map(|it| (depth, it.clone())),
            );
            if level.runs_beside() && !is_served && !methods.is_service {
                ops.push((inside.with_part(Part::Layout), Op::Beside));
            }
        }
        afters.reverse();
        finish_hooks.reverse();
        let part = renderer.as_ref().map_or(Part::Filter, |_| Part::Route);
        Self {
            route: next(&ops, levels.len() as Depth, part),
            ops,
            renderer,
            afters,
            action_layers: Vec::from_iter(levels.iter().flat_map(|it| it.action_layers.clone())),
            layouts,
            finish_hooks,
            levels,
            listeners,
        }
    }

    /// A request has no view type, so neither has the table that it keeps alive.
    pub(crate) fn of(nav: &NavigationRequest) -> Result<&Self, NavigationError> {
        let plan = nav.matched().and_then(|it| it.entry().plan.downcast_ref());
        plan.ok_or_else(wrong_request)
    }

    /// That of a miss in the root scope, if the table has this view type.
    pub(crate) fn of_root(table: &Table) -> Option<&Self> {
        table.outermost().plan.downcast_ref()
    }

    pub(super) fn ops_after(&self, step: Place) -> Result<&[(Place, Op<V>)], NavigationError> {
        self.ops
            .get(step.position as usize..)
            .ok_or_else(wrong_request)
    }

    /// The after filters inside the step `outer` that enclose the step `inner`, in the order they run.
    pub(super) fn afters_between(&self, outer: Place, inner: Place) -> &[(Place, AfterCall<V>)] {
        let past = |step: Place| {
            self.afters
                .partition_point(|(it, _)| it.position > step.position)
        };
        &self.afters[past(inner)..past(outer)]
    }

    pub(super) fn level_of(&self, nav: &NavigationRequest) -> &Level<V> {
        &self.levels[nav.place().level()]
    }

    /// From the root inward, each with its depth.
    pub(crate) fn levels_by_depth(
        &self,
    ) -> impl DoubleEndedIterator<Item = (Depth, &Arc<Level<V>>)> {
        (1..self.route.depth + 1).zip(&self.levels)
    }

    fn scope_count(&self) -> Depth {
        self.route.depth - 1
    }

    /// How many levels a page can be shown inside: those that let the navigation in, up to the first
    /// whose layout lacks its data. The outer `skipped` are not looked at.
    ///
    /// Even a page may not have come through every level, since a layer can answer by itself.
    pub(super) fn visible_levels(&self, nav: &NavigationRequest, skipped: Depth) -> Depth {
        let passed = nav.pass().levels_passed().max(skipped);
        let mut layouts = self
            .layouts
            .iter()
            .filter(|it| skipped < it.0 && it.0 <= passed);
        let lacking = layouts.find(|(depth, layout)| {
            layout.fetch.is_some() && layout.stand_in.is_none() && fetched(nav, *depth).is_none()
        });
        lacking.map_or(passed, |(depth, _)| depth - 1)
    }

    /// Marks the frame of `nav` as failed, for a page inside at most `visible` scopes. Gives how many.
    ///
    /// Nothing is removed now. `request/log/survival.rs` says what later reads leave out.
    pub(super) fn fail(&self, nav: &NavigationRequest, visible: Depth) -> Depth {
        let visible = visible.min(self.scope_count());
        nav.fail(Failure::Levels {
            visible: Reverse(visible),
            route: self.route.depth,
        });
        nav.write(Note::FailureCaching { is_allowed: false });
        visible
    }
}

/// For a failure outside the pipeline, which may have cut the route short or come after its page.
pub(crate) fn fail_route<V: 'static>(nav: &NavigationRequest) {
    let pass = nav.last_pass();
    if let Ok(plan) = Plan::<V>::of(&pass) {
        plan.fail(&pass, plan.scope_count());
    }
}

/// What the layout at `depth` has fetched.
pub(super) fn fetched(nav: &NavigationRequest, depth: Depth) -> Option<AnyArc> {
    nav.last_note(Kind::Fetched, |by, note| match note {
        Note::Fetched { value, .. } if by.depth == depth => Some(value.clone()),
        _ => None,
    })
}

pub(super) fn wrong_request() -> NavigationError {
    NavigationError::internal(
        "a layer passed on a request that it was not given; to change the URL, wrap the whole \
         router with `Router::wrap`",
    )
}
