//! Stays: the time for which navigation remains inside a scope, and the state that lasts as long.

use std::any::{TypeId, type_name};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::NavigationRequest;
use super::client::Owner;
use super::log::FrameId;
use crate::error::NavigationError;
use crate::error::panic::contain_hook;
use crate::pattern::Params;
use crate::platform::{AnyArc, Lock, MaybeSend, MaybeSync, dyn_shared, opaque_debug};
use crate::table::LevelInfo;

/// A live scope, as its [event handlers](crate::Scope::on_event) see it.
///
/// A stay lasts while navigation remains inside the scope with the same prefix params. On a server
/// that is one request.
pub struct Stay {
    scope: Arc<LevelInfo>,
    params: Vec<Option<String>>,
    states: Lock<Vec<Arc<ScopeState>>>,
    wants_refresh: AtomicBool,
}

opaque_debug!(Stay);

/// A value that a scope owns. Dropping this closes it, so it is closed once on every path.
pub(crate) struct ScopeState {
    value: AnyArc,
    close: Option<Close>,
}

type Close = Box<dyn_shared!(FnOnce(&AnyArc))>;

impl ScopeState {
    pub(crate) fn new<T>(value: T, close: impl FnOnce(&T) + MaybeSend + MaybeSync + 'static) -> Self
    where
        T: MaybeSend + MaybeSync + 'static,
    {
        let close = |value: &AnyArc| value.downcast_ref().map_or((), close);
        Self {
            value: Arc::new(value),
            close: Some(Box::new(close)),
        }
    }
}

impl Drop for ScopeState {
    fn drop(&mut self) {
        if let Some(close) = self.close.take() {
            contain_hook(|| close(&self.value));
        }
    }
}

impl Stay {
    /// The scope's state of type `T`.
    ///
    /// # Errors
    ///
    /// A 500 that names the type, if the scope has no such state.
    pub fn get<T: Clone + 'static>(&self) -> Result<T, NavigationError> {
        let value = self.find(TypeId::of::<T>());
        let value = value.and_then(|value| value.downcast_ref().cloned());
        let advice = "give it to the scope with `state`";
        value.ok_or_else(|| NavigationError::missing(type_name::<T>(), advice))
    }

    /// Asks for the current page to be refreshed, once every handler has had the event.
    pub fn refresh(&self) {
        self.wants_refresh.store(true, Ordering::Relaxed);
    }

    pub(crate) fn new(scope: &Arc<LevelInfo>, params: Params<'_>) -> Arc<Self> {
        let values = scope.params.iter().map(|name| params.get(name));
        Arc::new(Self {
            scope: scope.clone(),
            params: values.map(|value| value.map(str::to_owned)).collect(),
            states: Lock::default(),
            wants_refresh: AtomicBool::new(false),
        })
    }

    /// Whether a navigation into `scope` with these params remains in this stay.
    pub(crate) fn continues(&self, scope: &Arc<LevelInfo>, params: Params<'_>) -> bool {
        let mut pairs = scope.params.iter().zip(&self.params);
        Arc::ptr_eq(&self.scope, scope)
            && pairs.all(|(name, then)| params.get(name) == then.as_deref())
    }

    pub(crate) fn take_refresh(&self) -> bool {
        self.wants_refresh.swap(false, Ordering::Relaxed)
    }

    fn find(&self, wanted: TypeId) -> Option<AnyArc> {
        find_state(&self.states.lock(), wanted)
    }

    /// How many of its scope's states are open.
    pub(crate) fn opened(&self) -> usize {
        self.states.lock().len()
    }

    pub(crate) fn add(&self, state: ScopeState) {
        self.states.lock().push(Arc::new(state));
    }

    /// Closes the states, the last opened first. One that a detached request holds closes with that.
    pub(crate) fn close(&self) {
        self.states.take().into_iter().rev().for_each(drop);
    }
}

/// The value of this type that was opened last.
fn find_state(states: &[Arc<ScopeState>], wanted: TypeId) -> Option<AnyArc> {
    let mut values = states.iter().rev().map(|state| &state.value);
    values.find(|it| (***it).type_id() == wanted).cloned()
}

/// A stay that a pass has opened or joined.
pub(super) struct Entered {
    pass: Option<FrameId>,
    level: usize,
    stay: Arc<Stay>,
    owner: Owner,
}

impl NavigationRequest {
    /// Whether this navigation begins a stay in the scope of the step that asks. For a route's step
    /// that is the innermost scope. On a server it always does.
    pub fn is_first_in_stay(&self) -> bool {
        let scopes = self.matched().map_or(0, |it| it.entry().scopes().len());
        let level = self.place.level().min(scopes.saturating_sub(1));
        self.client()
            .is_none_or(|it| level >= it.stays_continued(self))
    }

    /// The stay in the scope of this step: that of an earlier attempt or of a client, or a new one.
    pub(crate) fn enter_stay(&self) -> Option<Arc<Stay>> {
        let (pass, level) = (self.pass().frame(), self.place.level());
        if let Some(stay) = self.stay(level) {
            return Some(stay);
        }
        let new = Stay::new(self.matched()?.entry().scopes().get(level)?, self.params());
        let (stay, owner) = match self.waiting_client() {
            Some(client) => client.enter(self, new),
            None => (new, Owner::Navigation),
        };
        self.life().stays.push(Entered {
            pass,
            level,
            stay: stay.clone(),
            owner,
        });
        Some(stay)
    }

    pub(crate) fn stay(&self, level: usize) -> Option<Arc<Stay>> {
        let is_wanted = |it: &&Entered| (it.pass, it.level) == (self.pass().frame(), level);
        Some(self.life().stays.iter().find(is_wanted)?.stay.clone())
    }

    /// Leaves the stays of the outer `levels` for the client to close.
    pub(crate) fn leave_stays_to_client(&self, levels: usize) {
        for entered in &mut self.life().stays {
            if entered.pass == self.pass().frame() && entered.level < levels {
                entered.owner = Owner::Client;
            }
        }
    }

    /// Closes the navigation's own stays in the passes that `is_over`, inner before outer.
    pub(super) fn close_stays(&self, is_over: impl Fn(Option<FrameId>) -> bool) {
        let is_own = |it: &&Entered| it.owner == Owner::Navigation && is_over(it.pass);
        let own = Vec::from_iter(
            self.life()
                .stays
                .iter()
                .filter(is_own)
                .map(|it| it.stay.clone()),
        );
        own.iter().rev().for_each(|stay| stay.close());
    }

    /// The state of this type: outward from the step that asks, and only then inward, for a hook or
    /// a handler.
    pub(super) fn find_state(&self, wanted: TypeId) -> Option<AnyArc> {
        let life = self.life();
        let stays = || {
            life.stays
                .iter()
                .filter(|it| it.pass == self.pass().frame())
        };
        let is_outer = |it: &&Entered| it.level <= self.place.level();
        let (outer, inner) = (stays().filter(is_outer), stays().filter(|it| !is_outer(it)));
        let found = outer.rev().chain(inner).find_map(|it| it.stay.find(wanted));
        found.or_else(|| find_state(&life.held, wanted))
    }

    /// In the order opened.
    pub(super) fn open_states(&self) -> Vec<Arc<ScopeState>> {
        let life = self.life();
        let stays = life
            .stays
            .iter()
            .filter(|it| it.pass == self.pass().frame());
        let opened = stays.flat_map(|it| it.stay.states.lock().clone());
        life.held.iter().cloned().chain(opened).collect()
    }
}
