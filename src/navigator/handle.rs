use std::sync::Arc;
use std::sync::atomic::Ordering;

use futures_channel::oneshot;
use futures_util::FutureExt;

use super::builder::NavigatorBuilder;
use super::channel::Subscription;
use super::completion::Navigation;
use super::session::{Command, Intent, Session};
use super::state::NavigatorState;
use crate::error::Target;
use crate::error::panic::contain;
use crate::location::Location;
use crate::platform::{Lock, MaybeSend, MaybeSync, opaque_debug};
use crate::request::NavigationRequest;
use crate::router::Router;

/// A handle on a client's session. Clones are the same session.
///
/// Every step of its navigations can get it with `nav.get::<Navigator<V>>()`. The newest navigation
/// always wins: the one in flight is dropped, and the displayed page stays until the new one is ready.
pub struct Navigator<V>(pub(super) Arc<Session<V>>);

opaque_debug!(Navigator<V>);

impl<V: Clone + MaybeSend + MaybeSync + 'static> Navigator<V> {
    /// Starts setting up a session on this router.
    pub fn builder(router: Router<V>) -> NavigatorBuilder<V> {
        NavigatorBuilder::new(router)
    }

    /// Navigates, and adds a history entry unless the URL is the current one.
    pub fn push(&self, target: impl Into<Target>) -> Navigation {
        self.navigate(Intent::Open {
            target: target.into(),
            push: true,
        })
    }

    /// Navigates, in place of the current history entry.
    pub fn replace(&self, target: impl Into<Target>) -> Navigation {
        self.navigate(Intent::Open {
            target: target.into(),
            push: false,
        })
    }

    /// Adds a history entry with this URL, but runs nothing and keeps the page. The active views that
    /// are saved for the old URL are saved for the new one too.
    pub fn push_url(&self, target: impl Into<Target>) -> Navigation {
        self.navigate(Intent::ChangeUrl {
            target: target.into(),
            push: true,
        })
    }

    /// Like [`push_url`](Self::push_url), in place of the current history entry.
    pub fn replace_url(&self, target: impl Into<Target>) -> Navigation {
        self.navigate(Intent::ChangeUrl {
            target: target.into(),
            push: false,
        })
    }

    /// Moves through the history, counting from where any traversal in flight leads. Zero refreshes.
    pub fn go(&self, delta: i64) -> Navigation {
        if delta == 0 {
            self.refresh()
        } else {
            self.navigate(Intent::Go(delta))
        }
    }

    /// Goes back one entry.
    pub fn back(&self) -> Navigation {
        self.go(-1)
    }

    /// Goes forward one entry.
    pub fn forward(&self) -> Navigation {
        self.go(1)
    }

    /// Runs the current page again, with its layouts' fetches. Scope state is kept.
    pub fn refresh(&self) -> Navigation {
        self.navigate(Intent::Refresh { reset: false })
    }

    /// Like [`refresh`](Self::refresh), with new scope state. The old is closed once that succeeds.
    pub fn reset(&self) -> Navigation {
        self.navigate(Intent::Refresh { reset: true })
    }

    /// Runs the before filters and fetches of a URL, and nothing else.
    ///
    /// If the next navigation leads there, within 30 seconds, it runs the filters again but takes
    /// over the fetches, done or not. The last eight preloads are kept.
    pub fn preload(&self, target: impl Into<Target>) {
        self.send(Command::Preload(target.into()));
    }

    /// Sends an event to the [handlers](crate::Scope::on_event) of the live scopes, inner first.
    pub fn emit<E: MaybeSend + 'static>(&self, event: E) {
        self.send(Command::Emit(Box::new(event)));
    }

    /// Makes another of a slot's [`Views`](crate::Views) the active one, and saves that for this URL.
    /// Names that the page does not have are logged, and change nothing.
    pub fn switch_view(&self, slot: impl Into<String>, view: impl Into<String>) {
        let (slot, view, saves) = (slot.into(), view.into(), true);
        self.send(Command::SwitchView { slot, view, saves });
    }

    /// Like [`switch_view`](Self::switch_view), but only until the page is left. What is saved stays.
    pub fn switch_view_unsaved(&self, slot: impl Into<String>, view: impl Into<String>) {
        let (slot, view, saves) = (slot.into(), view.into(), false);
        self.send(Command::SwitchView { slot, view, saves });
    }

    /// Sets [layout data](NavigationRequest::layout_data) of the displayed page, until the next page
    /// or a refresh. Its layouts are shown again at once, and nothing is fetched.
    ///
    /// The layouts of a [served](crate::Page::is_served) page are the server's, so there only
    /// [observers](Self::observe_layout_data) get the value. What a layer
    /// [around the router](Router::wrap) has changed in the page is lost, as on a view switch.
    pub fn set_layout_data<T: Clone + MaybeSend + MaybeSync + 'static>(&self, value: T) {
        self.send(Command::SetLayoutData(Arc::new(value)));
    }

    /// Ends the session: cancels what is in flight, closes the live scopes and ends the driver.
    pub fn stop(&self) {
        self.send(Command::Stop);
    }

    /// The present state.
    pub fn state(&self) -> Arc<NavigatorState<V>> {
        self.0
            .state
            .last()
            .expect("the builder sends the first state")
    }

    /// Calls `observer` with the present state, and after each change.
    pub fn observe(
        &self,
        observer: impl Fn(&NavigatorState<V>) + MaybeSend + MaybeSync + 'static,
    ) -> Subscription {
        self.0.state.subscribe(observer)
    }

    /// Calls `observer` with the displayed page's layout data of type `T`, and whenever that changes.
    pub fn observe_layout_data<T>(
        &self,
        observer: impl Fn(&T) + MaybeSend + MaybeSync + 'static,
    ) -> Subscription
    where
        T: Clone + Default + PartialEq + MaybeSend + 'static,
    {
        let last = Lock::new(None);
        self.observe(move |state| {
            let data: T = state
                .page()
                .map(|page| page.layout_data())
                .unwrap_or_default();
            let before = last.lock().replace(data.clone());
            if before.as_ref() != Some(&data) {
                observer(&data);
            }
        })
    }

    /// Adds a guard for whichever page is displayed. See [`Route::can_leave`](crate::Route::can_leave).
    pub fn add_leave_guard<F, Fut>(&self, guard: F) -> Subscription
    where
        F: FnOnce(NavigationRequest, Option<Location>) -> Fut
            + Clone
            + MaybeSend
            + MaybeSync
            + 'static,
        Fut: Future<Output = bool> + MaybeSend + 'static,
    {
        let id = self
            .0
            .guards
            .lock()
            .add(Arc::new(move |from, to| Box::pin(guard.clone()(from, to))));
        let session = Arc::downgrade(&self.0);
        Subscription::new(move || drop(session.upgrade().map(|it| it.guards.lock().remove(id))))
    }

    /// Whether every leave guard agrees at once to the app being closed.
    pub fn can_close(&self) -> bool {
        contain(|| Ok(self.0.ask_guards(None).now_or_never() == Some(true))).unwrap_or(false)
    }

    /// The session's own value of type `T`, which starts as its default and lasts as long as the
    /// session. A layer keeps here what one navigation leaves for the next, since the router that
    /// holds the layer may serve other sessions too.
    pub fn local<T: Default + MaybeSend + MaybeSync + 'static>(&self) -> Arc<T> {
        let fresh = Arc::<T>::default();
        let mut locals = self.0.locals.lock();
        match locals.iter().find_map(|it| it.downcast_ref::<Arc<T>>()) {
            Some(found) => found.clone(),
            None => {
                locals.push(Arc::new(fresh.clone()));
                fresh
            }
        }
    }

    #[cfg(all(feature = "browser", target_family = "wasm"))]
    pub(crate) fn give_way(&self) {
        self.send(Command::GiveWay);
    }

    pub(super) fn navigate(&self, intent: Intent<V>) -> Navigation {
        let (done, completion) = oneshot::channel();
        self.0.queued.fetch_add(1, Ordering::SeqCst);
        self.send(Command::Navigate(intent, done));
        Navigation(completion)
    }

    pub(super) fn send(&self, command: Command<V>) {
        // Once the driver has ended, dropping a navigation cancels it, and the rest has no effect.
        let _ = self.0.commands.unbounded_send(command);
    }
}

impl<V> Clone for Navigator<V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
