use std::sync::Arc;

use super::{Level, Stage};
use crate::error::panic::contain_hook;
use crate::platform::{dyn_shared, log_failure};
use crate::step::erase::{Call, CallWith, Render};
use crate::{NavigationError, NavigationRequest, Page};

/// What runs for one route, as a flat list. Neighbouring filters need no wrapper around each other,
/// and nothing is cloned or counted to reach the next one.
pub(crate) struct Plan<V> {
    /// Each operation, with its level. The last is a `Render` or a `Miss`.
    pub(super) ops: Box<[(u16, Op<V>)]>,
    /// The scopes from the root inward, then the route.
    pub(crate) levels: Vec<Arc<Level<V>>>,
    listeners: Arc<[Listener]>,
    /// Whether a page from this plan needs nothing more done to it.
    pub(super) is_bare: bool,
    pub(super) has_finish_hooks: bool,
}

pub(super) enum Op<V> {
    Before(Call<()>),
    Layer(Call<Page<V>>),
    After(CallWith<Page<V>, Page<V>>),
    /// Opens the level's state, then runs its layout's fetch and these of its slots beside the rest.
    Surround(Box<[u16]>),
    Render(Arc<Render<V>>),
    Miss,
}

pub(crate) type Listener = Arc<dyn_shared!(Fn(&NavigationRequest, &NavigationError))>;

impl<V: 'static> Plan<V> {
    /// Without a `render` it is the plan for a miss.
    pub(crate) fn new(
        levels: Vec<Arc<Level<V>>>,
        render: Option<Arc<Render<V>>>,
        listeners: Arc<[Listener]>,
        always_hands_off: bool,
    ) -> Self {
        let mut ops = Vec::new();
        for (number, level) in (0..).zip(&levels) {
            let stages = level.stages.iter().cloned().map(|stage| match stage {
                Stage::Before(filter) => Op::Before(filter),
                Stage::Layer(service) => Op::Layer(service),
            });
            // Reversed, because they run on the way out.
            let afters = level.afters.iter().rev().cloned().map(Op::After);
            let slots = slots_in_effect(&levels[usize::from(number)..]);
            let surrounds =
                level.layout.is_some() || !level.states.is_empty() || !level.slots.is_empty();
            let surround = surrounds.then_some(Op::Surround(slots));
            ops.extend(stages.chain(afters).chain(surround).map(|op| (number, op)));
        }
        let is_bare = !always_hands_off && !ops.iter().any(|(_, op)| matches!(op, Op::Surround(_)));
        let has_finish_hooks = levels.iter().any(|level| !level.finish_hooks.is_empty());
        ops.push((levels.len() as u16 - 1, render.map_or(Op::Miss, Op::Render)));
        Self {
            ops: ops.into(),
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

    /// The number of the route's level, which is also the number of scopes.
    pub(crate) fn route_level(&self) -> u16 {
        self.levels.len() as u16 - 1
    }

    /// Tells the listeners of an error, unless they know of it.
    pub(super) fn report(&self, nav: &NavigationRequest, error: &mut NavigationError) {
        if error.mark_reported() && !is_silent(nav) {
            self.listeners
                .iter()
                .for_each(|listener| contain_hook(|| listener(nav, error)));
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
            .flat_map(|level| &level.slots)
            .all(|(other, _)| other != name)
    };
    (0..)
        .zip(&own.slots)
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
