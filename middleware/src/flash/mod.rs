//! A message that survives a redirect and shows once.
//!
//! Any step can [send](Flash::send) one, and a [`FlashLayer`] gives it to the next page as
//! [layout data](Flash::received). It waits through further redirects, a cancel and preloads, and is
//! gone once a page or an error page has been shown. A later message takes the place of an earlier.
//! [`Flash::show`] does not wait for the next page.
//!
//! On a server it travels in a cookie that lasts a minute, which a plain HTTP handler can
//! [set](Flash::to_set_cookie) too. In a client it is kept in the navigator, and a browser also takes
//! it from that cookie. The cookie is not signed: the message is a visitor's text, to be escaped
//! like any other, and is no proof that something happened.
//!
//! ```
//! # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tower_nav::BoxError> {
//! use tower_nav::{Html, Navigator, Redirect, Route, Router};
//! use tower_nav_middleware::flash::{Flash, FlashLayer};
//!
//! let home = Route::show(|nav| Html::text(Flash::received(&nav).as_ref().map_or("", Flash::text)));
//! let router = Router::builder()
//!     .layer(FlashLayer::new())
//!     .route("/", home)
//!     .route("/sale", Route::show(|_| Html::text("Sale")).before(async |nav| {
//!         Flash::info("The sale is over.").send(&nav);
//!         Err(Redirect::to("/").into())
//!     }))
//!     .build()?;
//!
//! let (navigator, driver) = Navigator::builder(router).build();
//! tokio::spawn(driver);
//! navigator.push("/sale").await;
//! assert_eq!(navigator.state().page().unwrap().view().as_str(), "The sale is over.");
//! navigator.refresh().await;
//! assert_eq!(navigator.state().page().unwrap().view().as_str(), "");
//! # Ok(()) }
//! ```

mod client;
mod cookie;
mod layer;
mod message;
mod outbox;
mod server;

pub use self::layer::{FlashLayer, FlashService, ResponseFuture};
pub use self::message::{Flash, FlashKind};
#[cfg(feature = "dedupe")]
pub(crate) use self::server::add_cookie;
