//! `/admin/books/:id/edit`: a form that asks before its changes are lost.

use maud::{Markup, html};
use tower_nav::{Html, Route};

use super::{Crumb, page};
use crate::model::{Book, BookChange};
use crate::{Api, stack};

pub(crate) fn route(api: &Api) -> Route<Html> {
    let api = api.clone();
    let route = Route::fetch(async move |nav| api.book(nav.param("id")?).await)
        .layer(stack::api_call("book"))
        .hand_off("book")
        .metadata_with(|book| Crumb::new(&book.title, Book::edit_url(book.id)))
        .show(|_, book| page(&format!("Edit {}", book.title), form(&book)));
    #[cfg(target_family = "wasm")]
    let route = route.can_leave(crate::browser::edit_form::may_leave);
    route
}

fn form(book: &Book) -> Markup {
    html! {
        h1 { "Edit a book" }
        form #edit-book .card action=(Book::edit_url(book.id)) method="post" data-book=(book.id) {
            p #edit-error .notice.error role="alert" {}
            p.faint { (book.author) " · " (book.year) }
            label {
                "Title"
                input #title name="title" value=(book.title) maxlength=(BookChange::MAX_TITLE) autocomplete="off" required;
            }
            div.row {
                button type="submit" { "Save" }
                a href=(Book::url(book.id)) { "Cancel" }
            }
        }
    }
}
