//! A client's session, for any front end.
//!
//! A [`Navigator`] is a handle. The work is done by its [`Driver`], a future to spawn on any
//! executor. Since the handle only queues requests, steps and hooks can use it freely.
//!
//! ```
//! # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tower_nav::BoxError> {
//! use tower_nav::{Navigator, Page, Route, Router};
//!
//! let router = Router::builder()
//!     .route("/", Route::show(|_| "Home".to_owned()))
//!     .route("/about", Route::show(|_| "About".to_owned()))
//!     .build()?;
//! let (navigator, driver) = Navigator::builder(router)
//!     .screen(|page: &Page<String>| println!("{}", page.view()))
//!     .build();
//! tokio::spawn(driver);
//!
//! navigator.push("/about").await;
//! navigator.back().await;
//! assert_eq!(navigator.state().page().unwrap().view(), "Home");
//! # Ok(()) }
//! ```

mod builder;
mod channel;
mod completion;
mod driver;
mod handle;
mod history;
mod memory_history;
#[cfg(feature = "serde")]
mod saved_state;
mod scope_hooks;
mod screen;
mod session;
mod state;
mod submit;
mod visit;

pub use builder::NavigatorBuilder;
pub use channel::{Channel, Subscription};
pub use completion::{Completion, Navigation};
pub use driver::Driver;
pub use handle::Navigator;
pub use history::{Entry, History};
pub use memory_history::MemoryHistory;
pub use screen::{Change, Screen};
pub use state::NavigatorState;
#[cfg(all(feature = "browser", target_family = "wasm"))]
pub(crate) use {
    submit::{Run, Submit},
    visit::{ServedPage, Visit},
};

pub use crate::saved::{MemoryStore, Store};
