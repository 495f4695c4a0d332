//! The document around each page, and the files that it links to.

use std::io;
use std::path::Path;

use maud::{DOCTYPE, html};
use tower_nav::Html;
use tower_nav::server::{Assets, Document};

pub(super) const PREFIX: &str = "/assets";

const STYLE: &str = concat!(
    include_str!("../../assets/site.css"),
    include_str!("../../assets/books.css")
);

pub(super) fn load(browser_half: Option<&Path>) -> io::Result<Assets> {
    let assets = Assets::new(PREFIX)
        .file("icon.svg", include_str!("../../assets/icon.svg"))
        .file("shop.css", STYLE);
    match browser_half {
        Some(folder) => assets.browser_half(folder),
        None => Ok(assets),
    }
}

pub(super) fn head(assets: &Assets) -> Html {
    html! { link rel="icon" href=(assets.url("icon.svg")); (assets.head()) }.into()
}

pub(super) fn document(document: Document<'_>) -> Html {
    let whole = html! {
        (DOCTYPE)
        html lang="en" {
            head { (document.head()) }
            body { (document.page().view()) }
        }
    };
    whole.into()
}
