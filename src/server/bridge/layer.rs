//! An HTTP layer on a route or a scope.
//!
//! The layer runs in two halves. It passes the request on where it is declared. But the response is made
//! only after the router has returned, so the layer is put aside until then, and `respond.rs` resumes it.

use std::convert::Infallible;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use axum_core::body::Body;
use axum_core::response::IntoResponse;
use bytes::Bytes;
use futures_channel::oneshot;
use futures_util::FutureExt;
use futures_util::future::{Either, select};
use http::{Request, Response};
use http_body::{Frame, SizeHint};
use tower::{BoxError, ServiceExt};
use tower_layer::Layer;
use tower_service::Service;

use super::{erase, into_page};
use crate::error::NavigationError;
use crate::html::Html;
use crate::incoming::{ALREADY_READ, Framing, Incoming, Lend, Lent};
use crate::page::Page;
use crate::platform::{BoxFuture, Lock};
use crate::request::{ClosureId, NavigationRequest, Resume};
use crate::step::erase::Running;
use crate::step::{Around, Inner, Step, around};

/// Puts one of axum's or tower-http's layers on a route, a scope or the router's builder. It needs the
/// feature `axum`.
///
/// ```
/// use tower_http::limit::RequestBodyLimitLayer;
/// use tower_nav::server::HttpLayer;
/// use tower_nav::{Html, Route, Scope};
///
/// let account = Scope::new()
///     .layer(HttpLayer::new(RequestBodyLimitLayer::new(4096)))
///     .route("/", Route::show(|_| Html::text("Your account")));
/// ```
///
/// Steps inside it see the request's headers, extensions and body as they left it. It gets the finished
/// response, with its document, also for a redirect or an error page. An answer of its own is sent as it
/// is, with no layout. It is applied once, and runs once for each call of the router, whatever is retried.
///
/// Three things are a 500 whose log line says so. They need a layer around the
/// [`HttpService`](crate::server::HttpService):
///
/// - changing the method or the URI, since the route has been found by then;
/// - calling the inner service twice;
/// - a navigation that no `HttpService` has begun.
#[derive(Clone, Debug)]
pub struct HttpLayer<L>(L);

impl<L: Layer<HttpInner>> HttpLayer<L> {
    /// For a layer of `Service<http::Request<_>>`s, or a `ServiceBuilder` of several.
    pub fn new(layer: L) -> Self {
        Self(layer)
    }
}

impl<L, S, B> Layer<S> for HttpLayer<L>
where
    L: Layer<HttpInner, Service: Step<Request<Body>, Response = Response<B>>>,
    B: http_body::Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    type Service = Around<S, Page<Html>>;

    fn layer(&self, inner: S) -> Self::Service {
        let (service, id) = (self.0.layer(HttpInner(())), ClosureId::new());
        let call = move |request| -> Running<_> {
            let answer = service.oneshot(request);
            Box::pin(async { Ok(answer.await.map_err(Into::into)?.map(Body::new)) })
        };
        around(move |nav, next| run(id, call, nav, next)).layer(inner)
    }
}

async fn run(
    id: ClosureId,
    call: impl FnOnce(Request<Body>) -> Running<Response<Body>>,
    nav: NavigationRequest,
    next: Inner<Page<Html>>,
) -> Result<Page<Html>, BoxError> {
    // A retry finds that the request has been through the layer, which is still waiting.
    if nav.http_layer(id).is_some() {
        return next.run(nav).await;
    }
    let parts = nav.arrival().and(nav.http()).ok_or(NO_SERVER)?.clone();
    let body = nav
        .body()
        .map_or_else(Body::empty, |it| Body::new(OnDemand::Unread(it.clone())));
    let mut request = Request::from_parts(parts, body);

    let ((give_page, page), (give_response, response)) = (oneshot::channel(), oneshot::channel());
    let steps = Steps::default();
    let inside = Inside {
        id,
        nav: nav.clone(),
        next,
        steps: steps.clone(),
        give_page,
        response,
    };
    request
        .extensions_mut()
        .insert(Ticket(Arc::new(Lock::new(Some(inside)))));

    let mut aside = PutAside {
        id,
        nav: &nav,
        steps,
        rest: None,
    };
    let (layer, _) = aside.rest.insert((call(request), give_response));
    let answer = match select(page, layer).await {
        Either::Left((Ok(page), _)) => return page,
        Either::Left((Err(oneshot::Canceled), layer)) => layer.await,
        Either::Right((answer, _)) => answer,
    };
    aside.rest = None;
    Ok(into_page(&nav, answer?))
}

const NO_SERVER: &str = "an `HttpLayer` runs only for a request to an `HttpService`";

