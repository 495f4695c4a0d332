//! Stays: the time for which navigation remains inside a scope, and the state that lasts as long.

use std::any::type_name;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::NavigationRequest;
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
        let value = self.find(&mut |value| value.is::<T>());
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
    pub(super) fn continues(&self, scope: &Arc<LevelInfo>, params: Params<'_>) -> bool {
        let mut pairs = scope.params.iter().zip(&self.params);
        Arc::ptr_eq(&self.scope, scope)
            && pairs.all(|(name, then)| params.get(name) == then.as_deref())
    }

    pub(crate) fn take_refresh(&self) -> bool {
        self.wants_refresh.swap(false, Ordering::Relaxed)
    }

    pub(super) fn find(&self, wanted: &mut dyn FnMut(&AnyArc) -> bool) -> Option<AnyArc> {
        find_state(&self.states.lock(), wanted)
    }

    /// In the order opened.
    pub(crate) fn states(&self) -> Vec<Arc<ScopeState>> {
        self.states.lock().clone()
    }

    pub(crate) fn add(&self, state: ScopeState) {
        self.states.lock().push(Arc::new(state));
    }

    /// Closes the states, the last opened first. One that a detached request holds closes with that.
    pub(crate) fn close(&self) {
        self.states.take().into_iter().rev().for_each(drop);
    }
}

/// The value that was opened last among those that are `wanted`.
pub(super) fn find_state(
    states: &[Arc<ScopeState>],
    wanted: &mut dyn FnMut(&AnyArc) -> bool,
) -> Option<AnyArc> {
    let mut values = states.iter().rev().map(|state| &state.value);
    values.find(|it| wanted(it)).cloned()
}

/// Keeps a request's scope state open and readable, even if its navigation ends meanwhile.
pub(crate) struct HeldState<'a> {
    nav: &'a NavigationRequest,
    before: Vec<Arc<ScopeState>>,
}

impl<'a> HeldState<'a> {
    pub(crate) fn new(nav: &'a NavigationRequest) -> Self {
        let before = nav.journal().read(|journal| {
            let open = journal.open_states();
            std::mem::replace(&mut journal.held_states, open)
        });
        Self { nav, before }
    }
}

impl Drop for HeldState<'_> {
    fn drop(&mut self) {
        let (journal, before) = (self.nav.journal(), std::mem::take(&mut self.before));
        let held = journal.read(|it| std::mem::replace(&mut it.held_states, before));
        held.into_iter().rev().for_each(drop);
    }
}
