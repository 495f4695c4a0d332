//! The server's table: the catalogue, the served pages, and every action.

use axum::routing::get;
use tower_nav::{BuildError, Html, NavigationRequest, Route, Router, Scope, step_fn};
use tower_nav_middleware::analytics::AnalyticsLayer;
use tower_nav_middleware::auth::{
    Challenge, RolesExt, SessionLayer, forbid_storing_if_signed_in, require_login,
};
use tower_nav_middleware::trace::TraceLayer;

use super::pages::{account, admin, edit};
use super::{Backend, actions, api, feed, layers};
use crate::model::User;
use crate::pages::{Crumb, book};
use crate::paths::{Account, AccountJson, Admin, Broken, EditBook, Feed, Help, Login, Logout};
use crate::routes;

pub(super) fn router(api: &Backend, analytics: AnalyticsLayer) -> Result<Router<Html>, BuildError> {
    let book = book::route(api).named_action_service("review", actions::add_review(api));
    let login = account::login().action_service(actions::sign_in(api));
    let edit = edit::route(api).action_service(actions::save_book(api));
    // The error's text goes to the log. The visitor sees only the 500 view.
    let broken =
        Route::fetch(async |_| Err("the stockroom is flooded".into())).show(|_, page: Html| page);

    let back_office = Scope::new()
        .roles([User::ADMIN])
        .metadata(Crumb::new("Admin", Admin))
        .layout(admin::layout())
        .at::<Admin>(admin::overview(api))
        .at::<Help>(admin::help().roles([User::ADMIN, User::READER]))
        .at::<EditBook>(edit);

    let account_json = Route::service(get(api::account)).metadata(Challenge::default());
    let members = Scope::new()
        .before(require_login)
        .at::<Account>(account::route())
        .at::<AccountJson>(account_json);

    let backend = api.clone();
    let session =
        layers::query("session").service(step_fn(async move |nav| backend.session(&nav).await));
    let load_user = async move |nav: NavigationRequest| {
        let session = nav.call(session).await?;
        nav.insert(session.revision);
        Ok(session.user)
    };

    let traced = Router::builder().layer(TraceLayer::new());
    routes::catalogue(traced, api, analytics, book)
        .layer(SessionLayer::new(load_user).login(Login { next: None }))
        .before(forbid_storing_if_signed_in)
        .layer(actions::patience())
        .action_layer(actions::once(api))
        .at::<Login>(login)
        .at::<Logout>(actions::sign_out())
        .merge(members)
        .at::<Feed>(Route::service(get(feed::feed).with_state(api.clone())))
        .nest("/admin", back_office)
        .at::<Broken>(broken)
        .build()
}
