//! HTTP layers that need the request's body or the response's.

use std::io::{Read, Write};

use axum::body::Body;
use axum::middleware::map_response;
use axum::response::Response;
use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use futures_util::stream;
use tower_http::compression::CompressionLayer;
use tower_http::decompression::RequestDecompressionLayer;
use tower_http::limit::RequestBodyLimitLayer;
use tower_nav::server::HttpLayer;
use tower_nav::{Html, Redirect, Route, Submission};

use crate::site;
use crate::support::Trace;
use crate::support::http::*;

fn echo() -> Route<Html> {
    html("")
        .action(async |_, form: Submission| Ok(Redirect::to(form.value("to").unwrap_or("/none"))))
}

fn unzip(bytes: &[u8]) -> String {
    let mut text = String::new();
    GzDecoder::new(bytes).read_to_string(&mut text).unwrap();
    text
}

#[tokio::test]
async fn compression_gets_the_whole_document_from_either_service() {
    let pages = service(
        site()
            .layer(HttpLayer::new(CompressionLayer::new()))
            .route("/", html("Home")),
    );
    let mut plain = Client::connect(under_hyper(pages.clone()).await).await;
    let mut streaming = Client::connect(under_hyper(pages.clone().streaming()).await).await;

    for client in [&mut plain, &mut streaming] {
        for path in ["/", "/miss"] {
            let zipped = |method| with_header(request(method, path), "accept-encoding", "gzip");
            let (whole, reply) = (client.get(path).await, client.send(zipped("GET")).await);
            assert_eq!(unzip(&reply.bytes), whole.text());

            let head = client.send(zipped("HEAD")).await;
            assert_eq!(
                (head.header("content-encoding"), head.bytes.len()),
                (vec!["gzip"], 0)
            );
            let head = client.send(request("HEAD", path)).await;
            assert_eq!(
                head.header("content-length"),
                [whole.bytes.len().to_string()]
            );
        }
    }
}

#[tokio::test]
async fn an_action_reads_the_body_that_has_come_through_the_layers() {
    let builder = site()
        .layer(HttpLayer::new(RequestDecompressionLayer::new()))
        .layer(HttpLayer::new(RequestBodyLimitLayer::new(100)))
        .route("/", echo());
    let service = service(builder);
    let zipped = |text: &str| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(text.as_bytes()).unwrap();
        with_header(form("/", ""), "content-encoding", "gzip")
            .map(|_| Body::from(encoder.finish().unwrap()))
    };

    assert_eq!(
        post(&service, "/", "to=/plain").await.header("location"),
        ["/plain"]
    );
    assert_eq!(post(&service, "/", "").await.header("location"), ["/none"]);
    assert_eq!(
        send(&service, zipped("to=/zipped"))
            .await
            .header("location"),
        ["/zipped"]
    );
    assert_eq!(
        send(&service, zipped(&"a".repeat(101))).await.summary(),
        "413 [error 413]"
    );
}

#[tokio::test]
async fn a_layers_body_that_fails_is_a_500_where_a_body_cannot_fail() {
    let spoil = map_response(async |response: Response| {
        response.map(|_| Body::from_stream(stream::iter([Ok("half"), Err("out of ink")])))
    });
    let trace = Trace::default();
    let builder = site()
        .layer(HttpLayer::new(spoil))
        .on_finish(trace.finish());
    let reply = get(&service(builder.route("/", html(""))), "/").await;
    assert_eq!(
        (reply.status, reply.text()),
        (500, "Internal Server Error\n")
    );
    assert_eq!(trace.take(), ["Failed(500)"]);
}
