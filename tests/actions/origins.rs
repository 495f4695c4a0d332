//! Posts from other sites.

use tower_nav::Router;
use tower_nav::server::HttpService;

use crate::support::Trace;
use crate::support::http::{form, html, send, service, with_header};

fn site(trace: &Trace) -> HttpService {
    let route = html("").action(async |_, ()| Ok(()));
    service(
        Router::builder()
            .before(trace.step("filter"))
            .route("/", route),
    )
}

async fn status(service: &HttpService, site: &str, origin: &str) -> u16 {
    let headers = [("sec-fetch-site", site), ("origin", origin)];
    let sent = headers.into_iter().filter(|(_, value)| !value.is_empty());
    let request = sent.fold(form("/", ""), |it, (name, value)| {
        with_header(it, name, value)
    });
    send(service, request).await.status
}

#[tokio::test]
async fn a_post_from_another_site_is_a_403_and_runs_no_step() {
    let trace = Trace::default();
    let service = site(&trace);
    for (site, origin, expected) in [
        ("", "", 303),
        ("same-origin", "https://behind-a-proxy.example", 303),
        ("none", "", 303),
        ("", "http://localhost", 303),
        ("cross-site", "http://localhost", 403),
        ("same-site", "http://blog.localhost", 403),
        ("", "http://localhost:8000", 403),
        ("", "null", 403),
    ] {
        assert_eq!(
            status(&service, site, origin).await,
            expected,
            "{site} {origin}"
        );
        assert_eq!(trace.take().is_empty(), expected == 403);
    }
}

#[tokio::test]
async fn trusted_origins_can_be_listed() {
    let service = site(&Trace::default())
        .trust_origin("https://a.example")
        .unwrap();
    let service = service.trust_origin("https://b.example").unwrap();
    for (origin, expected) in [
        ("https://a.example", 303),
        ("https://b.example", 303),
        ("http://a.example", 403),
        ("https://a.example.net", 403),
    ] {
        assert_eq!(
            status(&service, "cross-site", origin).await,
            expected,
            "{origin}"
        );
    }
    let error = service.trust_origin("https://a.example/pay").unwrap_err();
    assert!(
        error.to_string().contains("https://a.example/pay"),
        "{error}"
    );
}

#[tokio::test]
async fn a_default_port_and_capitals_make_no_other_origin() {
    let service = site(&Trace::default())
        .trust_origin("https://PAY.test:443")
        .unwrap();
    assert_eq!(
        status(&service, "cross-site", "https://pay.test").await,
        303
    );
    for (host, origin, expected) in [
        ("shop.test:80", "http://shop.test", 303),
        ("Shop.Test:443", "https://shop.test", 303),
        ("[::1]:80", "http://[::1]", 303),
        ("shop.test:180", "http://shop.test:1", 403),
        ("shop.test:443", "http://shop.test", 403),
        ("shop.test:8080", "http://shop.test", 403),
        ("shop.test", "http://shop.test:8080", 403),
    ] {
        let request = with_header(with_header(form("/", ""), "host", host), "origin", origin);
        assert_eq!(
            send(&service, request).await.status,
            expected,
            "{host} {origin}"
        );
    }
}

#[tokio::test]
async fn the_log_says_that_a_referrer_policy_can_hide_the_origin() {
    let logged = crate::support::logs::during(status(&site(&Trace::default()), "", "null")).await;
    assert!(
        logged.concat().contains("`Referrer-Policy: no-referrer`"),
        "{logged:?}"
    );
}
