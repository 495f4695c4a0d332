//! Canned results in place of a fetch, for demos, tests and work without a backend.
//!
//! A [`FixtureLayer`] does nothing until the router's config has [`Fixtures`] that switch it on. The
//! route's show cannot tell the difference. Make it the fetch's outermost layer, so that a cache
//! never keeps a fixture.
//!
//! ```
//! # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tower_nav::BoxError> {
//! use tower::ServiceExt;
//! use tower_nav::{Html, NavigationRequest, Route, Router};
//! use tower_nav_middleware::fixtures::{FixtureLayer, Fixtures};
//!
//! let book = Route::fetch(async |_| Err("the catalogue is not built yet".into()))
//!     .layer(FixtureLayer::new("book", async |nav| Ok(format!("Sample {}", nav.param::<u32>("id")?))))
//!     .show(|_, title: String| Html::text(title));
//! let router = Router::builder().config(Fixtures::All).route("/books/:id", book).build()?;
//!
//! let outcome = router.oneshot(NavigationRequest::parse("/books/7")?).await?;
//! assert_eq!(outcome.into_page().unwrap().view().as_str(), "Sample 7");
//! # Ok(()) }
//! ```

use std::pin::Pin;
use std::task::{Context, Poll};

use pin_project_lite::pin_project;
use tower::ServiceExt;
use tower::util::Oneshot;
use tower_layer::Layer;
use tower_nav::{BoxError, NavigationRequest, StepFn, step_fn};
use tower_service::Service;

use crate::util::opaque_debug;

/// Which fixtures are on. Give it to the router as [config](tower_nav::RouterBuilder::config).
///
/// With the `serde` feature it can be public config, so that the server decides for the browser too.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Fixtures {
    /// None, as when the router has no such config.
    #[default]
    Off,
    /// All of them.
    All,
    /// Those with these names.
    Only(Vec<String>),
}

impl Fixtures {
    fn includes(&self, name: &str) -> bool {
        match self {
            Self::Off => false,
            Self::All => true,
            Self::Only(names) => names.iter().any(|it| it == name),
        }
    }
}

/// Applies [`Fixture`].
#[derive(Clone, Copy, Debug)]
pub struct FixtureLayer<F> {
    name: &'static str,
    fixture: F,
}

impl<F> FixtureLayer<StepFn<F>> {
    /// A fixture from an async closure, which can read params and fail as the real fetch does.
    pub fn new<Fut, T>(name: &'static str, fixture: F) -> Self
    where
        F: FnOnce(NavigationRequest) -> Fut + Clone,
        Fut: Future<Output = Result<T, BoxError>>,
    {
        Self::from_service(name, step_fn(fixture))
    }
}

impl<F: Service<NavigationRequest>> FixtureLayer<F> {
    /// Like [`new`](Self::new), with a service.
    pub fn from_service(name: &'static str, fixture: F) -> Self {
        Self { name, fixture }
    }
}

impl<F: Clone, S> Layer<S> for FixtureLayer<F> {
    type Service = Fixture<F, S>;

    fn layer(&self, inner: S) -> Fixture<F, S> {
        Fixture {
            layer: self.clone(),
            inner,
        }
    }
}

/// Calls the fixture if it is on, and otherwise the real fetch.
///
/// It is always ready, and waits for the one it has chosen, so a real fetch that never becomes ready
/// does not hold up its fixture.
#[derive(Clone, Debug)]
pub struct Fixture<F, S> {
    layer: FixtureLayer<F>,
    inner: S,
}

impl<F, S> Service<NavigationRequest> for Fixture<F, S>
where
    F: Service<NavigationRequest, Response = S::Response, Error: Into<BoxError>> + Clone,
    S: Service<NavigationRequest, Error: Into<BoxError>> + Clone,
{
    type Response = S::Response;
    type Error = BoxError;
    type Future = ResponseFuture<F, S>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        let switch = nav.config::<Fixtures>();
        let state = if switch.is_ok_and(|on| on.includes(self.layer.name)) {
            let future = self.layer.fixture.clone().oneshot(nav);
            State::Canned { future }
        } else {
            let future = self.inner.clone().oneshot(nav);
            State::Real { future }
        };
        ResponseFuture { state }
    }
}

pin_project! {
    /// The future of [`Fixture`].
    pub struct ResponseFuture<F: Service<NavigationRequest>, S: Service<NavigationRequest>> {
        #[pin]
        state: State<Oneshot<F, NavigationRequest>, Oneshot<S, NavigationRequest>>,
    }
}

pin_project! {
    #[project = Projection]
    enum State<Canned, Real> {
        Canned { #[pin] future: Canned },
        Real { #[pin] future: Real },
    }
}

opaque_debug!(ResponseFuture<F, S> where F: Service<NavigationRequest>, S: Service<NavigationRequest>);

impl<F, S> Future for ResponseFuture<F, S>
where
    F: Service<NavigationRequest, Response = S::Response, Error: Into<BoxError>>,
    S: Service<NavigationRequest, Error: Into<BoxError>>,
{
    type Output = Result<S::Response, BoxError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        match self.project().state.project() {
            Projection::Canned { future } => future.poll(cx).map_err(Into::into),
            Projection::Real { future } => future.poll(cx).map_err(Into::into),
        }
    }
}
