//! `/admin/books/:id/edit`: a form that asks before its changes are lost.

use maud::{Markup, html};
use tower_nav::{BoxError, Html, NavigationRequest, Route};

use crate::model::Book;
use crate::pages::field::Field;
use crate::pages::{Crumb, page};
use crate::paths::{BookPath, EditBook};
use crate::server::{Backend, layers};

pub(crate) fn route(api: &Backend) -> Route<Html> {
    let db = api.db.clone();
    Route::fetch(async move |nav| db.book(nav.path_as::<EditBook>()?.id).await)
        .layer(layers::query("book"))
        .metadata_with(|book| Crumb::new(&book.title, EditBook { id: book.id }))
        .show(|nav, book| {
            let title = format!("Edit {}", book.title);
            Ok(page(&title, form(&nav, &book)?))
        })
}

fn form(nav: &NavigationRequest, book: &Book) -> Result<Markup, BoxError> {
    let (form, id, saved_year) = (nav.submission(), book.id, book.year.to_string());
    let title = Field::new(form, "title", &book.title);
    let year = Field::new(form, "year", &saved_year);
    Ok(html! {
        h1 { "Edit a book" }
        form #edit-book .card action=(nav.href(EditBook { id })?) method="post"
            data-confirm-leave="Leave without saving the book?" {
            p.faint { "by " (book.author) }
            (title.labelled("Title", html! {
                input #title name="title" value=(title.value) maxlength=(Book::MAX_TITLE)
                    autocomplete="off" required aria-invalid=[title.invalid] aria-describedby=[&title.message_id];
            }))
            (year.labelled("Year", html! {
                input #year name="year" value=(year.value) inputmode="numeric" autocomplete="off"
                    aria-invalid=[year.invalid] aria-describedby=[&year.message_id];
            }))
            div.row {
                button type="submit" { "Save" }
                a href=(nav.href(BookPath { id })?) { "Cancel" }
            }
        }
    })
}
