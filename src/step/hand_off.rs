use std::pin::Pin;
use std::task::{Context, Poll, ready};

use pin_project_lite::pin_project;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tower::BoxError;
use tower_layer::Layer;
use tower_service::Service;

use crate::platform::opaque_debug;
use crate::request::NavigationRequest;

/// Hands a step's result from the server to the browser.
///
/// On a server the result is embedded in the page as JSON, where the visitor can read all of it.
/// The browser's first navigation takes it from there and does not call the step. Later ones call
/// it as usual, and so does the first if what it finds is corrupt or from another version.
///
/// ```
/// use tower_nav::{HandOffLayer, Html, Route};
///
/// let route = Route::fetch(async |_| Ok(vec!["Emma".to_owned()]))
///     .layer(HandOffLayer::new("titles"))
///     .show(|_, titles| Html::text(titles.join(", ")));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct HandOffLayer {
    key: &'static str,
}

impl HandOffLayer {
    /// The key must differ from that of every other step of the same page.
    pub fn new(key: &'static str) -> Self {
        Self { key }
    }
}

impl<S> Layer<S> for HandOffLayer {
    type Service = HandOff<S>;

    fn layer(&self, inner: S) -> HandOff<S> {
        HandOff {
            key: self.key,
            inner,
        }
    }
}

/// The service that [`HandOffLayer`] makes.
#[derive(Clone, Debug)]
pub struct HandOff<S> {
    key: &'static str,
    inner: S,
}

impl<S> Service<NavigationRequest> for HandOff<S>
where
    S: Service<NavigationRequest, Response: Serialize + DeserializeOwned, Error: Into<BoxError>>,
{
    type Response = S::Response;
    type Error = BoxError;
    type Future = HandOffFuture<S::Future, S::Response>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.inner.poll_ready(cx).map_err(Into::into)
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        let received = nav.handed_off(self.key);
        let inner = received.is_none().then(|| self.inner.call(nav.clone()));
        HandOffFuture {
            inner,
            received,
            key: self.key,
            nav,
        }
    }
}

pin_project! {
    /// The future of [`HandOff`].
    pub struct HandOffFuture<F, T> {
        #[pin]
        inner: Option<F>,
        received: Option<T>,
        key: &'static str,
        nav: NavigationRequest,
    }
}

opaque_debug!(HandOffFuture<F, T>);

impl<F, T, E> Future for HandOffFuture<F, T>
where
    F: Future<Output = Result<T, E>>,
    T: Serialize,
    E: Into<BoxError>,
{
    type Output = Result<T, BoxError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        let Some(inner) = this.inner.as_pin_mut() else {
            return Poll::Ready(Ok(this.received.take().expect("polled after it was done")));
        };
        let value = ready!(inner.poll(cx)).map_err(Into::into)?;
        this.nav.hand_off(this.key, &value)?;
        Poll::Ready(Ok(value))
    }
}
