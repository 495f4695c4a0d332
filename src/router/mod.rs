//! The built router.

use std::fmt::{self, Display};
use std::future::ready;
use std::sync::Arc;
use std::task::{Context, Poll};

use tower::BoxError;
use tower_layer::Layer;
use tower_service::Service;

use crate::error::NavigationError;
use crate::location::Location;
use crate::page::{Outcome, Routed};
use crate::pattern::UrlForError;
use crate::pipeline::{Finish, log_error, navigate};
use crate::platform::{MaybeSend, Spread, in_place};
use crate::request::NavigationRequest;
use crate::step::Step;
use crate::step::erase::{self, Call};
use crate::table::{Matched, RouteInfo, Table};

mod admit;
#[cfg(feature = "server")]
mod admit_http;
mod awaited;
mod builder;
mod future;
#[cfg(feature = "server")]
mod spelling;
mod wrap;

use admit::admit;
#[cfg(feature = "server")]
pub(crate) use admit_http::{ForFallback, is_for_page};
pub use builder::RouterBuilder;
pub use future::RouterFuture;
pub(crate) use future::Routing;

/// A route table, built and immutable: a `Service<NavigationRequest>`.
///
/// It answers with an [`Outcome`], or with the error that neither a handler nor an error view took.
/// It holds no state per visitor, is always ready, and is cloned in constant time.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tower_nav::BoxError> {
/// use tower::ServiceExt;
/// use tower_nav::{NavigationRequest, Route, Router};
///
/// let router = Router::builder()
///     .route("/hello/:name", Route::show(|nav| Ok(format!("Hello, {}", nav.param::<String>("name")?))))
///     .build()?;
///
/// let outcome = router.oneshot(NavigationRequest::parse("/hello/Ada")?).await?;
/// assert_eq!(outcome.into_page().unwrap().view(), "Hello, Ada");
/// # Ok(()) }
/// ```
pub struct Router<V> {
    pub(crate) table: Arc<Spread<Table>>,
    /// The layers around the whole router, if there are any.
    wrapped: Option<Call<Outcome<V>>>,
}

