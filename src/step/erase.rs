//! Steps without their types. Each is erased on its own, so that a route adds little code to a
//! program and no type grows with the table.

use std::future::poll_fn;
use std::sync::Arc;

use tower::BoxError;

use super::Step;
use crate::platform::{BoxFuture, InPlace, MaybeSend, MaybeSync, dyn_shared, in_place};
use crate::request::NavigationRequest;

pub(crate) type Running<T> = BoxFuture<'static, Result<T, BoxError>>;

/// A step that takes the request alone.
pub(crate) type Call<T> = Arc<dyn_shared!(Fn(NavigationRequest) -> Running<T>)>;

/// A step that takes the request and an `A`.
pub(crate) type CallWith<A, T> = Arc<dyn_shared!(Fn(NavigationRequest, A) -> Running<T>)>;

/// There can be many on a route, so their futures are not boxed unless they are large.
pub(crate) type BeforeCall =
    Arc<dyn_shared!(Fn(NavigationRequest) -> InPlace<Result<(), BoxError>, 112>)>;

pub(crate) fn before<Fut>(
    f: impl Fn(NavigationRequest) -> Fut + MaybeSend + MaybeSync + 'static,
) -> BeforeCall
where
    Fut: Future<Output = Result<(), BoxError>> + MaybeSend + 'static,
{
    Arc::new(move |nav| in_place(f(nav)))
}

pub(crate) fn closure<F, Fut, T>(f: F) -> Call<T>
where
    F: FnOnce(NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
    Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
{
    Arc::new(move |nav| Box::pin(f.clone()(nav)))
}

pub(crate) fn closure_with<F, Fut, A, T>(f: F) -> CallWith<A, T>
where
    F: FnOnce(NavigationRequest, A) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
    Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
{
    Arc::new(move |nav, arg| Box::pin(f.clone()(nav, arg)))
}

pub(crate) fn service<S: Step<NavigationRequest>>(service: S) -> Call<S::Response> {
    Arc::new(move |nav| Box::pin(oneshot(service.clone(), nav)))
}

pub(crate) fn service_with<S, A>(service: S) -> CallWith<A, S::Response>
where
    S: Step<(NavigationRequest, A)>,
    A: MaybeSend + 'static,
{
    Arc::new(move |nav, arg| Box::pin(oneshot(service.clone(), (nav, arg))))
}

/// Like tower's, which in a debug build takes several times the stack. Layers nest these.
pub(super) async fn oneshot<R, S: Step<R>>(
    mut service: S,
    request: R,
) -> Result<S::Response, BoxError> {
    poll_fn(|cx| service.poll_ready(cx))
        .await
        .map_err(Into::into)?;
    let called = service.call(request);
    drop(service);
    called.await.map_err(Into::into)
}
