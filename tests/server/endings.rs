//! Whoever is told how a navigation ended is told what the visitor got.

use tower::timeout::TimeoutLayer;
use tower::util::{MapErrLayer, MapResponseLayer};
use tower::{BoxError, ServiceBuilder, ServiceExt, service_fn};
use tower_nav::server::HttpService;
use tower_nav::{BeforeLayer, Html, NavigationRequest, Outcome, Page, Route, Router};

use crate::support::http::{form, get, html, name, request, send, service, value, with_header};
use crate::support::{Trace, error, logs, ms, sleep, status};

/// Has a finish hook on the router, and one on the request.
fn watched(trace: &Trace, route: Route<Html>) -> Router<Html> {
    let hooked = trace.clone();
    let builder = Router::builder().on_finish(trace.finish());
    let builder = builder.before(async move |nav| {
        nav.on_finish(move |ending| hooked.push(format!("{ending:?}")));
        Ok(())
    });
    builder.route("/", route).build().unwrap()
}

#[tokio::test(start_paused = true)]
async fn a_timeout_around_the_router_is_a_failure_and_no_hang_up() {
    logs::install();
    let trace = Trace::default();
    let slow = Route::fetch(async |_| {
        sleep(100).await;
        Ok(())
    })
    .show(|_, ()| Html::default());
    let limit = ServiceBuilder::new()
        .layer(MapErrLayer::new(|_: BoxError| error(504)))
        .layer(TimeoutLayer::new(ms(10)));
    let router = watched(&trace, slow).wrap(limit);

    assert_eq!(
        get(&HttpService::new(router.clone()), "/").await.status,
        504
    );
    assert_eq!(trace.take(), ["Failed(504)"; 2]);
    let direct = router.oneshot(NavigationRequest::parse("/").unwrap());
    assert_eq!(direct.await.unwrap_err().status(), 504);
    assert_eq!(trace.take(), ["Failed(504)"; 2]);
}

#[tokio::test]
async fn hooks_hear_of_the_page_that_a_layer_around_the_router_has_made() {
    let trace = Trace::default();
    let not_modified = |_| Outcome::Page(Page::new(Html::default()).with_status(status(304)));
    let router = watched(&trace, html("page")).wrap(MapResponseLayer::new(not_modified));

    assert_eq!(get(&HttpService::new(router), "/").await.status, 304);
    assert_eq!(trace.take(), ["Page(304)"; 2]);
}

#[tokio::test]
async fn hooks_hear_of_a_document_that_could_not_be_made() {
    logs::install();
    let trace = Trace::default();
    let route = html("page").before(async |nav| {
        nav.set_header(name("etag"), value("\"1\""));
        Ok(())
    });
    let service = HttpService::new(watched(&trace, route)).document(|_| panic!("no shell"));

    let reply = get(&service, "/").await;
    assert_eq!((reply.status, reply.header("etag")), (500, vec![]));
    assert_eq!(trace.take(), ["Failed(500)"; 2]);
}

#[tokio::test]
async fn hooks_hear_of_a_fallbacks_answer() {
    let trace = Trace::default();
    let hooked = trace.clone();
    let router = Router::<Html>::builder().build().unwrap();
    let router = router.wrap(BeforeLayer::new(async move |nav| {
        nav.on_finish(move |ending| hooked.push(format!("{ending:?}")));
        Ok(())
    }));
    let answer = async |request: http::Request<String>| {
        let response = http::Response::builder().status(&request.uri().path()[1..]);
        Ok(response
            .header("location", "/")
            .body(String::new())
            .unwrap())
    };
    let service = HttpService::new(router).fallback(service_fn(answer));

    for url in ["/200", "/404", "/307"] {
        send(&service, request("GET", url)).await;
    }
    assert_eq!(trace.take(), ["Page(200)", "Page(404)", "Redirected(307)"]);
}

#[tokio::test]
async fn listeners_hear_of_a_request_that_is_turned_away() {
    let trace = Trace::default();
    let with_action = html("form").action(async |_, ()| Ok(()));
    let routes = Router::builder().inspect_errors(trace.listener());
    let service = service(routes.route("/", html("page")).route("/form", with_action));

    assert_eq!(send(&service, form("/", "")).await.status, 405);
    assert_eq!(send(&service, request("PUT", "/form")).await.status, 405);
    assert_eq!(trace.take(), ["heard 405"; 2]);

    let foreign = with_header(form("/form", ""), "origin", "https://elsewhere.example");
    let logged = logs::during(send(&service, foreign)).await;
    assert_eq!(trace.take(), ["heard 403"]);
    let evidence = "`Origin` is https://elsewhere.example, `Host` is localhost";
    assert!(
        matches!(&logged[..], [line] if line.contains(evidence)),
        "{logged:?}"
    );
}
