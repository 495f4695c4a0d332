//! What is inside an HTTP layer: the steps, and then the wait for the response.

use std::convert::Infallible;
use std::future::poll_fn;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::body::Body;
use axum::response::IntoResponse;
use bytes::Bytes;
use futures_channel::oneshot;
use futures_util::FutureExt;
use http::{Request, Response};
use tower::BoxError;
use tower_service::Service;

use crate::error::NavigationError;
use crate::html::Html;
use crate::incoming::{Framing, Lent};
use crate::page::Page;
use crate::platform::{BoxFuture, Lock};
use crate::request::{ClosureId, NavigationRequest};
use crate::step::Inner;
use crate::step::erase::Running;

/// The HTTP service inside an [`HttpLayer`](super::HttpLayer): all that follows it, up to the finished response.
#[derive(Clone, Debug)]
pub struct HttpInner(pub(super) ());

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

/// Goes through the layer in the request's extensions.
#[derive(Clone)]
pub(super) struct Ticket(Arc<Lock<Option<Inside>>>);

/// The layer polls the steps, so that they are in its span and see its task-locals. They are shared, so
/// that they can be stopped while the layer goes on.
pub(super) type Steps = Arc<Lock<Option<Running<Page<Html>>>>>;

pub(super) struct Inside {
    pub(super) id: ClosureId,
    pub(super) nav: NavigationRequest,
    pub(super) next: Inner<Page<Html>>,
    pub(super) steps: Steps,
    pub(super) give_page: oneshot::Sender<Result<Page<Html>, BoxError>>,
    pub(super) response: oneshot::Receiver<Response<Body>>,
}

impl Inside {
    pub(super) fn into_ticket(self) -> Ticket {
        Ticket(Arc::new(Lock::new(Some(self))))
    }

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
