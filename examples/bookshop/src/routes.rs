//! The route table.

use tower_nav::{BuildError, Html, Redirect, Router, Scope};
use tower_nav_middleware::analytics::AnalyticsLayer;
use tower_nav_middleware::auth::{RolesExt, require_login};

use crate::model::User;
use crate::pages::{Crumb, account, admin, book, books, edit, errors, home, site};
#[cfg(not(target_family = "wasm"))]
use crate::server::actions;
use crate::{Api, stack};

pub(crate) fn router(api: &Api, analytics: AnalyticsLayer) -> Result<Router<Html>, BuildError> {
    let (login, book, edit) = (account::login(), book::route(api), edit::route(api));
    let root = stack::router(api, analytics);

    // Only the server can change anything, so the browser's table has no actions.
    #[cfg(not(target_family = "wasm"))]
    let (login, book, edit, root) = (
        login.action_service(actions::sign_in(api)),
        book.named_action_service("review", actions::add_review(api)),
        edit.action_service(actions::save_book(api)),
        root.layer(actions::patience())
            .route("/logout", actions::sign_out()),
    );

    let shelves = Scope::new()
        .metadata(Crumb::new("Books", "/books"))
        .route("/", books::route(api))
        .route("/:id", book);

    let back_office = Scope::new()
        .roles([User::ADMIN])
        .metadata(Crumb::new("Admin", "/admin"))
        .layout(admin::layout())
        .route("/", admin::overview(api))
        .route("/help", admin::help().roles([User::ADMIN, User::READER]))
        .route("/books/:id/edit", edit);

    root.metadata(Crumb::new("Home", "/"))
        .layout(site::layout())
        .error_views(errors::views())
        .route("/", home::route(api))
        .nest("/books", shelves)
        .route("/catalogue", Redirect::to("/books").permanent())
        .route("/login", login)
        .route("/account", account::route().before(require_login))
        .nest("/admin", back_office)
        .route("/broken", errors::broken())
        .build()
}
