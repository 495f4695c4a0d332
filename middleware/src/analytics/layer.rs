use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};

use futures_util::FutureExt;
use tower_layer::Layer;
use tower_nav::{BoxError, MaybeSend, NavigationRequest};
use tower_service::Service;

use super::event::COUNTED;
use super::queue::Queue;
use super::{AnalyticsBuilder, AnalyticsHandle, Event};
use crate::platform::{Instant, is_hidden};
use crate::util::{is_served, is_speculative};

/// Applies [`Analytics`] to a route, a scope, the router's builder or the
/// [whole router](tower_nav::Router::wrap). Clones share one queue.
///
/// Add it before any guard, so that it sees the navigations which that refuses.
#[derive(Clone, Debug)]
pub struct AnalyticsLayer {
    pub(super) handle: AnalyticsHandle,
    pub(super) includes_query: bool,
}

impl AnalyticsLayer {
    /// Sends to `sink`, with the [builder](Self::builder)'s defaults.
    ///
    /// # Panics
    ///
    /// On a native target, outside a tokio runtime.
    pub fn new<S>(sink: S) -> Self
    where
        S: Service<Vec<Event>, Error: Into<BoxError>, Future: MaybeSend> + MaybeSend + 'static,
    {
        Self::builder().spawn(sink)
    }

    /// Starts setting up a layer.
    pub fn builder() -> AnalyticsBuilder {
        AnalyticsBuilder::new()
    }

    /// A handle with which to flush and shut down.
    pub fn handle(&self) -> AnalyticsHandle {
        self.handle.clone()
    }

    fn watch(&self, nav: &NavigationRequest) {
        let Watched(mut queues) = nav.get_optional().unwrap_or_default();
        if queues.iter().any(|it| Arc::ptr_eq(it, self.handle.queue())) {
            return;
        }
        queues.push(self.handle.queue().clone());
        nav.insert(Watched(queues));

        let (event, begun) = (Event::begin(nav, self.includes_query), Instant::now());
        let handle = self.handle();
        // A layer around the router may try several URLs. The hook of the last runs first.
        let is_sent = nav
            .once(handle.queue(), async |_| Arc::<AtomicBool>::default())
            .now_or_never();
        nav.on_finish_with_route(move |ending, route| {
            if is_sent.is_some_and(|it| it.swap(true, Ordering::Relaxed)) {
                return;
            }
            handle
                .queue()
                .push(event.end(ending, route, begun.elapsed()));
            // A hidden tab can be discarded without notice.
            if is_hidden() {
                handle.queue().hurry();
            }
        });
    }
}

/// The queues that will get this navigation's event, so that a retry does not count it twice.
#[derive(Clone, Default)]
struct Watched(Vec<Arc<Queue>>);

impl<S> Layer<S> for AnalyticsLayer {
    type Service = Analytics<S>;

    fn layer(&self, inner: S) -> Analytics<S> {
        Analytics {
            layer: self.clone(),
            inner,
        }
    }
}

/// Queues an [`Event`] when each navigation that passes through it ends.
#[derive(Clone, Debug)]
pub struct Analytics<S> {
    layer: AnalyticsLayer,
    inner: S,
}

impl<S: Service<NavigationRequest>> Service<NavigationRequest> for Analytics<S> {
    type Response = S::Response;
    type Error = S::Error;
    type Future = S::Future;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(cx)
    }

    fn call(&mut self, nav: NavigationRequest) -> S::Future {
        if !is_speculative(&nav) {
            self.layer.watch(&nav);
            // Only the browser knows whether a page is displayed, and it may have preloaded it.
            if is_served(&nav) || (nav.route().is_none() && nav.http().is_none()) {
                nav.send_header(COUNTED, "1");
            }
        }
        self.inner.call(nav)
    }
}
