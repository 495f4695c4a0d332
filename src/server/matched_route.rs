use crate::table::RouteInfo;

/// The route that answered, in the extensions of a response: for a metrics layer outside the service.
///
/// It is there once you have called [`HttpService::name_routes`](super::HttpService::name_routes), and
/// unless the URL was a miss.
///
/// ```
/// use axum::{middleware::map_response, response::Response};
/// use tower_nav::server::{HttpService, MatchedRoute};
///
/// async fn count(response: Response) -> Response {
///     let route = response.extensions().get().map_or("none", MatchedRoute::pattern);
///     println!("{route}: {}", response.status());
///     response
/// }
///
/// # let router = tower_nav::Router::builder().build()?;
/// let pages = HttpService::new(router).name_routes();
/// let app: axum::Router = axum::Router::new().fallback_service(pages).layer(map_response(count));
/// # Ok::<_, tower_nav::BuildError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MatchedRoute {
    pattern: Box<str>,
    name: Option<Box<str>>,
}

impl MatchedRoute {
    pub(super) fn of(route: &RouteInfo) -> Self {
        let (pattern, name) = (route.pattern().into(), route.name().map(Into::into));
        Self { pattern, name }
    }

    /// The pattern, behind the prefixes of its scopes and without the base path.
    pub fn pattern(&self) -> &str {
        &self.pattern
    }

    /// The name given with [`Route::name`](crate::Route::name).
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}
