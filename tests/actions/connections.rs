//! A body that is not read leaves its connection usable, or closes it.

use std::convert::Infallible;
use std::net::SocketAddr;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::sync::mpsc;
use tower::layer::util::Identity;
use tower::service_fn;
use tower_nav::server::{HttpLayer, HttpService};
use tower_nav::{Redirect, Router};

use crate::support::http::{html, service, under_axum, under_hyper};

/// It keeps every request, as a careless layer might.
fn site() -> HttpService {
    let route = || html("").action(async |_, ()| Ok(()));
    let limit = HttpLayer::new(tower_http::limit::RequestBodyLimitLayer::new(100));
    let guard = async |nav| {
        std::mem::forget(nav);
        Err(Redirect::to("/login").into())
    };
    let router = Router::builder()
        .route("/page", html(""))
        .route("/form", route())
        .route("/guarded", route().before(guard))
        .route(
            "/layered",
            route().layer(HttpLayer::new(Identity::new())).before(guard),
        )
        .route("/limited", route().layer(limit));
    service(router)
}

fn head(url: &str, more: &str) -> String {
    format!(
        "POST {url} HTTP/1.1\r\nhost: localhost\r\n\
         content-type: application/x-www-form-urlencoded\r\n{more}\r\n\r\n"
    )
}

/// Sends all of `bytes` before it reads, as simple clients do, and gives the statuses up to the end.
async fn statuses(address: SocketAddr, bytes: &str) -> Vec<String> {
    let mut stream = TcpStream::connect(address).await.unwrap();
    stream.write_all(bytes.as_bytes()).await.unwrap();
    let mut answers = String::new();
    stream.read_to_string(&mut answers).await.unwrap();
    answers
        .split("HTTP/1.1 ")
        .skip(1)
        .map(|it| it[..3].to_owned())
        .collect()
}

#[tokio::test]
async fn a_client_that_is_still_sending_gets_its_answer_and_can_ask_again() {
    let other = service_fn(async |_| Ok::<_, Infallible>(http::Response::new(String::new())));
    let body = "x".repeat(12 * 1024 * 1024);
    let sized = (format!("content-length: {}", body.len()), body.clone());
    let chunked = (
        "transfer-encoding: chunked".to_owned(),
        format!("{:x}\r\n{body}\r\n0\r\n\r\n", body.len()),
    );
    let next = "GET /page HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n";

    for address in [
        under_hyper(site()).await,
        under_hyper(site().streaming()).await,
        under_hyper(site().fallback(other)).await,
        under_axum(axum::Router::new().fallback_service(site())).await,
    ] {
        for (url, status) in [
            ("/guarded", "303"),
            ("/page", "405"),
            ("/form", "413"),
            ("/limited", "413"),
            ("/layered", "303"),
        ] {
            for (framing, body) in [&sized, &chunked] {
                let bytes = [&head(url, framing), body, next].concat();
                assert_eq!(
                    statuses(address, &bytes).await,
                    [status, "200"],
                    "{url} {framing}"
                );
            }
        }
    }
}

#[test]
fn a_body_that_never_comes_is_waited_for_and_given_up_even_with_no_timer_in_the_runtime() {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_io()
        .build();
    runtime.unwrap().block_on(async {
        let address = under_hyper(site()).await;
        let (start, begun) = (head("/guarded", "content-length: 4"), "a=b");
        let mut stream = TcpStream::connect(address).await.unwrap();
        // The first body ends after its answer, and the second never does.
        stream
            .write_all([&start, begun].concat().as_bytes())
            .await
            .unwrap();
        let mut answers = char::from(stream.read_u8().await.unwrap()).to_string();
        stream
            .write_all(["c", &start, begun].concat().as_bytes())
            .await
            .unwrap();
        stream.read_to_string(&mut answers).await.unwrap();
        assert_eq!(answers.matches("HTTP/1.1 303").count(), 2);
    });
}

#[tokio::test]
async fn a_client_that_asks_first_is_not_told_to_send_what_is_refused() {
    let address = under_hyper(site()).await;
    let asking = "expect: 100-continue\r\ncontent-length: 3\r\nconnection: close";
    assert_eq!(statuses(address, &head("/guarded", asking)).await, ["303"]);
}

#[tokio::test]
async fn an_action_outlives_its_connection() {
    let (note, mut notes) = mpsc::unbounded_channel();
    let route = html("").action(async move |nav, ()| {
        let (hung_up, hanging_up) = tokio::sync::oneshot::channel();
        nav.on_finish(|ending| _ = hung_up.send(ending));
        note.send("first write".to_owned())?;
        Ok(note.send(format!("second write, after {:?}", hanging_up.await?))?)
    });
    let address = under_hyper(service(Router::builder().route("/", route))).await;

    let mut stream = TcpStream::connect(address).await.unwrap();
    stream
        .write_all(head("/", "content-length: 0").as_bytes())
        .await
        .unwrap();
    assert_eq!(notes.recv().await.unwrap(), "first write");
    drop(stream);
    assert_eq!(notes.recv().await.unwrap(), "second write, after Dropped");
}
