//! Sends one [`Event`] per navigation, in batches, to any `Service<Vec<Event>>`.
//!
//! A navigation only puts its event in a bounded queue, so a slow or failing sink never delays a
//! page. What does not fit, or cannot be sent, is [counted](AnalyticsHandle::dropped) and dropped.
//! The queue is flushed on [shutdown](AnalyticsHandle::shutdown) and when the tab is hidden; a sink
//! in a browser should use `sendBeacon` or `keepalive`, so that its request outlives the page.
//!
//! - Each hop of a redirect is a navigation, in a client as on a server. Only the last is a
//!   [page view](Event::is_page_view).
//! - A preload, or a browser's prefetch from a server, gives no event.
//! - A served page that the browser then takes over gives one event on each side, the browser's
//!   with [`Cause::Load`](tower_nav::Cause::Load). Leave one out if both reach one store.
//!
//! ```
//! # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tower_nav::BoxError> {
//! use tower::{ServiceExt, service_fn};
//! use tower_nav::{Html, NavigationRequest, Route, Router};
//! use tower_nav_middleware::analytics::{AnalyticsLayer, Event};
//!
//! let (sent, received) = std::sync::mpsc::channel();
//! let sink = service_fn(move |batch: Vec<Event>| std::future::ready(sent.send(batch)));
//! let analytics = AnalyticsLayer::new(sink);
//!
//! let router = Router::builder()
//!     .layer(analytics.clone())
//!     .route("/books/:id", Route::show(|_| Html::text("A book")))
//!     .build()?;
//! router.oneshot(NavigationRequest::parse("/books/7?token=secret")?).await?;
//!
//! analytics.handle().shutdown().await;
//! let event = &received.try_recv()?[0];
//! assert_eq!((event.pattern(), event.url()), (Some("/books/:id"), "/books/7"));
//! # Ok(()) }
//! ```

mod builder;
mod event;
mod handle;
mod layer;
mod queue;
mod worker;

pub use self::builder::AnalyticsBuilder;
pub use self::event::Event;
pub use self::handle::AnalyticsHandle;
pub use self::layer::{Analytics, AnalyticsLayer};
pub use self::worker::Worker;
