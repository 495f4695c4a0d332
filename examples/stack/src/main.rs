//! A notice board in two languages, with the ecosystem's layers around it. See the README.

use std::net::SocketAddr;

use axum::middleware::map_response;
use axum::routing::get;
use tokio::net::TcpListener;
use tower_nav::BoxError;
use tower_nav::server::HttpService;

mod accounts;
mod api;
mod db;
mod notes;
mod pages;
mod routes;
mod telemetry;
mod words;

#[tokio::main]
async fn main() -> Result<(), BoxError> {
    let metrics = telemetry::install()?;
    let scratch = tempfile::tempdir()?;
    let file = std::env::var_os("DATABASE").map_or(scratch.path().join("board.db"), Into::into);

    let pages = HttpService::new(routes::router(&file).await?)
        .head(pages::style())
        .name_routes()
        .streaming();
    let app = axum::Router::new()
        .fallback_service(pages)
        .layer(map_response(telemetry::count))
        .route("/metrics", get(async move || metrics.render()));

    let address = std::env::var("ADDRESS").unwrap_or("127.0.0.1:3000".into());
    let listener = TcpListener::bind(address).await?;
    println!("The board is at http://{}", listener.local_addr()?);
    // The rate limit is for each visitor's address.
    axum::serve(
        listener,
        app.into_make_service_with_connect_info::<SocketAddr>(),
    )
    .await?;
    Ok(())
}
