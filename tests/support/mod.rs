//! What the tests of the pipeline, of pages and of the server have in common.

#![allow(dead_code, reason = "each test binary uses a part")]

use std::future::{Ready, ready};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tower::ServiceExt;
use tower_nav::{
    BoxError, BoxFuture, Ending, ErrorViews, Filter, Invalid, Layout, NavigationError,
    NavigationRequest, Outcome, Page, Route, Router, Slot, StatusCode, Submission,
};

pub(crate) mod http;
pub(crate) mod logs;

pub(crate) type Done<T = ()> = Ready<Result<T, BoxError>>;

/// What happened, in order.
#[derive(Clone, Default)]
pub(crate) struct Trace(Arc<Mutex<Vec<String>>>);

impl Trace {
    pub(crate) fn push(&self, event: impl Into<String>) {
        self.0.lock().unwrap().push(event.into());
    }

    /// The events since the last call.
    pub(crate) fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    /// A before filter or a fetch that notes `name`.
    pub(crate) fn step(
        &self,
        name: &'static str,
    ) -> impl Fn(NavigationRequest) -> Done + Clone + use<> {
        let trace = self.clone();
        move |_| {
            trace.push(name);
            ready(Ok(()))
        }
    }

    /// An action that notes `begun`, takes 100 ms, notes `ended` and gives `result`.
    pub(crate) fn action(
        &self,
        result: fn() -> Result<(), BoxError>,
    ) -> impl Fn(NavigationRequest, ()) -> BoxFuture<'static, Result<(), BoxError>> + Clone + use<>
    {
        let trace = self.clone();
        move |_, ()| {
            let trace = trace.clone();
            Box::pin(async move {
                trace.push("begun");
                sleep(100).await;
                trace.push("ended");
                result()
            })
        }
    }

    /// A filter that notes `>name` on the way in and `<name` on the way out, and is slow at both.
    pub(crate) fn filter(&self, name: &'static str) -> Filter<String> {
        let (before, after) = (self.clone(), self.clone());
        Filter::new()
            .before(async move |_| {
                sleep(10).await;
                before.push(format!(">{name}"));
                Ok(())
            })
            .after(async move |_, page| {
                sleep(10).await;
                after.push(format!("<{name}"));
                Ok(page)
            })
    }

    /// An error handler that notes `name` and passes the error on.
    pub(crate) fn handler(
        &self,
        name: &'static str,
    ) -> impl Fn(NavigationRequest, NavigationError) -> Done<Page<String>> + Clone + use<> {
        let trace = self.clone();
        move |_, error| {
            trace.push(name);
            ready(Err(error.into()))
        }
    }

    /// An error listener that notes each status.
    pub(crate) fn listener(&self) -> impl Fn(&NavigationRequest, &NavigationError) + use<> {
        let trace = self.clone();
        move |_, error| trace.push(format!("heard {}", error.status().as_str()))
    }

    /// A finish hook that notes each ending.
    pub(crate) fn finish(&self) -> impl Fn(&NavigationRequest, Ending) + use<> {
        let trace = self.clone();
        move |_, ending| trace.push(format!("{ending:?}"))
    }
}

pub(crate) fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

pub(crate) async fn sleep(millis: u64) {
    tokio::time::sleep(ms(millis)).await;
}

pub(crate) fn status(code: u16) -> StatusCode {
    StatusCode::from_u16(code).unwrap()
}

pub(crate) fn error(code: u16) -> BoxError {
    NavigationError::new(status(code)).into()
}

/// A before filter or a fetch that fails with this status.
pub(crate) fn fail(code: u16) -> impl Fn(NavigationRequest) -> Done + Clone {
    move |_| ready(Err(error(code)))
}

pub(crate) fn text(text: &'static str) -> Route<String> {
    Route::show(move |_| text.to_owned())
}

/// A route whose fetch fails with this status.
pub(crate) fn failing(code: u16) -> Route<String> {
    Route::fetch(fail(code)).show(|_, ()| "shown".to_owned())
}

/// A layout that gives `name(content)`, after a fetch that takes this long.
pub(crate) fn layout(name: &'static str, millis: u64) -> Layout<String> {
    Layout::fetch(async move |_| {
        sleep(millis).await;
        Ok(name)
    })
    .show(|frame, content| format!("{}({content})", frame.data()))
}

