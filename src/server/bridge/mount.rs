//! An HTTP service as a route.

use axum_core::body::Body;
use bytes::Bytes;
use http::uri::PathAndQuery;
use http::{Request, Response, Uri};
use tower::{BoxError, ServiceExt, service_fn};

use super::into_page;
use super::measured::Measured;
use crate::error::NavigationError;
use crate::html::Html;
use crate::incoming::ALREADY_READ;
use crate::location::Location;
use crate::page::Page;
use crate::request::NavigationRequest;
use crate::router::RouterBuilder;
use crate::scope::{Route, Scope};
use crate::step::Step;
use crate::table::Matched;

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
    /// use axum::{Json, routing::get};
    /// use tower_nav::{NavigationError, NavigationRequest, Route, Scope};
    ///
    /// async fn stock(nav: NavigationRequest) -> Result<Json<u32>, NavigationError> {
    ///     Ok(Json(nav.param::<u32>("id")? % 7))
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
        let call =
            async |service: S, nav: NavigationRequest, path| -> Result<Page<Html>, BoxError> {
                if nav.client().is_some() {
                    return Err(crate::scope::leave_to_browser(&nav));
                }
                let mut service = service.ready_oneshot().await.map_err(Into::into)?;
                let response = service
                    .call(request(&nav, path)?)
                    .await
                    .map_err(Into::into)?;
                Ok(into_page(&nav, Measured::of(response.map(Body::new))))
            };
        let mut route = Self::show_service(service_fn(move |nav| call(service.clone(), nav, path)));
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

fn request(nav: &NavigationRequest, path: Path) -> Result<Request<Body>, BoxError> {
    let can_stream = nav.arrival().is_some_and(|it| it.can_stream);
    let mut parts = nav
        .http()
        .filter(|_| can_stream)
        .ok_or(NOT_STREAMING)?
        .clone();
    let rest = match path {
        Path::Whole => nav.location().path().to_owned(),
        Path::AfterPrefix if could_be_read_as_another_route(nav) => {
            return Err(NavigationError::not_found().into());
        }
        Path::AfterPrefix => format!("/{}", nav.params().raw("rest").unwrap_or_default()),
    };
    // Unless a layer has rewritten the query, it is left as it was sent, since it may be signed.
    let query = match nav.location().query() {
        query if query == nav.address().query() => parts.uri.query(),
        rewritten => rewritten,
    };
    let target = query.map_or(rest.clone(), |query| format!("{rest}?{query}"));
    let mut uri = parts.uri.into_parts();
    uri.path_and_query = Some(PathAndQuery::try_from(target)?);
    parts.uri = Uri::from_parts(uri)?;

    if nav.post().is_some_and(|post| !post.begin()) {
        return Err("a mounted service has had this POST, and is not called again".into());
    }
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

/// A service may decode slashes or skip empty segments, as a file server does. If the path is then
/// another route's, that route's guards have not seen it.
fn could_be_read_as_another_route(nav: &NavigationRequest) -> bool {
    let path = nav.location().path();
    let decoded = path.replace("%2F", "/").replace("%5C", "/");
    let mut segments = Vec::new();
    for segment in decoded.split('/') {
        match segment {
            "" | "." => {}
            ".." => _ = segments.pop(),
            name => segments.push(name),
        }
    }
    let loose = format!("/{}", segments.join("/"));
    let Some(own) = nav.matched().filter(|_| loose != path) else {
        return false;
    };
    let with_slash = decoded.ends_with('/').then(|| format!("{loose}/"));
    [loose].into_iter().chain(with_slash).any(|path| {
        let location = Location::default().with_path(&path).to_canonical();
        !std::ptr::eq(
            Matched::new(own.table.clone(), &location).entry(),
            own.entry(),
        )
    })
}
