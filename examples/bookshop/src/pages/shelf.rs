//! The ways in which pages draw books.

use maud::{Markup, html};
use tower_nav::{BoxError, Location, NavigationRequest};

use crate::model::Book;
use crate::paths::BookPath;

pub(super) fn with_links(
    nav: &NavigationRequest,
    books: Vec<Book>,
) -> Result<Vec<(Book, Location)>, BoxError> {
    let mut linked = Vec::new();
    for book in books {
        let href = nav.href(BookPath { id: book.id })?;
        linked.push((book, href));
    }
    Ok(linked)
}

pub(crate) fn price(book: &Book) -> Markup {
    html! { span.price { (format!("€{}.{:02}", book.cents / 100, book.cents % 100)) } }
}

/// The stylesheet draws it, in one of seven colours and with one of four emblems.
pub(super) fn cover(book: &Book) -> Markup {
    html! {
        span class={ "cover cloth-" (book.id % 7) } aria-hidden="true" {
            span data-title=(book.title) data-author=(book.author) {
                i class={ "emblem-" (book.id % 4) } {}
            }
        }
    }
}

pub(super) fn list(id: &str, books: &[(Book, Location)]) -> Markup {
    html! {
        ul.list id=(id) {
            @for (book, href) in books {
                li {
                    a href=(href) {
                        (cover(book))
                        div {
                            strong { (book.title) }
                            p.faint { (book.author) " · " (book.year) " · " (book.genre) }
                            p { (book.description) }
                        }
                        (price(book))
                    }
                }
            }
        }
    }
}

/// With `preload`, a book is fetched as soon as the pointer is over it.
pub(super) fn grid(id: &str, books: &[(Book, Location)], preload: bool) -> Markup {
    html! {
        ul.grid id=(id) {
            @for (book, href) in books {
                li {
                    a href=(href) data-preload[preload] {
                        (cover(book))
                        strong { (book.title) }
                        span.faint { (book.author) }
                    }
                }
            }
        }
    }
}
