use std::pin::Pin;
use std::task::{Context, Poll, ready};

use pin_project_lite::pin_project;
use tower::util::Oneshot;
use tower::{BoxError, ServiceExt};
use tower_layer::Layer;
use tower_service::Service;

use super::from_fn::AfterFn;
use crate::page::Page;
use crate::platform::opaque_debug;
use crate::request::NavigationRequest;

/// An after filter as a plain layer, which allocates nothing.
///
/// Like all layers these nest, so of two in a `ServiceBuilder` the second sees the page first.
///
/// ```
/// use tower_nav::{AfterLayer, Html, Route};
///
/// let titled = AfterLayer::new(async |_, page| Ok(page.with_title("Home")));
/// let route = Route::show(|_| Html::text("Welcome")).layer(titled);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct AfterLayer<F> {
    filter: F,
}

impl<F> AfterLayer<AfterFn<F>> {
    /// A layer that runs an async closure on the page from the service inside it.
    pub fn new<Fut, V>(f: F) -> Self
    where
        F: FnOnce(NavigationRequest, Page<V>) -> Fut + Clone,
        Fut: Future<Output = Result<Page<V>, BoxError>>,
    {
        Self {
            filter: AfterFn(f, None),
        }
    }
}

impl<F> AfterLayer<F> {
    /// Like [`new`](Self::new), with a service that takes the request and the inner response.
    pub fn from_service(filter: F) -> Self {
        Self { filter }
    }
}

impl<F: Clone, S> Layer<S> for AfterLayer<F> {
    type Service = After<F, S>;

    fn layer(&self, inner: S) -> After<F, S> {
        After {
            filter: self.filter.clone(),
            inner,
        }
    }
}

/// The service that [`AfterLayer`] makes.
#[derive(Clone, Debug)]
pub struct After<F, S> {
    filter: F,
    inner: S,
}

impl<F, S> Service<NavigationRequest> for After<F, S>
where
    F: Service<(NavigationRequest, S::Response), Error: Into<BoxError>> + Clone,
    S: Service<NavigationRequest, Error: Into<BoxError>>,
{
    type Response = F::Response;
    type Error = BoxError;
    type Future = AfterFuture<F, S::Future, S::Response>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.inner.poll_ready(cx).map_err(Into::into)
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        let next = Some((self.filter.clone(), nav.clone()));
        AfterFuture {
            state: State::Calling {
                inner: self.inner.call(nav),
                next,
            },
        }
    }
}

pin_project! {
    /// The future of [`After`].
    pub struct AfterFuture<F: Service<(NavigationRequest, T)>, Inner, T> {
        #[pin]
        state: State<Inner, F, Oneshot<F, (NavigationRequest, T)>>,
    }
}

pin_project! {
    #[project = Projection]
    enum State<Inner, F, Filter> {
        Calling { #[pin] inner: Inner, next: Option<(F, NavigationRequest)> },
        Filtering { #[pin] filter: Filter },
    }
}

impl<F, Inner, T, E> Future for AfterFuture<F, Inner, T>
where
    F: Service<(NavigationRequest, T), Error: Into<BoxError>>,
    Inner: Future<Output = Result<T, E>>,
    E: Into<BoxError>,
{
    type Output = Result<F::Response, BoxError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let mut state = self.project().state;
        loop {
            match state.as_mut().project() {
                Projection::Calling { inner, next } => {
                    let page = ready!(inner.poll(cx)).map_err(Into::into)?;
                    let (filter, nav) = next.take().expect("polled after it was done");
                    state.set(State::Filtering {
                        filter: filter.oneshot((nav, page)),
                    });
                }
                Projection::Filtering { filter } => return filter.poll(cx).map_err(Into::into),
            }
        }
    }
}

opaque_debug!(AfterFuture<F, Inner, T> where F: Service<(NavigationRequest, T)>);
