use web_sys::wasm_bindgen::JsCast;
use web_sys::wasm_bindgen::closure::Closure;
use web_sys::{Document, HtmlDocument};
#[cfg(feature = "_runtime")]
pub(crate) use {
    gloo_timers::future::TimeoutFuture as Sleep,
    wasm_bindgen_futures::spawn_local as spawn,
    web_time::{Instant, SystemTime},
};

macro_rules! dyn_shared {
    ($($bounds:tt)+) => { dyn $($bounds)+ };
}
pub(crate) use dyn_shared;

#[cfg(feature = "_runtime")]
pub(crate) fn sleep(duration: std::time::Duration) -> Sleep {
    // `setTimeout` takes a signed 32-bit number, and fires at once for one that overflows.
    Sleep::new(duration.as_millis().min(i32::MAX as u128) as u32)
}

/// A number from 0 to 1. fastrand has no entropy here, so all tabs would draw the same numbers.
pub(crate) fn random() -> f64 {
    web_sys::js_sys::Math::random()
}

/// Logs a failure that no navigation is going to report.
pub(crate) fn warn(what: &str, error: &dyn std::fmt::Display) {
    // A lone argument is not read as a format string.
    web_sys::console::warn_1(&format!("tower-nav: {what}: {error}").into());
}

/// Calls a function whenever the tab is hidden or the page is left, until it is dropped.
pub(crate) struct HideListener(Closure<dyn Fn()>);

impl HideListener {
    /// Both reach the window. Some browsers leave a page without first hiding it.
    const EVENTS: [&str; 2] = ["visibilitychange", "pagehide"];

    /// `hidden` also runs when the tab is shown again, by when it should have nothing to do.
    pub(crate) fn new(hidden: impl Fn() + 'static) -> Self {
        let listener = Closure::<dyn Fn()>::new(hidden);
        if let Some(window) = web_sys::window() {
            for event in Self::EVENTS {
                let _ = window
                    .add_event_listener_with_callback(event, listener.as_ref().unchecked_ref());
            }
        }
        Self(listener)
    }
}

impl Drop for HideListener {
    fn drop(&mut self) {
        if let Some(window) = web_sys::window() {
            for event in Self::EVENTS {
                let _ = window
                    .remove_event_listener_with_callback(event, self.0.as_ref().unchecked_ref());
            }
        }
    }
}

pub(crate) fn is_hidden() -> bool {
    document().is_some_and(|document| document.hidden())
}

/// As in a `Cookie` header. A sandboxed frame has none.
pub(crate) fn document_cookies() -> Option<String> {
    document()?.dyn_ref::<HtmlDocument>()?.cookie().ok()
}

pub(crate) fn set_document_cookie(cookie: &str) {
    if let Some(document) = document().and_then(|it| it.dyn_into::<HtmlDocument>().ok()) {
        let _ = document.set_cookie(cookie);
    }
}

fn document() -> Option<Document> {
    web_sys::window()?.document()
}
