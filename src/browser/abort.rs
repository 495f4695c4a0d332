use wasm_bindgen::UnwrapThrowExt;
use web_sys::{AbortController, AbortSignal};

/// Aborts a step's requests when the step is dropped.
///
/// A navigation that is overtaken or timed out is dropped, but a promise runs on regardless. Give
/// the [signal](Self::signal) to the request, and hold the guard until its body has been read.
///
/// ```no_run
/// # use tower_nav::{BoxError, browser::AbortGuard};
/// # async fn get(_: &str, _: &web_sys::AbortSignal) -> Result<String, BoxError> { Ok("".into()) }
/// async fn load_books() -> Result<String, BoxError> {
///     let guard = AbortGuard::new();
///     get("/api/books", &guard.signal()).await
/// }
/// ```
#[derive(Debug)]
#[must_use = "dropping the guard aborts at once"]
pub struct AbortGuard(AbortController);

impl AbortGuard {
    /// A guard with a signal of its own.
    pub fn new() -> Self {
        Self(AbortController::new().unwrap_throw())
    }

    /// The signal, for `fetch` or anything else that takes one.
    pub fn signal(&self) -> AbortSignal {
        self.0.signal()
    }
}

impl Default for AbortGuard {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for AbortGuard {
    fn drop(&mut self) {
        self.0.abort();
    }
}
