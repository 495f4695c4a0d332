//! The error views.

use maud::html;
use tower_nav::{BoxError, ErrorViews, Html, NavigationError, NavigationRequest, Page, StatusCode};

use super::page;
use crate::paths::Books;

pub(crate) fn views() -> ErrorViews<Html> {
    ErrorViews::new()
        .view(StatusCode::NOT_FOUND, |nav, error| {
            view(&nav, &error, "Not found", "There is nothing on this shelf.")
        })
        .view(StatusCode::FORBIDDEN, |nav, error| {
            view(
                &nav,
                &error,
                "Staff only",
                "Your account may not open this page.",
            )
        })
        // This one also stands in for every status that has no view.
        .view(StatusCode::INTERNAL_SERVER_ERROR, |nav, error| {
            view(&nav, &error, "Something went wrong", error.message())
        })
}

fn view(
    nav: &NavigationRequest,
    error: &NavigationError,
    title: &str,
    detail: &str,
) -> Result<Page<Html>, BoxError> {
    let content = html! {
        div.mishap {
            p.status { (error.status().as_u16()) }
            h1 { (title) }
            p.lead.faint { (detail) }
            div.row {
                @if error.status().is_server_error() {
                    a #retry .button href=(nav.location().without_fragment().as_str()) { "Try again" }
                }
                a.button.quiet href=(nav.href(Books)?) { "Browse the shelves" }
            }
        }
    };
    Ok(page(title, content))
}
