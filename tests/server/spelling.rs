//! A path has one spelling by the time anything judges it.

use std::convert::Infallible;

use axum::extract::Request;
use axum::middleware::{Next, from_fn};
use axum::response::IntoResponse;
use http::{Response, StatusCode};
use tower::service_fn;
use tower_nav::server::HttpService;
use tower_nav::{BeforeLayer, Html, Route, Router, RouterBuilder};

use crate::support::Trace;
use crate::support::http::{Client, get, html, request, send, service, under_axum};

fn site(trace: &Trace) -> RouterBuilder<Html> {
    let echo = Route::show(|nav| Html::text(nav.location().as_str()));
    Router::builder()
        .before(trace.step("filter"))
        .route("/admin", html("admin"))
        .route("/@staff", html("staff"))
        .route("/echo/*rest", echo)
}

#[tokio::test]
async fn a_disguised_path_is_redirected_before_any_step_runs() {
    let trace = Trace::default();
    let router = site(&trace).build().unwrap();
    let wrapped = router.clone().wrap(BeforeLayer::new(trace.step("layer")));
    for (uri, canonical) in [
        ("/x/../admin", "/admin"),
        ("/./admin?a=%61", "/admin?a=%61"),
        ("/x/%2e%2E/admin", "/admin"),
        ("/x\\..\\admin", "/admin"),
        ("/%61dmin", "/admin"),
        ("/echo/%7Eada/%c3%a4", "/echo/~ada/%C3%A4"),
        // Decoded twice, this would be `a`.
        ("/echo/%%36%31", "/echo/%2561"),
        ("/x/..//other.example", "/.//other.example"),
    ] {
        for router in [&router, &wrapped] {
            let reply = get(&HttpService::new(router.clone()), uri).await;
            assert_eq!(
                (reply.status, reply.header("location")),
                (308, vec![canonical]),
                "{uri}"
            );
            assert_eq!(trace.take(), [""; 0], "{uri}");
        }
        assert_ne!(
            get(&HttpService::new(router.clone()), canonical)
                .await
                .status,
            308
        );
        trace.take();
    }
}

#[tokio::test]
async fn a_sign_that_is_escaped_is_a_disguise_in_a_routes_own_text_but_not_in_a_param() {
    let service = service(site(&Trace::default()).nest("/[a]", tower_nav::Scope::new()));
    assert_eq!(
        get(&service, "/%5Ba%5D/miss").await.header("location"),
        ["/[a]/miss"]
    );
    assert_eq!(
        get(&service, "/%40staff").await.header("location"),
        ["/@staff"]
    );
    assert_eq!(
        get(&service, "/echo/a%40b").await.summary(),
        "200 /echo/a@b"
    );
}

#[tokio::test]
async fn ordinary_spellings_are_served_and_steps_see_one_of_them() {
    let service = service(site(&Trace::default()));
    for uri in ["/echo/ä", "/echo/%c3%a4", "/echo/%C3%A4"] {
        assert_eq!(get(&service, uri).await.summary(), "200 /echo/%C3%A4");
    }
    // Browsers escape `|`, so a redirect would never end.
    assert_eq!(
        get(&service, "/echo/%7C%2F%20").await.summary(),
        "200 /echo/|%2F%20"
    );
}

#[tokio::test]
async fn the_hosts_middleware_cannot_be_passed() {
    let guard = from_fn(async |request: Request, next: Next| {
        match request.uri().path().starts_with("/shop/admin") {
            true => StatusCode::FORBIDDEN.into_response(),
            false => next.run(request).await,
        }
    });
    let pages = service(site(&Trace::default()).base("/shop")).nested();
    let app = axum::Router::new()
        .nest_service("/shop", pages)
        .layer(guard);
    let mut client = Client::connect(under_axum(app).await).await;
    for uri in ["/shop/x/../admin", "/shop/../admin", "/shop/%61dmin"] {
        assert_eq!(client.get(uri).await.header("location"), ["/shop/admin"]);
    }
    assert_eq!(client.get("/shop/admin").await.status, 403);
}

#[tokio::test]
async fn a_target_that_is_no_path_is_a_400() {
    let service = service(Router::builder().fallback(html("page")));
    assert_eq!(get(&service, "*").await.status, 400);
    assert_eq!(get(&service, "http://localhost").await.status, 200);
}

#[tokio::test]
async fn a_miss_reaches_the_fallback_service_untouched_and_unlimited() {
    let echo = service_fn(async |request: http::Request<String>| {
        Ok::<_, Infallible>(Response::new(request.uri().to_string()))
    });
    let builder = site(&Trace::default())
        .max_url_length(30)
        .max_query_pairs(2);
    let router = builder.build().unwrap();
    let wrapped = router.clone().wrap(BeforeLayer::new(async |_| Ok(())));
    for router in [router, wrapped] {
        let service = HttpService::new(router).fallback(echo);
        let long = "x".repeat(30);
        for uri in ["/x/../%61pi", "/api?a&b&c", &format!("/api/{long}")] {
            assert_eq!(send(&service, request("GET", uri)).await.text(), uri);
        }
        for (uri, status) in [
            ("/%61dmin", 308),
            ("/admin?a&b&c", 400),
            (&format!("/echo/{long}"), 414),
        ] {
            assert_eq!(
                send(&service, request("GET", uri)).await.status,
                status,
                "{uri}"
            );
        }
    }
}
