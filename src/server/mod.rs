//! Serving a router over HTTP, under hyper or axum.
//!
//! ```no_run
//! # #[tokio::main] async fn main() -> Result<(), tower_nav::BoxError> {
//! use tower_nav::server::HttpService;
//! use tower_nav::{Html, Route, Router};
//!
//! let pages = Router::builder().route("/", Route::show(|_| Html::text("Hello"))).build()?;
//! let app = axum::Router::new().fallback_service(HttpService::new(pages));
//! axum::serve(tokio::net::TcpListener::bind("127.0.0.1:3000").await?, app).await?;
//! # Ok(()) }
//! ```

mod assets;
mod body;
#[cfg(all(feature = "axum", not(target_family = "wasm")))]
mod bridge;
mod document;
mod draft;
mod fallback;
mod form;
mod matched_route;
#[cfg(feature = "multipart")]
mod multipart;
mod origin;
mod response;
mod service;

pub use assets::Assets;
pub use body::{FallbackBody, ResponseBody};
#[cfg(all(feature = "axum", not(target_family = "wasm")))]
pub use bridge::{HttpInner, HttpLayer, Streaming};
pub use document::Document;
pub use fallback::{FallbackFuture, WithFallback};
pub use matched_route::MatchedRoute;
pub use response::ResponseFuture;
pub use service::HttpService;
