//! A policy for tower's [`Retry`](tower::retry::Retry), with backoff, jitter and a budget.
//!
//! It retries a 5xx, which any error without a status is, a 408 and a 429. It never retries another
//! 4xx, a redirect or a cancel. Put it around steps that are safe to repeat, and put a timeout
//! inside it to limit each attempt, or outside to limit them all.
//!
//! ```
//! # #[tokio::main(flavor = "current_thread", start_paused = true)]
//! # async fn main() -> Result<(), tower_nav::BoxError> {
//! use std::sync::atomic::{AtomicU32, Ordering};
//! use tower::ServiceExt;
//! use tower_nav::{Html, NavigationRequest, Route, Router};
//! use tower_nav_middleware::retry::{RetryLayer, RetryPolicy};
//!
//! static CALLS: AtomicU32 = AtomicU32::new(0);
//!
//! let flaky = Route::fetch(async |_| match CALLS.fetch_add(1, Ordering::Relaxed) {
//!     0 => Err("connection reset".into()),
//!     _ => Ok("Emma"),
//! })
//! .layer(RetryLayer::new(RetryPolicy::new().max_retries(3)))
//! .show(|_, title| Html::text(title));
//! let router = Router::builder().route("/", flaky).build()?;
//!
//! let outcome = router.oneshot(NavigationRequest::parse("/")?).await?;
//! assert_eq!(outcome.into_page().unwrap().view().as_str(), "Emma");
//! # Ok(()) }
//! ```

mod budget;
mod policy;

#[doc(no_inline)]
pub use tower::retry::RetryLayer;

pub use self::budget::RetryBudget;
pub use self::policy::{Backoff, RetryPolicy};
