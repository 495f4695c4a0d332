//! What a failed step wrote does not reach the page, however the failure became one.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use tower::layer::layer_fn;
use tower::retry::RetryLayer;
use tower::timeout::TimeoutLayer;
use tower::{ServiceBuilder, ServiceExt};
use tower_nav::server::HttpService;
use tower_nav::{
    BeforeLayer, BoxError, Html, Layout, NavigationRequest, Next, Page, Route, Router, Scope, Slot,
    show_fn, step_fn,
};

use crate::headers::append;
use crate::support::http::{get, html, name, service, value};
use crate::support::{Done, Retries, error, ms, status};

async fn secret(nav: NavigationRequest) -> Result<String, BoxError> {
    nav.set_status(status(202));
    nav.set_layout_data("secret");
    Ok("secret".into())
}

fn refuse(_: NavigationRequest, _: String) -> Result<Html, BoxError> {
    Err(error(403))
}

#[tokio::test(start_paused = true)]
async fn data_that_a_show_refused_or_never_got_to_is_not_in_the_page() {
    let fetch = || Slot::fetch(secret).hand_off("secret");
    let slot = || fetch().show(refuse);
    let with = |slot| Scope::new().slot("side", slot).route("/", html(""));
    let stuck = tower::service_fn(|_| std::future::pending::<Result<Page<Html>, BoxError>>());
    let route = || Route::fetch(secret).hand_off("secret").show(refuse);
    let apologise = layer_fn(|next: Next<Html>| {
        step_fn(async move |nav| {
            next.oneshot(nav)
                .await
                .or(Ok(Page::new(Html::text("Sorry"))))
        })
    });
    let optional = Layout::fetch(secret)
        .hand_off("secret")
        .layer(ServiceBuilder::new().and_then(async |_| Err::<String, _>(error(403))))
        .show_optional(|_, content| content);

    for (way, scope, expected) in [
        (
            "slot's view",
            with(slot().on_error(|_, _| Html::default())),
            200,
        ),
        ("deferred", with(slot().deferred(|_| Html::default())), 200),
        ("error page", with(slot()), 403),
        (
            "timeout",
            with(fetch().show_service(stuck)).layer(TimeoutLayer::new(ms(10))),
            500,
        ),
        (
            "layer",
            Scope::new().route("/", route().layer(apologise)),
            200,
        ),
        (
            "optional",
            Scope::new().layout(optional).route("/", html("")),
            200,
        ),
    ] {
        let layout = Layout::show(|frame, _| Html::text(frame.request().layout_data::<&str>()));
        let router = Router::builder()
            .layout(layout)
            .nest("/a", scope)
            .error_view(status(500), |_, _| Html::default());
        let reply = get(&service(router), "/a").await;
        assert_eq!(reply.status, expected, "{way}");
        assert!(!reply.text().contains("secret"), "{way}: {}", reply.text());
    }
}

/// Fails the first time, and sets a cookie each time.
fn flaky() -> impl Fn(NavigationRequest) -> Done + Clone {
    let calls = Arc::new(AtomicU32::new(0));
    move |nav| {
        let call = calls.fetch_add(1, Ordering::Relaxed);
        nav.append_header(name("set-cookie"), value(&format!("try{call}=1")));
        if call == 0 {
            nav.set_status(status(503));
        }
        std::future::ready(if call == 0 { Err(error(503)) } else { Ok(()) })
    }
}

#[tokio::test]
async fn only_the_last_attempt_of_a_step_counts_wherever_it_is_retried() {
    let stack = || {
        ServiceBuilder::new()
            .layer(BeforeLayer::new(append("set-cookie", "outside=1")))
            .layer(RetryLayer::new(Retries(1)))
            .layer(BeforeLayer::from_service(step_fn(append(
                "set-cookie",
                "inside=1",
            ))))
    };
    let nothing = |_, ()| Html::default();
    for route in [
        Route::fetch(flaky()).layer(stack()).show(nothing),
        html("").slot("side", Slot::fetch(flaky()).layer(stack()).show(nothing)),
        html("").layout(
            Layout::fetch(flaky())
                .layer(stack())
                .show(|_, content| content),
        ),
        html("").before_service(stack().service(step_fn(flaky()))),
        html("").layer(stack()).before(flaky()),
    ] {
        let reply = get(&service(Router::builder().route("/", route)), "/").await;
        assert_eq!(reply.status, 200);
        assert_eq!(
            reply.header("set-cookie"),
            ["outside=1", "inside=1", "try1=1"]
        );
    }
}

#[tokio::test]
async fn a_closure_that_is_called_again_forgets_its_own_writes_and_no_others() {
    let (api, flaky) = (step_fn(append("x-api", "called")), flaky());
    let fetch = Route::fetch(async move |nav| {
        api.clone().oneshot(nav.clone()).await?;
        flaky(nav.clone()).await?;
        api.oneshot(nav).await
    });
    let count = |nav: NavigationRequest| {
        nav.append_header(name("x-layer"), value("passed"));
        nav
    };
    let layers = ServiceBuilder::new().retry(Retries(1)).map_request(count);
    let route = fetch.layer(layers).show(|_, ()| Html::default());
    let reply = get(&service(Router::builder().route("/", route)), "/").await;
    assert_eq!(
        (reply.status, reply.header("set-cookie")),
        (200, vec!["try1=1"])
    );
    assert_eq!(reply.header("x-layer"), ["passed"; 2]);
}

#[tokio::test]
async fn a_retry_keeps_the_cookie_of_state_that_it_does_not_open_again() {
    let router = Router::builder()
        .layer(RetryLayer::new(Retries(1)))
        .state(append("set-cookie", "state=1"))
        .route("/", html("").before(flaky()));
    let reply = get(&service(router), "/").await;
    assert_eq!(reply.header("set-cookie"), ["state=1", "try1=1"]);
}

#[tokio::test(start_paused = true)]
async fn a_timeout_around_the_router_discards_the_routes_headers() {
    let route = html("")
        .before(append("content-disposition", "attachment"))
        .before(append("set-cookie", "a=1"))
        .before(async |_| std::future::pending().await);
    let router = Router::builder().route("/", route).build().unwrap();
    let reply = get(
        &HttpService::new(router.wrap(TimeoutLayer::new(ms(10)))),
        "/",
    )
    .await;
    assert_eq!(reply.header("content-disposition"), [""; 0]);
    assert_eq!(reply.header("set-cookie"), ["a=1"]);
}

#[tokio::test]
async fn a_layer_that_makes_a_page_of_a_shows_refusal_hands_nothing_off() {
    let sorry = show_fn(refuse).map_result(|_| Ok::<_, BoxError>(Page::new(Html::text("Sorry"))));
    let route = Route::fetch(secret).hand_off("secret").show_service(sorry);
    let reply = get(&service(Router::builder().route("/", route)), "/").await;
    assert!(reply.text().contains("Sorry") && !reply.text().contains("secret"));
}
