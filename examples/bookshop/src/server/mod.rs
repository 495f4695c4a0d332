//! The server half: the pages with their actions, and the API, in one axum app.

use std::time::Duration;

use axum::extract::DefaultBodyLimit;
use axum::http::HeaderValue;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, X_CONTENT_TYPE_OPTIONS};
use axum::routing::post;
use tokio::net::TcpListener;
use tokio::sync::oneshot;
use tower_http::compression::CompressionLayer;
use tower_http::csrf::CsrfLayer;
use tower_http::set_header::SetResponseHeaderLayer;
use tower_nav::server::{Assets, HttpService};
use tower_nav::{BoxError, Html, Router, TypedPath};
use tracing_subscriber::prelude::*;

use crate::paths::AccountJson;
use crate::stack;

mod actions;
mod analytics;
mod api;
mod assets;
mod backend;
mod config;
mod cookie;
mod db;
mod failure;
mod feed;
mod layers;
mod model;
mod pages;
mod routes;
mod shutdown;

pub(crate) use backend::Backend;
use config::Config;
use db::Db;

/// No inline script and no inline style. WebAssembly needs its own permission.
const POLICY: &str = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; \
                      base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

/// How long the requests in flight have to finish, once the server is told to stop.
const GRACE: Duration = Duration::from_secs(10);

/// Serves the shop until SIGINT or SIGTERM, with the settings in the environment.
///
/// # Errors
///
/// If a setting cannot be used. The message names it.
pub async fn run() -> Result<(), BoxError> {
    let Config {
        address,
        db,
        web,
        log,
    } = Config::from_env()?;
    let to_stderr = tracing_subscriber::fmt::layer().with_writer(std::io::stderr);
    tracing_subscriber::registry()
        .with(log)
        .with(to_stderr)
        .try_init()?;

    let listener = TcpListener::bind(&address)
        .await
        .map_err(|error| format!("BOOKSHOP_ADDR: cannot listen on `{address}`: {error}"))?;
    let db = Db::open(db.as_deref()).await.map_err(|error| match &db {
        Some(file) => format!("BOOKSHOP_DB: cannot use `{}`: {error}", file.display()).into(),
        None => error,
    })?;
    if web.is_none() {
        tracing::info!("serving the server half alone; `cargo xtask demo` builds the browser half");
    }

    let assets = assets::load(web.as_deref()).map_err(|error| format!("BOOKSHOP_WEB: {error}"))?;

    let backend = Backend {
        key: db.cookie_key().await?,
        db,
    };
    let analytics = stack::analytics(&backend);
    let pages = routes::router(&backend, analytics.clone())?;
    serve(listener, app(pages.clone(), backend, assets), &pages).await?;
    analytics.handle().shutdown().await;
    Ok(())
}

fn app(pages: Router<Html>, backend: Backend, assets: Assets) -> axum::Router {
    let pages = HttpService::new(pages)
        .head(assets::head(&assets))
        .document(assets::document)
        .streaming();
    let header =
        |name, value| SetResponseHeaderLayer::if_not_present(name, HeaderValue::from_static(value));

    axum::Router::new()
        .nest_service(assets::PREFIX, assets)
        .nest("/api", api::router(backend))
        .route_service(AccountJson::PATTERN, pages.clone())
        .route(
            "/analytics",
            post(analytics::receive).layer(CsrfLayer::new()),
        )
        .fallback_service(pages)
        .layer(DefaultBodyLimit::max(64 * 1024))
        .layer(header(CONTENT_SECURITY_POLICY, POLICY))
        .layer(header(X_CONTENT_TYPE_OPTIONS, "nosniff"))
        // A page can be for its visitor alone, so no shared cache may keep one.
        .layer(header(CACHE_CONTROL, "private, no-cache"))
        .layer(CompressionLayer::new())
}

async fn serve(
    listener: TcpListener,
    app: axum::Router,
    pages: &Router<Html>,
) -> Result<(), BoxError> {
    let requested = shutdown::requested()?;
    println!("The bookshop is at http://{}", listener.local_addr()?);

    let (stop, stopping) = oneshot::channel::<()>();
    let server = axum::serve(listener, app).with_graceful_shutdown(async { _ = stopping.await });
    let server = tokio::spawn(server.into_future());

    requested.await;
    tracing::info!("stopping, once the requests in flight are answered");
    drop(stop);
    let stopped = async {
        let served = server.await;
        // An action whose visitor has hung up has no connection for axum to wait for.
        pages.actions_ended().await;
        served
    };
    match tokio::time::timeout(GRACE, stopped).await {
        Ok(served) => served??,
        Err(_) => tracing::warn!("cut off the requests that took more than {GRACE:?}"),
    }
    Ok(())
}
