//! Under hyper and axum, over loopback sockets.

use std::io::Read;
use std::net::SocketAddr;
use std::time::Duration;

use tokio::io::AsyncWriteExt;
use tokio::sync::mpsc;
use tower::ServiceBuilder;
use tower_http::compression::CompressionLayer;
use tower_http::trace::TraceLayer;
use tower_nav::server::HttpService;
use tower_nav::{Ending, Html, Redirect, Route, Router};
use tracing::Span;

use crate::support::http::{Client, html, request, service, under_axum, under_hyper, value};
use crate::support::{Trace, fail};

fn pages(base: &str) -> HttpService {
    service(
        Router::builder()
            .base(base)
            .route("/", html("home"))
            .route(
                "/where",
                Route::show(|nav| {
                    Ok(Html::text(format!(
                        "{} {}",
                        nav.location(),
                        nav.href("/a")?
                    )))
                }),
            )
            .route(
                "/old",
                html("").before(async |_| Err(Redirect::to("/where").into())),
            )
            .route("/broken", html("").before(fail(502)))
            .route("/panic", html("").before(async |_| panic!("on purpose"))),
    )
}

fn note_status<B>(trace: &Trace) -> impl Fn(&http::Response<B>, Duration, &Span) + Clone + use<B> {
    let trace = trace.clone();
    move |response, _, _| trace.push(response.status().as_str())
}

async fn is_traced_and_compressed(address: SocketAddr, trace: &Trace) {
    let mut client = Client::connect(address).await;
    let plain = client.get("/").await;
    assert_eq!(plain.summary(), "200 home");

    let mut asking = request("GET", "/");
    asking
        .headers_mut()
        .insert("accept-encoding", value("gzip"));
    let compressed = client.send(asking).await;
    let mut text = String::new();
    flate2::read::GzDecoder::new(&compressed.bytes[..])
        .read_to_string(&mut text)
        .unwrap();
    assert_eq!(
        (compressed.header("content-encoding"), &*text),
        (vec!["gzip"], plain.text())
    );

    let head = client.send(request("HEAD", "/")).await;
    assert_eq!(
        (head.header("content-length"), head.text()),
        (plain.header("content-length"), "")
    );
    assert_eq!(client.get("/old").await.header("location"), ["/where"]);
    assert_eq!(client.get("/broken").await.status, 502);
    assert_eq!(client.get("/panic").await.status, 500);
    assert_eq!(
        client.send(request("POST", "/")).await.header("allow"),
        ["GET, HEAD"]
    );
    assert_eq!(
        trace.take(),
        ["200", "200", "200", "303", "502", "500", "405"]
    );
}

#[tokio::test]
async fn trace_and_compression_work_under_hyper() {
    let trace = Trace::default();
    let stack = ServiceBuilder::new()
        .layer(TraceLayer::new_for_http().on_response(note_status(&trace)))
        .layer(CompressionLayer::new())
        .service(pages("/"));
    is_traced_and_compressed(under_hyper(stack).await, &trace).await;
}

#[tokio::test]
async fn trace_and_compression_work_under_axum() {
    let trace = Trace::default();
    let app = axum::Router::new()
        .fallback_service(pages("/"))
        .layer(CompressionLayer::new())
        .layer(TraceLayer::new_for_http().on_response(note_status(&trace)));
    is_traced_and_compressed(under_axum(app).await, &trace).await;
}

#[tokio::test]
async fn as_axums_fallback_it_answers_what_axum_does_not() {
    let app = axum::Router::new()
        .route("/api", axum::routing::post("api"))
        .fallback_service(pages("/"));
    let mut client = Client::connect(under_axum(app).await).await;

    assert_eq!(client.send(request("POST", "/api")).await.text(), "api");
    assert_eq!(
        client.get("/where?a=b").await.summary(),
        "200 /where?a=b /a"
    );
    assert_eq!(
        client.get("http://localhost/where").await.summary(),
        "200 /where /a"
    );
}

#[tokio::test]
async fn nested_in_axum_its_links_and_redirects_have_the_prefix() {
    let app = axum::Router::new().nest_service("/shop", pages("/shop").nested());
    let mut client = Client::connect(under_axum(app).await).await;

    assert_eq!(client.get("/shop").await.summary(), "200 home");
    assert_eq!(client.get("/shop/").await.summary(), "200 home");
    assert_eq!(
        client.get("/shop/where?a=b").await.summary(),
        "200 /shop/where?a=b /shop/a"
    );
    assert_eq!(
        client.get("/shop/old").await.header("location"),
        ["/shop/where"]
    );
    assert_eq!(
        client.get("/shop/where/").await.header("location"),
        ["/shop/where"]
    );
}

#[tokio::test]
async fn a_client_that_hangs_up_ends_its_navigation() {
    let (events, mut received) = mpsc::unbounded_channel();
    let started = events.clone();
    let router = Router::builder()
        .on_finish(move |_, ending| events.send(Some(ending)).unwrap())
        .before(async move |_| {
            started.send(None)?;
            std::future::pending().await
        });
    let address = under_hyper(service(router)).await;

    let mut stream = tokio::net::TcpStream::connect(address).await.unwrap();
    stream
        .write_all(b"GET / HTTP/1.1\r\nhost: localhost\r\n\r\n")
        .await
        .unwrap();
    assert_eq!(received.recv().await, Some(None));
    drop(stream);
    assert_eq!(received.recv().await, Some(Some(Ending::Dropped)));
}

#[tokio::test]
async fn a_page_can_share_its_path_with_an_axum_form() {
    let route = axum::routing::get_service(pages("")).post("saved");
    let app = axum::Router::new().route("/where", route);
    let mut client = Client::connect(under_axum(app).await).await;
    assert_eq!(client.get("/where").await.summary(), "200 /where /a");
    assert_eq!(client.send(request("POST", "/where")).await.text(), "saved");
}
