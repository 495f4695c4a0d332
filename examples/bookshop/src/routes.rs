//! The route table.

use tower_nav::{BuildError, Html, Redirect, Route, Router, Scope};

use crate::pages::{Crumb, account, admin, book, books, edit, errors, home, site};
use crate::{Api, stack};

pub(crate) fn router(api: &Api) -> Result<Router<Html>, BuildError> {
    let shelves = Scope::new()
        .metadata(Crumb::new("Books", "/books"))
        .route("/", books::route(api))
        .route("/:id", book::route(api));

    let back_office = Scope::new()
        .metadata(Crumb::new("Admin", "/admin"))
        .layout(admin::layout())
        .route("/", admin::overview(api).before(stack::admins))
        .route("/help", admin::help().before(stack::members))
        .route("/books/:id/edit", edit::route(api).before(stack::admins));

    stack::around(Router::builder(), api)
        .metadata(Crumb::new("Home", "/"))
        .layout(site::layout())
        .error_views(errors::views())
        .route("/", home::route(api))
        .nest("/books", shelves)
        .route("/catalogue", moved_to("/books"))
        .route("/login", account::login())
        .route("/account", account::route().before(stack::members))
        .nest("/admin", back_office)
        .route("/broken", errors::broken())
        .build()
}

fn moved_to(url: &'static str) -> Route<Html> {
    Route::fetch(async move |_| Err(Redirect::to(url).permanent().into()))
        .show(|_, page: Html| page)
}
