use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;

use web_sys::Event;

use super::builder::AppBuilder;
use super::dom;
use super::events::Listener;
use super::links::Links;
use super::tab::Tab;
use super::trigger::PENDING;
use super::unsaved;
use crate::html::Html;
use crate::navigator::{Driver, Navigator, Subscription};
use crate::platform::opaque_debug;
use crate::router::Router;

const READY: &str = "data-ready";

thread_local! {
    static IS_RUNNING: Cell<bool> = const { Cell::new(false) };
    /// Whether the driver is being polled.
    static IS_DRIVING: Cell<bool> = const { Cell::new(false) };
}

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
    _guard: Subscription,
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

    pub(super) fn run(links: Links, mut driver: Driver<Html>, on_traversal: Listener) -> Self {
        IS_RUNNING.set(true);
        let (tab, navigator) = (links.tab.clone(), links.navigator.clone());
        let links = Rc::new(links);
        let mut listeners = vec![on_traversal];
        for (name, handler) in HANDLERS {
            let links = links.clone();
            let callback = Box::new(move |event| handler(&links, &event));
            let listener = Listener::new(&tab.window, name, callback);
            listeners.push(match *name {
                // Any other listener can prevent these, even one on the window that is added later.
                "click" | "submit" => {
                    Listener::capturing(&tab.window, name, Box::new(move |_| listener.go_last()))
                }
                _ => listener,
            });
        }

        let shared = tab.clone();
        let guard = navigator.add_leave_guard(async move |_, to| {
            let trigger = shared.trigger();
            unsaved::may_leave(&shared, to.as_ref(), trigger.as_ref().map(|it| &it.element))
        });
        let app = Self {
            navigator,
            binding: Rc::new(RefCell::new(Some(Binding {
                tab: tab.clone(),
                _listeners: listeners,
                _guard: guard,
            }))),
        };
        let binding = app.binding.clone();
        let observer = app.navigator.observe(move |state| {
            tab.displayed.replace(state.location().clone());
            let was_ready = dom::attribute(&tab.html, READY).is_some();
            let mark = match state.pending().is_some() {
                _ if binding.borrow().is_none() => None,
                true => was_ready.then_some((PENDING, true)),
                false if was_ready => Some((PENDING, false)),
                false => Some((READY, true)),
            };
            if let Some((name, is_set)) = mark {
                dom::call(
                    &tab.html,
                    "toggleAttribute",
                    &[&name.into(), &is_set.into()],
                );
            }
        });
        let binding = app.binding.clone();
        wasm_bindgen_futures::spawn_local(async move {
            poll_fn(|cx| {
                IS_DRIVING.set(true);
                let polled = Pin::new(&mut driver).poll(cx);
                IS_DRIVING.set(false);
                polled
            })
            .await;
            // The navigator can be stopped directly, too.
            drop((observer, binding.take()));
        });
        app
    }
}

type Handler = fn(&Links, &Event);

const HANDLERS: &[(&str, Handler)] = &[
    ("click", |links, event| {
        if is_alive(event) {
            links.click(event);
        }
    }),
    ("submit", |links, event| {
        if is_alive(event) {
            links.submit(event);
        }
    }),
    ("input", |links, event| {
        if is_alive(event) {
            links.input(event);
        }
    }),
    ("focusout", |links, _| {
        // The whole window loses the focus too, and then gives it back.
        if dom::call(&links.tab.document, "hasFocus", &[]).is_truthy() {
            links.tab.lend_focus(None);
        }
    }),
    ("mouseover", Links::approach),
    ("focusin", Links::approach),
    ("scroll", |links, _| links.tab.scroll.note()),
    ("beforeunload", |links, event| {
        if !links.tab.is_leaving.take() && is_alive(event) {
            links.navigator.give_way();
            if !links.navigator.can_close() {
                event.prevent_default();
            }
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

/// A panic never returns from the driver, and a visitor's own click never comes from inside it.
fn is_alive(event: &Event) -> bool {
    !(IS_DRIVING.get() && dom::get(event, "isTrusted").is_truthy())
}

impl Drop for Binding {
    fn drop(&mut self) {
        self.tab.hand_back_scroll();
        self.tab.lend_focus(None);
        for mark in [READY, PENDING] {
            dom::ask(&self.tab.html, "removeAttribute", mark);
        }
        IS_RUNNING.set(false);
    }
}
