//! The bodies of responses.

use std::convert::Infallible;

use http::{Request, Response};
use http_body_util::BodyExt;
use hyper::body::{Body, Bytes};
use tower::{ServiceExt, service_fn};
use tower_nav::Router;
use tower_nav::server::{FallbackBody, HttpService, ResponseBody};

use crate::support::http::{html, request, service};

fn pages() -> HttpService {
    service(Router::builder().route("/", html("home")))
        .document(|document| document.into_page().into_view())
}

/// The length that it tells of, from which hyper makes `Content-Length`, and what it then gives.
async fn read(body: impl Body<Error: std::fmt::Debug>) -> (Option<u64>, Bytes) {
    let length = body.size_hint().exact();
    assert_eq!(body.is_end_stream(), length == Some(0));
    (length, body.collect().await.unwrap().to_bytes())
}

#[tokio::test]
async fn a_body_tells_its_length_with_or_without_a_fallback() {
    let Ok(response) = pages().oneshot(request("GET", "/")).await;
    assert_eq!(read(response.into_body()).await, (Some(4), "home".into()));

    let service = pages().fallback(service_fn(|_: Request<String>| async {
        Ok::<_, Infallible>(Response::new("other".to_owned()))
    }));
    for (uri, length, text) in [("/", 4, "home"), ("/api", 5, "other")] {
        let Ok(response) = service.clone().oneshot(request("GET", uri)).await;
        assert_eq!(
            read(response.into_body()).await,
            (Some(length), text.into())
        );
    }
}

#[tokio::test]
async fn a_layer_can_make_a_body_of_its_own() {
    let (busy, empty) = ((Some(4), Bytes::from("busy")), (Some(0), Bytes::new()));
    assert_eq!(read(ResponseBody::from("busy".to_owned())).await, busy);
    assert_eq!(read(ResponseBody::from(Bytes::from("busy"))).await, busy);
    assert_eq!(read(ResponseBody::default()).await, empty);
    assert_eq!(read(FallbackBody::<String>::default()).await, empty);
}
