//! A closure as a layer.

use std::sync::Arc;
use std::task::{Context, Poll};

use futures_util::TryFutureExt;
use tower::BoxError;
use tower_layer::Layer;
use tower_service::Service;

use super::Step;
use super::erase::{self, Call, CallWith};
use crate::platform::{BoxFuture, Lock, MaybeSend, MaybeSync, opaque_debug};
use crate::request::{ClosureId, NavigationRequest};

/// Makes a layer from an async closure, which gets the request and all that is [inside](Inner) the
/// layer. It is cloned for each call.
///
/// ```
/// use tower_nav::{AroundLayer, Ending, Html, MaybeSend, Route, around};
///
/// /// Gives the default value in place of a 5xx.
/// fn or_default<T: Default + MaybeSend + 'static>() -> AroundLayer<T> {
///     around(async |nav, next| match next.run(nav).await {
///         Err(error) if Ending::of(&*error).status().is_some_and(|it| it.is_server_error()) => {
///             Ok(T::default())
///         }
///         other => other,
///     })
/// }
///
/// let route = Route::fetch(async |_| Ok(vec!["Splendid"]))
///     .layer(or_default())
///     .show(|_, reviews| Html::text(reviews.join(", ")));
/// ```
///
/// | Around | `T` is |
/// |---|---|
/// | A step | What the step gives |
/// | A route or a scope | The [`Page`](crate::Page), without its layouts |
/// | [Actions](crate::Scope::action_layer) | The [`Redirect`](crate::Redirect) of a success |
/// | The [whole router](crate::Router::wrap) | The [`Outcome`](crate::Outcome) |
///
/// Rust learns `T` only after it has read the closure. To call a method of `T` there, name the type,
/// or use the method `around` of a [fetch](crate::Fetch::around), a route or a scope.
pub fn around<F, Fut, T>(f: F) -> AroundLayer<T>
where
    F: FnOnce(NavigationRequest, Inner<T>) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
    Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
{
    AroundLayer(erase::closure_with(f))
}

/// The layer that [`around`] makes, for services that give a `T`.
pub struct AroundLayer<T>(CallWith<Inner<T>, T>);

opaque_debug!(AroundLayer<T>);

impl<T> Clone for AroundLayer<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S, T> Layer<S> for AroundLayer<T> {
    type Service = Around<S, T>;

    fn layer(&self, inner: S) -> Around<S, T> {
        Around {
            closure: self.0.clone(),
            id: ClosureId::new(),
            inner,
        }
    }
}

/// The service that [`AroundLayer`] makes. It is ready when the service inside it is.
pub struct Around<S, T> {
    closure: CallWith<Inner<T>, T>,
    id: ClosureId,
    inner: S,
}

opaque_debug!(Around<S, T>);

impl<S: Clone, T> Clone for Around<S, T> {
    fn clone(&self) -> Self {
        Self {
            closure: self.closure.clone(),
            id: self.id,
            inner: self.inner.clone(),
        }
    }
}

impl<S, T> Service<NavigationRequest> for Around<S, T>
where
    S: Step<NavigationRequest, Response = T>,
    T: 'static,
{
    type Response = T;
    type Error = BoxError;
    type Future = BoxFuture<'static, Result<T, BoxError>>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.inner.poll_ready(cx).map_err(Into::into)
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        let inner = Lock::new(take_ready(&mut self.inner));
        let next = Inner::new(move |nav| erase::oneshot(take_ready(&mut *inner.lock()), nav));
        let nav = nav.open_closure(self.id);
        if !nav.is_in_action() {
            return (self.closure)(nav, next);
        }
        // A layer further out in the same stack could hide its failure from the router.
        let running = (self.closure)(nav.clone(), next);
        Box::pin(running.inspect_err(move |_| nav.undo_success()))
    }
}

/// For a show or an after filter, which uses up what it is given, and so can be run only once.
impl<S, T, A> Service<(NavigationRequest, A)> for Around<S, T>
where
    S: Step<(NavigationRequest, A), Response = T>,
    T: 'static,
    A: MaybeSend + 'static,
{
    type Response = T;
    type Error = BoxError;
    type Future = BoxFuture<'static, Result<T, BoxError>>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.inner.poll_ready(cx).map_err(Into::into)
    }

    fn call(&mut self, (nav, value): (NavigationRequest, A)) -> Self::Future {
        let unused = Lock::new(Some((take_ready(&mut self.inner), value)));
        let next = Inner::new(move |nav| {
            let unused = unused.take();
            async {
                let (inner, value) = unused.ok_or("a show or an after filter cannot run twice")?;
                erase::oneshot(inner, (nav, value)).await
            }
        });
        (self.closure)(nav.open_closure(self.id), next)
    }
}

/// The instance that was polled ready is the one to call, so it is the clone that stays.
fn take_ready<S: Clone>(service: &mut S) -> S {
    let fresh = service.clone();
    std::mem::replace(service, fresh)
}

/// All that is inside a layer, whatever its type, as a service that gives a `T`.
pub struct Inner<T>(Call<T>);

opaque_debug!(Inner<T>);

impl<T> Inner<T> {
    pub(crate) fn new<Fut>(
        call: impl Fn(NavigationRequest) -> Fut + MaybeSend + MaybeSync + 'static,
    ) -> Self
    where
        Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
    {
        Self(Arc::new(move |nav| Box::pin(call(nav))))
    }

    /// Runs it. Pass the request that the layer was given, or a clone.
    ///
    /// A second run is a retry. It waits until the service is ready again.
    pub fn run(&self, nav: NavigationRequest) -> BoxFuture<'static, Result<T, BoxError>> {
        self.0(nav)
    }
}

impl<T> Clone for Inner<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Service<NavigationRequest> for Inner<T> {
    type Response = T;
    type Error = BoxError;
    type Future = BoxFuture<'static, Result<T, BoxError>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        self.run(nav)
    }
}
