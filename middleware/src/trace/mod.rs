//! [`tracing`] spans for navigations and their steps.
//!
//! [`TraceLayer`] opens a `navigation` span, and [`TraceStepLayer`] a `step` span inside it for each
//! step that it wraps. Both are at `INFO`. A span's own name is fixed at compile time, so the pattern
//! is in `otel.name`, which OpenTelemetry's subscriber takes as the name.
//!
//! | Field | On | Value |
//! |---|---|---|
//! | `otel.name` | both | `GET /books/:id` on a server, `/books/:id` in a client; `fetch /books/:id` for a step |
//! | `http.route` | both | The base path and the pattern, unless the URL was a miss |
//! | `url.path` | navigation | The path that the visitor asked for. The query is never recorded |
//! | `http.request.method` | navigation | On a server |
//! | `otel.kind`, `url.scheme` | navigation | On a server, if you [ask for them](TraceLayer::server) |
//! | `navigation.cause` | navigation | `request`, `load`, `push`, `replace`, `traverse`, `refresh`, `preload` or `submit` |
//! | `navigation.outcome` | navigation | `page`, `redirected`, `cancelled`, `failed` or `dropped` |
//! | `http.response.status_code` | navigation | The final status, after handlers and error views |
//! | `step.name` | step | The name given to the layer |
//! | `step.outcome` | step | `ok`, `redirected`, `cancelled`, `failed` or `dropped` |
//! | `exception.message` | step | The error, if it failed, with `REDACTED` for the query's values. A submission has none |
//! | `otel.status_code`, `error.type` | both | `ERROR` and the status, for a 5xx |
//!
//! Each navigation ends with one `INFO` event, which has its `duration_ms`. In a browser, choose a
//! subscriber that does not read the system clock, such as `fmt` with `without_time`.
//!
//! ```
//! use tower_nav::{Html, Route, Router};
//! use tower_nav_middleware::trace::{TraceLayer, TraceStepLayer};
//!
//! let book = Route::fetch(async |_| Ok("Emma"))
//!     .layer(TraceStepLayer::new("fetch"))
//!     .show(|_, title| Html::text(title));
//! let router = Router::builder().route("/books/:id", book).build()?.wrap(TraceLayer::new());
//! # Ok::<_, tower_nav::BuildError>(())
//! ```

mod navigation;
mod span;
mod step;

pub use self::navigation::{ResponseFuture, Trace, TraceLayer};
pub use self::step::{StepFuture, TraceStep, TraceStepLayer};
