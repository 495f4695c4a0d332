//! Breadcrumbs. Each scope and route adds its own, as metadata.

use maud::{Markup, html};
use tower_nav::NavigationRequest;

#[derive(Clone)]
pub(crate) struct Crumb {
    label: String,
    href: String,
}

impl Crumb {
    pub(crate) fn new(label: impl Into<String>, href: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            href: href.into(),
        }
    }
}

pub(super) fn trail(nav: &NavigationRequest) -> Markup {
    let crumbs = nav.metadata_chain::<Crumb>();
    html! {
        nav #crumbs aria-label="Breadcrumbs" hidden[crumbs.len() < 2] {
            ol {
                @for crumb in &crumbs {
                    @if crumb.href == nav.location().path() {
                        li { (crumb.label) }
                    } @else {
                        li { a href=(crumb.href) { (crumb.label) } }
                    }
                }
            }
        }
    }
}
