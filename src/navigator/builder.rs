use std::sync::Arc;
use std::time::Duration;

use futures_channel::mpsc;

use super::channel::Channel;
use super::completion::Completion;
use super::driver::Driver;
use super::handle::Navigator;
use super::history::History;
use super::memory_history::MemoryHistory;
use super::screen::Screen;
use super::session::Session;
use super::state::NavigatorState;
use super::submit::ToServer;
use super::{MemoryStore, Store};
use crate::location::Location;
use crate::page::Page;
use crate::platform::{Lock, MaybeSend, MaybeSync, dyn_send, opaque_debug};
use crate::router::Router;
use crate::saved::Saved;

/// Sets up a [`Navigator`]. By default its history and store are in memory, and it has no screen.
#[must_use = "call `build` to get the navigator"]
pub struct NavigatorBuilder<V> {
    setup: Setup<V>,
    history: Option<Box<dyn History>>,
    saved: Saved,
}

opaque_debug!(NavigatorBuilder<V>);

/// What the driver is given.
pub(super) struct Setup<V> {
    pub(super) router: Router<V>,
    pub(super) screen: Box<dyn Screen<V>>,
    pub(super) start_hooks: Vec<Hook<Location>>,
    pub(super) complete_hooks: Vec<Hook<Completion>>,
    pub(super) max_redirects: usize,
    #[cfg(feature = "serde")]
    pub(super) hand_off: Option<crate::hand_off::Received>,
    pub(super) marks_regions: bool,
    /// Whether the screen already has the first page, from a server.
    pub(super) is_served: bool,
    /// Whether that page is the error page of a POST, which no navigation would give.
    pub(super) is_failed_post: bool,
    pub(super) to_server: ToServer<V>,
}

type Hook<T> = Box<dyn_send!(FnMut(&T))>;

impl<V: Clone + MaybeSend + MaybeSync + 'static> NavigatorBuilder<V> {
    pub(super) fn new(router: Router<V>) -> Self {
        let setup = Setup {
            router,
            screen: Box::new(|_: &Page<V>| ()),
            start_hooks: Vec::new(),
            complete_hooks: Vec::new(),
            max_redirects: 20,
            #[cfg(feature = "serde")]
            hand_off: None,
            marks_regions: false,
            is_served: false,
            is_failed_post: false,
            to_server: |_, _, _| None,
        };
        let lifetime = Duration::from_secs(7 * 24 * 60 * 60);
        Self {
            setup,
            history: None,
            saved: Saved {
                store: Box::new(MemoryStore::new()),
                lifetime,
                max_entries: 100,
            },
        }
    }

    /// Sets the history. The first navigation leads to its current entry.
    pub fn history(mut self, history: impl History) -> Self {
        self.history = Some(Box::new(history));
        self
    }

    /// Sets where pages are displayed.
    pub fn screen(mut self, screen: impl Screen<V>) -> Self {
        self.setup.screen = Box::new(screen);
        self
    }

    /// Sets where active views and saved state are kept.
    pub fn store(mut self, store: impl Store) -> Self {
        self.saved.store = Box::new(store);
        self
    }

    /// Sets how long after its last change the state of a URL expires. The default is seven days.
    pub fn keep_saved_for(mut self, lifetime: Duration) -> Self {
        self.saved.lifetime = lifetime;
        self
    }

    /// Sets for how many URLs state is kept; the oldest goes first. The default is 100.
    pub fn max_saved_urls(mut self, urls: usize) -> Self {
        self.saved.max_entries = urls;
        self
    }

    /// Sets how many redirects one navigation follows before it fails. The default is 20.
    pub fn max_redirects(mut self, redirects: usize) -> Self {
        self.setup.max_redirects = redirects;
        self
    }

    /// Adds a hook that runs when a navigation has passed the leave guards and begins its steps.
    pub fn on_start(mut self, hook: impl FnMut(&Location) + MaybeSend + 'static) -> Self {
        self.setup.start_hooks.push(Box::new(hook));
        self
    }

    /// Adds a hook that runs once for each start, however that navigation ends, and before the next
    /// start. So a spinner that these two show and hide never sticks.
    pub fn on_complete(mut self, hook: impl FnMut(&Completion) + MaybeSend + 'static) -> Self {
        self.setup.complete_hooks.push(Box::new(hook));
        self
    }

    /// Gives the first navigation the JSON that a server [handed off](crate::HandOffLayer).
    #[cfg(feature = "serde")]
    pub fn hand_off(mut self, json: impl Into<String>) -> Self {
        self.setup.hand_off = Some(crate::hand_off::Received::new(json.into()));
        self
    }

    #[cfg(all(feature = "browser", target_family = "wasm"))]
    pub(crate) fn in_document(mut self, is_served: bool, to_server: ToServer<V>) -> Self {
        self.setup.to_server = to_server;
        (self.setup.marks_regions, self.setup.is_served) = (true, is_served);
        self
    }

    /// Makes the first navigation fail before any step runs, which leaves a served page as it is.
    #[cfg(all(feature = "browser", target_family = "wasm"))]
    pub(crate) fn after_failed_post(mut self) -> Self {
        self.setup.is_failed_post = true;
        self
    }

    /// Makes the navigator, and the future that does its work, starting with the first navigation.
    pub fn build(mut self) -> (Navigator<V>, Driver<V>) {
        let history = self.history.take().unwrap_or_else(|| {
            let base = &self.setup.router.table.settings.base;
            Box::new(MemoryHistory::new(base.prepend(&Location::default())))
        });
        self.build_on(history)
    }

    pub(crate) fn build_on(self, history: Box<dyn History>) -> (Navigator<V>, Driver<V>) {
        let (commands, inbox) = mpsc::unbounded();
        let state = Channel::replaying();
        let location = history.current().location;
        let pending = Some(location.clone());
        state.send(NavigatorState {
            location,
            pending,
            page: None,
            views: Vec::new(),
        });

        let navigator = Navigator(Arc::new(Session {
            commands,
            queued: 0.into(),
            state,
            saved: Lock::new(self.saved),
            guards: Lock::default(),
            displayed: Lock::default(),
            locals: Lock::default(),
        }));
        (
            navigator.clone(),
            Driver::new(navigator, inbox, history, self.setup),
        )
    }
}
