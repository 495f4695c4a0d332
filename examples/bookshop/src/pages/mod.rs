//! The catalogue's pages, which both halves run, and the parts that the served pages share with them.

use maud::Markup;
use tower_nav::{Html, Page};

pub(crate) mod book;
pub(crate) mod books;
pub(crate) mod errors;
pub(crate) mod home;
pub(crate) mod site;

mod crumbs;
pub(crate) mod field;
mod reviews;
pub(crate) mod shelf;

pub(crate) use crumbs::Crumb;

pub(crate) fn page(title: &str, content: Markup) -> Page<Html> {
    Page::html(content).with_title(format!("{title} · Bookshop"))
}
