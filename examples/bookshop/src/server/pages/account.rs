//! `/login` and `/account`.

use maud::html;
use tower_nav::{BoxError, Html, NavigationRequest, Page, Route};
use tower_nav_middleware::auth::signed_in;

use crate::model::User;
use crate::pages::field::Field;
use crate::pages::{Crumb, page};
use crate::paths::{Account, Help, Login, Logout};

pub(crate) fn login() -> Route<Html> {
    Route::show(login_form).metadata(Crumb::new("Sign in", Login { next: None }))
}

fn login_form(nav: NavigationRequest) -> Result<Page<Html>, BoxError> {
    let (form, Login { next }) = (nav.submission(), nav.path_as()?);
    let next = form.value("next").or(next.as_deref());
    let (user, password) = (
        Field::new(form, "user", ""),
        Field::secret(form, "password"),
    );
    let content = html! {
        form.card.narrow action=(nav.href(Login { next: None })?) method="post" {
            h1 { "Sign in" }
            p.faint { "Try " b { "reader" } " or " b { "admin" } ", with the name as the password." }
            (user.labelled("Name", html! {
                input #user name="user" value=(user.value) autocomplete="username" autocapitalize="none" required
                    aria-invalid=[user.invalid] aria-describedby=[&user.message_id];
            }))
            (password.labelled("Password", html! {
                input #password name="password" type="password" autocomplete="current-password" required
                    aria-invalid=[password.invalid] aria-describedby=[&password.message_id];
            }))
            input name="next" type="hidden" value=(next.unwrap_or_default());
            button type="submit" { "Sign in" }
        }
    };
    Ok(page("Sign in", content))
}

pub(crate) fn route() -> Route<Html> {
    Route::show(|nav| {
        let user: User = signed_in(&nav)?;
        let content = html! {
            form.card.narrow action=(nav.href(Logout)?) method="post" {
                h1 { "Your account" }
                p { "You are signed in as " b { (user.name) } ", with the role " b { (user.role) } "." }
                p { a href=(nav.href(Help)?) { "What can this role do?" } }
                button.quiet type="submit" { "Sign out" }
            }
        };
        Ok(page("Your account", content))
    })
    .metadata(Crumb::new("Account", Account))
}
