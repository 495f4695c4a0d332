use std::ops::Range;
use std::sync::Arc;

use super::{Level, Stage};
use crate::error::panic::contain_hook;
use crate::platform::used::{Afters, ErrorHandling, Hooks, List, Part};
use crate::platform::{dyn_shared, log_failure};
use crate::request::{Cursor, Packed, Role};
use crate::step::erase::{BeforeCall, Call, CallWith};
use crate::step::render::Render;
use crate::{NavigationError, NavigationRequest, Page};

/// What runs for one route, as a flat list. Neighbouring filters need no wrapper around each other,
/// and nothing is cloned or counted to reach the next one.
pub(crate) struct Plan<V> {
    /// The way in. The last is a `Render` or a `Miss`.
    pub(super) ops: Box<[(Packed, Op<V>)]>,
    /// The way out, in order. Each has the place of the first operation that it encloses.
    pub(super) afters: List<Afters, (Packed, AfterFilter<V>)>,
    /// The scopes from the root inward, then the route.
    pub(crate) levels: Vec<Arc<Level<V>>>,
    listeners: Arc<[Listener]>,
    /// Whether a page from this plan needs nothing more done to it.
    pub(super) is_bare: bool,
    pub(super) has_finish_hooks: bool,
}

pub(super) enum Op<V> {
    Before(BeforeCall),
    Layer(Call<Page<V>>),
    /// Opens the level's state, then runs its layout's fetch and these of its slots beside the rest.
    Surround(Box<[u16]>),
    Render(Arc<Render<V>>),
    Miss,
}

type AfterFilter<V> = CallWith<Page<V>, Page<V>>;

pub(crate) type Listener = Arc<dyn_shared!(Fn(&NavigationRequest, &NavigationError))>;

impl<V: 'static> Plan<V> {
    /// Without a `render` it is the plan for a miss.
    pub(crate) fn new(
        levels: Vec<Arc<Level<V>>>,
        render: Option<Arc<Render<V>>>,
        listeners: Arc<[Listener]>,
        always_hands_off: bool,
    ) -> Self {
        let (mut ops, mut afters) = (Vec::new(), List::default());
        let at = |index: usize, level, role| {
            let next = index as u32 + 1;
            Packed::from(Cursor { next, level, role })
        };
        for (number, level) in (0..).zip(&levels) {
            level.stages.each(|stage| {
                let op = match stage.clone() {
                    Stage::Before(filter) => Op::Before(filter),
                    Stage::Layer(service) => Op::Layer(service),
                };
                ops.push((at(ops.len(), number, Role::Filter), op));
            });
            let inside = at(ops.len(), number, Role::Filter);
            afters.edit(|afters| {
                let own = level.afters.iter().rev();
                afters.extend(own.map(|filter| (inside, filter.clone())));
            });
            if level.surrounds() {
                ops.push((
                    inside,
                    Op::Surround(slots_in_effect(&levels[usize::from(number)..])),
                ));
            }
        }
        afters.reverse();
        let is_bare = !always_hands_off && !ops.iter().any(|(_, op)| matches!(op, Op::Surround(_)));
        let has_finish_hooks =
            Hooks::is_used() && levels.iter().any(|level| !level.finish_hooks.is_empty());
        let (role, last) =
            render.map_or((Role::Filter, Op::Miss), |it| (Role::Fetch, Op::Render(it)));
        ops.push((at(ops.len(), levels.len() as u16 - 1, role), last));
        Self {
            ops: ops.into(),
            afters,
            levels,
            listeners,
            is_bare,
            has_finish_hooks,
        }
    }

    #[inline]
    pub(crate) fn of(nav: &NavigationRequest) -> Result<&Self, NavigationError> {
        nav.matched()
            .and_then(|matched| matched.entry().plan.downcast_ref())
            .ok_or_else(foreign)
    }

    /// The after filters that enclose any of the operations in `from..to`, in the order they run.
    #[inline]
    pub(super) fn afters_between(&self, from: u32, to: u32) -> Range<usize> {
        let past = |index| {
            self.afters
                .partition_point(|(cursor, _)| cursor.next() > index)
        };
        past(to)..past(from)
    }

    pub(super) fn render(&self) -> Result<&Render<V>, NavigationError> {
        match self.ops.last() {
            Some((_, Op::Render(render))) => Ok(render),
            _ => Err(foreign()),
        }
    }

    /// The operation that a step's handle was made for.
    pub(super) fn op_at(&self, cursor: Cursor) -> Option<&Op<V>> {
        let index = cursor.next.checked_sub(1)?;
        self.ops.get(index as usize).map(|(_, op)| op)
    }

    /// The number of the route's level, which is also the number of scopes.
    pub(crate) fn route_level(&self) -> u16 {
        self.levels.len() as u16 - 1
    }

    /// Tells the listeners of an error, unless they know of it.
    pub(super) fn report(&self, nav: &NavigationRequest, error: &mut NavigationError) {
        if error.mark_reported() && ErrorHandling::is_used() && !is_silent(nav) {
            self.listeners
                .iter()
                .for_each(|listener| contain_hook(|| listener(nav, error)));
        }
    }

    /// Like [`log`](Self::log), by the request's own plan. One that has none has no listeners.
    pub(crate) fn log_for(nav: &NavigationRequest, error: &mut NavigationError) {
        match Self::of(nav) {
            Ok(plan) => plan.log(nav, error),
            Err(_) => log_failure(error.status(), nav.location().path(), error),
        }
    }

    /// Reports and logs an error that no handler is going to take.
    pub(crate) fn log(&self, nav: &NavigationRequest, error: &mut NavigationError) {
        self.report(nav, error);
        if !is_silent(nav) {
            log_failure(error.status(), nav.location().path(), error);
        }
    }
}

/// Nobody is waiting for a preload, or for a navigation that has been overtaken.
pub(super) fn is_silent(nav: &NavigationRequest) -> bool {
    let is_overtaken = nav.visit().is_some_and(|visit| (visit.is_overtaken)());
    nav.is_preload() || (is_overtaken && nav.ending().is_none())
}

/// The slots of the first level that no level inside it fills.
pub(super) fn slots_in_effect<V>(levels: &[Arc<Level<V>>]) -> Box<[u16]> {
    let Some((own, inner)) = levels.split_first() else {
        return Box::default();
    };
    let is_free = |name| {
        inner
            .iter()
            .flat_map(|level| level.slots.iter())
            .all(|(other, _)| other != name)
    };
    (0..)
        .zip(own.slots.iter())
        .filter(|(_, (name, _))| is_free(name))
        .map(|(index, _)| index)
        .collect()
}

#[cold]
pub(super) fn foreign() -> NavigationError {
    NavigationError::internal(
        "a layer passed on a request that it was not given; to change the URL, wrap the whole \
         router with `Router::wrap`",
    )
}
