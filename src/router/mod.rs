//! The built router.

use std::fmt::{self, Display};
use std::sync::Arc;
use std::task::{Context, Poll};

use tower_layer::Layer;
use tower_service::Service;

use crate::error::NavigationError;
use crate::location::Location;
use crate::page::{Outcome, Routed};
use crate::pattern::UrlForError;
use crate::pipeline::RouterFuture;
use crate::platform::{BoxFuture, MaybeSend, Spread, dyn_shared};
use crate::request::NavigationRequest;
use crate::step::{Step, erase};
use crate::table::{Matched, RouteInfo, Table};

mod awaited;
mod builder;
mod wrap;

use awaited::{Awaited, Start};
pub use builder::RouterBuilder;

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
    wrapped: Option<Wrapped<V>>,
}

type Wrapped<V> = Arc<dyn_shared!(Fn(NavigationRequest) -> BoxFuture<'static, Routed<V>>)>;

impl<V: MaybeSend + 'static> Router<V> {
    /// Starts a route table.
    pub fn builder() -> RouterBuilder<V> {
        RouterBuilder::new()
    }

    /// Puts a layer around the whole router. A later one goes around an earlier one.
    ///
    /// Unlike a [layer on the builder](RouterBuilder::layer) it runs before matching, so it can
    /// [rewrite](NavigationRequest::rewrite) the URL, and it sees the finished [`Outcome`]. Its own
    /// errors reach the listeners, but are past all handlers and views. To change a page, use an after
    /// filter: a client puts the layouts around a page again without this layer.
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
        let (table, own) = (self.table.clone(), self.table.clone());
        let layers = erase::service(layer.layer(self));
        let call = move |nav| Box::pin(wrap::call(layers.clone(), own.lease(), nav)) as _;
        let wrapped: Option<Wrapped<V>> = Some(Arc::new(call));
        Self { table, wrapped }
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

    /// The match to make a request with for [`start`](Self::start), unless layers or a lazy scope come first.
    #[inline]
    pub(crate) fn look_up(&self, location: &Location) -> Option<Matched> {
        let matched = || Matched::new(self.table.lease(), location);
        self.wrapped
            .is_none()
            .then(matched)
            .filter(|it| it.unloaded().is_none())
    }

    /// Runs a request that is matched already, if it can be.
    #[inline]
    pub(crate) fn start(&self, nav: NavigationRequest) -> RouterFuture<V> {
        if self.wrapped.is_none() && nav.mode().admit.is_none() && nav.matched().is_some() {
            return RouterFuture::navigate(nav);
        }
        self.admit(nav)
    }

    #[inline(never)]
    fn admit(&self, nav: NavigationRequest) -> RouterFuture<V> {
        if nav.matched().is_none() {
            nav.approach(&self.table.lease());
        }
        // What a scope that cannot be built would admit is not known, and its error is to be heard.
        let admit = nav
            .mode()
            .admit
            .filter(|_| !nav.matched().is_some_and(Matched::is_broken));
        let Some(Err(error)) = admit.map(|admit| admit(&nav)) else {
            return match (&self.wrapped, nav.matched()) {
                (Some(wrapped), _) => RouterFuture::new(wrapped(nav)),
                (None, Some(_)) => RouterFuture::navigate(nav),
                (None, None) => self.after_load(nav, Self::start),
            };
        };
        let mut routed = Outcome::from_error(&nav, error);
        // The adapter has its own answer, so this is no news for listeners.
        if let Err(error) = &mut routed {
            error.mark_reported();
        }
        nav.journal().run_finish_hooks(Outcome::ending_of(&routed));
        RouterFuture::new(std::future::ready(routed))
    }

    /// For a request whose lazy scope was not there when it was looked up.
    fn after_load(&self, nav: NavigationRequest, start: Start<V>) -> RouterFuture<V> {
        let matched = Matched::new(self.table.lease(), nav.location());
        if let Some(scope) = matched
            .unloaded()
            .and_then(|it| it.downcast_ref::<Arc<Awaited<V>>>())
        {
            return (scope.wait)(scope.clone(), self.clone(), nav, start);
        }
        nav.set_match(matched);
        self.start(nav)
    }
}

impl<V: MaybeSend + 'static> Service<NavigationRequest> for Router<V> {
    type Response = Outcome<V>;
    type Error = NavigationError;
    type Future = RouterFuture<V>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), NavigationError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        if self.wrapped.is_some() {
            return self.start(nav);
        }
        let nav = wrap::correct_rewrite(&self.table, nav).match_in(self.table.lease());
        match nav.matched() {
            Some(_) => self.start(nav),
            None => self.after_load(nav, |router, nav| router.clone().call(nav)),
        }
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
