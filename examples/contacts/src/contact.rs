use maud::html;
use tower_nav::{BoxError, Html, NavigationRequest, Page, Redirect, Route};
use tower_nav_middleware::flash::Flash;

use crate::paths::{EditContact, Home, ShowContact};
use crate::store::{Contact, Store};

pub fn route() -> Route<Html> {
    Route::fetch(load)
        .show(show)
        .named_action("favourite", async |nav, ()| {
            let ShowContact { id } = nav.path_as()?;
            Store::of(&nav).await?.get(id)?.favourite ^= true;
            Ok(())
        })
        .named_action("delete", async |nav, ()| {
            let ShowContact { id } = nav.path_as()?;
            Store::of(&nav).await?.contacts.remove(&id);
            Flash::info("Deleted.").send(&nav);
            Ok(Redirect::to(Home))
        })
}

pub async fn load(nav: NavigationRequest) -> Result<Contact, BoxError> {
    let ShowContact { id } = nav.path_as()?;
    Ok(Store::of(&nav).await?.get(id)?.clone())
}

fn show(nav: NavigationRequest, contact: Contact) -> Result<Page<Html>, BoxError> {
    let ShowContact { id } = nav.path_as()?;
    let view = html! {
        h1 { (contact.name) }
        p { (contact.email) }
        a href=(nav.href(EditContact { id })?) { "Edit" }
        form method="post" {
            button name="_action" value="favourite" aria-pressed=(contact.favourite) {
                @if contact.favourite { "★ Favourite" } @else { "☆ Favourite" }
            }
            button name="_action" value="delete" { "Delete" }
        }
    };
    Ok(Page::html(view).with_title(contact.name))
}
