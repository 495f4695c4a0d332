//! The document around each page, and the files that it links to.

use std::path::Path;

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use maud::{DOCTYPE, html};
use tower_http::services::ServeDir;
use tower_nav::Html;
use tower_nav::server::Document;

/// A file of its own, since the Content-Security-Policy allows no inline script.
const START: &str = "import init from './bookshop.js';\ninit();\n";

pub(super) fn document(document: &Document<'_>, has_browser_half: bool) -> Html {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                (document.head())
                link rel="icon" href="/assets/icon.svg";
                link rel="stylesheet" href="/assets/shop.css";
                @if has_browser_half {
                    script type="module" src="/assets/start.js" {}
                }
            }
            body { (document.page().view()) }
        }
    }
    .into()
}

pub(super) fn router(browser_half: Option<&Path>) -> Router {
    let file = |kind: &'static str, text: &'static str| get(([(CONTENT_TYPE, kind)], text));
    let style = concat!(
        include_str!("../../assets/site.css"),
        include_str!("../../assets/books.css")
    );
    let assets = Router::new()
        .route(
            "/icon.svg",
            file("image/svg+xml", include_str!("../../assets/icon.svg")),
        )
        .route("/shop.css", file("text/css; charset=utf-8", style));
    match browser_half {
        Some(folder) => assets
            .route("/start.js", file("text/javascript", START))
            .fallback_service(ServeDir::new(folder)),
        None => assets,
    }
}
