//! `/books/:id`: head tags, a breadcrumb computed from the data, and a layout of its own.

use maud::html;
use tower_nav::{BoxError, Html, Layout, NavigationRequest, Page, Route};
use tower_nav_middleware::auth::visitor;

use super::{Crumb, page, reviews, shelf};
use crate::model::{Book, User};
use crate::{Api, stack};

pub(crate) fn route(api: &Api) -> Route<Html> {
    let (api, reviews) = (api.clone(), reviews::slot(api));
    Route::fetch(async move |nav| api.book(nav.param("id")?).await)
        .layer(stack::api_call("book"))
        .layer(stack::cache())
        .hand_off("book")
        .metadata_with(|book| Crumb::new(&book.title, Book::url(book.id)))
        .show(show)
        .slot("reviews", reviews)
        .layout(Layout::show(|frame, book| {
            Ok(html! {
                (book)
                section #reviews {
                    h2 { "Reviews" }
                    (frame.slot("reviews").unwrap_or_default())
                }
                (reviews::form(frame.request())?)
            })
        }))
}

fn show(nav: NavigationRequest, book: Book) -> Result<Page<Html>, BoxError> {
    let can_edit = visitor::<User>(&nav)?.is_some_and(|user| user.is_admin());
    let content = html! {
        article.book {
            (shelf::cover(&book))
            div {
                p.eyebrow { (book.genre) " · " (book.year) }
                h1 { (book.title) }
                p.faint { "by " (book.author) }
                p.lead { (book.description) }
                p { (shelf::price(&book)) }
                @if can_edit { a.button.quiet href=(Book::edit_url(book.id)) { "Edit" } }
            }
        }
    };
    Ok(page(&book.title, content)
        .with_meta("description", book.description)
        .with_meta("og:title", book.title)
        .with_meta("canonical", Book::url(book.id)))
}
