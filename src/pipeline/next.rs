//! A layer on a level, and the service inside it.

use std::marker::{PhantomData, PhantomPinned};
use std::pin::{Pin, pin};
use std::task::{Context, Poll};

use pin_project_lite::pin_project;
use tower::BoxError;
use tower_service::Service;

use super::plan::{Plan, wrong_request};
use super::run_steps;
use crate::error::panic::contain_async;
use crate::page::Page;
use crate::platform::{BoxFuture, MaybeSend, opaque_debug};
use crate::request::{NavigationRequest, Part};
use crate::step::erase::Call;

/// Calls a layer, which calls [`run_inside`] through [`Next`].
pub(super) async fn run_layer<V: 'static>(
    plan: &Plan<V>,
    layer: &Call<Page<V>>,
    nav: NavigationRequest,
) -> Result<Page<V>, BoxError> {
    let page = layer(nav.clone()).await?;
    // The layer has made a page of a failure, or has cut what is inside it short.
    if let Some(inside) = nav.unanswered_inside() {
        plan.fail(&inside, plan.visible_levels(&nav, nav.place().depth - 1));
        nav.accept_caching_of(page.headers());
    }
    Ok(page)
}

/// One attempt at what is inside the layer that has `nav`. A panic becomes an error, which the layer
/// sees.
async fn run_inside<V: MaybeSend + 'static>(nav: NavigationRequest) -> Result<Page<V>, BoxError> {
    if nav.place().part != Part::Layer {
        return Err(wrong_request().into());
    }
    let nav = nav.open_inside();
    let page = contain_async(pin!(run_steps(Plan::of(&nav)?, &nav))).await?;
    nav.pass().set_answered(nav.place());
    Ok(page)
}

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

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        NextFuture {
            inner: Box::pin(run_inside(nav)),
            is_done: false,
            pinned: PhantomPinned,
        }
    }
}

pin_project! {
    /// The future of [`Next`]. It is not `Unpin`.
    #[must_use = "futures do nothing unless polled"]
    pub struct NextFuture<V> {
        inner: BoxFuture<'static, Result<Page<V>, BoxError>>,
        is_done: bool,
        // So that code which compiles for a browser compiles for a server too.
        #[pin]
        pinned: PhantomPinned,
    }
}

opaque_debug!(NextFuture<V>);

impl<V: MaybeSend + 'static> Future for NextFuture<V> {
    type Output = Result<Page<V>, BoxError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        assert!(!*this.is_done, "polled after it was done");
        let polled = this.inner.as_mut().poll(cx);
        *this.is_done = polled.is_ready();
        polled
    }
}