impl<V: MaybeSend + 'static> Router<V> {
    /// Starts a route table.
    pub fn builder() -> RouterBuilder<V> {
        RouterBuilder::new()
    }

    /// Puts a layer around the whole router. A later one goes around an earlier one.
    ///
    /// Unlike a [layer on the builder](RouterBuilder::layer) it runs before matching, so it can
    /// [rewrite](NavigationRequest::rewrite) the URL, and it sees the finished [`Outcome`]. Its own
    /// errors reach the listeners, and [if you ask](RouterBuilder::show_wrap_errors), the handlers and
    /// views. To change a page, use an after filter: a client puts the layouts around a page again
    /// without this layer.
    ///
    /// ```
    /// use tower::util::MapRequestLayer;
    /// use tower_nav::{Html, NavigationRequest, Route, Router};
    ///
    /// let router = Router::builder()
    ///     .route("/about", Route::show(|_| Html::text("About us")))
    ///     .build()?
    ///     .wrap(MapRequestLayer::new(|nav: NavigationRequest| {
    ///         match nav.location().path().strip_suffix(".html") {
    ///             Some(path) => nav.rewrite(nav.location().with_path(path)),
    ///             None => nav,
    ///         }
    ///     }));
    /// # Ok::<_, tower_nav::BuildError>(())
    /// ```
    #[must_use]
    pub fn wrap<L>(self, layer: L) -> Self
    where
        L: Layer<Self>,
        L::Service: Step<NavigationRequest, Response = Outcome<V>>,
    {
        let table = self.table.clone();
        let wrapped = Some(erase::service(layer.layer(self)));
        Self { table, wrapped }
    }

    /// Waits until no action of this router or its clones is running.
    ///
    /// An action goes on if its visitor hangs up, and a server's graceful shutdown waits only for
    /// connections. So call this before the process exits. An action that is dropped with the runtime is
    /// logged as an error, with its route.
    ///
    /// ```no_run
    /// # async fn run(router: tower_nav::Router<tower_nav::Html>, listener: tokio::net::TcpListener)
    /// # -> Result<(), tower_nav::BoxError> {
    /// # let told_to_stop = async {};
    /// let pages = tower_nav::server::HttpService::new(router.clone());
    /// let app = axum::Router::new().fallback_service(pages);
    /// axum::serve(listener, app).with_graceful_shutdown(told_to_stop).await?;
    /// tokio::time::timeout(std::time::Duration::from_secs(10), router.actions_ended()).await?;
    /// # Ok(()) }
    /// ```
    pub async fn actions_ended(&self) {
        self.table.settings.actions.ended().await;
    }

    /// The routes and fallbacks, in the order declared. Those of lazy scopes are not listed.
    pub fn routes(&self) -> impl Iterator<Item = &RouteInfo> {
        self.table.routes()
    }

    /// Whether a route answers for this location, perhaps by correcting its final slash or by
    /// refusing a param. No step runs, and no layer.
    pub fn matches(&self, location: &Location) -> bool {
        self.table.matches(location)
    }

    /// The URL of a [named](crate::Route::name) route, with the base path in front.
    ///
    /// ```
    /// # use tower_nav::{Html, Route, Router};
    /// let book = Route::show(|_| Html::text("A book")).name("book");
    /// let router = Router::builder().route("/books/:id", book).build()?;
    /// assert_eq!(router.url_for("book", &[("id", &"a/b")])?.as_str(), "/books/a%2Fb");
    /// # Ok::<_, tower_nav::BoxError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no such route, or the URL would not lead to it with these params.
    pub fn url_for(
        &self,
        name: &str,
        params: &[(&str, &dyn Display)],
    ) -> Result<Location, UrlForError> {
        self.table.url_for(name, params)
    }

    /// Takes a request through the layers around the router, if there are any, and on to its route.
    pub(crate) fn route(&self, nav: NavigationRequest) -> Routing<V> {
        let Some(layers) = &self.wrapped else {
            return self.look_up(nav);
        };
        let nav = nav.approach(self.table.lease());
        match admit(&nav) {
            Err(refusal) if !wrap::passes_layers(&refusal) => {
                in_place(ready(turn_away(&nav, refusal)))
            }
            admitted => in_place(wrap::run_layers(layers.clone(), nav, admitted.err())),
        }
    }

    fn look_up(&self, nav: NavigationRequest) -> Routing<V> {
        let matched = Matched::new(self.table.lease(), nav.location());
        match matched.unloaded() {
            None => self.run(nav.with_match(matched)),
            Some(scope) => in_place(awaited::wait(scope.clone(), self.clone(), nav)),
        }
    }

    /// For a request that is matched.
    fn run(&self, nav: NavigationRequest) -> Routing<V> {
        let nav = nav.enter_pass();
        if let Err(refusal) = admit(&nav) {
            return in_place(ready(turn_away(&nav, refusal)));
        }
        nav.begin_pass();
        in_place(navigate(nav))
    }
}

fn turn_away<V: 'static>(nav: &NavigationRequest, refusal: BoxError) -> Routed<V> {
    let mut routed = Outcome::from_error(nav, refusal);
    if let Err(error) = &mut routed
        && !error.is_reported()
    {
        log_error::<V>(nav, error);
    }
    routed
}

impl<V: MaybeSend + 'static> Service<NavigationRequest> for Router<V> {
    type Response = Outcome<V>;
    type Error = NavigationError;
    type Future = RouterFuture<V>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), NavigationError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        let nav = self.correct_rewrite(nav);
        if wrap::is_of_layer::<V>(&nav) {
            return RouterFuture::new(self.route(nav), None);
        }
        let finish = Finish::begin(nav);
        RouterFuture::new(self.route(finish.request().clone()), Some(finish))
    }
}

impl<V> Clone for Router<V> {
    fn clone(&self) -> Self {
        Self {
            table: self.table.clone(),
            wrapped: self.wrapped.clone(),
        }
    }
}

impl<V> fmt::Debug for Router<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let routes: Vec<_> = self.table.routes().map(RouteInfo::pattern).collect();
        f.debug_struct("Router")
            .field("routes", &routes)
            .finish_non_exhaustive()
    }
}
