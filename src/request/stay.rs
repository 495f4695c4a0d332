//! Stays: the time for which navigation remains inside a scope, and the state that lasts as long.

use std::any::type_name;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::data::{cloned, missing};
use super::{Journal, NavigationRequest, Note, Role};
use crate::error::panic::contain_hook;
use crate::platform::used::{Layouts, List, Maybe, Part, Scopes, States};
use crate::platform::{AnyArc, Lock, dyn_send, opaque_debug};
use crate::table::LevelInfo;
use crate::{MaybeSend, MaybeSync, NavigationError};

/// A live scope, as its [event handlers](crate::Scope::on_event) see it.
///
/// A stay lasts while navigation remains inside the scope with the same prefix params. On a server
/// that is one request.
pub struct Stay {
    scope: Arc<LevelInfo>,
    params: List<Scopes, Option<String>>,
    states: Lock<List<States, State>>,
    wants_refresh: AtomicBool,
}

opaque_debug!(Stay);

/// A value that a scope owns. Dropping this closes it, so it is closed once on every path.
pub(crate) struct State {
    value: AnyArc,
    close: Option<Close>,
}

type Close = Box<dyn_send!(FnOnce(&AnyArc))>;

impl State {
    pub(crate) fn new<T>(value: T, close: impl FnOnce(&T) + MaybeSend + 'static) -> Self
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

impl Drop for State {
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
        let value = self.find(&|value| value.is::<T>());
        cloned(value).ok_or_else(|| missing(type_name::<T>(), "give it to the scope with `state`"))
    }

    /// Asks for the current page to be refreshed, once every handler has had the event.
    pub fn refresh(&self) {
        self.wants_refresh.store(true, Ordering::Relaxed);
    }

    pub(crate) fn new(scope: &Arc<LevelInfo>, nav: &NavigationRequest) -> Arc<Self> {
        let params = scope
            .params
            .iter()
            .map(|name| nav.params().get(name).map(str::to_owned));
        Arc::new(Self {
            scope: scope.clone(),
            params: List::derive(|| params.collect()),
            states: Lock::default(),
            wants_refresh: AtomicBool::new(false),
        })
    }

    pub(super) fn continues(&self, scope: &Arc<LevelInfo>, nav: &NavigationRequest) -> bool {
        let now = scope.params.iter().map(|name| nav.params().get(name));
        let then = self.params.iter().map(Option::as_deref);
        Arc::ptr_eq(&self.scope, scope) && (!Scopes::is_used() || now.eq(then))
    }

    pub(crate) fn take_refresh(&self) -> bool {
        self.wants_refresh.swap(false, Ordering::Relaxed)
    }

    pub(super) fn find(&self, wanted: &dyn Fn(&AnyArc) -> bool) -> Option<AnyArc> {
        self.states
            .lock()
            .iter()
            .rev()
            .map(|state| &state.value)
            .find(|it| wanted(it))
            .cloned()
    }

    pub(super) fn values(&self) -> Vec<AnyArc> {
        let states = self.states.lock();
        states.iter().map(|state| state.value.clone()).collect()
    }

    pub(crate) fn state_count(&self) -> usize {
        self.states.lock().len()
    }

    pub(crate) fn add(&self, state: State) {
        self.states.lock().edit(|states| states.push(state));
    }

    /// Closes the states, the last opened first.
    pub(crate) fn close(&self) {
        if let Some(states) = self.states.take().into_used() {
            states.into_iter().rev().for_each(drop);
        }
    }
}

/// A stay that a client holds between navigations.
#[derive(Clone)]
pub(crate) struct Held {
    pub(crate) stay: Arc<Stay>,
    /// What the layout's fetch gave and wrote. Without it the layout is fetched again.
    pub(crate) layout: Maybe<Layouts, Arc<[Note]>>,
}

/// A stay that a navigation is inside of.
pub(crate) struct Entered {
    pub(super) level: u16,
    pub(super) stay: Arc<Stay>,
    /// Whether it is for this navigation to close.
    owned: bool,
}

impl NavigationRequest {
    /// Whether this navigation begins a stay in the scope of the step that asks. For a route's step
    /// that is the innermost scope. On a server it always does.
    pub fn is_first_in_stay(&self) -> bool {
        let innermost = self.scopes().len().saturating_sub(1);
        usize::from(self.cursor().level).min(innermost) >= self.kept().len()
    }

