#![cfg(target_family = "wasm")]
use tower_nav::{Route, Router, browser};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(start)]
fn start() -> Result<(), JsError> {
    browser::start(Router::builder().fallback(Route::served()).build()?)?;
    Ok(())
}
