//! `/admin` and `/admin/help`, and the layout that they share with the edit form.

use futures_util::future::try_join;
use maud::{Markup, html};
use tower_nav::{BoxError, Html, Layout, NavigationRequest, Route};

use crate::model::Book;
use crate::pages::{Crumb, page, shelf};
use crate::paths::{Admin, BookPath, EditBook, Help};
use crate::server::model::Edit;
use crate::server::{Backend, layers};

pub(crate) fn layout() -> Layout<Html> {
    Layout::show(|frame, content| {
        let nav = frame.request();
        Ok(html! {
            div.admin {
                nav #admin-menu aria-label="Admin" data-preload {
                    @for (href, label) in [(nav.href(Admin)?, "Catalogue"), (nav.href(Help)?, "Help")] {
                        a href=(href) aria-current=[(href.path() == nav.location().path()).then_some("page")] { (label) }
                    }
                }
                div { (content) }
            }
        })
    })
}

pub(crate) fn overview(api: &Backend) -> Route<Html> {
    let db = api.db.clone();
    Route::fetch(async move |_| try_join(db.edits(), db.books("")).await)
        .layer(layers::query("overview"))
        .show(|nav, (edits, books)| {
            let (recent, table) = (recent(&nav, &edits)?, table(&nav, &books)?);
            Ok(page("Admin", html! { h1 { "Catalogue" } (recent) (table) }))
        })
}

fn recent(nav: &NavigationRequest, edits: &[Edit]) -> Result<Markup, BoxError> {
    Ok(html! {
        div.card {
            p.eyebrow { "Recent edits" }
            @for edit in edits {
                p {
                    b { (edit.editor) }
                    @if edit.old_title == edit.new_title { " changed the year of " }
                    @else { " renamed “" (edit.old_title) "” to " }
                    a href=(nav.href(BookPath { id: edit.book })?) { (edit.new_title) }
                }
            }
            @if edits.is_empty() { p.faint { "None yet." } }
        }
    })
}

fn table(nav: &NavigationRequest, books: &[Book]) -> Result<Markup, BoxError> {
    Ok(html! {
        section {
            table {
                thead { tr { th { "Title" } th { "Author" } th { "Price" } td {} } }
                tbody {
                    @for book in books {
                        tr {
                            td { (book.title) }
                            td.faint { (book.author) }
                            td { (shelf::price(book)) }
                            td { a href=(nav.href(EditBook { id: book.id })?) aria-label={ "Edit " (book.title) } { "Edit" } }
                        }
                    }
                }
            }
        }
    })
}

pub(crate) fn help() -> Route<Html> {
    Route::show(|_| {
        let content = html! {
            h1 { "Help" }
            p { "An " b { "admin" } " can change the title and year of any book: find it in the catalogue and choose Edit." }
            p { "A " b { "reader" } " can open this page, and no other in this section." }
        };
        page("Help", content)
    })
    .metadata(Crumb::new("Help", Help))
}
