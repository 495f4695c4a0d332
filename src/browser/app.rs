use std::cell::{Cell, RefCell};
use std::rc::Rc;

use web_sys::Event;

use super::builder::AppBuilder;
use super::dom;
use super::events::Listener;
use super::links::Links;
use super::tab::Tab;
use crate::html::Html;
use crate::navigator::{Driver, Navigator};
use crate::platform::opaque_debug;
use crate::router::Router;

const READY: &str = "data-ready";

thread_local!(static IS_RUNNING: Cell<bool> = const { Cell::new(false) });

/// A handle on the running app. Clones are the same app, and dropping them does not stop it.
#[derive(Clone)]
pub struct App {
    navigator: Navigator<Html>,
    binding: Rc<RefCell<Option<Binding>>>,
}

opaque_debug!(App);

/// The app's hold on the page, which it lets go of when this is dropped.
struct Binding {
    tab: Rc<Tab>,
    _listeners: Vec<Listener>,
}

impl App {
    /// Starts setting up an app on this router.
    pub fn builder(router: Router<Html>) -> AppBuilder {
        AppBuilder::new(router)
    }

    /// The navigator, to navigate from code, add leave guards and observe.
    pub fn navigator(&self) -> &Navigator<Html> {
        &self.navigator
    }

    /// Removes every listener at once; then cancels what is in flight, closes the live scopes and
    /// runs the unmount hooks. The page stays, and its links are the browser's again.
    pub fn stop(&self) {
        self.navigator.stop();
        drop(self.binding.take());
    }

    pub(super) fn is_running() -> bool {
        IS_RUNNING.get()
    }

    pub(super) fn run(links: Links, driver: Driver<Html>, on_traversal: Listener) -> Self {
        IS_RUNNING.set(true);
        let (tab, navigator) = (links.tab.clone(), links.navigator.clone());
        let links = Rc::new(links);
        let mut listeners = vec![on_traversal];
        for (name, handler) in HANDLERS {
            let links = links.clone();
            let callback = Box::new(move |event| handler(&links, &event));
            listeners.push(Listener::new(&tab.window, name, callback));
        }

        let app = Self {
            navigator,
            binding: Rc::new(RefCell::new(Some(Binding {
                tab: tab.clone(),
                _listeners: listeners,
            }))),
        };
        let binding = app.binding.clone();
        let observer = app.navigator.observe(move |state| {
            tab.displayed.replace(state.location().clone());
            let is_ready = state.pending().is_none() && binding.borrow().is_some();
            if is_ready && !tab.html.has_attribute(READY) {
                dom::set_attribute(&tab.html, READY, "");
            }
        });
        let binding = app.binding.clone();
        wasm_bindgen_futures::spawn_local(async move {
            driver.await;
            // The navigator can be stopped directly, too.
            drop((observer, binding.take()));
        });
        app
    }
}

type Handler = fn(&Links, &Event);

const HANDLERS: &[(&str, Handler)] = &[
    ("click", Links::click),
    ("submit", Links::submit),
    ("mouseover", Links::approach),
    ("focusin", Links::approach),
    ("scroll", |links, _| links.tab.scroll.note()),
    ("beforeunload", |links, event| {
        if !links.tab.is_leaving.take() && !links.navigator.can_close() {
            event.prevent_default();
        }
    }),
    ("pagehide", |links, _| links.tab.hand_back_scroll()),
    ("pageshow", |links, event| {
        // Back from the back/forward cache. Other documents may have stored positions meanwhile.
        if dom::get(event, "persisted").is_truthy() {
            links.tab.scroll.load();
            links.tab.restore_scroll_by_hand(true);
        }
    }),
];

impl Drop for Binding {
    fn drop(&mut self) {
        self.tab.hand_back_scroll();
        let _ = self.tab.html.remove_attribute(READY);
        IS_RUNNING.set(false);
    }
}
