//! The built router.

use std::fmt::{self, Display};
use std::sync::Arc;
use std::task::{Context, Poll};

use tower_layer::Layer;
use tower_service::Service;

use crate::platform::Spread;
use crate::step::erase::{self, Call};
use crate::table::Table;
use crate::{
    BoxFuture, Ending, Location, MaybeSend, NavigationError, NavigationRequest, Outcome, RouteInfo,
    Step, UrlForError, pipeline,
};

mod builder;
mod compile;
mod future;
mod wrap;

pub use builder::RouterBuilder;
pub use future::RouterFuture;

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

type Routing<V> = BoxFuture<'static, Result<Outcome<V>, NavigationError>>;

impl<V: MaybeSend + 'static> Router<V> {
    /// Starts a route table.
    pub fn builder() -> RouterBuilder<V> {
        RouterBuilder::new()
    }

    /// Puts a layer around the whole router. A later one goes around an earlier one.
    ///
    /// Unlike a [layer on the builder](RouterBuilder::layer) it runs before matching, so it can
    /// [rewrite](NavigationRequest::rewrite) the URL, and it sees the finished [`Outcome`]. Its own
    /// errors reach the listeners, but are past all handlers and views.
    ///
    /// ```
    /// use tower::util::MapRequestLayer;
    /// use tower_nav::{Html, Location, NavigationRequest, Route, Router};
    ///
    /// let router = Router::builder()
    ///     .route("/about", Route::show(|_| Html::text("About us")))
    ///     .build()?
    ///     .wrap(MapRequestLayer::new(|nav: NavigationRequest| {
    ///         match nav.location().path().strip_suffix(".html").map(Location::parse) {
    ///             Some(Ok(location)) => nav.rewrite(location),
    ///             _ => nav,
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
        Self {
            table: self.table.clone(),
            wrapped: Some(erase::service(layer.layer(self))),
        }
    }

    /// The routes and fallbacks, in the order declared. Those of lazy scopes are not listed.
    pub fn routes(&self) -> impl Iterator<Item = &RouteInfo> {
        self.table.routes()
    }

    /// Whether a route answers for this location, perhaps by correcting its final slash or by
    /// refusing a param. No step runs, and no layer.
    pub fn matches(&self, location: &Location) -> bool {
        !self.table.lookup(location).is_miss(&self.table)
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

    #[inline]
    pub(crate) fn route(&self, nav: NavigationRequest) -> Routing<V> {
        if let Some(wrapped) = &self.wrapped {
            return Box::pin(wrap::call(wrapped.clone(), self.table.lease(), nav));
        }
        let nav = nav.match_in(self.table.lease());
        match nav.origin().admit.map_or(Ok(()), |admit| admit(&nav)) {
            Ok(()) => Box::pin(pipeline::navigate(nav)),
            Err(error) => Self::turn_away(&nav, error.into()),
        }
    }

    #[cold]
    fn turn_away(nav: &NavigationRequest, mut error: NavigationError) -> Routing<V> {
        // The adapter has its own answer, so this is no news for listeners.
        error.mark_reported();
        nav.run_finish_hooks(Ending::Failed(error.status()));
        Box::pin(async { Err(error) })
    }
}

impl<V: MaybeSend + 'static> Service<NavigationRequest> for Router<V> {
    type Response = Outcome<V>;
    type Error = NavigationError;
    type Future = RouterFuture<V>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), NavigationError>> {
        Poll::Ready(Ok(()))
    }

    #[inline]
    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        RouterFuture(self.route(nav))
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
