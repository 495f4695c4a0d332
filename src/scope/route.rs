use std::borrow::Cow;
use std::sync::Arc;

use tower::BoxError;

use super::level_methods;
use crate::error::{Cancel, Redirect};
use crate::location::Location;
use crate::page::{IntoPage, Page};
use crate::pipeline::Level;
use crate::platform::{MaybeSend, MaybeSync, opaque_debug};
use crate::request::{Cause, NavigationRequest};
use crate::step::renderer::Renderer;
use crate::step::{Fetch, Step, StepFn, erase};
use crate::table::Methods;

/// Filters around a fetch and a show, and the [actions](Self::action_service) that take its forms.
///
/// ```
/// use std::time::Duration;
/// use tower::timeout::TimeoutLayer;
/// use tower_nav::{Html, NavigationError, Page, Route};
///
/// let book = Route::fetch(async |nav| match nav.param::<u32>("id")? {
///     1 => Ok("Emma"),
///     _ => Err(NavigationError::not_found().into()),
/// })
/// .layer(TimeoutLayer::new(Duration::from_secs(2))) // around the fetch alone
/// .show(|_, title| Page::new(Html::text(title)).with_title(title))
/// .name("book");
/// ```
#[must_use]
pub struct Route<V> {
    pub(crate) level: Box<Level<V>>,
    pub(crate) renderer: Arc<Renderer<V>>,
    pub(crate) name: Option<Cow<'static, str>>,
    pub(crate) methods: Methods,
}

opaque_debug!(Route<V>);

impl<V: MaybeSend + 'static> Route<V> {
    /// A route that fetches nothing.
    pub fn show<F, P>(show: F) -> Self
    where
        F: Fn(NavigationRequest) -> P + MaybeSend + MaybeSync + 'static,
        P: IntoPage<View = V>,
    {
        Self::new(Renderer::without_fetch(show))
    }

    /// Like [`show`](Self::show), with a service.
    pub fn show_service(show: impl Step<NavigationRequest, Response = Page<V>>) -> Self {
        let show = erase::service(show);
        Self::new(Renderer::with_service(
            None,
            Arc::new(move |nav, ()| show(nav)),
        ))
    }

    /// In a client's table, stands for a service that is mounted on the server. Links and forms to it are
    /// left to the browser, though another pattern or a fallback would match them.
    pub fn external() -> Self {
        let mut route = Self::show(|nav| Err::<Page<V>, _>(leave_to_browser(&nav)));
        route.methods.is_service = true;
        route
    }

    /// Begins a route with the fetch of its data.
    pub fn fetch<F, Fut, T>(fetch: F) -> Fetch<Self, T, StepFn<F>>
    where
        F: FnOnce(NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
        Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
        T: MaybeSend + 'static,
    {
        Fetch::from_fn(fetch)
    }

    /// Like [`fetch`](Self::fetch), with a service.
    pub fn fetch_service<S>(fetch: S) -> Fetch<Self, S::Response, S>
    where
        S: Step<NavigationRequest, Response: MaybeSend + 'static>,
    {
        Fetch::new(fetch, Vec::new())
    }

    pub(crate) fn new(renderer: Arc<Renderer<V>>) -> Self {
        Self {
            level: Box::default(),
            renderer,
            name: None,
            methods: Methods::PAGE,
        }
    }

    /// Names the route, for [`url_for`](crate::Router::url_for).
    pub fn name(mut self, name: impl Into<Cow<'static, str>>) -> Self {
        self.name = Some(name.into());
        self
    }

    level_methods!(level);

    /// Adds a guard that a client asks before it leaves this route's page. It gets the page's
    /// request and the destination, which is `None` when the tab is closing.
    ///
    /// A closing tab cannot wait, so there a guard that is not ready at once counts as a refusal.
    pub fn can_leave<F, Fut>(mut self, guard: F) -> Self
    where
        F: FnOnce(NavigationRequest, Option<Location>) -> Fut,
        F: Clone + MaybeSend + MaybeSync + 'static,
        Fut: Future<Output = bool> + MaybeSend + 'static,
    {
        self.level
            .hooks
            .can_leave
            .push(Arc::new(move |from, to| Box::pin(guard.clone()(from, to))));
        self
    }

    /// Adds a hook that a client runs once, with the page's request, as the page is replaced.
    pub fn on_exit(
        mut self,
        hook: impl Fn(&NavigationRequest) + MaybeSend + MaybeSync + 'static,
    ) -> Self {
        self.level.hooks.on_exit.push(Arc::new(hook));
        self
    }
}

/// How a navigation ends at a service that is not here to be called.
pub(crate) fn leave_to_browser(nav: &NavigationRequest) -> BoxError {
    match nav.cause() {
        _ if nav.http().is_some() => {
            "an `external` route is for a client; mount a service here".into()
        }
        // The server has just answered for this URL, with an error page.
        Cause::Load => Cancel.into(),
        _ => Redirect::external(nav.address().as_str()).into(),
    }
}

impl<V, T, S> Fetch<Route<V>, T, S>
where
    V: MaybeSend + 'static,
    T: MaybeSend + 'static,
{
    /// Completes the route with its show, which gets what was fetched.
    pub fn show<F, P>(self, show: F) -> Route<V>
    where
        F: Fn(NavigationRequest, T) -> P + MaybeSend + MaybeSync + 'static,
        P: IntoPage<View = V>,
    {
        Route::new(self.render(Box::new(show)))
    }

    /// Like [`show`](Self::show), with a service.
    pub fn show_service(
        self,
        show: impl Step<(NavigationRequest, T), Response = Page<V>>,
    ) -> Route<V> {
        Route::new(self.render_with_service(show))
    }
}

/// A clone shares the steps and layers of the original, and so also their limits.
impl<V> Clone for Route<V> {
    fn clone(&self) -> Self {
        Self {
            level: self.level.clone(),
            renderer: self.renderer.clone(),
            name: self.name.clone(),
            methods: self.methods,
        }
    }
}

/// What can be added to a scope as a route: a [`Route`], or a [`Redirect`] for a page that has moved.
///
/// ```
/// use tower_nav::{Html, Redirect, Route, Scope};
///
/// let site = Scope::new()
///     .route("/books", Route::show(|_| Html::text("Books")))
///     .route("/catalogue", Redirect::to("/books").permanent());
/// ```
#[diagnostic::on_unimplemented(
    message = "this is not a `Route<{V}>`",
    label = "not a complete route for this router",
    note = "a fetch needs a show: `Route::fetch(..).show(|nav, data| ..)`",
    note = "a closure needs wrapping: `Route::show(|nav| ..)`",
    note = "so does one of axum's handlers: `Route::service(get(handler))`",
    note = "all shows of a router must give the same view type",
    note = "with maud, write `Page::html(html! {{..}})`, and not `Page::new`"
)]
pub trait IntoRoute<V> {
    /// Makes the route.
    fn into_route(self) -> Route<V>;
}

impl<V> IntoRoute<V> for Route<V> {
    fn into_route(self) -> Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<V: MaybeSend + 'static> IntoRoute<V> for Redirect {
    fn into_route(self) -> Route<V> {
        Route::show(move |_| Err::<Page<V>, BoxError>(self.clone().into()))
    }
}
