//! An HTTP service as a route.

use std::any::TypeId;

use axum::body::Body;
use axum::extract::OriginalUri;
use axum::routing::MethodRouter;
use bytes::Bytes;
use http::header::LOCATION;
use http::uri::PathAndQuery;
use http::{Method, Request, Response, Uri};
use tower::{BoxError, ServiceExt, service_fn};

use super::measured::Measured;
use super::shadowed::is_shadowed;
use super::{AnyBody, into_page, params};
use crate::error::NavigationError;
use crate::html::Html;
use crate::incoming::ALREADY_READ;
use crate::page::Page;
use crate::request::NavigationRequest;
use crate::router::RouterBuilder;
use crate::scope::{Route, Scope, leave_to_browser};
use crate::server::draft::has_body;
use crate::step::Step;

/// Which part of the path the service gets.
#[derive(Clone, Copy, PartialEq)]
enum Path {
    Whole,
    AfterPrefix,
}

impl Route<Html> {
    /// A route that an HTTP service answers, such as one of axum's handlers. It needs the feature `axum`,
    /// and [`HttpService::streaming`](crate::server::HttpService::streaming).
    ///
    /// ```
    /// use axum::{Json, extract::Path, routing::get};
    /// use tower_nav::{Route, Scope};
    ///
    /// async fn stock(Path(id): Path<u32>) -> Json<u32> {
    ///     Json(id % 7)
    /// }
    ///
    /// let api = Scope::new().route("/books/:id/stock", Route::service(get(stock)));
    /// ```
    ///
    /// The service gets every method and an unread body, once the filters and layers around the route
    /// have passed. The URI has the path that they saw. What they attached is in the
    /// [`NavigationRequest`], which is an extractor and one of the request's extensions.
    ///
    /// To layers and after filters, the response is a page with an empty view. No layout or slot runs.
    /// Layers end, and give up their permits, with the response's head. The navigation ends with its body,
    /// and only then do finish hooks run and scope state close.
    ///
    /// In a client it is an [`external`](Self::external) route.
    pub fn service<S, B>(service: S) -> Self
    where
        S: Step<Request<Body>, Response = Response<B>>,
        B: http_body::Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
    {
        Self::of_service(service, Path::Whole)
    }

    fn of_service<S, B>(service: S, path: Path) -> Self
    where
        S: Step<Request<Body>, Response = Response<B>>,
        B: http_body::Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
    {
        let call = move |nav| call(service.clone(), nav, path);
        let mut route = Self::show_service(service_fn(call));
        route.methods.is_service = true;
        route
    }
}

impl Scope<Html> {
    /// Gives an HTTP service every URL under a prefix that no route matches, as
    /// [`Route::service`] does for one pattern. It needs the feature `axum`.
    ///
    /// As with axum's `nest_service`, the service gets the path without the prefixes and the base.
    ///
    /// ```
    /// use tower_http::services::ServeDir;
    /// use tower_nav::Scope;
    ///
    /// let account = Scope::new().mount("/invoices", ServeDir::new("invoices"));
    /// ```
    pub fn mount<S, B>(self, prefix: &str, service: S) -> Self
    where
        S: Step<Request<Body>, Response = Response<B>>,
        B: http_body::Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
    {
        let route = Route::of_service(service, Path::AfterPrefix);
        self.nest(prefix, Self::new().fallback(route))
    }
}

impl RouterBuilder<Html> {
    /// Gives an HTTP service every URL under a prefix. See [`Scope::mount`].
    pub fn mount<S, B>(mut self, prefix: &str, service: S) -> Self
    where
        S: Step<Request<Body>, Response = Response<B>>,
        B: http_body::Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
    {
        self.root = self.root.mount(prefix, service);
        self
    }
}

async fn call<S, B>(service: S, nav: NavigationRequest, path: Path) -> Result<Page<Html>, BoxError>
where
    S: Step<Request<Body>, Response = Response<B>>,
    B: AnyBody,
{
    if nav.client().is_some() {
        return Err(leave_to_browser(&nav));
    }
    let mut service = service.ready_oneshot().await.map_err(Into::into)?;
    let mut request = request(&nav, path)?;
    // A whole router finds params of its own.
    if path == Path::Whole && TypeId::of::<S>() == TypeId::of::<MethodRouter>() {
        request
            .extensions_mut()
            .extend(params::for_axum(nav.params()).unwrap_or_default());
    }
    let is_head = request.method() == Method::HEAD;

    let mut response = service
        .call(request)
        .await
        .map_err(Into::into)?
        .map(Body::new);
    if path == Path::AfterPrefix {
        put_prefix_back(&nav, &mut response);
    }
    Ok(match is_head || !has_body(response.status()) {
        true => into_page(&nav, response),
        false => into_page(&nav, Measured::of(response)),
    })
}

fn request(nav: &NavigationRequest, path: Path) -> Result<Request<Body>, BoxError> {
    let can_stream = nav.arrival().is_some_and(|it| it.can_stream);
    let mut parts = nav
        .http()
        .filter(|_| can_stream)
        .ok_or(NOT_STREAMING)?
        .clone();
    if nav
        .matched()
        .is_some_and(|own| is_shadowed(own, nav.location()))
    {
        return Err(NavigationError::not_found().into());
    }
    let rest = match path {
        Path::Whole => nav.location().path().to_owned(),
        Path::AfterPrefix => after_prefix(nav),
    };
    parts
        .extensions
        .get_or_insert(OriginalUri(parts.uri.clone()));
    // Unless a layer has rewritten the query, it is left as it was sent, since it may be signed.
    let query = match nav.location().query() {
        query if query == nav.address().query() => parts.uri.query(),
        rewritten => rewritten,
    };
    let target = query.map_or(rest.clone(), |query| format!("{rest}?{query}"));
    let mut uri = parts.uri.into_parts();
    uri.path_and_query = Some(PathAndQuery::try_from(target)?);
    parts.uri = Uri::from_parts(uri)?;

    // So a retry repeats no method that is not idempotent, since those always have a body to take.
    let body = nav
        .body()
        .map(|it| it.take().ok_or(ALREADY_READ))
        .transpose()?;
    parts.extensions.insert(nav.clone());
    Ok(Request::from_parts(
        parts,
        body.map_or_else(Body::empty, Body::new),
    ))
}

const NOT_STREAMING: &str = "a mounted service needs `HttpService::new(router).streaming()`, whose \
                             responses can stream and fail";

/// A file server adds a folder's final slash by a redirect, and does not know of the prefix.
fn put_prefix_back<B>(nav: &NavigationRequest, response: &mut Response<B>) {
    let to = response
        .headers()
        .get(LOCATION)
        .and_then(|it| it.to_str().ok());
    let path = to.and_then(|it| it.split('?').next()?.strip_suffix('/'));
    if response.status().is_redirection()
        && path == Some(&after_prefix(nav))
        && let Ok(whole) = nav.address().with_other_ending().as_str().parse()
    {
        response.headers_mut().insert(LOCATION, whole);
    }
}

fn after_prefix(nav: &NavigationRequest) -> String {
    format!("/{}", nav.params().raw("rest").unwrap_or_default())
}
