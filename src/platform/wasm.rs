use std::fmt::Display;
use std::time::Duration;

use http::StatusCode;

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
pub(crate) type InPlace<T, const N: usize> = super::BoxFuture<'static, T>;

pub(crate) fn in_place<F: Future + 'static>(future: F) -> InPlace<F::Output, 0> {
    Box::pin(future)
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
pub(crate) fn unix_time() -> Duration {
    Duration::from_millis(js_sys::Date::now() as u64)
}

/// Bare WebAssembly has nowhere to write.
#[cfg(not(feature = "browser"))]
pub(crate) fn log_failure(_: StatusCode, _: &str, _: &dyn Display) {}

/// Bare WebAssembly has no clock, so nothing expires there.
#[cfg(not(feature = "browser"))]
pub(crate) fn unix_time() -> Duration {
    Duration::ZERO
}
