//! A browser half of served pages alone. It knows no route, and so fits any site on `HttpService`.
//! `cargo xtask web served` builds it into `target/web/served/`.
#![cfg(target_family = "wasm")]

use tower_nav::{Route, Router, browser};
use wasm_bindgen::prelude::*;

// Optional: it is a smaller download than the default allocator.
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

#[wasm_bindgen(start)]
fn start() -> Result<(), JsError> {
    browser::start(Router::builder().fallback(Route::served()).build()?)?;
    Ok(())
}
