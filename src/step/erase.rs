//! Steps without their types. Each is erased on its own, so that a route adds little code to a
//! program and no type grows with the table.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use futures_util::TryFutureExt;
use tower::{BoxError, ServiceExt};

use crate::platform::{SmallFuture, dyn_shared, small};
use crate::{BoxFuture, MaybeSend, MaybeSync, NavigationRequest, Step};

pub(crate) type Running<T> = BoxFuture<'static, Result<T, BoxError>>;

/// A step that takes the request alone.
pub(crate) type Call<T> = Arc<dyn_shared!(Fn(NavigationRequest) -> Running<T>)>;

/// A step that takes the request and an `A`.
pub(crate) type CallWith<A, T> = Arc<dyn_shared!(Fn(NavigationRequest, A) -> Running<T>)>;

pub(crate) type BeforeCall = Arc<dyn_shared!(BeforeFilter)>;

pub(crate) type Filtering = SmallFuture<Result<(), BoxError>>;

/// There can be many on a route, so their futures are not boxed.
pub(crate) trait BeforeFilter {
    fn call(&self, nav: NavigationRequest) -> Filtering;

    /// Puts the future in `place` and polls it. Each filter has its own copy of this, in which the
    /// future's type is known, so one that does not wait costs a single indirect call.
    fn start(
        &self,
        nav: NavigationRequest,
        mut place: Pin<&mut Option<Filtering>>,
        cx: &mut Context<'_>,
    ) -> Poll<Result<(), BoxError>> {
        place.set(Some(self.call(nav)));
        resume(place, cx)
    }
}

impl<F, Fut> BeforeFilter for F
where
    F: Fn(NavigationRequest) -> Fut,
    Fut: Future<Output = Result<(), BoxError>> + MaybeSend + 'static,
{
    #[inline]
    fn call(&self, nav: NavigationRequest) -> Filtering {
        small(self(nav))
    }
}

/// Polls the filter in `place`, if there is one, and drops it once it has passed.
#[inline(always)]
pub(crate) fn resume(
    mut place: Pin<&mut Option<Filtering>>,
    cx: &mut Context<'_>,
) -> Poll<Result<(), BoxError>> {
    if let Some(filtering) = place.as_mut().as_pin_mut() {
        ready!(filtering.poll(cx))?;
        place.set(None);
    }
    Poll::Ready(Ok(()))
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
    Arc::new(move |nav| Box::pin(service.clone().oneshot(nav).err_into()))
}

pub(crate) fn service_with<S, A>(service: S) -> CallWith<A, S::Response>
where
    S: Step<(NavigationRequest, A)>,
    A: MaybeSend + 'static,
{
    Arc::new(move |nav, arg| Box::pin(service.clone().oneshot((nav, arg)).err_into()))
}
