//! The smallest client-only app. `cargo xtask web hello` builds it into `target/web/hello/`.
#![cfg(target_family = "wasm")]

use tower_nav::browser::App;
use tower_nav::{Html, Page, Route, Router};
use wasm_bindgen::prelude::*;

// Optional: it is a smaller download than the default allocator.
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

#[wasm_bindgen(start)]
fn start() -> Result<(), JsError> {
    let home = Route::show(|_| Html::markup(r#"<h1>Home</h1><a href="/hello/world">Greet</a>"#));
    let hello = Route::show(|nav| {
        let name = Html::text(nav.param::<String>("name")?);
        let view = Html::markup(format!(r#"<h1>Hello, {name}!</h1><a href="/">Home</a>"#));
        Ok(Page::new(view).with_title("Hello"))
    });
    let router = Router::builder()
        .route("/", home)
        .route("/hello/:name", hello)
        .build()?;

    // In hash mode, any file server can host the app, in any folder.
    App::builder(router).hash_mode().start()?;
    Ok(())
}
