//! `/feed.xml`: an axum handler among the pages, with no layout around it.

use axum::extract::State;
use axum::http::header::{CONTENT_TYPE, HOST};
use axum::response::IntoResponse;
use maud::{PreEscaped, html};
use tower_nav::{BoxError, NavigationRequest};

use super::Backend;
use super::failure::Failure;
use crate::model::Book;
use crate::paths::{BookPath, Home};

pub(super) async fn feed(
    State(backend): State<Backend>,
    nav: NavigationRequest,
) -> Result<impl IntoResponse, Failure> {
    let rss = rss(&nav, &backend.books("").await?)?;
    Ok(([(CONTENT_TYPE, "application/rss+xml; charset=utf-8")], rss))
}

fn rss(nav: &NavigationRequest, books: &[Book]) -> Result<String, BoxError> {
    // A feed's links are absolute. A real shop would have its address in its settings.
    let host = nav
        .http()
        .and_then(|http| http.headers.get(HOST)?.to_str().ok());
    let site = format!("http://{}", host.unwrap_or("localhost"));
    let rss = html! {
        (PreEscaped(r#"<?xml version="1.0" encoding="utf-8"?>"#))
        rss version="2.0" {
            channel {
                title { "Bookshop" }
                link { (site) (nav.href(Home)?) }
                description { "Every book in the shop." }
                @for book in books {
                    item {
                        title { (book.title) }
                        link { (site) (nav.href(BookPath { id: book.id })?) }
                        description { (book.description) }
                    }
                }
            }
        }
    };
    Ok(rss.into_string())
}
