//! Runs a form once, though it is sent twice: by a double click, or because its answer was lost.
//!
//! Put a [`DedupeLayer`] around the actions, outside any transaction, and a [`field`] in each form that it is
//! to cover. A repeat gets the first answer, with its cookies, headers and flash message. If the first is
//! still running, the repeat waits for it.
//!
//! ```
//! use tower_nav::{Html, Route, Router};
//! use tower_nav_middleware::dedupe::{self, DedupeLayer};
//!
//! let order = Route::show(|nav| {
//!     let key = dedupe::field(&nav)?;
//!     Ok(Html::markup(format!(r#"<form method="post">{key}<button>Order</button></form>"#)))
//! })
//! .action(async |_, ()| Ok(()));
//!
//! // With `auth`, this would be `Ok(visitor::<User>(nav)?.map(|user| user.id.to_string()))`.
//! let once = DedupeLayer::new(|nav| Ok(nav.cookie("session").map(str::to_owned)));
//! let router = Router::builder().action_layer(once).route("/order", order).build();
//! # assert!(router.is_ok());
//! ```
//!
//! A repeat has the same key, URL, fields and files, and comes from the same visitor. Anything else is a new
//! submission, and so is a form whose action refused it or failed. A form without the field always runs.
//!
//! | If | Then |
//! |---|---|
//! | The first is still running after 10 seconds | The repeat is a 409 |
//! | The first was cut off, as by a crash | Repeats are a 409, until the store forgets it |
//! | The store fails before the action | A 503, and the action does not run |
//! | The store fails after it | The visitor gets the action's answer, and repeats a 409. It is logged |
//! | The answer's URL and headers have more than 8 KiB | Repeats are a 409 |
//! | The store has forgotten it | It runs again |

mod answer;
mod key;
mod layer;
mod memory;
mod store;

pub use self::key::field;
pub use self::layer::DedupeLayer;
pub use self::memory::MemoryStore;
pub use self::store::{Claim, Store};
