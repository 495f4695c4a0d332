//! `/admin/books/:id/edit`: a form that asks before its changes are lost.

use maud::{Markup, html};
use tower_nav::{Html, Route};

use super::{Crumb, page, shelf};
use crate::Api;
use crate::model::{Book, BookChange};

pub(super) fn url(id: u32) -> String {
    format!("/admin/books/{id}/edit")
}

pub(crate) fn route(api: &Api) -> Route<Html> {
    let api = api.clone();
    Route::fetch(async move |nav| api.book(nav.param("id")?).await)
        .hand_off("book")
        .metadata_with(|book| Crumb::new(&book.title, url(book.id)))
        .show(|_, book| page(&format!("Edit {}", book.title), form(&book)))
}

fn form(book: &Book) -> Markup {
    html! {
        h1 { "Edit a book" }
        form #edit-book .card action=(url(book.id)) method="post" {
            p.faint { (book.author) " · " (book.year) }
            label {
                "Title"
                input #title name="title" value=(book.title) maxlength=(BookChange::MAX_TITLE) autocomplete="off" required;
            }
            div.row {
                button type="submit" { "Save" }
                a href=(shelf::url(book.id)) { "Cancel" }
            }
        }
    }
}
