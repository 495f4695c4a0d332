//! Loads the visitor, and guards routes by login, role or predicate.
//!
//! **A guard in the browser does not protect an API.** The visitor controls that code, and can call
//! the API without it. Guards decide which page is shown; the API must check permissions itself.
//!
//! A [`SessionLayer`] loads the visitor once per navigation. Steps inside it read them with
//! [`visitor`] or [`signed_in`], and three guards build on it:
//!
//! | Guard | Admits |
//! |---|---|
//! | `.before(`[`require_login`]`)` | anyone who is signed in |
//! | [`.roles([..])`](RolesExt::roles) | those with one of the roles |
//! | `.before(`[`require`]`(predicate))` | those for whom an async predicate holds |
//!
//! Each sends an anonymous visitor to the login page or answers [401](Challenge), and refuses others
//! with a 403. Each fails closed: with no session layer outside it, or one that failed, it admits nobody.
//!
//! ```
//! # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tower_nav::BoxError> {
//! use tower::ServiceExt;
//! use tower_nav::{Html, NavigationRequest, Outcome, Route, Router, Scope};
//! use tower_nav_middleware::auth::{RolesExt, SessionLayer, Visitor};
//!
//! #[derive(Clone)]
//! struct User {
//!     role: String,
//! }
//!
//! impl Visitor for User {
//!     fn has_role(&self, role: &str) -> bool {
//!         self.role == role
//!     }
//! }
//!
//! let admin = Scope::new()
//!     .roles(["admin"])
//!     .route("/users", Route::show(|_| Html::text("Users")))
//!     .route("/help", Route::show(|_| Html::text("Help")).roles(["admin", "reader"]));
//!
//! let router = Router::builder()
//!     // A real one reads a cookie on the server, and asks an API in the browser.
//!     .layer(SessionLayer::new(async |_| Ok(None::<User>)))
//!     .nest("/admin", admin)
//!     .build()?;
//!
//! let outcome = router.oneshot(NavigationRequest::parse("/admin/users")?).await?;
//! assert!(matches!(outcome, Outcome::Redirect(to) if to.url() == "/login?next=%2Fadmin%2Fusers"));
//! # Ok(()) }
//! ```

mod challenge;
mod guard;
mod layer;
mod roles;
mod session;
mod sign_out;

pub use self::challenge::Challenge;
pub use self::guard::{require, require_login, return_address};
pub use self::layer::{ResponseFuture, Session, SessionLayer};
pub use self::roles::RolesExt;
pub use self::session::{Visitor, signed_in, visitor};
pub use self::sign_out::{forbid_storing_if_signed_in, forget_pages};
