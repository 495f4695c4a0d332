//! The layout around every page, error pages included.

use maud::{Markup, html};
use tower_nav::{BoxError, Html, Layout, NavigationRequest, Page};
use tower_nav_middleware::flash::Flash;

use super::crumbs;
use crate::paths::{Account, Admin, Books, Feed, Home};

/// It fetches nothing, so there is a header even when the network is down.
pub(crate) fn layout() -> Layout<Html> {
    Layout::show(|frame, content| {
        let nav = frame.request();
        let body = html! {
            (header(nav)?)
            (crumbs::trail(nav)?)
            main {
                @if let Some(flash) = Flash::received(nav) {
                    p #flash class={ "notice " (flash.kind().as_str()) } role="status" { (flash.text()) }
                }
                (content)
            }
            footer {
                "An example for tower-nav. The books are real, but none is for sale. "
                a href=(nav.href(Feed)?) { "Feed" }
            }
        };
        // These stand in where a page has none of its own.
        Ok(Page::html(body).with_title("Bookshop").with_meta(
            "description",
            "Sixty old books that are still worth an evening.",
        ))
    })
}

fn header(nav: &NavigationRequest) -> Result<Markup, BoxError> {
    let section = nav.location().path().split('/').nth(1);
    let sections = [
        (nav.href(Home)?, "Bookshop"),
        (nav.href(Books)?, "Books"),
        (nav.href(Account)?, "Account"),
        (nav.href(Admin)?, "Admin"),
    ];
    Ok(html! {
        header {
            nav aria-label="Site" {
                @for (href, label) in &sections {
                    @let is_current = href.path().strip_prefix('/') == section;
                    a href=(href) aria-current=[is_current.then_some("page")] { (label) }
                }
            }
            form action=(nav.href(Books)?) method="get" role="search" {
                input #search type="search" name="q" placeholder="Title, author or genre" aria-label="Search the books";
                button { "Search" }
            }
            div #spinner role="progressbar" aria-label="Loading" hidden {}
        }
    })
}
