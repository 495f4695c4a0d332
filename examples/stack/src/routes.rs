//! The table, with every layer.

use std::path::Path;

use axum::http::Method;
use axum::http::uri::Scheme;
use axum::routing::get;
use axum_login::AuthManagerLayerBuilder;
use tower::ServiceBuilder;
use tower_governor::GovernorLayer;
use tower_governor::governor::GovernorConfigBuilder;
use tower_http::ServiceBuilderExt;
use tower_http::request_id::MakeRequestUuid;
use tower_nav::server::HttpLayer;
use tower_nav::{
    BoxError, Html, NavigationError, Redirect, Route, Router, Scope, StatusCode, path,
};
use tower_nav_middleware::auth::{SessionLayer, require_login};
use tower_nav_middleware::flash::FlashLayer;
use tower_nav_middleware::trace::TraceLayer;
use tower_sessions::SessionManagerLayer;
use tower_sessions_sqlx_store::SqliteStore;

use crate::accounts::{self, Accounts};
use crate::notes::{self, Board};
use crate::{api, db, pages, words};

// With `..`, a link keeps the language of the page that it is on.
path! {
    pub Home = "/:lang" { .. };
    pub HomeIn = "/:lang" { lang: String };
    pub NotePath = "/:lang/notes/:id" { id: i64, .. };
    pub Write = "/:lang/write" { .. };
    pub Login = "/:lang/login" { .. };
    pub Logout = "/:lang/logout" { .. };
}

pub async fn router(file: &Path) -> Result<Router<Html>, BoxError> {
    // Signing in needs a connection while its action holds one, so the two must not share a pool.
    let (pool, for_accounts) = (db::open(file).await?, db::open(file).await?);

    let store = SqliteStore::new(for_accounts.clone());
    store.migrate().await?;
    // This site has no TLS. A real one keeps its cookie `Secure`.
    let sessions = SessionManagerLayer::new(store).with_secure(false);
    let http_layers = ServiceBuilder::new()
        .set_x_request_id(MakeRequestUuid)
        .propagate_x_request_id()
        .layer(AuthManagerLayerBuilder::new(Accounts::open(for_accounts).await?, sessions).build());

    let mut attempts = GovernorConfigBuilder::default();
    attempts
        .methods(vec![Method::POST])
        .burst_size(5)
        .per_second(60);
    let attempts = attempts.finish().ok_or("the rate limit is zero")?;
    let login = pages::login()
        .layer(HttpLayer::new(GovernorLayer::new(attempts)))
        .action(accounts::sign_in);

    let site = Scope::new()
        .before(words::choose)
        .layout(pages::layout())
        .at::<Home>(pages::home())
        .at::<NotePath>(pages::note())
        .at::<Write>(pages::write().before(require_login).action(notes::add))
        .at::<Login>(login)
        .at::<Logout>(Route::without_page().action(accounts::sign_out));

    let api = Scope::new()
        .before(require_login)
        .route("/notes", Route::service(get(api::notes)))
        .route("/events", Route::service(get(api::events)));

    let router = Router::builder()
        .config(Board::new(pool.clone()))
        .layer(HttpLayer::new(http_layers))
        .layer(FlashLayer::new())
        .layer(SessionLayer::new(accounts::visitor).login(Login))
        .action_layer(db::transaction(pool))
        .map_error(|error| {
            matches!(error, sqlx::Error::RowNotFound).then(NavigationError::not_found)
        })
        .error_view(StatusCode::INTERNAL_SERVER_ERROR, pages::error)
        .route("/", Redirect::to("/en"))
        .nest("/:lang", site)
        .nest("/api", api)
        .build()?;
    Ok(router.wrap(TraceLayer::new().server(Scheme::HTTP)))
}
