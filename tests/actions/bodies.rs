//! Reading a URL-encoded body, and refusing one.

use std::convert::Infallible;
use std::task::Poll;

use axum::body::{Body, Bytes};
use futures_util::{StreamExt, stream};
use http_body_util::Limited;
use tower_nav::server::HttpService;
use tower_nav::{Html, Invalid, Route, Router, Scope};

use crate::support::http::{form, html, post, request, send, service, with_header};
use crate::support::{Trace, fail};

const LIMIT: usize = 2 * 1024 * 1024;

/// Shows the values of `a`.
fn echo() -> Route<Html> {
    Route::show(|nav| {
        Html::text(format!(
            "{:?}",
            Vec::from_iter(nav.submission().values("a"))
        ))
    })
    .action(async |_, ()| Err::<(), _>(Invalid::default().into()))
}

fn saving(trace: &Trace) -> HttpService {
    let route = || html("").action_service(tower_nav::step_fn(trace.step("saved")));
    let small = Scope::new()
        .max_form_size(10)
        .route("/small", route())
        .route("/large", route().max_form_size(2 * LIMIT));
    service(Router::builder().route("/", route()).nest("", small))
}

fn chunks(chunks: impl Iterator<Item = &'static str> + Send + 'static) -> Body {
    Body::from_stream(stream::iter(chunks.map(Ok::<_, Infallible>)))
}

#[tokio::test]
async fn text_is_read_as_it_was_typed() {
    let service = service(Router::builder().route("/", echo()));
    for (body, values) in [
        ("a=1&b=2&a=3", r#"["1", "3"]"#),
        ("a=one%0D%0Atwo%0Athree", r#"["one\ntwo\nthree"]"#),
        ("a=1+%2B+1%3D2&&", r#"["1 + 1=2"]"#),
        ("%61=%E6%BA%90&a=氏", r#"["源", "氏"]"#),
        ("a=100%&a=%zz&a&a==", r#"["100%", "%zz", "", "="]"#),
    ] {
        assert_eq!(
            post(&service, "/", body).await.summary(),
            format!("422 {values}")
        );
    }
}

#[tokio::test]
async fn a_character_can_be_split_between_chunks() {
    let service = service(Router::builder().route("/", echo()));
    let request = form("/", "").map(|_| chunks(["a=%E", "6%BA", "", "%90"].into_iter()));
    assert_eq!(send(&service, request).await.summary(), r#"422 ["源"]"#);
}

#[tokio::test]
async fn only_a_form_is_taken() {
    let service = saving(&Trace::default());
    for (name, value, status) in [
        (
            "content-type",
            "application/x-www-form-urlencoded; charset=UTF-8",
            303,
        ),
        (
            "content-type",
            "Application/X-WWW-Form-Urlencoded ;charset=\"utf-8\"",
            303,
        ),
        ("content-type", "application/json", 415),
        ("content-type", "text/plain", 415),
        ("content-type", "", 415),
        ("content-encoding", "gzip", 415),
        ("content-encoding", "identity", 303),
    ] {
        let reply = send(&service, with_header(form("/", "a=b"), name, value)).await;
        assert_eq!(reply.status, status, "{value}");
    }
    assert_eq!(send(&service, request("POST", "/")).await.status, 303);
    assert_eq!(
        send(&service, request("POST", "/").map(|_| "a=b".to_owned()))
            .await
            .status,
        415
    );
}

#[tokio::test]
async fn each_limit_is_exact_and_the_nearest_counts() {
    let trace = Trace::default();
    let service = saving(&trace);
    let sized = |bytes: usize| format!("a={}", "x".repeat(bytes - 2));
    for (url, body, answer) in [
        ("/", sized(LIMIT), "303 "),
        (
            "/",
            sized(LIMIT + 1),
            "413 The form is larger than 2097152 bytes.",
        ),
        ("/small", sized(10), "303 "),
        ("/small", sized(11), "413 The form is larger than 10 bytes."),
        ("/large", sized(LIMIT + 1), "303 "),
        ("/", "a&".repeat(1000), "303 "),
        (
            "/",
            "a&".repeat(1001),
            "400 The form cannot be read. It has more than 1000 fields.",
        ),
        (
            "/",
            "a=caf%E9".into(),
            "400 The form cannot be read. Its text is not UTF-8.",
        ),
    ] {
        assert_eq!(post(&service, url, &body).await.summary(), answer);
        assert_eq!(trace.take().len(), usize::from(answer == "303 "));
    }
}

#[tokio::test]
async fn a_body_is_counted_whatever_length_it_declares() {
    let service = saving(&Trace::default());
    let endless = form("/small", "").map(|_| chunks(std::iter::repeat("a")));
    let endless = with_header(endless, "content-length", "1");
    assert_eq!(send(&service, endless).await.status, 413);

    let limited_outside = form("/", "a=bc").map(|body| Limited::new(body, 3));
    assert_eq!(send(&service, limited_outside).await.status, 413);
}

#[tokio::test]
async fn a_body_that_is_cut_short_runs_nothing() {
    let trace = Trace::default();
    let service = saving(&trace);
    let broken = stream::iter([Ok("a=b"), Err("connection reset")]);
    for request in [
        form("/", "").map(|_| Body::from_stream(broken)),
        with_header(form("/", "a=b").map(Body::from), "content-length", "4"),
    ] {
        let reply = send(&service, request).await;
        assert_eq!(reply.summary(), "400 Only a part of the form arrived.");
    }
    assert_eq!(trace.take(), [""; 0]);
}

#[tokio::test]
async fn a_refusal_does_not_wait_for_the_body_or_ask_for_it() {
    let router = Router::builder()
        .route("/", echo())
        .route("/guarded", echo().before(fail(403)));
    let service = service(router);
    let unread = |url| {
        let never = stream::poll_fn(|_| -> Poll<Option<Result<Bytes, Infallible>>> {
            panic!("the body was read")
        });
        form(url, "").map(|_| Body::from_stream(never.boxed()))
    };
    for (request, status) in [
        (unread("/guarded"), 403),
        (
            with_header(unread("/"), "content-length", "99999999999"),
            413,
        ),
        (with_header(unread("/"), "content-type", "image/png"), 415),
    ] {
        assert_eq!(send(&service, request).await.status, status);
    }
}
