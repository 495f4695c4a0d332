//! The catalogue: the routes that both halves run. The server adds the rest, in `server/routes.rs`.

use tower_nav::{Html, Redirect, Route, RouterBuilder, Scope};
use tower_nav_middleware::analytics::AnalyticsLayer;
use tower_nav_middleware::flash::FlashLayer;

use crate::Api;
use crate::pages::{Crumb, books, errors, home, site};

/// `book` comes from the caller, since only the server's has an action.
pub(crate) fn catalogue(
    router: RouterBuilder<Html>,
    api: &Api,
    analytics: AnalyticsLayer,
    book: Route<Html>,
) -> RouterBuilder<Html> {
    let shelves = Scope::new()
        .metadata(Crumb::new("Books", "/books"))
        .route("/", books::route(api))
        .route("/:id", book);

    router
        .layer(analytics)
        .layer(FlashLayer::new())
        .metadata(Crumb::new("Home", "/"))
        .layout(site::layout())
        .error_views(errors::views())
        .route("/", home::route(api))
        .nest("/books", shelves)
        .route("/catalogue", Redirect::to("/books").permanent())
}
