//! Navigation routing on [tower]: one route table for the server and the browser.
//!
//! A [`Route`] is filters around a fetch and a show, with actions for its forms. Each of those [steps](Step) is a tower
//! `Service` and takes `Layer`s. A [`Scope`] groups routes under a prefix, with filters, a
//! [`Layout`], state and error handling that they share. The [`Router`] is a
//! `Service<`[`NavigationRequest`]`>` that yields a [`Page`]. `server::HttpService` serves it over
//! HTTP, a [`Navigator`] drives it in any client, and `browser::start` binds that to the DOM.
//!
//! ```
//! use tower::ServiceExt;
//! use tower_nav::{BoxError, Html, NavigationRequest, Redirect, Route, Router};
//!
//! #[tokio::main]
//! async fn main() -> Result<(), BoxError> {
//!     let book = Route::fetch(async |nav| Ok(format!("Book {}", nav.param::<u32>("id")?)))
//!         .show(|_, title| Html::text(title));
//!
//!     let router = Router::builder()
//!         .before(async |nav| match nav.location().path() {
//!             "/" => Err(Redirect::to("/books/1").into()),
//!             _ => Ok(()),
//!         })
//!         .route("/books/:id", book)
//!         .build()?;
//!
//!     let outcome = router.oneshot(NavigationRequest::parse("/books/7")?).await?;
//!     assert_eq!(outcome.into_page().unwrap().view().as_str(), "Book 7");
//!     Ok(())
//! }
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `serde` (default) | Params, queries and forms as structs, the hand-off, public config, saved state |
//! | `server` | `server::HttpService` and `server::Assets`, for hyper and axum |
//! | `axum` | axum's extractors in a step, HTTP layers on a scope, and HTTP services as routes |
//! | `multipart` | Forms with files, on a server |
//! | `browser` | `browser::start`, on WebAssembly targets |
//! | `maud`, `askama` | Conversions between [`Html`] and those crates' templates |

// In a browser nothing needs to be `Send`, and `Arc` is as cheap as `Rc`.
#![cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync))]

// Each group uses only those above it.
mod platform;

mod once;

mod location;
mod pattern;

#[cfg(feature = "serde")]
mod hand_off;
mod headers;
mod saved;

mod error;

mod form;
#[cfg(feature = "server")]
mod incoming;

mod table;

mod request;
mod typed_path;

mod html;
mod page;

mod step;

mod layout;
mod pipeline;
mod scope;

mod router;

#[cfg(all(feature = "browser", target_family = "wasm"))]
pub mod browser;
pub mod navigator;
#[cfg(feature = "server")]
pub mod server;

/// The crate of the header, method and URI types in this one's signatures.
pub use http;
pub use http::StatusCode;
pub use tower::BoxError;

pub use self::error::{
    BuildError, Cancel, Ending, Fault, Invalid, NavigationError, Redirect, ShowAgain, Target,
};
#[cfg(feature = "serde")]
pub use self::form::FromSubmission;
pub use self::form::{Submission, UploadedFile};
pub use self::html::Html;
pub use self::layout::{Frame, Layout, OwnedFrame, Slot};
pub use self::location::{Location, UrlError, ValueError};
#[doc(inline)]
pub use self::navigator::Navigator;
pub use self::page::{
    Direction, HeadLink, IntoPage, MetaKind, MetaTag, Outcome, Page, ViewState, Views,
};
pub use self::pattern::{Params, UrlForError};
pub use self::pipeline::{ErrorViews, Next, NextFuture};
pub use self::platform::{BoxFuture, MaybeSend, MaybeSync};
pub use self::request::{ActionEnding, Cause, NavigationRequest, ResponseHead, Stay};
pub use self::router::{Router, RouterBuilder, RouterFuture};
pub use self::scope::{IntoRoute, Route, Scope};
#[cfg(feature = "serde")]
pub use self::step::{ActionFn, HandOff, HandOffFuture, HandOffLayer, action_fn};
pub use self::step::{
    After, AfterFn, AfterFuture, AfterLayer, Around, AroundLayer, Before, BeforeFuture,
    BeforeLayer, Described, Fetch, Filter, Inner, IntoRedirect, ShowFn, Step, StepFn, after_fn,
    around, show_fn, step_fn,
};
pub use self::table::RouteInfo;
pub use self::typed_path::TypedPath;
#[doc(hidden)]
pub use self::typed_path::for_macro as __private;

/// Compiles and runs the manual's examples. No ordinary build reads the files, so the package needs
/// no copy of them.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/axum.md")]
    struct Axum;
    #[doc = include_str!("../docs/errors.md")]
    struct Errors;
    #[doc = include_str!("../docs/forms.md")]
    struct Forms;
    #[doc = include_str!("../docs/guide.md")]
    struct Guide;
    #[doc = include_str!("../docs/layouts.md")]
    struct Layouts;
    #[doc = include_str!("../docs/navigator.md")]
    struct Navigator;
    #[doc = include_str!("../docs/patterns.md")]
    struct Patterns;
    #[doc = include_str!("../docs/server.md")]
    struct Server;
}
