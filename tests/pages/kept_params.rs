//! Typed paths that keep a param of the page that they are used on.

use tower_nav::{Navigator, Redirect, Route, Router, Scope, path};

use crate::support::*;

path! {
    Home = "/:lang" { .. };
    Book = "/:lang/books/:id" { id: u32, .. } ? { page: Option<u8> };
    Help = "(/:lang)/help(/:topic)" { topic: Option<String>, .. };
}

fn site() -> Router<String> {
    let next = Route::show(|nav| {
        let Book { id, page } = nav.path_as()?;
        Ok(nav.href(Book { id: id + 1, page })?.to_string())
    });
    let help = Route::show(|nav| Ok(nav.href(Help { topic: None })?.to_string()));
    let languages = Scope::new()
        .at::<Home>(text("Home"))
        .at::<Book>(next)
        .route("/old", Redirect::to(Home));
    let builder = Router::builder()
        .base("/app")
        .nest("/:lang", languages)
        .at::<Help>(help);
    builder.route("/", Redirect::to(Home)).build().unwrap()
}

#[tokio::test]
async fn links_and_redirects_keep_the_value_and_an_absent_one_stays_absent() {
    for (url, expected) in [
        ("/app/fi/books/7?page=2", "200 /app/fi/books/8?page=2"),
        ("/app/s%C3%A1%2Fmi/old", "303 -> /app/s%C3%A1%2Fmi"),
        ("/app/fi/help/fees", "200 /app/fi/help"),
        ("/app/help/fees", "200 /app/help"),
    ] {
        assert_eq!(visit(&site(), url).await, expected);
    }
}

#[tokio::test]
async fn a_page_without_the_param_gets_an_error_that_says_so() {
    let why = "there is no link to `/:lang`: it keeps a param that the current page does not have";
    assert_eq!(
        visit(&site(), "/app/").await,
        format!("failed 500 Internal Server Error: {why}")
    );
}

#[tokio::test]
async fn a_navigator_keeps_the_value_of_the_displayed_page() {
    let (navigator, driver) = Navigator::builder(site()).build();
    tokio::spawn(driver);
    navigator.push("/fi").await;
    navigator.push(Book { id: 1, page: None }).await;
    assert_eq!(navigator.state().location().as_str(), "/app/fi/books/1");
}
