//! What the forms do. Each is an action of the route that shows the form, and so is behind its guards.

use std::time::Duration;

use serde::Deserialize;
use tower::ServiceBuilder;
use tower::limit::ConcurrencyLimitLayer;
use tower_nav::http::header::SET_COOKIE;
use tower_nav::{
    Html, Invalid, Location, NavigationRequest, Redirect, Route, Step, Submission, action_fn,
};
use tower_nav_middleware::auth::{forget_pages, signed_in, visitor};
use tower_nav_middleware::dedupe::DedupeLayer;
use tower_nav_middleware::flash::Flash;
use tower_nav_middleware::timeout::TimeoutLayer;

use super::{Backend, cookie};
use crate::model::{Book, Review, User};
use crate::paths::{Account, BookPath, EditBook, Home};

/// Bounds how long a form may take to arrive. An action that has begun still runs to its end.
pub(crate) fn patience() -> TimeoutLayer {
    TimeoutLayer::new(Duration::from_secs(60))
}

/// A form with `dedupe::field` runs once, though it is sent twice and to two instances.
pub(crate) fn once(api: &Backend) -> DedupeLayer {
    DedupeLayer::new(|nav| Ok(visitor::<User>(nav)?.map(|user| user.name))).store(api.db.clone())
}

#[derive(Deserialize)]
struct Login {
    user: String,
    password: String,
    next: Option<String>,
}

pub(crate) fn sign_in(api: &Backend) -> impl Step<NavigationRequest, Response = Redirect> + use<> {
    let api = api.clone();
    let sign_in = action_fn(async move |nav, login: Login| {
        if !api
            .db
            .is_password(login.user.clone(), login.password)
            .await?
        {
            return Err(Invalid::field("password", "That name and password do not match.").into());
        }
        nav.append_header(SET_COOKIE, cookie::sign_in(&api.key, &login.user)?);
        // Anyone can put anything in `next`, but a `Location` cannot lead off the site.
        let next = login.next.and_then(|next| Location::parse(&next).ok());
        Ok(next.map_or(Redirect::to(Account), Redirect::to))
    });
    // Checking a password takes 19 MiB, by design.
    ServiceBuilder::new()
        .layer(ConcurrencyLimitLayer::new(4))
        .service(sign_in)
}

pub(crate) fn sign_out() -> Route<Html> {
    Route::without_page().action(async |nav, ()| {
        nav.append_header(SET_COOKIE, cookie::sign_out()?);
        forget_pages(&nav);
        Flash::info("You are signed out.").send(&nav);
        Ok(Redirect::to(Home))
    })
}

#[derive(Deserialize)]
struct Change {
    title: String,
    /// Without one, the book keeps its year.
    year: Option<u16>,
}

impl Change {
    fn check(&self, invalid: &mut Invalid) {
        let (title, max) = (self.title.trim(), Book::MAX_TITLE);
        if title.is_empty() {
            invalid.add("title", "Give the book a title.");
        } else if title.chars().count() > max || title.contains(char::is_control) {
            invalid.add(
                "title",
                format!("A title is one line of at most {max} characters."),
            );
        }
    }
}

pub(crate) fn save_book(
    api: &Backend,
) -> impl Step<NavigationRequest, Response = Redirect> + use<> {
    let db = api.db.clone();
    action_fn(async move |nav, form: Submission| {
        let Change { title, year } = form.parse_with(Change::check)?;
        let (EditBook { id }, title) = (nav.path_as()?, title.trim().to_owned());
        let book = db.save(id, title, year, signed_in(&nav)?).await?;
        Flash::success(format!("Saved “{}”.", book.title)).send(&nav);
        Ok(Redirect::to(BookPath { id }))
    })
}

#[derive(Deserialize)]
struct NewReview {
    stars: u8,
    text: String,
}

impl NewReview {
    fn check(&self, invalid: &mut Invalid) {
        let (text, max) = (self.text.trim(), Review::MAX_TEXT);
        if !(1..=5).contains(&self.stars) {
            invalid.add("stars", "Give it 1 to 5 stars.");
        }
        if text.is_empty() {
            invalid.add("text", "Say what you thought of it.");
        } else if text.chars().count() > max {
            invalid.add("text", format!("A review has at most {max} characters."));
        }
    }
}

/// The book's page is public, so this action asks for a login itself.
pub(crate) fn add_review(api: &Backend) -> impl Step<NavigationRequest, Response = ()> + use<> {
    let db = api.db.clone();
    action_fn(async move |nav, form: Submission| {
        let author: User = signed_in(&nav)?;
        let NewReview { stars, text } = form.parse_with(NewReview::check)?;
        let (text, author) = (text.trim().to_owned(), Some(author.name));
        db.add_review(
            nav.path_as::<BookPath>()?.id,
            Review {
                stars,
                text,
                author,
            },
        )
        .await?;
        Flash::success("Thank you for your review.").send(&nav);
        Ok(())
    })
}
