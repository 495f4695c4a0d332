//! Turning a panic in a user's code into an error. Where panics abort, these only call through.

use std::any::Any;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;

use http::StatusCode;
use tower::BoxError;

use crate::platform::log_failure;

#[inline]
fn attempt<T>(call: impl FnOnce() -> T) -> Result<T, BoxError> {
    if cfg!(panic = "unwind") {
        catch_unwind(AssertUnwindSafe(call)).map_err(|payload| describe(&*payload))
    } else {
        Ok(call())
    }
}

#[inline]
pub(crate) fn contain<T>(call: impl FnOnce() -> Result<T, BoxError>) -> Result<T, BoxError> {
    attempt(call)?
}

/// Takes a pinned future, so that it is not stored twice in the caller's state.
#[inline]
pub(crate) fn contain_async<T>(
    mut future: Pin<&mut (impl Future<Output = Result<T, BoxError>> + ?Sized)>,
) -> impl Future<Output = Result<T, BoxError>> {
    poll_fn(move |cx| attempt(|| future.as_mut().poll(cx))?)
}

/// Runs a hook, whose failure has nobody to go to and must not keep the next hook from running.
pub(crate) fn contain_hook(hook: impl FnOnce()) {
    if let Err(error) = attempt(hook) {
        log_failure(StatusCode::INTERNAL_SERVER_ERROR, "a hook", &error);
    }
}

fn describe(payload: &(dyn Any + Send)) -> BoxError {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
    format!("panicked: {}", text.unwrap_or("no message")).into()
}
