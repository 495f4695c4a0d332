use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use tower::ServiceExt;
use tower_layer::Layer;
use tower_nav::{
    BoxError, BoxFuture, Ending, MaybeSend, NavigationRequest, Step, StepFn, Target, step_fn,
};
use tower_service::Service;

use super::Visitor;
use super::session::Loaded;
use crate::platform::warn;
use crate::redact;
use crate::util::{SharedError, contain, opaque_debug};

/// Loads the visitor before all that is inside it, from any service that gives an
/// `Option<impl Visitor>`.
///
/// The service is called once per navigation, wherever this layer and its clones are applied. If it
/// fails or panics, that is logged and public pages go on; guards, and steps that ask for the visitor, fail
/// with its error. If it redirects or cancels, so does the navigation.
///
/// Each step sees the nearest session around itself. A response that depends on who the visitor is
/// gets `Cache-Control: private`, in place of any `public`.
///
/// The service is an ordinary step, and takes layers. With a hand-off, the browser's first load
/// makes no request, and the visitor can read all that their `Visitor` holds:
///
/// ```
/// # #[derive(Clone, serde::Serialize, serde::Deserialize)] struct User;
/// # impl tower_nav_middleware::auth::Visitor for User {}
/// # async fn whoami(_: tower_nav::NavigationRequest) -> Result<Option<User>, tower_nav::BoxError> { Ok(None) }
/// use tower_nav::HandOffLayer;
/// use tower_nav_middleware::auth::SessionLayer;
///
/// let session = SessionLayer::new(whoami)
///     .load_layer(HandOffLayer::new("visitor"))
///     .login("/sign-in");
/// ```
#[derive(Clone, Debug)]
pub struct SessionLayer<L> {
    load: L,
    /// Its address also tells this layer and its clones from others.
    login: Arc<Target>,
}

impl<F> SessionLayer<StepFn<F>> {
    /// Loads the visitor with an async closure.
    pub fn new<Fut, U>(load: F) -> Self
    where
        F: FnOnce(NavigationRequest) -> Fut + Clone,
        Fut: Future<Output = Result<Option<U>, BoxError>>,
        U: Visitor,
    {
        Self::from_service(step_fn(load))
    }
}

impl<L> SessionLayer<L> {
    /// Like [`new`](Self::new), with a service.
    pub fn from_service<U>(load: L) -> Self
    where
        L: Service<NavigationRequest, Response = Option<U>>,
        U: Visitor,
    {
        Self {
            load,
            login: Arc::new("/login".into()),
        }
    }

    /// Puts a layer around the loading of the visitor: a timeout, say, or a hand-off. A later layer
    /// goes around an earlier one.
    pub fn load_layer<M: Layer<L>>(self, layer: M) -> SessionLayer<M::Service> {
        SessionLayer {
            load: layer.layer(self.load),
            // At a new address, since it may load another visitor than the original's clones do.
            login: Arc::new(Target::clone(&self.login)),
        }
    }

    /// Sets the login page, as the route table spells it. The default is `/login`.
    #[must_use]
    pub fn login(mut self, page: impl Into<Target>) -> Self {
        self.login = Arc::new(page.into());
        self
    }
}

impl<L: Clone, S> Layer<S> for SessionLayer<L> {
    type Service = Session<L, S>;

    fn layer(&self, inner: S) -> Session<L, S> {
        Session {
            layer: self.clone(),
            inner,
        }
    }
}

/// The service that [`SessionLayer`] makes.
#[derive(Clone, Debug)]
pub struct Session<L, S> {
    layer: SessionLayer<L>,
    inner: S,
}

impl<L, U> SessionLayer<L>
where
    L: Step<NavigationRequest, Response = Option<U>>,
    U: Visitor,
{
    /// Fails only with a redirect or a cancel.
    fn load(&self, nav: &NavigationRequest) -> BoxFuture<'static, Result<Loaded, SharedError>> {
        let (load, login) = (self.load.clone(), self.login.clone());
        nav.once(&self.login, async move |nav| {
            let result = contain(load.oneshot(nav.clone())).await;
            let visitor = match result.map_err(SharedError::from) {
                Ok(visitor) => Ok(visitor.map(|it| Arc::new(it) as Arc<dyn Visitor>)),
                Err(error) if matches!(Ending::of(&*error), Ending::Failed(_)) => {
                    let why = redact::message(&*error, nav.address());
                    warn("the session could not be loaded", &why);
                    Err(error)
                }
                Err(diverted) => {
                    nav.on_response(|response| response.make_private());
                    return Err(diverted);
                }
            };
            Ok(Loaded::new(login, visitor, &nav))
        })
    }
}

impl<L, U, S> Service<NavigationRequest> for Session<L, S>
where
    L: Step<NavigationRequest, Response = Option<U>>,
    U: Visitor,
    S: Step<NavigationRequest, Response: MaybeSend>,
{
    type Response = S::Response;
    type Error = BoxError;
    type Future = ResponseFuture<S::Response>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.inner.poll_ready(cx).map_err(Into::into)
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        // The instance that was polled ready is the one to call, so it is the clone that stays.
        let fresh = self.inner.clone();
        let mut ready = std::mem::replace(&mut self.inner, fresh);
        let load = self.layer.load(&nav);
        ResponseFuture(Box::pin(async move {
            let loaded = load.await?;
            loaded.protect(&nav);
            ready.call(nav.with_data(loaded)).await.map_err(Into::into)
        }))
    }
}

/// The future of [`Session`].
#[must_use = "futures do nothing unless polled"]
pub struct ResponseFuture<T>(BoxFuture<'static, Result<T, BoxError>>);

opaque_debug!(ResponseFuture<T>);

impl<T> Future for ResponseFuture<T> {
    type Output = Result<T, BoxError>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.as_mut().poll(cx)
    }
}