/// A layout that gives `content|slot|slot`, with `-` for an empty slot.
pub(crate) fn placing(names: &'static [&'static str]) -> Layout<String> {
    Layout::show(move |frame, content: String| {
        let view = |name| frame.slot(name).unwrap_or("-".to_owned());
        names
            .iter()
            .fold(content, |all, name| format!("{all}|{}", view(name)))
    })
}

/// A slot that holds `text`, after a fetch that takes this long.
pub(crate) fn slot(text: &'static str, millis: u64) -> Slot<String> {
    Slot::fetch(async move |_| {
        sleep(millis).await;
        Ok(text)
    })
    .show(|_, text| text.to_owned())
}

/// One view for all errors, which gives `error STATUS`.
pub(crate) fn error_views() -> ErrorViews<String> {
    ErrorViews::new().view(status(500), |_, error| {
        format!("error {}", error.status().as_str())
    })
}

pub(crate) fn go<V: Send + 'static>(
    router: &Router<V>,
    url: &str,
) -> impl Future<Output = Result<Outcome<V>, NavigationError>> + use<V> {
    logs::install();
    router
        .clone()
        .oneshot(NavigationRequest::parse(url).unwrap())
}

pub(crate) async fn page<V: Send + 'static>(router: &Router<V>, url: &str) -> Page<V> {
    let outcome = go(router, url).await.unwrap();
    let ending = outcome.ending();
    outcome
        .into_page()
        .unwrap_or_else(|| panic!("{url} gave no page: {ending:?}"))
}

/// How a navigation ends, in a line: `200 VIEW`, `303 -> URL`, `cancelled` or `failed ERROR`.
pub(crate) fn visit(router: &Router<String>, url: &str) -> impl Future<Output = String> + use<> {
    describe(go(router, url))
}

/// Like `visit`, with a form.
pub(crate) async fn submit(router: &Router<String>, url: &str, fields: &[(&str, &str)]) -> String {
    logs::install();
    let form = Submission::from_iter(fields.iter().copied());
    let nav = NavigationRequest::parse(url).unwrap().with_submission(form);
    describe(router.clone().oneshot(nav)).await
}

async fn describe(going: impl Future<Output = Result<Outcome<String>, NavigationError>>) -> String {
    match going.await {
        Ok(Outcome::Page(page)) => format!("{} {}", page.status().as_str(), page.view()),
        Ok(Outcome::Redirect(to)) => format!("{} -> {}", to.status().as_str(), to.url()),
        Ok(other) => format!("{other:?}").to_lowercase(),
        Err(error) => format!("failed {error}"),
    }
}

/// The result of an action that refuses its form.
pub(crate) fn refuse() -> Result<(), BoxError> {
    Err(Invalid::field("title", "Give it a title.").into())
}

/// Like `visit`, with the milliseconds that it took.
pub(crate) async fn timed(router: &Router<String>, url: &str) -> (String, u128) {
    let start = tokio::time::Instant::now();
    (visit(router, url).await, start.elapsed().as_millis())
}

/// Starts a navigation, and drops it after this long.
pub(crate) async fn abandon(router: &Router<String>, url: &str, millis: u64) {
    let ended = tokio::time::timeout(ms(millis), visit(router, url)).await;
    assert!(ended.is_err(), "{url} was not left unfinished: {ended:?}");
}

/// A policy that calls again, up to this many times, after a 5xx.
#[derive(Clone)]
pub(crate) struct Retries(pub(crate) u32);

impl<T> tower::retry::Policy<NavigationRequest, T, BoxError> for Retries {
    type Future = Ready<()>;

    fn retry(
        &mut self,
        _: &mut NavigationRequest,
        result: &mut Result<T, BoxError>,
    ) -> Option<Ready<()>> {
        let status = Ending::of(&**result.as_ref().err()?).status()?;
        self.0 = self.0.checked_sub(1)?;
        status.is_server_error().then(|| ready(()))
    }

    fn clone_request(&mut self, nav: &NavigationRequest) -> Option<NavigationRequest> {
        Some(nav.clone())
    }
}
