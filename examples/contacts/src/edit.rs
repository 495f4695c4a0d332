use maud::{Markup, html};
use tower_nav::{Html, Invalid, NavigationRequest, Page, Redirect, Route, Submission};
use tower_nav_middleware::flash::Flash;

use crate::paths::{EditContact, ShowContact};
use crate::store::{Contact, Store};

pub fn create() -> Route<Html> {
    Route::show(|nav| page(&nav, "New contact", &Contact::default())).action(
        async |nav, form: Submission| {
            let contact = form.parse_with(check)?;
            let id = Store::of(&nav).await?.add(contact);
            Flash::success("Added.").send(&nav);
            Ok(Redirect::to(ShowContact { id }))
        },
    )
}

pub fn update() -> Route<Html> {
    Route::fetch(crate::contact::load)
        .show(|nav, contact| page(&nav, "Edit contact", &contact))
        .action(async |nav, form: Submission| {
            let (EditContact { id }, new) = (nav.path_as()?, form.parse_with(check)?);
            let mut store = Store::of(&nav).await?;
            let saved = store.get(id)?;
            (saved.name, saved.email) = (new.name, new.email);
            Flash::success("Saved.").send(&nav);
            Ok(Redirect::to(ShowContact { id }))
        })
}

fn check(contact: &Contact, invalid: &mut Invalid) {
    if contact.name.trim().is_empty() {
        invalid.add("name", "Enter a name.");
    }
    if !contact.email.contains('@') {
        invalid.add("email", "Enter an address with an @ in it.");
    }
}

fn page(nav: &NavigationRequest, title: &str, saved: &Contact) -> Page<Html> {
    let view = html! {
        h1 { (title) }
        form method="post" data-confirm-leave="Leave without saving?" {
            (field(nav.submission(), "Name", "name", &saved.name))
            (field(nav.submission(), "Email", "email", &saved.email))
            button { "Save" }
        }
    };
    Page::html(view).with_title(title)
}

fn field(form: &Submission, label: &str, name: &str, saved: &str) -> Markup {
    let (value, error) = (form.value(name).unwrap_or(saved), form.error(name));
    html! {
        label {
            (label)
            input name=(name) value=(value) aria-invalid=[error.map(|_| "true")];
            @if let Some(error) = error { span role="alert" { (error) } }
        }
    }
}
