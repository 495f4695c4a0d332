//! Which requests a route takes.

use std::convert::Infallible;

use http::{Request, Response};
use tower::layer::layer_fn;
use tower::service_fn;
use tower::util::MapRequestLayer;
use tower_nav::server::HttpService;
use tower_nav::{
    Html, NavigationRequest, Outcome, Page, Redirect, Route, Router, RouterBuilder, Scope, step_fn,
};

use crate::support::Trace;
use crate::support::http::{form, html, post, request, send, service};

fn saving() -> Route<Html> {
    html("form").action(async |nav, ()| match nav.submission().value("to") {
        Some(to) => Ok(Some(Redirect::to(to))),
        None => Ok(None),
    })
}

fn site(trace: &Trace) -> RouterBuilder<Html> {
    Router::builder()
        .before(trace.step("filter"))
        .route("/page", html("page"))
        .route("/form", saving())
        .route(
            "/logout",
            Route::without_page().action(async |_, ()| Ok(())),
        )
        .nest_lazy("/lazy", || {
            Scope::new()
                .route("/form", saving())
                .route("/page", html(""))
        })
}

#[tokio::test]
async fn a_405_lists_what_the_route_takes() {
    let trace = Trace::default();
    let service = service(site(&trace));
    for (method, url, allow) in [
        ("POST", "/page", "GET, HEAD"),
        ("POST", "/lazy/page", "GET, HEAD"),
        ("POST", "/nowhere", "GET, HEAD"),
        ("POST", "/page/", "GET, HEAD"),
        ("PUT", "/form", "GET, HEAD, POST"),
        ("DELETE", "/logout", "POST"),
    ] {
        let reply = send(&service, request(method, url)).await;
        assert_eq!(
            (reply.status, reply.header("allow")),
            (405, vec![allow]),
            "{url}"
        );
    }
    assert_eq!(trace.take(), [""; 0]);

    for method in ["GET", "HEAD"] {
        let reply = send(&service, request(method, "/logout")).await;
        assert_eq!((reply.status, reply.header("allow")), (405, vec!["POST"]));
    }
}

#[tokio::test]
async fn a_misspelled_url_is_corrected_so_that_the_form_is_sent_again() {
    let service = service(site(&Trace::default()));
    for (url, status, location) in [
        ("/form/?a=b", 308, "/form?a=b"),
        ("/%66orm", 308, "/form"),
        ("/lazy/form/", 308, "/lazy/form"),
        ("/lazy/form", 303, "/lazy/form"),
    ] {
        let reply = post(&service, url, "").await;
        assert_eq!(
            (reply.status, reply.header("location")),
            (status, vec![location])
        );
    }
}

fn without_language(trace: &Trace) -> HttpService {
    let rewrite = MapRequestLayer::new(|nav: NavigationRequest| {
        let path = nav.location().path().trim_start_matches("/fi");
        nav.rewrite(nav.location().with_path(path))
    });
    HttpService::new(site(trace).build().unwrap().wrap(rewrite))
}

#[tokio::test]
async fn a_rewritten_url_takes_a_form_and_leads_back_to_the_address() {
    let service = without_language(&Trace::default());
    assert_eq!(
        post(&service, "/fi/form", "").await.header("location"),
        ["/fi/form"]
    );
    assert_eq!(post(&service, "/fi/page", "").await.status, 405);
}

#[tokio::test]
async fn the_body_goes_to_the_action_or_whole_to_the_fallback() {
    let echo = service_fn(async |request: Request<String>| {
        Ok::<_, Infallible>(Response::new(request.into_body()))
    });
    let trace = Trace::default();
    for service in [service(site(&trace)), without_language(&trace)] {
        let service = service.fallback(echo);
        let reply = send(&service, form("/form", "to=/next")).await;
        assert_eq!(reply.header("location"), ["/next"]);
        assert_eq!(
            send(&service, form("/api", "to=/next")).await.text(),
            "to=/next"
        );
        assert_eq!(send(&service, form("/page", "to=/next")).await.status, 405);
    }
}

#[test]
fn a_router_tells_which_routes_have_pages_and_actions() {
    let router = site(&Trace::default()).build().unwrap();
    let routes = router
        .routes()
        .map(|it| (it.pattern(), it.has_page(), it.has_action()));
    assert_eq!(
        Vec::from_iter(routes),
        [
            ("/page", true, false),
            ("/form", true, true),
            ("/logout", false, true)
        ]
    );
}

#[tokio::test]
async fn a_page_from_a_layer_around_the_router_answers_a_post_only_for_a_fallback() {
    let answer = layer_fn(|_| step_fn(async |_| Ok(Outcome::Page(Page::new(Html::text("ok"))))));
    let pages = HttpService::new(site(&Trace::default()).build().unwrap().wrap(answer));
    let other = service_fn(async |_| Ok::<_, Infallible>(Response::new(String::new())));

    assert_eq!(post(&pages, "/health", "").await.status, 405);
    assert_eq!(post(&pages, "/page", "").await.status, 405);
    assert_eq!(
        send(&pages.fallback(other), form("/health", ""))
            .await
            .summary(),
        "200 ok"
    );
}
