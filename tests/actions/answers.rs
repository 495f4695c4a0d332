//! Where a form leads, a preview, and telling a success from a guard's redirect.

use tower_nav::navigator::Completion;
use tower_nav::{Html, Navigator, Redirect, Route, Router, RouterBuilder, ShowAgain};

use crate::support::http::{form, html, post, send, service, with_header};

fn site() -> RouterBuilder<Html> {
    let to = |url| html("").before(async move |_| Err(Redirect::to(url).into()));
    let preview = async |_, ()| Err::<(), _>(ShowAgain.into());
    let draft = Route::show(|nav| Html::text(nav.submission().value("text").unwrap_or("blank")));
    Router::builder()
        .route("/", html(""))
        .route("/feed", html(""))
        .route("/moved", to("/feed"))
        .route("/like", Route::without_page().action(async |_, ()| Ok(())))
        .route(
            "/save",
            html("").action(async |_, ()| Ok(Redirect::to("/moved"))),
        )
        .route(
            "/raised",
            html("").action(async |_, ()| Err::<(), _>(Redirect::to("/").into())),
        )
        .route("/guarded", to("/").action(async |_, ()| Ok(())))
        .route("/draft", draft.action(preview))
        .route("/pageless", Route::without_page().action(preview))
}

#[tokio::test]
async fn a_form_can_say_where_to_return_but_only_to_a_page_of_the_site() {
    let service = service(site());
    for (named, expected) in [
        ("/feed?page=2", "/feed?page=2"),
        ("/like", "/"),
        ("//evil.example", "/"),
        ("/%5Cevil.example", "/"),
        ("https://evil.example", "/"),
        ("", "/"),
        (&format!("/feed?{}", "a".repeat(20_000)), "/"),
    ] {
        let request = with_header(
            form("/like", &format!("_tower_nav_return_to={named}")),
            "referer",
            "http://localhost/",
        );
        assert_eq!(
            send(&service, request).await.header("location"),
            [expected],
            "{named}"
        );
    }
    let request = with_header(form("/like", ""), "referer", "http://localhost/feed");
    let reply = send(&service, with_header(request, "host", "localhost:80")).await;
    assert_eq!(reply.header("location"), ["/feed"]);
}

#[tokio::test]
async fn only_a_success_confirms_the_action_however_many_redirects_follow() {
    let (navigator, driver) = Navigator::builder(site().build().unwrap()).build();
    tokio::spawn(driver);
    let service = service(site());
    for (url, confirms) in [
        ("/save", true),
        ("/like", true),
        ("/guarded", false),
        ("/raised", false),
    ] {
        let Completion::Redirected(last) = navigator.submit(url, [("a", "")]).await else {
            panic!("{url}")
        };
        assert_eq!(last.confirms_action(), confirms, "{url}");

        let reply = send(
            &service,
            with_header(form(url, ""), "tower-nav-redirect", "describe"),
        )
        .await;
        assert_eq!(
            reply.header("tower-nav-action") == ["succeeded"],
            confirms,
            "{url}"
        );
    }
}

#[tokio::test]
async fn a_preview_is_the_page_with_what_was_typed_and_a_200() {
    let service = service(site());
    let reply = post(&service, "/draft", "text=Hello").await;
    assert_eq!(reply.status, 200);
    assert!(reply.texts("body")[0].trim().starts_with("Hello"));
    assert_eq!(post(&service, "/pageless", "").await.status, 500);

    let (navigator, driver) = Navigator::builder(site().build().unwrap()).build();
    tokio::spawn(driver);
    navigator.push("/draft").await;
    assert!(matches!(
        navigator.submit("/draft", [("text", "Hello")]).await,
        Completion::Shown
    ));
    assert_eq!(navigator.state().page().unwrap().view().as_str(), "Hello");
}

#[tokio::test]
async fn a_post_past_a_limit_of_the_url_has_the_limits_status() {
    let service = service(site().max_url_length(30).max_query_pairs(2));
    assert_eq!(
        post(&service, &format!("/like?{}", "a".repeat(30)), "")
            .await
            .status,
        414
    );
    let put = crate::support::http::request("PUT", "/like?a&b&c");
    assert_eq!(send(&service, put).await.status, 400);
    assert_eq!(post(&service, "/like?a&b&c", "").await.status, 400);
}
