//! Choosing an action, and where it leads.

use tower::ServiceExt;
use tower_nav::http::header::SET_COOKIE;
use tower_nav::{Cancel, NavigationRequest, Redirect, Route, Router, action_fn};

use crate::support::http::{form, html, post, request, send, service, with_header};
use crate::support::{submit, text};

#[tokio::test]
async fn a_success_is_a_303_to_the_same_page_unless_it_names_another() {
    let route = text("")
        .action(async |_, ()| Ok(()))
        .named_action("next", async |_, ()| Ok(Redirect::to("../8")))
        .named_action("for good", async |_, ()| Ok(Redirect::to("/").permanent()))
        .named_action("as error", async |_, ()| {
            Err::<(), _>(Redirect::to("/").permanent().into())
        })
        .named_action("away", async |_, ()| {
            Ok(Redirect::external("https://pay.example/"))
        })
        .named_action("stay", async |_, ()| Err::<(), _>(Cancel.into()));
    let router = Router::builder()
        .base("/shop")
        .route("/books/:id/edit", route);
    let router = router.build().unwrap();

    for (name, answer) in [
        ("", "303 -> /shop/books/7/edit?a=b"),
        ("next", "303 -> /shop/books/8"),
        // After a 308 the browser would send the form again.
        ("for good", "303 -> /shop/"),
        ("as error", "303 -> /shop/"),
        ("away", "303 -> https://pay.example/"),
        ("stay", "cancelled"),
    ] {
        let fields = [("_action", name)];
        assert_eq!(
            submit(&router, "/shop/books/7/edit?a=b", &fields).await,
            answer
        );
    }
}

#[tokio::test]
async fn a_name_that_is_unknown_missing_or_ambiguous_runs_nothing() {
    let to = |url| async move |_, ()| Ok(Redirect::to(url));
    let named = html("")
        .named_action("save", to("/old"))
        .named_action("save", to("/saved"));
    let router = Router::builder()
        .route("/both", named.clone().action(to("/unnamed")))
        .route("/named", named);
    let service = service(router);

    for (url, body, location) in [
        ("/both", "", "/unnamed"),
        ("/both", "_action=save", "/saved"),
        ("/named", "_action=save&_action=save", "/saved"),
    ] {
        assert_eq!(
            post(&service, url, body).await.header("location"),
            [location]
        );
    }
    for (url, body, why) in [
        ("/both", "_action=delete", "has no action with the name"),
        ("/both", "_action=save&_action=", "two values"),
        ("/named", "", "has no `_action`"),
    ] {
        let reply = post(&service, url, body).await;
        assert!(
            reply.status == 400 && reply.text().contains(why),
            "{}",
            reply.text()
        );
    }
}

#[tokio::test]
async fn a_route_without_a_page_leads_back_to_where_the_form_was() {
    let like = Route::without_page().action(async |_, ()| Ok(()));
    let service = service(Router::builder().route("/like", like));
    for (referrer, location) in [
        ("http://localhost/books/7?a=b", "/books/7?a=b"),
        (
            "http://localhost//elsewhere.example",
            "/.//elsewhere.example",
        ),
        ("https://elsewhere.example/books/7", "/"),
        ("http://localhost/like", "/"),
        ("", "/"),
    ] {
        let request = with_header(form("/like", ""), "referer", referrer);
        assert_eq!(send(&service, request).await.header("location"), [location]);
    }
}

#[tokio::test]
async fn an_action_can_be_tested_alone() {
    #[derive(serde::Deserialize)]
    struct Move {
        by: u32,
    }
    let action = action_fn(async |nav, form: Move| {
        Ok(Redirect::to(format!(
            "/{}",
            nav.param::<u32>("id")? + form.by
        )))
    });
    let mut nav = NavigationRequest::matching("/:id", "/7").unwrap();
    for (by, url) in [("2", "/9"), ("1", "/8")] {
        nav = nav.with_submission([("by", by)]);
        assert_eq!(
            action.clone().oneshot(nav.clone()).await.unwrap().url(),
            url
        );
    }
}

#[tokio::test]
async fn a_browser_half_is_told_of_a_posts_303_in_a_way_that_fetch_can_read() {
    let route = html("").named_action("away", async |_, ()| {
        Ok(Redirect::external("https://pay.example/"))
    });
    let route = route.action(async |nav, ()| {
        nav.append_header(SET_COOKIE, "a=b".parse()?);
        Ok(Redirect::to("/done#top"))
    });
    let guarded = route
        .clone()
        .before(async |_| Err(Redirect::to("/login").into()));
    let service = service(
        Router::builder()
            .route("/form", route)
            .route("/guarded", guarded),
    );

    for (request, expected) in [
        (form("/form", ""), "204 /done#top app a=b"),
        (
            form("/form", "_action=away"),
            "204 https://pay.example/ external ",
        ),
        (form("/guarded", ""), "204 /login app "),
        // The browser must repeat this one, and a GET is never answered differently.
        (form("/form/", ""), "308 /form  "),
        (request("GET", "/guarded"), "303 /login  "),
    ] {
        let reply = send(
            &service,
            with_header(request, "tower-nav-redirect", "describe"),
        )
        .await;
        let headers =
            ["location", "tower-nav-redirect", "set-cookie"].map(|it| reply.header(it).concat());
        assert_eq!(format!("{} {}", reply.status, headers.join(" ")), expected);
    }
}
