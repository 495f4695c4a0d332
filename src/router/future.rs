use std::marker::PhantomPinned;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use pin_project_lite::pin_project;

use crate::error::NavigationError;
use crate::page::{Outcome, Routed};
use crate::pipeline::Finish;
use crate::platform::{InPlace, MaybeSend, opaque_debug};

/// A router at work. Ending the navigation is left to whoever has its [`Finish`].
pub(crate) type Routing<V> = InPlace<Routed<V>, 480>;

pin_project! {
    /// The future of [`Router`](crate::Router). It holds running steps in place, so it is not `Unpin`.
    #[must_use = "futures do nothing unless polled"]
    pub struct RouterFuture<V: 'static> {
        #[pin]
        routing: Routing<V>,
        // There is none for a layer around the router, since the navigation goes on after its call.
        finish: Option<Finish<V>>,
        // So that code which compiles for a browser compiles for a server too.
        #[pin]
        pinned: PhantomPinned,
    }
}

opaque_debug!(RouterFuture<V>);

impl<V> RouterFuture<V> {
    pub(super) fn new(routing: Routing<V>, finish: Option<Finish<V>>) -> Self {
        Self {
            routing,
            finish,
            pinned: PhantomPinned,
        }
    }
}

impl<V: MaybeSend + 'static> Future for RouterFuture<V> {
    type Output = Result<Outcome<V>, NavigationError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        let mut routed = ready!(this.routing.poll(cx));
        if let Some(finish) = this.finish.take() {
            let (nav, ending) = (finish.request(), Outcome::ending_of(&routed));
            // For an HTTP adapter of the user's own, or a step that passes the page on.
            if nav.http().is_some()
                && let Ok(Some(headers)) = routed.as_mut().map(Outcome::headers_mut)
            {
                nav.last_pass().settle(ending, headers);
            }
            finish.end(ending);
        }
        Poll::Ready(routed)
    }
}
