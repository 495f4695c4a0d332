//! `/login` and `/account`. Their forms post to the server, in `server/forms.rs`.

use maud::html;
use serde::Deserialize;
use tower_nav::{Html, Route};
use tower_nav_middleware::auth::signed_in;

use super::{Crumb, page};
use crate::model::User;

#[derive(Default, Deserialize)]
#[serde(default)]
struct LoginQuery {
    next: String,
    failed: bool,
}

pub(crate) fn login() -> Route<Html> {
    Route::show(|nav| {
        let LoginQuery { next, failed } = nav.query_as()?;
        let form = html! {
            form.card.narrow action="/login" method="post" {
                h1 { "Sign in" }
                @if failed { p.notice.error role="alert" { "That name and password do not match." } }
                p.faint { "Try " b { "reader" } " or " b { "admin" } ", with the name as the password." }
                label { "Name" input name="user" autocomplete="username" autocapitalize="none" required; }
                label { "Password" input name="password" type="password" autocomplete="current-password" required; }
                input name="next" type="hidden" value=(next);
                button type="submit" { "Sign in" }
            }
        };
        Ok(page("Sign in", form))
    })
    .metadata(Crumb::new("Sign in", "/login"))
}

pub(crate) fn route() -> Route<Html> {
    Route::show(|nav| {
        let user: User = signed_in(&nav)?;
        let content = html! {
            form.card.narrow action="/logout" method="post" {
                h1 { "Your account" }
                p { "You are signed in as " b { (user.name) } ", with the role " b { (user.role) } "." }
                p { a href="/admin/help" { "What can this role do?" } }
                button.quiet type="submit" { "Sign out" }
            }
        };
        Ok(page("Your account", content))
    })
    .metadata(Crumb::new("Account", "/account"))
}