/// The steps inside a layer. The layer polls them, so that they are in its span and see its task-locals.
type Steps = Arc<Lock<Option<Running<Page<Html>>>>>;

/// When dropped, stops the steps, and leaves the layer waiting for the response. So the error page of a
/// timeout further out passes the layer too.
struct PutAside<'a> {
    id: ClosureId,
    nav: &'a NavigationRequest,
    steps: Steps,
    rest: Option<(Running<Response<Body>>, oneshot::Sender<Response<Body>>)>,
}

impl Drop for PutAside<'_> {
    fn drop(&mut self) {
        drop(self.steps.take());
        // A layer that has panicked cannot go on.
        if std::thread::panicking() {
            return;
        }
        if let (Some(layered), Some((layer, give))) =
            (self.nav.http_layer(self.id), self.rest.take())
        {
            let resume: Resume = Box::new(|response| {
                let _ = give.send(response.map(Body::new));
                Box::pin(async { Ok(layer.await?.map(erase)) })
            });
            *layered.resume.lock() = Some(resume);
        }
    }
}

/// Goes through the layer in the request's extensions.
#[derive(Clone)]
struct Ticket(Arc<Lock<Option<Inside>>>);

struct Inside {
    id: ClosureId,
    nav: NavigationRequest,
    next: Inner<Page<Html>>,
    steps: Steps,
    give_page: oneshot::Sender<Result<Page<Html>, BoxError>>,
    response: oneshot::Receiver<Response<Body>>,
}

impl Inside {
    /// It lets go of the navigation, which is going to hold what remains of this future.
    async fn run(self, request: Request<Body>) -> Response<Body> {
        let Self {
            id,
            nav,
            next,
            steps,
            give_page,
            mut response,
        } = self;
        // A layer that has spawned this can have been dropped meanwhile.
        if !give_page.is_canceled() {
            *steps.lock() = Some(enter(id, nav, &next, request));
        }
        drop(next);
        let mut give_page = Some(give_page);
        poll_fn(|cx| {
            let mut steps = steps.lock();
            if let Some(Poll::Ready(page)) = steps.as_mut().map(|it| it.poll_unpin(cx)) {
                *steps = None;
                give_page.take().map(|it| it.send(page));
            }
            response.poll_unpin(cx).map(Result::unwrap_or_default)
        })
        .await
    }
}

fn enter(
    id: ClosureId,
    nav: NavigationRequest,
    next: &Inner<Page<Html>>,
    request: Request<Body>,
) -> Running<Page<Html>> {
    let (parts, body) = request.into_parts();
    if nav
        .http()
        .is_some_and(|it| (&it.method, &it.uri) != (&parts.method, &parts.uri))
    {
        let why = "an `HttpLayer` changed the method or the URI after the route was found; put that \
                   layer around the `HttpService`";
        return Box::pin(async { Err(why.into()) });
    }
    let body = (!http_body::Body::is_end_stream(&body))
        .then(|| Lent::new(Framing::of_layered(&body), body) as _);
    nav.add_http_layer(id, parts, body);
    next.run(nav)
}

/// The HTTP service inside an [`HttpLayer`]: all that follows it, up to the finished response.
#[derive(Clone, Debug)]
pub struct HttpInner(());

impl<B> Service<Request<B>> for HttpInner
where
    B: http_body::Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    type Response = Response<Body>;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Response<Body>, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, mut request: Request<B>) -> Self::Future {
        let ticket = request.extensions_mut().remove::<Ticket>();
        let Some(inside) = ticket.and_then(|it| it.0.take()) else {
            let why = "an `HttpLayer` called its inner service twice, or dropped the request's \
                       extensions; put that layer around the `HttpService`";
            return Box::pin(async move { Ok(NavigationError::internal(why).into_response()) });
        };
        Box::pin(inside.run(request.map(Body::new)).map(Ok))
    }
}

/// A request's body that stays where it is until somebody reads it, so that a layer which answers by
/// itself, or is cut short, does not take it along.
enum OnDemand {
    Unread(Arc<dyn Lend>),
    Taken(Incoming),
}

impl http_body::Body for OnDemand {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        loop {
            match &mut *self {
                Self::Unread(lent) => *self = Self::Taken(lent.take().ok_or(ALREADY_READ)?),
                Self::Taken(body) => return Poll::Ready(ready!(Pin::new(body).poll_frame(cx))),
            }
        }
    }

    fn size_hint(&self) -> SizeHint {
        match self {
            Self::Unread(lent) => lent.size_hint(),
            Self::Taken(body) => body.size_hint(),
        }
    }
}
