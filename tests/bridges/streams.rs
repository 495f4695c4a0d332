//! Bodies that last, and bodies that fail.

use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use axum::body::Body;
use axum::extract::Request;
use axum::routing::{MethodRouter, any};
use futures_channel::mpsc::{UnboundedSender, unbounded};
use http::Response;
use http_body_util::BodyExt;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tower::ServiceExt;
use tower::limit::ConcurrencyLimitLayer;
use tower_http::compression::CompressionLayer;
use tower_http::set_header::SetResponseHeaderLayer;
use tower_nav::server::HttpLayer;
use tower_nav::{Html, RouterBuilder};

use crate::support::Trace;
use crate::support::http::*;
use crate::{site, streaming};

type Piece = Result<&'static str, &'static str>;

/// A service that answers once, with the pieces that it is sent.
fn piped() -> (UnboundedSender<Piece>, MethodRouter) {
    let (sender, pieces) = unbounded();
    let pieces = Arc::new(Mutex::new(Some(pieces)));
    (
        sender,
        any(async move || Body::from_stream(pieces.lock().unwrap().take().unwrap())),
    )
}

fn watched(trace: &Trace) -> RouterBuilder<Html> {
    let closed = trace.clone();
    site()
        .state_with_close(async |_| Ok(()), move |()| closed.push("closed"))
        .inspect_errors(trace.listener())
        .on_finish(trace.finish())
}

async fn next(body: &mut Body) -> Option<String> {
    let data = body.frame().await?.unwrap().into_data().unwrap();
    Some(String::from_utf8(data.into()).unwrap())
}

#[tokio::test]
async fn permits_are_held_until_the_head_and_state_until_the_bodys_end() {
    let ((pipe, events), trace) = (piped(), Trace::default());
    let builder = watched(&trace)
        .layer(ConcurrencyLimitLayer::new(1))
        .layer(HttpLayer::new(ConcurrencyLimitLayer::new(1)))
        .mount("/events", events)
        .route("/", html(""));
    let service = streaming(builder);
    let Ok(response) = service.clone().oneshot(request("GET", "/events")).await;
    let mut body = response.into_body();

    pipe.unbounded_send(Ok("one")).unwrap();
    assert_eq!(next(&mut body).await.unwrap(), "one");
    assert_eq!(trace.take(), [""; 0]);
    assert_eq!(send(&service, request("GET", "/")).await.status, 200);
    assert_eq!(trace.take(), ["Page(200)", "closed"]);

    drop(pipe);
    assert_eq!(next(&mut body).await, None);
    assert_eq!(trace.take(), ["Page(200)", "closed"]);
}

#[tokio::test]
async fn a_hang_up_drops_the_body_and_ends_the_navigation() {
    let ((pipe, events), trace) = (piped(), Trace::default());
    let service = streaming(watched(&trace).mount("/events", events));
    drop(service.oneshot(request("GET", "/events")).await);
    assert!(pipe.is_closed());
    assert_eq!(trace.take(), ["Dropped", "closed"]);
}

async fn open(
    address: SocketAddr,
    request: http::Request<String>,
) -> Response<hyper::body::Incoming> {
    let stream = TokioIo::new(TcpStream::connect(address).await.unwrap());
    let (mut sender, connection) = hyper::client::conn::http1::handshake(stream).await.unwrap();
    tokio::spawn(connection.with_upgrades());
    sender.send_request(request).await.unwrap()
}

#[tokio::test]
async fn a_body_that_fails_midway_breaks_the_connection() {
    for has_fallback in [false, true] {
        let ((pipe, export), trace) = (piped(), Trace::default());
        let pages = service(watched(&trace).mount("/export", export));
        let address = match has_fallback {
            true => under_hyper(pages.fallback(any("elsewhere"))).await,
            false => under_axum(axum::Router::new().fallback_service(pages.streaming())).await,
        };
        pipe.unbounded_send(Ok("half")).unwrap();
        let mut body = Body::new(open(address, request("GET", "/export")).await.into_body());
        assert_eq!(next(&mut body).await.unwrap(), "half");

        pipe.unbounded_send(Err("out of ink")).unwrap();
        assert!(body.collect().await.is_err());
        assert_eq!(trace.take(), ["heard 500", "Failed(500)", "closed"]);
    }
}

#[tokio::test]
async fn a_body_that_is_shorter_than_it_said_fails_also_inside_compression() {
    let length = SetResponseHeaderLayer::overriding(name("content-length"), value("100"));
    for is_inside in [true, false] {
        let ((pipe, export), trace) = (piped(), Trace::default());
        let compression = CompressionLayer::new().gzip(is_inside);
        let builder = watched(&trace).layer(HttpLayer::new(compression));
        let pages = streaming(builder.mount("/export", tower::Layer::layer(&length, export)));
        let app = axum::Router::new()
            .fallback_service(pages)
            .layer(CompressionLayer::new());
        pipe.unbounded_send(Ok("half")).unwrap();
        drop(pipe);

        let Ok(response) = app
            .oneshot(with_header(
                request("GET", "/export"),
                "accept-encoding",
                "gzip",
            ))
            .await;
        assert!(response.into_body().collect().await.is_err(), "{is_inside}");
        assert_eq!(trace.take(), ["heard 500", "Failed(500)", "closed"]);
    }
}

#[tokio::test]
async fn a_service_can_read_its_request_while_it_answers() {
    let echo = any(async |request: Request| request.into_body());
    let unchanged = SetResponseHeaderLayer::overriding(name("x-tag"), value("1"));
    let service = streaming(site().layer(HttpLayer::new(unchanged)).mount("/echo", echo));
    let (pipe, pieces) = unbounded::<Piece>();
    let Ok(response) = service
        .oneshot(request("PUT", "/echo").map(|_| Body::from_stream(pieces)))
        .await;
    let mut body = response.into_body();
    for piece in ["one", "two"] {
        pipe.unbounded_send(Ok(piece)).unwrap();
        assert_eq!(next(&mut body).await.unwrap(), piece);
    }
}

#[tokio::test]
async fn a_websocket_opens_through_the_layers_and_outlives_its_navigation() {
    let shout = any(async |upgrade: axum::extract::WebSocketUpgrade| {
        upgrade.on_upgrade(async |mut socket| {
            let text = socket.recv().await.unwrap().unwrap().into_text().unwrap();
            socket.send(text.to_uppercase().into()).await.unwrap();
        })
    });
    let trace = Trace::default();
    let builder = watched(&trace).layer(HttpLayer::new(CompressionLayer::new()));
    let app = axum::Router::new().fallback_service(streaming(builder.mount("/socket", shout)));
    let handshake = [
        ("connection", "upgrade"),
        ("upgrade", "websocket"),
        ("sec-websocket-version", "13"),
        ("sec-websocket-key", "AAAAAAAAAAAAAAAAAAAAAA=="),
    ];
    let request = handshake
        .iter()
        .fold(request("GET", "/socket"), |it, (name, text)| {
            with_header(it, name, text)
        });
    let response = open(under_axum(app).await, request).await;
    assert_eq!(trace.take(), ["Page(101)", "closed"]);

    // A text frame of two bytes, with a mask of zeros.
    let mut socket = TokioIo::new(hyper::upgrade::on(response).await.unwrap());
    socket.write_all(b"\x81\x82\0\0\0\0hi").await.unwrap();
    let mut answer = [0; 4];
    socket.read_exact(&mut answer).await.unwrap();
    assert_eq!(&answer, b"\x81\x02HI");
}
