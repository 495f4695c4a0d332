use std::pin::Pin;
use std::task::{Context, Poll, ready};

use pin_project_lite::pin_project;
use tower::BoxError;
use tower_layer::Layer;
use tower_service::Service;

use super::from_fn::StepFn;
use crate::platform::opaque_debug;
use crate::request::NavigationRequest;

/// A before filter as a plain layer, which allocates nothing.
///
/// Use it in a `ServiceBuilder` stack, or to filter a single fetch.
///
/// ```
/// use tower::ServiceBuilder;
/// use tower_nav::{BeforeLayer, Html, Redirect, Route};
///
/// let guards = ServiceBuilder::new().layer(BeforeLayer::new(async |nav| {
///     match nav.query::<String>("key")? {
///         Some(_) => Ok(()),
///         None => Err(Redirect::to("/").into()),
///     }
/// }));
/// let route = Route::show(|_| Html::text("Behind the door")).layer(guards);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct BeforeLayer<F> {
    filter: F,
}

impl<F> BeforeLayer<StepFn<F>> {
    /// A layer that runs an async closure before the service inside it.
    pub fn new<Fut>(f: F) -> Self
    where
        F: FnOnce(NavigationRequest) -> Fut + Clone,
        Fut: Future<Output = Result<(), BoxError>>,
    {
        Self {
            filter: StepFn(f, None),
        }
    }
}

impl<F: Service<NavigationRequest, Response = ()>> BeforeLayer<F> {
    /// Like [`new`](Self::new), with a service.
    pub fn from_service(filter: F) -> Self {
        Self { filter }
    }
}

impl<F: Clone, S> Layer<S> for BeforeLayer<F> {
    type Service = Before<F, S>;

    fn layer(&self, inner: S) -> Before<F, S> {
        Before {
            filter: self.filter.clone(),
            inner,
        }
    }
}

/// The service that [`BeforeLayer`] makes.
#[derive(Clone, Debug)]
pub struct Before<F, S> {
    filter: F,
    inner: S,
}

impl<F, S> Service<NavigationRequest> for Before<F, S>
where
    F: Service<NavigationRequest, Response = (), Error: Into<BoxError>>,
    S: Service<NavigationRequest, Error: Into<BoxError>> + Clone,
{
    type Response = S::Response;
    type Error = BoxError;
    type Future = BeforeFuture<F, S>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        ready!(self.filter.poll_ready(cx)).map_err(Into::into)?;
        self.inner.poll_ready(cx).map_err(Into::into)
    }

    #[inline]
    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        // The instance that was polled ready is the one to call, so it is the clone that stays.
        let fresh = self.inner.clone();
        let ready = std::mem::replace(&mut self.inner, fresh);
        let filter = self.filter.call(nav.clone());
        BeforeFuture {
            state: State::Filtering {
                filter,
                next: Some((ready, nav)),
            },
        }
    }
}

pin_project! {
    /// The future of [`Before`].
    pub struct BeforeFuture<F: Service<NavigationRequest>, S: Service<NavigationRequest>> {
        #[pin]
        state: State<F::Future, S, S::Future>,
    }
}

pin_project! {
    #[project = Projection]
    enum State<Filter, S, Inner> {
        Filtering { #[pin] filter: Filter, next: Option<(S, NavigationRequest)> },
        Calling { #[pin] inner: Inner },
    }
}

impl<F, S> Future for BeforeFuture<F, S>
where
    F: Service<NavigationRequest, Response = (), Error: Into<BoxError>>,
    S: Service<NavigationRequest, Error: Into<BoxError>>,
{
    type Output = Result<S::Response, BoxError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let mut state = self.project().state;
        loop {
            match state.as_mut().project() {
                Projection::Filtering { filter, next } => {
                    ready!(filter.poll(cx)).map_err(Into::into)?;
                    let (mut service, nav) = next.take().expect("polled after it was done");
                    state.set(State::Calling {
                        inner: service.call(nav),
                    });
                }
                Projection::Calling { inner } => return inner.poll(cx).map_err(Into::into),
            }
        }
    }
}

opaque_debug!(BeforeFuture<F, S> where F: Service<NavigationRequest>, S: Service<NavigationRequest>);
