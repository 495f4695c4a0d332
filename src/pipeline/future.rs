use std::marker::PhantomPinned;
use std::pin::Pin;
use std::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::navigate;
use super::plan::Plan;
use crate::error::NavigationError;
use crate::page::{Outcome, Routed};
use crate::platform::{InPlace, MaybeSend, in_place, opaque_debug};
use crate::request::{Finish, NavigationRequest};

pin_project! {
    /// The future of [`Router`](crate::Router). It holds running steps in place, so it is not `Unpin`.
    #[must_use = "futures do nothing unless polled"]
    pub struct RouterFuture<V: 'static> {
        #[pin]
        inner: InPlace<Routed<V>, 304>,
        // So that code which compiles for a browser compiles for a server too.
        #[pin]
        pinned: PhantomPinned,
    }
}

opaque_debug!(RouterFuture<V>);

impl<V: MaybeSend + 'static> RouterFuture<V> {
    /// Runs a request that has been matched.
    pub(crate) fn navigate(nav: NavigationRequest) -> Self {
        Self::new(navigate(Finish::new(nav, Plan::<V>::run_finish_hooks)))
    }

    pub(crate) fn new(future: impl Future<Output = Routed<V>> + MaybeSend + 'static) -> Self {
        let inner = in_place(future);
        Self {
            inner,
            pinned: PhantomPinned,
        }
    }
}

impl<V: MaybeSend + 'static> Future for RouterFuture<V> {
    type Output = Result<Outcome<V>, NavigationError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.project().inner.poll(cx)
    }
}
