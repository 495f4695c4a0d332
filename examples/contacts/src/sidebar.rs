use maud::{Markup, html};
use tower_nav::{BoxError, Frame, Html, Layout, NavigationRequest};

use crate::paths::{Logout, NewContact, ShowContact};
use crate::store::{Contact, Store};

type Found = Vec<(u32, Contact)>;

pub fn layout() -> Layout<Html> {
    Layout::fetch(search).show(show)
}

async fn search(nav: NavigationRequest) -> Result<Found, BoxError> {
    let wanted = nav.query::<String>("q")?.unwrap_or_default().to_lowercase();
    let mut found = Found::from_iter(Store::of(&nav).await?.contacts.clone());
    found.retain(|(_, contact)| contact.name.to_lowercase().contains(wanted.trim()));
    Ok(found)
}

fn show(frame: Frame<'_, Html, Found>, content: Html) -> Result<Markup, BoxError> {
    let nav = frame.request();
    Ok(html! {
        aside {
            form role="search" data-autosubmit {
                input type="search" name="q" value=[nav.query::<String>("q")?]
                    placeholder="Search" aria-label="Search";
            }
            nav {
                @for (id, contact) in frame.data() {
                    @let href = nav.href(ShowContact { id: *id })?;
                    @let is_current = href.path() == nav.location().path();
                    a href=(href) aria-current=[is_current.then_some("page")] {
                        (contact.name) @if contact.favourite { " ★" }
                    }
                }
                @if frame.data().is_empty() { "No contacts" }
            }
            a href=(nav.href(NewContact)?) { "New contact" }
            form method="post" action=(nav.href(Logout)?) { button { "Sign out" } }
        }
        main { (content) }
    })
}
