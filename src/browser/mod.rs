//! Binds a [`Router`] to a browser's history, DOM and storage.
//!
//! [`start`] takes over links and forms, adopts the page that a server sent, if one did, and
//! from then on displays each page by changing only what differs. [`App::builder`] has the options.
//!
//! ```no_run
//! use tower_nav::{Html, Route, Router};
//!
//! let router = Router::builder()
//!     .route("/", Route::show(|_| Html::markup(r#"<a href="/about">About</a>"#)))
//!     .route("/about", Route::show(|_| Html::text("About us")))
//!     .build()?;
//! tower_nav::browser::start(router)?;
//! # Ok::<_, tower_nav::BoxError>(())
//! ```
//!
//! # Attributes
//!
//! | Attribute | On | Effect |
//! |---|---|---|
//! | `data-native` | a link, a form, or an ancestor | Leaves it to the browser. |
//! | `data-preload` | a link, or an ancestor | [Preloads](crate::Navigator::preload) on hover and focus. |
//! | `data-switch-view="slot:view"` | a button or a link | [Switches](crate::Navigator::switch_view) the view, in place of its default action. |
//! | `data-autosubmit` | a GET form | Submits it as the visitor types. |
//! | `data-confirm-leave="question"` | a form | Asks before the page is left, once the form is changed. |
//! | `data-mount="name"` | any element | Runs that [mount hook](AppBuilder::on_mount). |
//! | `data-pending` | `<html>`, and the link or form | Is set while a navigation is pending. |
//! | `data-ready` | `<html>` | Is set once the first navigation has completed. |

use crate::html::Html;
use crate::router::Router;

mod abort;
mod address;
mod app;
mod builder;
mod dom;
mod entries;
mod error;
mod events;
mod form_data;
mod forms;
mod history;
mod links;
mod screen;
mod scroll;
mod served;
mod storage;
mod submit;
mod tab;
mod trigger;
mod unsaved;

pub use abort::AbortGuard;
pub use app::App;
pub use builder::AppBuilder;
pub use error::StartError;
pub use storage::Storage;

/// Runs `router` in this page's `<body>`, with the defaults of [`App::builder`].
///
/// # Errors
///
/// If there is no document with a `<body>`, or another app is running in it.
pub fn start(router: Router<Html>) -> Result<App, StartError> {
    App::builder(router).start()
}
