//! The route table.

use tower_nav::{BuildError, Html, Redirect, Router, Scope};
use tower_nav_middleware::analytics::AnalyticsLayer;
use tower_nav_middleware::auth::{RolesExt, require_login};

use crate::model::User;
use crate::pages::{Crumb, account, admin, book, books, edit, errors, home, site};
use crate::{Api, stack};

pub(crate) fn router(api: &Api, analytics: AnalyticsLayer) -> Result<Router<Html>, BuildError> {
    let shelves = Scope::new()
        .metadata(Crumb::new("Books", "/books"))
        .route("/", books::route(api))
        .route("/:id", book::route(api));

    let back_office = Scope::new()
        .roles([User::ADMIN])
        .metadata(Crumb::new("Admin", "/admin"))
        .layout(admin::layout())
        .route("/", admin::overview(api))
        .route("/help", admin::help().roles([User::ADMIN, User::READER]))
        .route("/books/:id/edit", edit::route(api));

    stack::router(api, analytics)
        .metadata(Crumb::new("Home", "/"))
        .layout(site::layout())
        .error_views(errors::views())
        .route("/", home::route(api))
        .nest("/books", shelves)
        .route("/catalogue", Redirect::to("/books").permanent())
        .route("/login", account::login())
        .route("/account", account::route().before(require_login))
        .nest("/admin", back_office)
        .route("/broken", errors::broken())
        .build()
}