    fn scopes(&self) -> &[Arc<LevelInfo>] {
        self.matched()
            .map_or(&[], |matched| matched.entry().scopes())
    }

    /// The client's live stays that this navigation remains inside of.
    pub(crate) fn kept(&self) -> &[Held] {
        let held = self.visit().map_or(&[][..], |visit| &visit.held);
        let pairs = held.iter().zip(self.scopes());
        &held[..pairs
            .take_while(|(held, scope)| held.stay.continues(scope, self))
            .count()]
    }

    #[inline(always)]
    fn entered(&self, level: u16) -> Option<Arc<Stay>> {
        let find = |journal: &mut Journal| {
            let found = journal.entered.iter().find(|it| it.level == level);
            found.map(|it| it.stay.clone())
        };
        States::is_used().then(|| self.read(find))?
    }

    /// Goes into the scope at `level`: on with its stay if there is one, or else into a new one.
    pub(crate) fn enter(&self, level: u16) -> Arc<Stay> {
        if let Some(stay) = self.entered(level) {
            return stay;
        }
        let scope = &self.scopes()[usize::from(level)];
        let (stay, owned) = match (self.kept().get(usize::from(level)), self.preload()) {
            (Some(held), _) => (held.stay.clone(), false),
            (None, Some(preload)) => (preload.stay(scope, self), !self.is_preload()),
            (None, None) => (Stay::new(scope, self), true),
        };
        let entered = Entered {
            level,
            stay: stay.clone(),
            owned,
        };
        self.journal().lock().entered.edit(|all| all.push(entered));
        stay
    }

    /// Gives a client the stays that are live once this navigation's page is displayed.
    pub(crate) fn hand_over_stays(&self) -> Vec<Held> {
        let kept = self.kept();
        let live = usize::from(self.passed()).max(kept.len());
        let hold = |(level, scope): (u16, &Arc<LevelInfo>)| {
            let kept = kept.get(usize::from(level));
            let stay = kept
                .map(|held| held.stay.clone())
                .or_else(|| self.entered(level));
            Held {
                stay: stay.unwrap_or_else(|| Stay::new(scope, self)),
                layout: Maybe::derive(|| {
                    let earlier = || kept?.layout.get().cloned();
                    self.reusable_layout(level).or_else(earlier)
                }),
            }
        };
        let held = (0..).zip(self.scopes()).take(live).map(hold).collect();
        self.read(|journal| {
            let given = journal
                .entered
                .iter_mut()
                .filter(|it| usize::from(it.level) < live);
            given.for_each(|entered| entered.owned = false);
        });
        held
    }

    fn reusable_layout(&self, level: u16) -> Option<Arc<[Note]>> {
        let notes = self.read(|journal| journal.notes_by(level, Role::Layout));
        let is_reusable = |note: &Note| matches!(note, Note::Fetched { reusable: true, .. });
        notes.iter().any(is_reusable).then(|| notes.into())
    }

    /// Closes what this navigation opened and still owns, inner before outer.
    pub(crate) fn close_stays(&self) {
        // The stays that a preload left and this did not reach lie inside those that it did.
        self.preload()
            .filter(|_| !self.is_preload())
            .inspect(|preload| preload.clear());
        if States::is_used() {
            let take = |all: &mut Vec<Entered>| all.extract_if(.., |it| it.owned).collect();
            let owned: Vec<_> = self.read(|journal| journal.entered.edit(take));
            owned.iter().rev().for_each(|entered| entered.stay.close());
        }
    }
}
