//! What several layers need.

use std::error::Error;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tower_nav::http::HeaderMap;
use tower_nav::http::header::ACCEPT;
use tower_nav::{Cause, Ending, NavigationRequest};

/// An error that several callers get. The core finds its status through the `Arc`.
pub(crate) type SharedError = Arc<dyn Error + Send + Sync>;

/// Ignores poisoning: a panic in one navigation must not take down the rest.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether this is a client's preload, or a browser's prefetch from a server.
pub(crate) fn is_speculative(nav: &NavigationRequest) -> bool {
    nav.cause() == Cause::Preload || is_prefetch(nav, "sec-purpose") || is_preload_by_script(nav)
}

/// Whether this is a request by which the browser half, or Turbo, preloads a page.
pub(crate) fn is_preload_by_script(nav: &NavigationRequest) -> bool {
    is_prefetch(nav, "x-sec-purpose")
}

fn is_prefetch(nav: &NavigationRequest, header: &str) -> bool {
    let purpose = nav.http().and_then(|http| http.headers.get(header));
    purpose.is_some_and(|purpose| purpose.as_bytes().starts_with(b"prefetch"))
}

/// Whether the server is going to be asked for the page.
pub(crate) fn is_served(nav: &NavigationRequest) -> bool {
    nav.route().is_some_and(|route| route.is_served())
}

/// Whether an HTTP request is for a page to display, and not for an icon, a script or the like.
pub(crate) fn is_for_document(headers: &HeaderMap) -> bool {
    match (headers.get("sec-fetch-dest"), headers.get(ACCEPT)) {
        // A script that asks for HTML, as the browser half and Turbo do, is going to display it.
        (_, Some(it)) if it.as_bytes().windows(9).any(|it| it == b"text/html") => true,
        (Some(it), _) => it == "document" || it == "iframe" || it == "frame",
        // Browsers send no `Sec-Fetch-Dest` over plain HTTP.
        (None, Some(it)) => {
            !it.as_bytes().starts_with(b"image/") && !it.as_bytes().starts_with(b"text/css")
        }
        (None, None) => true,
    }
}

/// The longest start of `text` that has at most `bytes` bytes.
pub(crate) fn truncate(text: &str, bytes: usize) -> &str {
    &text[..text.floor_char_boundary(bytes)]
}

/// The name of a cause in spans and events.
pub(crate) fn cause_name(cause: Cause) -> &'static str {
    match cause {
        Cause::Request => "request",
        Cause::Load => "load",
        Cause::Push => "push",
        Cause::Replace => "replace",
        Cause::Traverse => "traverse",
        Cause::Refresh => "refresh",
        Cause::Preload => "preload",
        Cause::Submit => "submit",
        _ => "other",
    }
}

/// The name of an ending in spans and events.
pub(crate) fn ending_name(ending: Ending) -> &'static str {
    match ending {
        Ending::Page(_) => "page",
        Ending::Redirected(_) => "redirected",
        Ending::Cancelled => "cancelled",
        Ending::Failed(_) => "failed",
        Ending::Dropped => "dropped",
        _ => "other",
    }
}

/// Turns a panic into an error, for a future whose failure is not that of one navigation.
#[cfg(any(feature = "analytics", feature = "auth", feature = "cache"))]
pub(crate) async fn contain<T>(
    future: impl Future<Output = Result<T, impl Into<tower_nav::BoxError>>>,
) -> Result<T, tower_nav::BoxError> {
    let caught = futures_util::FutureExt::catch_unwind(std::panic::AssertUnwindSafe(future)).await;
    caught
        .map(|result| result.map_err(Into::into))
        .unwrap_or_else(|payload| {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
            Err(format!("panicked: {}", text.unwrap_or("no message")).into())
        })
}

/// Implements `Debug` for types that hold little but closures and futures.
macro_rules! opaque_debug {
    ($name:ident $(<$($param:tt),+>)? $(where $($bounds:tt)+)?) => {
        impl$(<$($param),+>)? std::fmt::Debug for $name$(<$($param),+>)? $(where $($bounds)+)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use opaque_debug;
