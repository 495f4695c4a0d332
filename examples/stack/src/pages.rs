//! The views. No link names its language, except those that change it.

use maud::{Markup, html};
use tower_http::request_id::RequestId;
use tower_nav::{Html, Layout, NavigationError, NavigationRequest, Page, Route};
use tower_nav_middleware::auth::visitor;
use tower_nav_middleware::flash::Flash;

use crate::accounts::User;
use crate::notes::{Board, Note};
use crate::routes::{Home, HomeIn, Login, Logout, NotePath, Write};
use crate::words::{LANGUAGES, Words};

pub fn style() -> Html {
    Html::markup(concat!("<style>", include_str!("style.css"), "</style>"))
}

pub fn layout() -> Layout<Html> {
    Layout::show(|frame, content: Html| {
        let nav = frame.request();
        let words: Words = nav.get()?;
        let view = html! {
            header {
                a href=(nav.href(Home)?) { b { (words.board) } }
                @for other in LANGUAGES.iter().filter(|it| it.code != words.code) {
                    a href=(nav.href(HomeIn { lang: other.code.into() })?) lang=(other.code) { (other.name) }
                }
                a href=(nav.href(Write)?) { (words.write) }
                @match visitor::<User>(nav).ok().flatten() {
                    Some(_) => form method="post" action=(nav.href(Logout)?) { button { (words.sign_out) } },
                    None => a href=(nav.href(Login)?) { (words.sign_in) },
                }
            }
            @if let Some(flash) = Flash::received(nav) { p role="status" { (flash.text()) } }
            main { (content) }
        };
        Ok(Page::html(view)
            .with_title(words.board)
            .with_lang(words.code))
    })
}

pub fn home() -> Route<Html> {
    Route::fetch(async |nav| Ok(nav.config::<Board>()?.notes().await?)).show(|nav, notes| {
        Ok(html! {
            @if notes.is_empty() { p { (nav.get::<Words>()?.empty) } }
            @for note in &notes { a href=(nav.href(NotePath { id: note.id })?) { (card(note)) } }
        })
    })
}

/// The router makes a 404 of sqlx's "no rows".
pub fn note() -> Route<Html> {
    Route::fetch(async |nav| Ok(nav.config::<Board>()?.note(nav.param("id")?).await?))
        .show(|_, note| card(&note))
}

fn card(note: &Note) -> Markup {
    html! { article { p { (note.text) } small { (note.author) } } }
}

pub fn write() -> Route<Html> {
    Route::show(|nav| {
        let (words, form) = (nav.get::<Words>()?, nav.submission());
        Ok(html! {
            form method="post" {
                label {
                    (words.write)
                    textarea name="text" aria-invalid=[form.error("text").map(|_| "true")] {
                        (form.value("text").unwrap_or_default())
                    }
                }
                @if let Some(error) = form.error("text") { p role="alert" { (error) } }
                button { (words.save) }
            }
        })
    })
}

pub fn login() -> Route<Html> {
    Route::show(|nav| {
        let (words, form) = (nav.get::<Words>()?, nav.submission());
        Ok(html! {
            form method="post" {
                label { (words.user) input name="user" value=(form.value("user").unwrap_or("guest")); }
                label { (words.password) input name="password" type="password"; }
                @if let Some(error) = form.form_error() { p role="alert" { (error) } }
                button { (words.sign_in) }
            }
        })
    })
}

pub fn error(nav: NavigationRequest, error: NavigationError) -> Markup {
    let id = nav
        .http()
        .and_then(|http| http.extensions.get::<RequestId>());
    html! {
        h1 lang="en" { (error.message()) }
        @if let Some(Ok(id)) = id.map(|it| it.header_value().to_str()) { p { code { (id) } } }
    }
}
