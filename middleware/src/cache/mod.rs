//! Keeps the results of fetches, and makes one call for identical ones that overlap.
//!
//! There is no default key, so that one visitor's data cannot reach another by accident:
//!
//! - [`CacheLayer::public`] is for data that depends on the URL alone. The fetch gets an
//!   [anonymous](tower_nav::NavigationRequest::anonymous) request, so it cannot depend on more.
//! - [`CacheLayer::keyed`] takes a key of yours, which must hold all that the result depends on.
//!
//! A result is used as it is while it is [fresh](CacheLayer::fresh_for). Then, while it is
//! [stale](CacheLayer::stale_for), it is still used, and fetched again in the background. Errors are
//! never kept. A [refresh](tower_nav::Cause::Refresh) always fetches, and its result is kept. A
//! [submission](tower_nav::Cause::Submit) passes the cache by, and nothing of it is kept.
//!
//! A fetch goes on as long as any navigation waits for it, whichever began it. So it runs on a
//! [detached](tower_nav::NavigationRequest::detach) request: only its result reaches the page, and a
//! hand-off belongs outside the cache.
//!
//! ```
//! # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tower_nav::BoxError> {
//! use std::sync::atomic::{AtomicU32, Ordering};
//! use std::time::Duration;
//! use tower::ServiceExt;
//! use tower_nav::{Html, NavigationRequest, Route, Router};
//! use tower_nav_middleware::cache::CacheLayer;
//!
//! static CALLS: AtomicU32 = AtomicU32::new(0);
//!
//! let cache = CacheLayer::public().fresh_for(Duration::from_secs(10));
//! let book = Route::fetch(async |_| Ok(CALLS.fetch_add(1, Ordering::Relaxed)))
//!     .layer(cache.clone())
//!     .show(|_, version| Html::text(format!("Version {version}")));
//! let router = Router::builder().route("/books/:id", book).build()?;
//!
//! for _ in 0..3 {
//!     router.clone().oneshot(NavigationRequest::parse("/books/7")?).await?;
//! }
//! assert_eq!(CALLS.load(Ordering::Relaxed), 1);
//!
//! cache.handle().invalidate("/books/7");
//! router.oneshot(NavigationRequest::parse("/books/7")?).await?;
//! assert_eq!(CALLS.load(Ordering::Relaxed), 2);
//! # Ok(()) }
//! ```

mod flight;
mod handle;
mod layer;
mod service;
mod store;
mod url_key;

pub use self::handle::CacheHandle;
pub use self::layer::CacheLayer;
pub use self::service::{Cache, ResponseFuture};
