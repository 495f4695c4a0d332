//! A client takes over a 422 page.

use tower_nav::navigator::MemoryHistory;
use tower_nav::{Html, Invalid, Navigator, Route, Router, RouterBuilder};

use crate::support::http::{Reply, get, post, service};

/// The client's table has no action.
fn login() -> Route<Html> {
    Route::show(|nav| {
        let form = nav.submission();
        let (user, stays) = (form.value("user"), form.is_chosen("stay", "on"));
        Html::text(format!(
            "{user:?} {stays:?} {:?} {:?}",
            form.error("password"),
            form.form_error()
        ))
    })
}

fn server() -> RouterBuilder<Html> {
    let route = login().action(async |nav, ()| {
        let mut invalid = Invalid::form("Try again.");
        if nav.submission().value("password") != Some("open sesame") {
            invalid.add("password", "Wrong.");
        }
        Err::<(), _>(invalid.into())
    });
    Router::builder().route("/", route)
}

/// What a client shows at first, and after a refresh.
async fn take_over(json: &str) -> [String; 2] {
    let router = Router::builder().route("/", login()).build().unwrap();
    let builder = Navigator::builder(router).history(MemoryHistory::default());
    let (shown, mut pages) = tokio::sync::mpsc::unbounded_channel();
    let screen = move |page: &tower_nav::Page<Html>| _ = shown.send(page.view().to_string());
    let (navigator, driver) = builder.hand_off(json).screen(screen).build();
    tokio::spawn(driver);
    let first = pages.recv().await.unwrap();
    navigator.refresh();
    [first, pages.recv().await.unwrap()].map(|it| it.replace("&quot;", "\""))
}

fn json(reply: &Reply) -> String {
    reply.texts("script").concat()
}

#[tokio::test]
async fn it_keeps_the_messages_and_values_until_the_next_navigation() {
    let reply = post(&service(server()), "/", "user=ada&password=hunter2&stay=on").await;
    let page = r#"Some("ada") Some(true) Some("Wrong.") Some("Try again.")"#;
    assert_eq!(reply.summary(), format!("422 {page}"));
    assert_eq!(
        take_over(&json(&reply)).await,
        [page, "None None None None"]
    );
}

#[tokio::test]
async fn a_field_that_the_page_does_not_read_is_not_in_it() {
    let service = service(server());
    let reply = post(&service, "/", "user=%3C/script%3E&password=hunter2").await;
    assert!(!reply.text().contains("hunter2"));
    assert_eq!(reply.texts("script").len(), 1);
    assert_eq!(json(&get(&service, "/").await), "");
}

#[tokio::test]
async fn typed_text_is_handed_off_past_the_limit_for_fetches() {
    let reply = post(&service(server().max_hand_off_size(2)), "/", "user=ada").await;
    assert!(take_over(&json(&reply)).await[0].starts_with(r#"Some("ada")"#));
}

#[tokio::test]
async fn the_stored_form_is_read_and_a_corrupt_one_is_absent() {
    let stored = |form| {
        format!(
            r#"{{"version":1,"url":"/","config":{{}},"data":{{"tower-nav-submission":{form}}}}}"#
        )
    };
    let sample = r#"[[["user","ada"]],[[null,"Try again."],["password","Wrong."]]]"#;
    let reply = post(&service(server()), "/", "user=ada").await;
    assert_eq!(json(&reply), stored(sample));
    assert_eq!(take_over(&stored("[7]")).await[0], "None None None None");
}
