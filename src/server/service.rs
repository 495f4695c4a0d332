use std::convert::Infallible;
use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::header::UPGRADE;
use http::request::Parts;
use http::{Method, Request, Response, Uri};
use http_body::Body;
use tower::BoxError;
use tower_http::csrf::CsrfLayer;
use tower_service::Service;

use super::body::ResponseBody;
use super::document::{Document, Shell};
use super::fallback::WithFallback;
use super::response::ResponseFuture;
use super::{form, origin};
use crate::html::Html;
use crate::incoming::{Framing, Lent};
use crate::location::Location;
use crate::pipeline::Finish;
use crate::platform::{MaybeSend, MaybeSync, Spread};
use crate::request::{Arrival, Input, NavigationRequest, Post};
use crate::router::{Router, is_for_page};

/// A [`Router`] as a `Service<http::Request<B>>` that never fails.
///
/// `GET` and `HEAD` give pages, and `POST` runs a route's action. All else is a 405. A redirect is a
/// 303 or 308, and a cancel a 204. An error that nothing took is answered with its status and its
/// message as plain text.
#[derive(Clone)]
pub struct HttpService {
    router: Router<Html>,
    /// `None` is the default shell, which needs no reference to be held.
    shell: Option<Arc<Spread<Shell>>>,
    /// `None` trusts no other site.
    origins: Option<Arc<CsrfLayer>>,
    is_nested: bool,
    names_routes: bool,
}

impl HttpService {
    /// Serves a router, with each page inside a plain HTML5 document.
    pub fn new(router: Router<Html>) -> Self {
        Self {
            router,
            shell: None,
            origins: None,
            is_nested: false,
            names_routes: false,
        }
    }

    /// Adds markup to the `<head>` of every page: stylesheets, the script that starts the browser half.
    #[must_use]
    pub fn head(self, markup: Html) -> Self {
        self.with_shell(|shell| shell.head.push_markup(markup.as_str()))
    }

    /// Replaces the document that goes around each page.
    ///
    /// ```
    /// # use tower_nav::{Html, Router, server::HttpService};
    /// # let router = Router::builder().build()?;
    /// let service = HttpService::new(router).document(|document| {
    ///     let (head, body) = (document.head(), document.page().view());
    ///     Html::markup(format!(
    ///         r#"<!doctype html><html lang="fi"><head>{head}</head><body>{body}</body></html>"#
    ///     ))
    /// });
    /// # Ok::<_, tower_nav::BuildError>(())
    /// ```
    #[must_use]
    pub fn document(
        self,
        render: impl Fn(Document<'_>) -> Html + MaybeSend + MaybeSync + 'static,
    ) -> Self {
        self.with_shell(|shell| shell.render = Some(Arc::new(render)))
    }

    /// Says that the router's [base path](crate::RouterBuilder::base) has been cut off each request,
    /// as axum's `nest_service` and some proxies do, and is to be put back.
    #[must_use]
    pub fn nested(mut self) -> Self {
        self.is_nested = true;
        self
    }

    /// Puts a [`MatchedRoute`](super::MatchedRoute) in the extensions of each response.
    #[must_use]
    pub fn name_routes(mut self) -> Self {
        self.names_routes = true;
        self
    }

    /// Lets the pages of another site post forms to this one's actions, and call its mounted services. By default that is a 403.
    ///
    /// ```
    /// # use tower_nav::{Router, server::HttpService};
    /// # let router = Router::builder().build()?;
    /// let service = HttpService::new(router).trust_origin("https://pay.example.com")?;
    /// # Ok::<_, tower_nav::BoxError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless it is a scheme and a host, with or without a port.
    pub fn trust_origin(mut self, origin: &str) -> Result<Self, BoxError> {
        let origins = self.origins.map(Arc::unwrap_or_clone).unwrap_or_default();
        let origins = origins.add_trusted_origin(origin::as_browsers_write(origin))?;
        self.origins = Some(Arc::new(origins.add_trusted_origin(origin)?));
        Ok(self)
    }

    /// Passes requests that match no route to another service, whatever their method, and before
    /// any filter runs.
    pub fn fallback<S>(self, service: S) -> WithFallback<S> {
        WithFallback::new(self, service)
    }

    fn with_shell(mut self, change: impl FnOnce(&mut Shell)) -> Self {
        let mut shell = self
            .shell
            .map(|shell| Shell::clone(&shell))
            .unwrap_or_default();
        change(&mut shell);
        self.shell = Some(Arc::new(Spread::new(shell)));
        self
    }

    fn locate(&self, uri: &Uri) -> Location {
        let location = Location::from_uri(uri);
        match self.is_nested {
            true => self.router.table.settings.base.prepend(&location),
            false => location,
        }
    }

    /// `arrival` has what differs between this service and those that are made of it.
    pub(super) fn serve(&self, parts: Parts, mut arrival: Arrival) -> ResponseFuture {
        let takes_posts = self.router.table.takes_posts;
        // A WebSocket opens with a GET, which any site can send with the visitor's cookies.
        let can_write =
            !parts.method.is_safe() || (arrival.can_stream && parts.headers.contains_key(UPGRADE));
        if takes_posts && can_write {
            arrival.cross_site = origin::cross_site(self.origins.as_deref(), &parts);
        }
        arrival.names_route = self.names_routes;
        let is_form = takes_posts && parts.method == Method::POST;
        let post = is_form.then(|| Arc::new(Post::unread(form::reader())));

        let location = self.locate(&parts.uri);
        let input = Input {
            http: Some(parts),
            arrival: Some(arrival),
            post,
            marks_regions: true,
            ..Input::default()
        };
        let finish = Finish::begin(NavigationRequest::from_input(location, input));
        let routing = self.router.route(finish.request().clone());
        ResponseFuture::new(routing, finish, self.shell.as_ref().map(|it| it.lease()))
    }
}

impl<B> Service<Request<B>> for HttpService
where
    B: Body<Data = Bytes, Error: Into<BoxError>> + MaybeSend + 'static,
{
    type Response = Response<ResponseBody>;
    type Error = Infallible;
    type Future = ResponseFuture;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> ResponseFuture {
        let (parts, body) = request.into_parts();
        let body = (!is_for_page(&parts.method)).then(|| Lent::new(Framing::of(&parts), body) as _);
        self.serve(
            parts,
            Arrival {
                body,
                ..Arrival::default()
            },
        )
    }
}

impl std::fmt::Debug for HttpService {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HttpService")
            .field("router", &self.router)
            .finish_non_exhaustive()
    }
}
