//! A closure as a layer.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use futures_util::FutureExt;
use tower::{Layer, Service, ServiceBuilder, ServiceExt};
use tower_nav::{
    AroundLayer, Inner, NavigationRequest, Navigator, Outcome, Page, Route, Router, Scope,
    action_fn, after_fn, around, show_fn, step_fn,
};

use crate::support::http::{name, value, values};
use crate::support::*;

fn noting<T: Send + 'static>(trace: &Trace, name: &'static str) -> AroundLayer<T> {
    let trace = trace.clone();
    around(async move |nav, next| {
        trace.push(format!("({name}"));
        next.run(nav).await.inspect(|_| trace.push(")"))
    })
}

fn everywhere(trace: &Trace) -> Router<String> {
    let route = Route::fetch(async |_| Ok("Emma"))
        .layer(noting(trace, "fetch"))
        .show_service(noting(trace, "show").layer(show_fn(|_, title: &str| title.to_owned())))
        .layer(noting(trace, "route"))
        .before_service(noting(trace, "before").layer(step_fn(async |_| Ok(()))))
        .after_service(noting(trace, "after").layer(after_fn(async |_, page| Ok(page))))
        .action_service(noting(trace, "action").layer(action_fn(async |_, ()| refuse())));
    let scope = Scope::new()
        .layer(noting(trace, "scope"))
        .action_layer(noting(trace, "actions"));
    let router = Router::builder()
        .merge(scope.route("/", route))
        .build()
        .unwrap();
    router.wrap(noting(trace, "router"))
}

#[tokio::test]
async fn it_goes_wherever_a_layer_goes_on_a_server_and_in_a_client() {
    let trace = Trace::default();
    assert_eq!(submit(&everywhere(&trace), "/", &[]).await, "422 Emma");
    let expected = "(router(scope(route(before)(actions(action(fetch)(show)(after))))";
    assert_eq!(trace.take().concat(), expected);

    let (navigator, driver) = Navigator::builder(everywhere(&trace)).build();
    tokio::spawn(driver);
    navigator.push("/").await;
    assert!(
        trace
            .take()
            .concat()
            .ends_with(&expected.replace("(actions(action", ""))
    );
}

#[tokio::test]
async fn it_needs_no_annotation_to_use_what_it_gets() {
    let route = Route::fetch(async |_| Ok(vec!["Emma"]))
        .around(async |nav, next| Ok(next.run(nav).await?.repeat(2)))
        .show(|_, titles| titles.concat())
        .around(async |nav, next| Ok(next.run(nav).await?.with_status(status(201))));
    let router = Router::builder().route("/", route).build().unwrap();
    let router = router.wrap(around(async |nav, next| match next.run(nav).await? {
        Outcome::Page(page) => Ok(Outcome::Page(page.with_title("Books"))),
        other => Ok(other),
    }));
    assert_eq!(visit(&router, "/").await, "201 EmmaEmma");
    assert_eq!(page(&router, "/").await.title(), Some("Books"));
}

#[tokio::test]
async fn it_is_ready_when_its_inner_service_is_and_calls_the_instance_that_was() {
    let limited = ServiceBuilder::new()
        .concurrency_limit(1)
        .service(step_fn(async |_| Ok(7)));
    let mut first = around(async |nav, next| next.run(nav).await).layer(limited);
    let mut second = first.clone();

    let calling = first
        .ready()
        .await
        .unwrap()
        .call(NavigationRequest::parse("/").unwrap());
    assert!(second.ready().now_or_never().is_none());
    assert_eq!(calling.now_or_never().unwrap().unwrap(), 7);
    assert!(second.ready().now_or_never().is_some());
}

#[tokio::test(start_paused = true)]
async fn a_second_run_is_a_retry_and_does_not_wait_for_the_firsts_permit() {
    let calls = Arc::new(AtomicU8::new(0));
    let flaky = async move |nav: NavigationRequest| {
        let call = calls.fetch_add(1, Relaxed);
        nav.append_header(name("x-call"), value(&call.to_string()));
        if call < 2 { Err(error(503)) } else { Ok(()) }
    };
    let again = async |nav: NavigationRequest, next: Inner<()>| {
        nav.append_header(name("x-layer"), value("1"));
        match next.run(nav.clone()).await {
            Err(_) => next.run(nav).await,
            done => done,
        }
    };
    let stack = ServiceBuilder::new()
        .retry(Retries(1))
        .layer(around(again))
        .concurrency_limit(1);
    let route = Route::fetch(flaky).layer(stack).show(|_, ()| String::new());
    let page = page(&Router::builder().route("/", route).build().unwrap(), "/").await;
    assert_eq!(
        (
            values(page.headers(), "x-call"),
            values(page.headers(), "x-layer")
        ),
        (vec!["2"], vec!["1"])
    );
}

#[tokio::test]
async fn a_show_cannot_be_run_twice() {
    let twice = around(async |nav, next: Inner<Page<String>>| {
        next.run(nav.clone()).await?;
        next.run(nav).await
    });
    let show = twice.layer(show_fn(|_, text: String| text));
    let error = show
        .oneshot((NavigationRequest::parse("/").unwrap(), String::new()))
        .await
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "a show or an after filter cannot run twice"
    );
}

#[tokio::test]
async fn around_the_router_the_headers_that_it_sets_afterwards_are_sent_once() {
    use crate::support::http::{get, html};

    let timing = around(async |nav, next| {
        nav.append_header(name("x-time"), value("before"));
        let outcome = next.run(nav.clone()).await;
        nav.append_header(name("x-time"), value("after"));
        outcome
    });
    let router = Router::builder()
        .route("/", html(""))
        .route("/moved", tower_nav::Redirect::to("/"));
    let service = tower_nav::server::HttpService::new(router.build().unwrap().wrap(timing));
    for path in ["/", "/moved", "/miss"] {
        assert_eq!(
            get(&service, path).await.header("x-time"),
            ["before", "after"],
            "{path}"
        );
    }
}
