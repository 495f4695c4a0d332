use std::marker::PhantomData;
use std::pin::{Pin, pin};
use std::task::{Context, Poll};

use tower::BoxError;
use tower_service::Service;

use super::Plan;
use crate::error::panic::contain_async;
use crate::platform::opaque_debug;
use crate::{BoxFuture, MaybeSend, NavigationRequest, Page};

/// The service inside a layer on a route, a scope or the router: the rest of the pipeline.
///
/// It is always ready, and holds nothing: the request knows its route and how far it has come. That
/// is how one instance of a scope's layer serves all of the scope's routes. So a layer must pass on
/// the request that it was given, or a clone.
pub struct Next<V>(PhantomData<fn() -> V>);

opaque_debug!(Next<V>);

impl<V> Next<V> {
    pub(crate) fn new() -> Self {
        Self(PhantomData)
    }
}

impl<V> Clone for Next<V> {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl<V: MaybeSend + 'static> Service<NavigationRequest> for Next<V> {
    type Response = Page<V>;
    type Error = BoxError;
    type Future = NextFuture<V>;

    #[inline]
    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        Poll::Ready(Ok(()))
    }

    #[inline]
    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        NextFuture(Box::pin(async move {
            let (plan, from) = (Plan::<V>::of(&nav)?, nav.cursor().next);
            if from == 0 || from as usize >= plan.ops.len() {
                return Err(super::plan::foreign().into());
            }
            nav.rewind();
            // A panic becomes an error here, so that the layer sees it like any other.
            contain_async(pin!(super::run(plan, &nav, from))).await
        }))
    }
}

/// The future of [`Next`].
#[must_use = "futures do nothing unless polled"]
pub struct NextFuture<V>(BoxFuture<'static, Result<Page<V>, BoxError>>);

opaque_debug!(NextFuture<V>);

impl<V> Future for NextFuture<V> {
    type Output = Result<Page<V>, BoxError>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.as_mut().poll(cx)
    }
}
