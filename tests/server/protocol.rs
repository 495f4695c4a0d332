//! Requests that are seldom sent.

use http::Request;
use http_body_util::BodyExt;
use hyper_util::rt::{TokioExecutor, TokioIo};
use hyper_util::service::TowerToHyperService;
use tower::Layer;
use tower_http::compression::CompressionLayer;
use tower_nav::Router;

use crate::support::http::{get, html, service};

#[tokio::test]
async fn head_over_http_2_behind_compression_has_no_body() {
    let pages = CompressionLayer::new().layer(service(Router::builder().route("/", html("page"))));
    let (near, far) = tokio::io::duplex(4096);
    let server = hyper::server::conn::http2::Builder::new(TokioExecutor::new());
    tokio::spawn(server.serve_connection(TokioIo::new(far), TowerToHyperService::new(pages)));
    let handshake = hyper::client::conn::http2::handshake(TokioExecutor::new(), TokioIo::new(near));
    let (mut client, connection) = handshake.await.unwrap();
    tokio::spawn(connection);

    let request = Request::head("http://localhost/").header("accept-encoding", "gzip");
    let response = client
        .send_request(request.body(String::new()).unwrap())
        .await
        .unwrap();
    assert_eq!(response.status(), 200);
    assert!(response.collect().await.unwrap().to_bytes().is_empty());
}

#[tokio::test]
async fn a_target_that_is_only_a_host_is_a_400() {
    let service = service(Router::builder().route("/", html("page")));
    for (target, status) in [
        ("localhost:80", 400),
        ("localhost", 400),
        ("http://localhost:80", 200),
    ] {
        assert_eq!(get(&service, target).await.status, status, "{target}");
    }
}
