//! Fails a step that takes too long with a 504.
//!
//! Choose it over `tower::timeout`, whose timer panics in a browser and whose error is a 500. It goes
//! around any step, route or scope, and drops what it cuts short.
//!
//! As with tower's, the time runs from the call: waiting for the service to be ready does not count.
//!
//! ```
//! # #[tokio::main(flavor = "current_thread", start_paused = true)]
//! # async fn main() -> Result<(), tower_nav::BoxError> {
//! use std::time::Duration;
//! use tower::ServiceExt;
//! use tower_nav::{Html, NavigationRequest, Route, Router};
//! use tower_nav_middleware::timeout::TimeoutLayer;
//!
//! let stuck = Route::fetch(async |_| Ok(std::future::pending::<String>().await))
//!     .layer(TimeoutLayer::new(Duration::from_secs(2)))
//!     .show(|_, text| Html::text(text));
//! let router = Router::builder().route("/", stuck).build()?;
//!
//! let error = router.oneshot(NavigationRequest::parse("/")?).await.unwrap_err();
//! assert_eq!(error.status(), 504);
//! # Ok(()) }
//! ```

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use pin_project_lite::pin_project;
use tower_layer::Layer;
use tower_nav::{BoxError, NavigationError, StatusCode};
use tower_service::Service;

use crate::platform::{Sleep, sleep};
use crate::util::opaque_debug;

/// Applies [`Timeout`].
#[derive(Clone, Copy, Debug)]
pub struct TimeoutLayer {
    limit: Duration,
}

impl TimeoutLayer {
    /// Gives each call this long.
    pub const fn new(limit: Duration) -> Self {
        Self { limit }
    }
}

impl<S> Layer<S> for TimeoutLayer {
    type Service = Timeout<S>;

    fn layer(&self, inner: S) -> Timeout<S> {
        Timeout {
            inner,
            limit: self.limit,
        }
    }
}

/// Fails a call that takes too long with a 504, whose source is [`Elapsed`].
#[derive(Clone, Debug)]
pub struct Timeout<S> {
    inner: S,
    limit: Duration,
}

impl<S, Request> Service<Request> for Timeout<S>
where
    S: Service<Request, Error: Into<BoxError>>,
{
    type Response = S::Response;
    type Error = BoxError;
    type Future = ResponseFuture<S::Future>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.inner.poll_ready(cx).map_err(Into::into)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        ResponseFuture {
            sleep: sleep(self.limit),
            inner: self.inner.call(request),
            limit: self.limit,
        }
    }
}

pin_project! {
    /// The future of [`Timeout`].
    pub struct ResponseFuture<F> {
        #[pin]
        inner: F,
        #[pin]
        sleep: Sleep,
        limit: Duration,
    }
}

opaque_debug!(ResponseFuture<F>);

impl<F, T, E> Future for ResponseFuture<F>
where
    F: Future<Output = Result<T, E>>,
    E: Into<BoxError>,
{
    type Output = Result<T, BoxError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        if let Poll::Ready(result) = this.inner.poll(cx) {
            return Poll::Ready(result.map_err(Into::into));
        }
        ready!(this.sleep.poll(cx));
        let error = NavigationError::new(StatusCode::GATEWAY_TIMEOUT);
        Poll::Ready(Err(error
            .with_source(Elapsed { limit: *this.limit })
            .into()))
    }
}

/// The source of a [`Timeout`]'s 504. A handler can look for it with [`NavigationError::find`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Elapsed {
    limit: Duration,
}

impl fmt::Display for Elapsed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no answer within {} ms", self.limit.as_millis())
    }
}

impl std::error::Error for Elapsed {}
