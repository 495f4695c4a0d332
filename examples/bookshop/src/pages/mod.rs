//! The pages. Each module has a page's fetch and its markup. Only the server has the actions, so the
//! browser sends it the forms.

use maud::Markup;
use tower_nav::{Html, Page};

pub(crate) mod account;
pub(crate) mod admin;
pub(crate) mod book;
pub(crate) mod books;
pub(crate) mod edit;
pub(crate) mod errors;
pub(crate) mod home;
pub(crate) mod site;

mod crumbs;
mod field;
mod reviews;
mod shelf;

pub(crate) use crumbs::Crumb;

fn page(title: &str, content: Markup) -> Page<Html> {
    Page::new(content.into()).with_title(format!("{title} · Bookshop"))
}
