//! `/books/:id`: head tags, a breadcrumb computed from the data, and a layout of its own.

use maud::html;
use tower_nav::{BoxError, Html, Layout, NavigationRequest, Page, Route};

use super::{Crumb, page, reviews, shelf};
use crate::Api;
use crate::model::{Book, User};
use crate::paths::{BookPath, EditBook};

pub(crate) fn route(api: &Api) -> Route<Html> {
    let (api, reviews, layout) = (api.clone(), reviews::slot(api), layout(api));
    Route::fetch(async move |nav| api.book(nav.path_as::<BookPath>()?.id).await)
        .layer(Api::layers("book"))
        .hand_off("book")
        .metadata_with(|book| Crumb::new(&book.title, BookPath { id: book.id }))
        .show(show)
        .slot("reviews", reviews)
        .layout(layout)
}

/// It asks who the visitor is beside the book and its reviews, so a click waits for one round trip.
fn layout(api: &Api) -> Layout<Html> {
    let api = api.clone();
    Layout::fetch(async move |nav| api.visitor(&nav).await)
        .hand_off("visitor")
        .show(|frame, book| {
            let (nav, visitor) = (frame.request(), frame.data());
            let BookPath { id } = nav.path_as()?;
            Ok(html! {
                (book)
                @if visitor.as_ref().is_some_and(User::is_admin) {
                    p.tools { a.button.quiet href=(nav.href(EditBook { id })?) { "Edit" } }
                }
                section #reviews {
                    h2 { "Reviews" }
                    (frame.slot("reviews").unwrap_or_default())
                }
                (reviews::form(nav, visitor.is_some())?)
            })
        })
}

fn show(nav: NavigationRequest, book: Book) -> Result<Page<Html>, BoxError> {
    let canonical = nav.href(BookPath { id: book.id })?;
    let content = html! {
        article.book {
            (shelf::cover(&book))
            div {
                p.eyebrow { (book.genre) " · " (book.year) }
                h1 { (book.title) }
                p.faint { "by " (book.author) }
                p.lead { (book.description) }
                p { (shelf::price(&book)) }
            }
        }
    };
    Ok(page(&book.title, content)
        .with_meta("description", book.description)
        .with_meta("og:title", book.title)
        .with_meta("canonical", canonical.as_str()))
}
