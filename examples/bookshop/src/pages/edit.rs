//! `/admin/books/:id/edit`: a form that asks before its changes are lost.

use maud::{Markup, html};
use tower_nav::{Html, Route, Submission};

use super::field::Field;
use super::{Crumb, page};
use crate::model::Book;
use crate::{Api, stack};

pub(crate) fn route(api: &Api) -> Route<Html> {
    let api = api.clone();
    let route = Route::fetch(async move |nav| api.book(nav.param("id")?).await)
        .layer(stack::api_call("book"))
        .hand_off("book")
        .metadata_with(|book| Crumb::new(&book.title, Book::edit_url(book.id)))
        .show(|nav, book| {
            page(
                &format!("Edit {}", book.title),
                form(&book, nav.submission()),
            )
        });
    #[cfg(target_family = "wasm")]
    let route = route.can_leave(crate::browser::edit_form::may_leave);
    route
}

fn form(book: &Book, form: &Submission) -> Markup {
    let saved_year = book.year.to_string();
    let title = Field::new(form, "title", &book.title);
    let year = Field::new(form, "year", &saved_year);
    html! {
        h1 { "Edit a book" }
        form #edit-book .card action=(Book::edit_url(book.id)) method="post" {
            p.faint { "by " (book.author) }
            (title.labelled("Title", html! {
                input #title name="title" value=(title.value) data-saved=(book.title) maxlength=(Book::MAX_TITLE)
                    autocomplete="off" required aria-invalid=[title.invalid] aria-describedby=[&title.message_id];
            }))
            (year.labelled("Year", html! {
                input #year name="year" value=(year.value) inputmode="numeric" autocomplete="off"
                    aria-invalid=[year.invalid] aria-describedby=[&year.message_id];
            }))
            div.row {
                button type="submit" { "Save" }
                a href=(Book::url(book.id)) { "Cancel" }
            }
        }
    }
}
