//! `/books?q=`: one slot with two views, between which a browser switches without a navigation.

use std::sync::Arc;

use maud::{Markup, html};
use tower_nav::{BoxError, Html, Layout, Location, NavigationRequest, Page, Route, Views};

use super::{page, shelf};
use crate::Api;
use crate::model::Book;
use crate::paths::{Books, Search};

pub(crate) fn route(api: &Api) -> Route<Html> {
    let api = api.clone();
    Route::fetch(async move |nav| {
        let Search { q, .. } = nav.path_as()?;
        api.books(&q.unwrap_or_default()).await
    })
    .layer(Api::layers("books"))
    .hand_off("books")
    .show(show)
    .layout(Layout::show(|frame, heading| {
        html! { (heading) (frame.slot("books").unwrap_or_default()) }
    }))
}

fn show(nav: NavigationRequest, books: Vec<Book>) -> Result<Page<Html>, BoxError> {
    let Search { q, view } = nav.path_as()?;
    let (q, view) = (q.unwrap_or_default(), view.unwrap_or_default());
    let title = if q.is_empty() {
        "All books".to_owned()
    } else {
        format!("Results for “{q}”")
    };
    let heading = heading(&title, books.len(), &q, &nav.href(Books)?);

    let books = Arc::new(shelf::with_links(&nav, books)?);
    let same_books = books.clone();
    let views = Views::new("list", move || shelf::list("book-list", &books).into())
        .or("grid", move || {
            shelf::grid("book-grid", &same_books, false).into()
        })
        .active(&view);
    Ok(page(&title, heading).with_views("books", views))
}

fn heading(title: &str, count: usize, q: &str, all: &Location) -> Markup {
    html! {
        h1 { (title) }
        div.row.spread {
            span.faint {
                @match count {
                    0 => { "No book matches. " a href=(all) { "See them all" } }
                    1 => "One book",
                    _ => { (count) " books" }
                }
            }
            // With JavaScript off this is an ordinary form, and the choice goes into the URL.
            form.switch action=(all) method="get" aria-label="View" {
                @if !q.is_empty() { input type="hidden" name="q" value=(q); }
                button #show-list name="view" value="list" data-switch-view="books:list" { "List" }
                button #show-grid name="view" value="grid" data-switch-view="books:grid" { "Grid" }
            }
        }
    }
}
