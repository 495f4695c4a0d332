//! The browser half: it runs the catalogue itself, and asks the server for every other page.

use tower_nav::{Route, Router, browser};
use wasm_bindgen::prelude::*;

use crate::pages::book;
use crate::paths::Feed;
use crate::{routes, stack};

mod heap;
mod remote;

pub(crate) use remote::Remote;

#[wasm_bindgen(start)]
fn start() -> Result<(), JsError> {
    let api = Remote::new();
    let (analytics, book) = (stack::analytics(&api), book::route(&api));
    let catalogue = routes::catalogue(Router::builder(), &api, analytics, book);
    let catalogue = catalogue.at::<Feed>(Route::external());
    browser::start(catalogue.fallback(Route::served()).build()?)?;
    Ok(())
}
