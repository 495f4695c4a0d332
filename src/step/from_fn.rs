//! Closures as services, for when a step is to have layers of its own or be tested alone.

use std::future::{Ready, ready};
use std::task::{Context, Poll};

use tower::BoxError;
use tower_service::Service;

use crate::page::{IntoPage, Page};
use crate::platform::opaque_debug;
use crate::request::{ClosureId, NavigationRequest};

/// Makes a fetch or a before filter from an async closure, which is cloned for each call.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tower_nav::BoxError> {
/// use tower::ServiceExt;
/// use tower_nav::{NavigationRequest, step_fn};
///
/// let fetch = step_fn(async |nav| Ok(nav.param::<u32>("n")? * 2));
/// assert_eq!(fetch.oneshot(NavigationRequest::matching("/:n", "/21")?).await?, 42);
/// # Ok(()) }
/// ```
pub fn step_fn<F, Fut, T>(f: F) -> StepFn<F>
where
    F: FnOnce(NavigationRequest) -> Fut + Clone,
    Fut: Future<Output = Result<T, BoxError>>,
{
    StepFn(f, Some(ClosureId::new()))
}

/// Makes a show from a closure that takes the request and what was fetched.
pub fn show_fn<F, T, P>(f: F) -> ShowFn<F>
where
    F: Fn(NavigationRequest, T) -> P,
    P: IntoPage,
{
    ShowFn(f, ClosureId::new())
}

/// Makes an after filter from an async closure, which is cloned for each call.
pub fn after_fn<F, Fut, V>(f: F) -> AfterFn<F>
where
    F: FnOnce(NavigationRequest, Page<V>) -> Fut + Clone,
    Fut: Future<Output = Result<Page<V>, BoxError>>,
{
    AfterFn(f, Some(ClosureId::new()))
}

/// The service that [`step_fn`] makes.
#[derive(Clone, Copy)]
pub struct StepFn<F>(pub(super) F, pub(super) Option<ClosureId>);

/// The service that [`show_fn`] makes.
#[derive(Clone, Copy)]
pub struct ShowFn<F>(F, ClosureId);

/// The service that [`after_fn`] makes.
#[derive(Clone, Copy)]
pub struct AfterFn<F>(pub(super) F, pub(super) Option<ClosureId>);

opaque_debug!(StepFn<F>);
opaque_debug!(ShowFn<F>);
opaque_debug!(AfterFn<F>);

impl<F, Fut, T> Service<NavigationRequest> for StepFn<F>
where
    F: FnOnce(NavigationRequest) -> Fut + Clone,
    Fut: Future<Output = Result<T, BoxError>>,
{
    type Response = T;
    type Error = BoxError;
    type Future = Fut;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, nav: NavigationRequest) -> Fut {
        self.0.clone()(begin_attempt(self.1, nav))
    }
}

impl<F, T, P> Service<(NavigationRequest, T)> for ShowFn<F>
where
    F: Fn(NavigationRequest, T) -> P,
    P: IntoPage,
{
    type Response = Page<P::View>;
    type Error = BoxError;
    type Future = Ready<Result<Self::Response, BoxError>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, (nav, data): (NavigationRequest, T)) -> Self::Future {
        let nav = nav.open_closure(self.1);
        let page = self.0(nav.clone(), data).into_page();
        // A layer may make a page of the refusal, and the router would not know.
        #[cfg(feature = "serde")]
        let page = page.inspect_err(|_| nav.write(crate::request::Note::ShowFailed));
        ready(page)
    }
}

impl<F, Fut, V> Service<(NavigationRequest, Page<V>)> for AfterFn<F>
where
    F: FnOnce(NavigationRequest, Page<V>) -> Fut + Clone,
    Fut: Future<Output = Result<Page<V>, BoxError>>,
{
    type Response = Page<V>;
    type Error = BoxError;
    type Future = Fut;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, (nav, page): (NavigationRequest, Page<V>)) -> Fut {
        self.0.clone()(begin_attempt(self.1, nav), page)
    }
}

/// The closure of a `BeforeLayer` or an `AfterLayer` has no id, since those must not allocate.
#[inline]
fn begin_attempt(closure: Option<ClosureId>, nav: NavigationRequest) -> NavigationRequest {
    match closure {
        Some(closure) => nav.open_closure(closure),
        None => nav,
    }
}
