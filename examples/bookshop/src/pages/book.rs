//! `/books/:id`: head tags, a breadcrumb computed from the data, and a deferred slot.

use maud::{Markup, html};
use tower_nav::{BoxError, Html, Layout, NavigationRequest, Page, Route, Slot};
use tower_nav_middleware::auth::visitor;

use super::{Crumb, page, shelf};
use crate::model::{Book, Review, User};
use crate::{Api, stack};

pub(crate) fn route(api: &Api) -> Route<Html> {
    let (api, reviews) = (api.clone(), reviews(api));
    Route::fetch(async move |nav| api.book(nav.param("id")?).await)
        .layer(stack::api_call("book"))
        .layer(stack::cache())
        .hand_off("book")
        .metadata_with(|book| Crumb::new(&book.title, Book::url(book.id)))
        .show(show)
        .slot("reviews", reviews)
        .layout(Layout::show(|frame, book| {
            html! {
                (book)
                section #reviews {
                    h2 { "Reviews" }
                    (frame.slot("reviews").unwrap_or_default())
                }
            }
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

/// A browser shows the book without waiting for these. The server waits, and sends a whole page.
fn reviews(api: &Api) -> Slot<Html> {
    let api = api.clone();
    Slot::fetch(async move |nav| api.reviews(nav.param("id")?).await)
        .layer(stack::api_call("reviews"))
        .layer(stack::cache())
        .hand_off("reviews")
        .show(|_, reviews| html! { ul { @for review in &reviews { (card(review)) } } })
        .deferred(|_| html! { p.faint { "Loading the reviews…" } })
        .on_error(|_, _| html! { p.faint { "The reviews cannot be shown just now." } })
}

fn card(review: &Review) -> Markup {
    html! {
        li.card {
            span.stars role="img" aria-label={ (review.stars) " stars of 5" } {
                @for star in 1..=5 { @if star <= review.stars { "★" } @else { "☆" } }
            }
            blockquote { (review.text) }
            small.faint { "Sample review" }
        }
    }
}
