//! The catalogue: the routes that both halves run. The server adds the rest, in `server/routes.rs`.

use tower_nav::{Html, Redirect, Route, RouterBuilder, Scope};
use tower_nav_middleware::analytics::AnalyticsLayer;
use tower_nav_middleware::flash::FlashLayer;

use crate::Api;
use crate::pages::{Crumb, books, errors, home, site};
use crate::paths::{BookPath, Books, Catalogue, Home};

/// `book` comes from the caller, since only the server's has an action.
pub(crate) fn catalogue(
    router: RouterBuilder<Html>,
    api: &Api,
    analytics: AnalyticsLayer,
    book: Route<Html>,
) -> RouterBuilder<Html> {
    let shelves = Scope::new()
        .metadata(Crumb::new("Books", Books))
        .at::<Books>(books::route(api))
        .at::<BookPath>(book);

    router
        .layer(analytics)
        .layer(FlashLayer::new())
        .metadata(Crumb::new("Home", Home))
        .layout(site::layout())
        .error_views(errors::views())
        .at::<Home>(home::route(api))
        .nest("/books", shelves)
        .at::<Catalogue>(Redirect::to(Books).permanent())
}
