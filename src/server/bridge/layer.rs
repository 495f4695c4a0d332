//! An HTTP layer on a route or a scope.
//!
//! The layer runs in two halves. It passes the request on where it is declared. But the response is made
//! only after the router has returned, so the layer is put aside until then, and `respond.rs` resumes it.

use axum::body::Body;
use bytes::Bytes;
use futures_channel::oneshot;
use futures_util::future::{Either, select};
use http::{Request, Response};
use tower::{BoxError, ServiceExt};
use tower_layer::Layer;

use super::inside::{HttpInner, Inside, Steps};
use super::on_demand::OnDemand;
use super::{erase, into_page};
use crate::html::Html;
use crate::page::Page;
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
    call: impl FnOnce(Request<Body>) -> Running<Answer>,
    nav: NavigationRequest,
    next: Inner<Page<Html>>,
) -> Result<Page<Html>, BoxError> {
    // A retry finds that the request has been through the layer.
    match nav.http_layer(id).map(|it| it.resume.lock().is_some()) {
        Some(true) => return next.run(nav).await,
        Some(false) => return Err(HAS_ENDED.into()),
        None => {}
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
    request.extensions_mut().insert(inside.into_ticket());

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

const HAS_ENDED: &str =
    "an `HttpLayer` has answered or failed, and cannot run again; put the retry inside it";
const NO_SERVER: &str = "an `HttpLayer` runs only for a request to an `HttpService`";

type Answer = Response<Body>;

/// When dropped, stops the steps, and leaves the layer waiting for the response. So the error page of a
/// timeout further out passes the layer too.
struct PutAside<'a> {
    id: ClosureId,
    nav: &'a NavigationRequest,
    steps: Steps,
    rest: Option<(Running<Answer>, oneshot::Sender<Answer>)>,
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
