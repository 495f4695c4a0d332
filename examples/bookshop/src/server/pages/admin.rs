//! `/admin` and `/admin/help`, and the layout that they share with the edit form.

use futures_util::future::try_join;
use maud::{Markup, html};
use tower_nav::{Html, Layout, Route};

use crate::model::Book;
use crate::pages::{Crumb, page, shelf};
use crate::server::model::Edit;
use crate::server::{Backend, layers};

pub(crate) fn layout() -> Layout<Html> {
    Layout::show(|frame, content| {
        let path = frame.request().location().path();
        html! {
            div.admin {
                nav #admin-menu aria-label="Admin" data-preload {
                    @for (href, label) in [("/admin", "Catalogue"), ("/admin/help", "Help")] {
                        a href=(href) aria-current=[(href == path).then_some("page")] { (label) }
                    }
                }
                div { (content) }
            }
        }
    })
}

pub(crate) fn overview(api: &Backend) -> Route<Html> {
    let db = api.db.clone();
    Route::fetch(async move |_| try_join(db.edits(), db.books("")).await)
        .layer(layers::query("overview"))
        .show(|_, (edits, books)| {
            page(
                "Admin",
                html! { h1 { "Catalogue" } (recent(&edits)) (table(&books)) },
            )
        })
}

fn recent(edits: &[Edit]) -> Markup {
    html! {
        div.card {
            p.eyebrow { "Recent edits" }
            @for edit in edits {
                p {
                    b { (edit.editor) }
                    @if edit.old_title == edit.new_title { " changed the year of " }
                    @else { " renamed “" (edit.old_title) "” to " }
                    a href=(Book::url(edit.book)) { (edit.new_title) }
                }
            }
            @if edits.is_empty() { p.faint { "None yet." } }
        }
    }
}

fn table(books: &[Book]) -> Markup {
    html! {
        section {
            table {
                thead { tr { th { "Title" } th { "Author" } th { "Price" } td {} } }
                tbody {
                    @for book in books {
                        tr {
                            td { (book.title) }
                            td.faint { (book.author) }
                            td { (shelf::price(book)) }
                            td { a href=(Book::edit_url(book.id)) aria-label={ "Edit " (book.title) } { "Edit" } }
                        }
                    }
                }
            }
        }
    }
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
    .metadata(Crumb::new("Help", "/admin/help"))
}
