//! `/`

use maud::{Markup, html};
use tower_nav::{BoxError, Html, NavigationRequest, Route};

use super::shelf;
use crate::Api;
use crate::model::Book;
use crate::paths::Books;

const ON_DISPLAY: usize = 9;

pub(crate) fn route(api: &Api) -> Route<Html> {
    let api = api.clone();
    Route::fetch(async move |_| Ok(api.books("").await?.into_iter().take(ON_DISPLAY).collect()))
        .layer(Api::layers("display"))
        .hand_off("display")
        .show(show)
}

fn show(nav: NavigationRequest, books: Vec<Book>) -> Result<Markup, BoxError> {
    let books = shelf::with_links(&nav, books)?;
    let (in_window, on_table) = books.split_at(books.len().min(3));
    Ok(html! {
        div.hero {
            div {
                p.eyebrow { "Classics, clothbound" }
                h1 { "Old books that are still good company" }
                p.lead.faint { "Sixty novels and tales that have outlived their authors, their critics and their copyright." }
                a.button href=(nav.href(Books)?) { "Browse the shelves" }
            }
            div.fan { @for (book, _) in in_window { (shelf::cover(book)) } }
        }
        section {
            h2 { "On the front table" }
            (shelf::grid("front-table", on_table, true))
        }
    })
}
