//! Steps as services, with no router.

use tower::timeout::TimeoutLayer;
use tower::{ServiceBuilder, ServiceExt};
use tower_nav::{
    Ending, NavigationError, NavigationRequest, Page, Redirect, after_fn, show_fn, step_fn,
};

use crate::support::{ms, status};

fn book(url: &str) -> NavigationRequest {
    NavigationRequest::matching("/books/:id", url).unwrap()
}

#[tokio::test]
async fn a_filter_can_be_tested_alone() {
    let guard = step_fn(async |nav| {
        nav.insert(nav.query::<String>("user")?.ok_or(Redirect::to("/login"))?);
        Ok(())
    });

    let nav = book("/books/7?user=ada");
    guard.oneshot(nav.clone()).await.unwrap();
    assert_eq!(nav.get::<String>().unwrap(), "ada");

    let refusal = guard.oneshot(book("/books/7")).await.unwrap_err();
    assert_eq!(Ending::of(&*refusal), Ending::Redirected(status(303)));
}

#[tokio::test]
async fn a_fetch_can_be_tested_alone_under_layers_of_its_own() {
    let fetch = ServiceBuilder::new()
        .layer(TimeoutLayer::new(ms(1000)))
        .service(step_fn(async |nav| Ok(nav.param::<u32>("id")?)));

    assert_eq!(fetch.clone().oneshot(book("/books/7")).await.unwrap(), 7);
    let error = NavigationError::from(fetch.oneshot(book("/books/x")).await.unwrap_err());
    assert_eq!(error.status(), 400);
}

#[tokio::test]
async fn a_show_and_an_after_filter_can_be_tested_alone() {
    let show = show_fn(|_, id: u32| format!("book {id}"));
    let titled =
        after_fn(async |nav, page: Page<String>| Ok(page.with_title(nav.location().path())));

    let page = show.oneshot((book("/books/7"), 7)).await.unwrap();
    let page = titled.oneshot((book("/books/7"), page)).await.unwrap();
    assert_eq!(
        (page.view().as_str(), page.title()),
        ("book 7", Some("/books/7"))
    );
}

#[test]
fn a_request_for_a_test_must_match_its_pattern() {
    let error = NavigationRequest::matching("/books/:id", "/authors/7").unwrap_err();
    assert_eq!(
        error.to_string(),
        "`/books/:id` does not match `/authors/7`"
    );
}

#[test]
fn a_request_parses_from_a_url_of_the_site() {
    let nav: NavigationRequest = "/books/7?view=grid".parse().unwrap();
    assert_eq!(nav.location().as_str(), "/books/7?view=grid");
    let error = "//other.example".parse::<NavigationRequest>().unwrap_err();
    assert_eq!(error, tower_nav::UrlError::External);
}
