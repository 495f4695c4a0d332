//! Breadcrumbs. Each scope and route adds its own, as metadata.

use maud::{Markup, html};
use tower_nav::{BoxError, NavigationRequest, Target};

#[derive(Clone)]
pub(crate) struct Crumb {
    label: String,
    target: Target,
}

impl Crumb {
    pub(crate) fn new(label: impl Into<String>, target: impl Into<Target>) -> Self {
        Self {
            label: label.into(),
            target: target.into(),
        }
    }
}

pub(super) fn trail(nav: &NavigationRequest) -> Result<Markup, BoxError> {
    let crumbs = nav.metadata_chain::<Crumb>();
    Ok(html! {
        nav #crumbs aria-label="Breadcrumbs" hidden[crumbs.len() < 2] {
            ol {
                @for crumb in crumbs {
                    @let href = nav.href(crumb.target)?;
                    @if href.path() == nav.location().path() {
                        li { (crumb.label) }
                    } @else {
                        li { a href=(href) { (crumb.label) } }
                    }
                }
            }
        }
    })
}
