use std::fmt::Display;
use std::time::Duration;

use http::StatusCode;

use super::BoxFuture;

/// `Send` on native targets, and no requirement in a browser.
///
/// Use it in the bounds of code that is meant to run on both.
pub trait MaybeSend {}
impl<T: ?Sized> MaybeSend for T {}

/// `Sync` on native targets, and no requirement in a browser.
pub trait MaybeSync {}
impl<T: ?Sized> MaybeSync for T {}

macro_rules! dyn_any_thread {
    ($($bounds:tt)+) => { dyn $($bounds)+ };
}
pub(crate) use dyn_any_thread as dyn_send;
pub(crate) use dyn_any_thread as dyn_shared;

/// A future that has a name. Here it is always boxed, since a `StackFuture` must be `Send`.
pub(crate) type InPlace<T, const N: usize> = BoxFuture<'static, T>;

pub(crate) fn in_place<F: Future + 'static>(future: F) -> InPlace<F::Output, 0> {
    Box::pin(future)
}

/// A browser logs to its console, which has no spans.
#[derive(Clone)]
pub(crate) enum Span {}

pub(crate) fn current_span() -> Option<Span> {
    None
}

pub(crate) fn in_span(_: Option<Span>, log: impl FnOnce()) {
    log();
}

#[cfg(feature = "browser")]
pub(crate) fn log_failure(status: StatusCode, path: &str, error: &dyn Display) {
    let line = format!("tower-nav: {path}: {error}").into();
    // A lone argument is not read as a format string.
    if status.is_server_error() {
        web_sys::console::error_1(&line);
    } else {
        web_sys::console::debug_1(&line);
    }
}

#[cfg(feature = "browser")]
pub(crate) fn log_warning(warning: &str) {
    web_sys::console::warn_1(&format!("tower-nav: {warning}").into());
}

#[cfg(feature = "browser")]
pub(crate) fn unix_time() -> Duration {
    Duration::from_millis(js_sys::Date::now() as u64)
}

/// Runs work to its end with nobody waiting.
#[cfg(feature = "browser")]
pub(crate) fn spawn(work: BoxFuture<'static, ()>) {
    wasm_bindgen_futures::spawn_local(work);
}

/// Bare WebAssembly has no executor, so there the work is dropped.
#[cfg(not(feature = "browser"))]
pub(crate) fn spawn(_: BoxFuture<'static, ()>) {}

/// For work that may be left undone, which it is here.
#[cfg(feature = "server")]
pub(crate) fn spawn_for(_: Duration, _: BoxFuture<'static, ()>) {}

/// A server on WebAssembly has no timer, and leaves time limits to its host.
#[cfg(feature = "server")]
pub(crate) fn delay(_: Duration) -> impl Future<Output = ()> + Unpin {
    std::future::pending()
}

/// Bare WebAssembly has nowhere to write.
#[cfg(not(feature = "browser"))]
pub(crate) fn log_failure(_: StatusCode, _: &str, _: &dyn Display) {}

#[cfg(not(feature = "browser"))]
pub(crate) fn log_warning(_: &str) {}

/// Bare WebAssembly has no clock, so nothing expires there.
#[cfg(not(feature = "browser"))]
pub(crate) fn unix_time() -> Duration {
    Duration::ZERO
}
