use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll};

use pin_project_lite::pin_project;
use tower::BoxError;
use tower_service::Service;

use super::{Plan, Walk};
use crate::platform::opaque_debug;
use crate::{MaybeSend, NavigationRequest, Page};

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
        NextFuture::new(nav)
    }
}

pin_project! {
    /// The future of [`Next`]. It holds running steps in place, so it is not `Unpin`.
    #[must_use = "futures do nothing unless polled"]
    pub struct NextFuture<V> {
        nav: NavigationRequest,
        phase: Phase,
        #[pin]
        walk: Walk<V>,
    }
}

opaque_debug!(NextFuture<V>);

enum Phase {
    Fresh,
    Begun,
    Done,
}

impl<V: MaybeSend + 'static> NextFuture<V> {
    #[inline]
    pub(super) fn new(nav: NavigationRequest) -> Self {
        Self {
            walk: Walk::new(nav.cursor()),
            phase: Phase::Fresh,
            nav,
        }
    }
}

impl<V: MaybeSend + 'static> Future for NextFuture<V> {
    type Output = Result<Page<V>, BoxError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        let plan = Plan::<V>::of(this.nav)?;
        match this.phase {
            Phase::Fresh => {
                let from = this.nav.cursor().next as usize;
                if from == 0 || from >= plan.ops.len() {
                    return Poll::Ready(Err(super::plan::foreign().into()));
                }
                this.nav.rewind();
            }
            Phase::Begun => {}
            // To go on would be to pass the filter that refused.
            Phase::Done => panic!("polled after it was done"),
        }
        let polled = this.walk.poll(plan, this.nav, cx);
        *this.phase = if polled.is_ready() {
            Phase::Done
        } else {
            Phase::Begun
        };
        polled
    }
}
