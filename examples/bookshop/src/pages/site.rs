//! The layout around every page, error pages included.

use maud::{Markup, html};
use tower_nav::{Html, Layout, NavigationRequest, Page};
use tower_nav_middleware::flash::Flash;

use super::crumbs;

const SECTIONS: [(&str, &str); 4] = [
    ("/", "Bookshop"),
    ("/books", "Books"),
    ("/account", "Account"),
    ("/admin", "Admin"),
];

/// It fetches nothing, so there is a header even when the network is down.
pub(crate) fn layout() -> Layout<Html> {
    Layout::show(|frame, content| {
        let nav = frame.request();
        let body = html! {
            (header(nav))
            (crumbs::trail(nav))
            main {
                @if let Some(flash) = Flash::received(nav) {
                    p #flash class={ "notice " (flash.kind().as_str()) } role="status" { (flash.text()) }
                }
                (content)
            }
            footer { "An example for tower-nav. The books are real, but none is for sale." }
        };
        // These stand in where a page has none of its own.
        Page::new(body.into()).with_title("Bookshop").with_meta(
            "description",
            "Sixty old books that are still worth an evening.",
        )
    })
}

fn header(nav: &NavigationRequest) -> Markup {
    let section = nav.location().path().split('/').nth(1);
    html! {
        header {
            nav aria-label="Site" {
                @for (href, label) in SECTIONS {
                    @let is_current = href.strip_prefix('/') == section;
                    a href=(href) aria-current=[is_current.then_some("page")] { (label) }
                }
            }
            form action="/books" method="get" role="search" {
                input #search type="search" name="q" placeholder="Title, author or genre" aria-label="Search the books";
                button { "Search" }
            }
            div #spinner role="progressbar" aria-label="Loading" hidden {}
        }
    }
}
