use std::collections::HashSet;

use maud::html;
use tokio::sync::Mutex;
use tower_nav::http::header::SET_COOKIE;
use tower_nav::{BoxError, Html, Invalid, NavigationRequest, Page, Redirect, Route, Submission};
use tower_nav_middleware::auth::{Visitor, forget_pages, return_address, signed_in};

use crate::paths::Login;

pub type Sessions = Mutex<HashSet<String>>;

#[derive(Clone)]
pub struct User {
    token: String,
}

impl Visitor for User {}

pub async fn load(nav: NavigationRequest) -> Result<Option<User>, BoxError> {
    let sessions = nav.config::<Sessions>()?.lock().await;
    let token = nav
        .cookie("session")
        .and_then(|it| sessions.get(it).cloned());
    Ok(token.map(|token| User { token }))
}

pub fn sign_in() -> Route<Html> {
    Route::show(show).action(async |nav, form: Submission| {
        let password = std::env::var("PASSWORD").unwrap_or("secret".into());
        if form.value("password") != Some(&password) {
            return Err(Invalid::field("password", "That is not the password.").into());
        }
        let token = uuid::Uuid::new_v4().to_string();
        let cookie = format!("session={token}; Path=/; HttpOnly; SameSite=Lax");
        nav.append_header(SET_COOKIE, cookie.parse()?);
        nav.config::<Sessions>()?.lock().await.insert(token);
        Ok(Redirect::to(return_address(&nav)))
    })
}

fn show(nav: NavigationRequest) -> Page<Html> {
    let view = html! {
        main {
            h1 { "Sign in" }
            form method="post" {
                label { "Password" input type="password" name="password"; }
                @if let Some(error) = nav.submission().error("password") { p role="alert" { (error) } }
                button { "Sign in" }
            }
        }
    };
    Page::html(view).with_title("Sign in")
}

pub fn sign_out() -> Route<Html> {
    Route::without_page().action(async |nav, ()| {
        let User { token } = signed_in(&nav)?;
        nav.config::<Sessions>()?.lock().await.remove(&token);
        nav.append_header(SET_COOKIE, "session=; Path=/; Max-Age=0".parse()?);
        forget_pages(&nav);
        Ok(Redirect::to(Login))
    })
}
