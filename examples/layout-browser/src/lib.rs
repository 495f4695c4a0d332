//! A client-only app with a layout, a fetch and five filters, on the default features and allocator.
//! `cargo xtask web layout` builds it into `target/web/layout/`.
#![cfg(target_family = "wasm")]

use tower_nav::browser::App;
use tower_nav::{
    BoxError, Html, Layout, NavigationError, NavigationRequest, Page, Redirect, Route, Router,
    StatusCode,
};
use wasm_bindgen::prelude::*;

const BOOKS: [&str; 2] = ["Emma", "Persuasion"];

#[derive(Clone)]
struct Reader(&'static str);

#[wasm_bindgen(start)]
fn start() -> Result<(), JsError> {
    let layout = Layout::show(|_, content: Html| {
        let menu = r#"<a href="/books/0">First</a> <a href="/books/1">Second</a>"#;
        Html::markup(format!("<nav>{menu}</nav><main>{content}</main>"))
    });
    let book = Route::fetch(async |nav| {
        let title = BOOKS.get(nav.param::<usize>("id")?);
        Ok(*title.ok_or_else(NavigationError::not_found)?)
    })
    .show(|_, title| {
        let view = Html::markup(format!("<h1>{}</h1>", Html::text(title)));
        Page::new(view).with_title(title)
    });

    let router = Router::builder()
        .before(start_at_a_book)
        .before(refuse_drafts)
        .before(sign_in)
        .before(require_reader)
        .after(name_the_shop)
        .layout(layout)
        .route("/books/:id", book)
        .build()?;
    App::builder(router).hash_mode().start()?;
    Ok(())
}

async fn start_at_a_book(nav: NavigationRequest) -> Result<(), BoxError> {
    match nav.location().path() {
        "/" => Err(Redirect::to("/books/0").into()),
        _ => Ok(()),
    }
}

async fn refuse_drafts(nav: NavigationRequest) -> Result<(), BoxError> {
    match nav.location().path().starts_with("/drafts") {
        true => Err(NavigationError::new(StatusCode::FORBIDDEN).into()),
        false => Ok(()),
    }
}

async fn sign_in(nav: NavigationRequest) -> Result<(), BoxError> {
    nav.insert(Reader("Ada"));
    Ok(())
}

async fn require_reader(nav: NavigationRequest) -> Result<(), BoxError> {
    nav.get::<Reader>()?;
    Ok(())
}

async fn name_the_shop(nav: NavigationRequest, page: Page<Html>) -> Result<Page<Html>, BoxError> {
    let Reader(reader) = nav.get()?;
    let title = format!("{} | {reader}'s books", page.title().unwrap_or_default());
    Ok(page.with_title(title))
}
