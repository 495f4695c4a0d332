use std::convert::Infallible;

use http::{Request, Response};
use tower::service_fn;
use tower_nav::server::HttpService;
use tower_nav::{BeforeLayer, Location, NavigationRequest, Router};

use crate::support::http::{html, request, send, service};
use crate::support::{Trace, fail};

async fn echo(request: Request<String>) -> Result<Response<String>, Infallible> {
    let (method, uri, host) = (request.method(), request.uri(), &request.headers()["host"]);
    Ok(Response::new(format!(
        "{method} {uri} {host:?} {}",
        request.body()
    )))
}

#[tokio::test]
async fn a_miss_is_passed_whole_to_another_service_before_any_step() {
    let trace = Trace::default();
    let router = Router::builder()
        .before(trace.step("filter"))
        .inspect_errors(trace.listener());
    let service = service(router).fallback(service_fn(echo));

    let reply = send(
        &service,
        request("POST", "/api?a=b").map(|_| "body".to_owned()),
    )
    .await;
    assert_eq!(reply.text(), r#"POST /api?a=b "localhost" body"#);
    assert_eq!(trace.take(), [""; 0]);
}

#[tokio::test]
async fn what_a_route_answers_is_not_passed_on_even_a_404() {
    let router = Router::builder()
        .route("/page", html("page"))
        .route("/gone", html("").before(fail(404)));
    let service = service(router).fallback(service_fn(echo));

    for (method, uri, summary) in [
        ("GET", "/page", "200 page"),
        ("GET", "/page/", "308 "),
        ("GET", "/gone", "404 Not Found"),
        ("POST", "/page", "405 Method Not Allowed"),
    ] {
        assert_eq!(
            send(&service, request(method, uri)).await.summary(),
            summary
        );
    }
}

#[tokio::test]
async fn a_miss_is_judged_after_rewriting_and_passed_on_as_it_came() {
    let trace = Trace::default();
    let hooked = trace.clone();
    let router = Router::builder()
        .route("/en/about", html("about"))
        .inspect_errors(trace.listener())
        .build()
        .unwrap()
        .wrap(tower::util::MapRequestLayer::new(
            |nav: NavigationRequest| {
                nav.rewrite(Location::parse(&format!("/en{}", nav.location())).unwrap())
            },
        ))
        .wrap(BeforeLayer::new(async move |nav| {
            nav.on_finish(move |ending| hooked.push(format!("{ending:?}")));
            Ok(())
        }));
    let service = HttpService::new(router).fallback(service_fn(echo));

    assert_eq!(
        send(&service, request("GET", "/about")).await.summary(),
        "200 about"
    );
    assert_eq!(
        send(&service, request("GET", "/a.css")).await.text(),
        r#"GET /a.css "localhost" "#
    );
    assert_eq!(trace.take(), ["Page(200)", "Page(200)"]);
}
