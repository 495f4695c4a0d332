//! Asking an HTTP service, directly or over a loopback socket.

use std::convert::Infallible;
use std::fmt::Debug;
use std::net::SocketAddr;

use http::{HeaderMap, HeaderName, HeaderValue, Request, Response};
use http_body_util::BodyExt;
use hyper::body::{Body, Incoming};
use hyper::client::conn::http1::{SendRequest, handshake};
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tower::{BoxError, Service, ServiceExt};
use tower_nav::server::HttpService;
use tower_nav::{Html, Route, RouterBuilder};

pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) bytes: Vec<u8>,
}

impl Reply {
    async fn read(response: Response<impl Body<Error: Debug>>) -> Self {
        let (parts, body) = response.into_parts();
        Self {
            status: parts.status.as_u16(),
            headers: parts.headers,
            bytes: body.collect().await.unwrap().to_bytes().into(),
        }
    }

    pub(crate) fn text(&self) -> &str {
        str::from_utf8(&self.bytes).unwrap()
    }

    pub(crate) fn header(&self, name: &str) -> Vec<&str> {
        values(&self.headers, name)
    }

    fn document(&self) -> scraper::Html {
        scraper::Html::parse_document(self.text())
    }

    /// The text of each element that matches.
    pub(crate) fn texts(&self, selector: &str) -> Vec<String> {
        self.select(selector, |element| element.text().collect())
    }

    /// An attribute of each element that matches.
    pub(crate) fn attributes(&self, selector: &str, name: &str) -> Vec<String> {
        self.select(selector, |element| element.attr(name).unwrap().to_owned())
    }

    fn select(
        &self,
        selector: &str,
        read: impl Fn(scraper::ElementRef<'_>) -> String,
    ) -> Vec<String> {
        let selector = scraper::Selector::parse(selector).unwrap();
        self.document().select(&selector).map(read).collect()
    }

    /// The status and the text of the body, in a line.
    pub(crate) fn summary(&self) -> String {
        format!("{} {}", self.status, self.texts("body").concat().trim_end())
    }
}

pub(crate) fn values<'a>(headers: &'a HeaderMap, name: &str) -> Vec<&'a str> {
    let values = headers.get_all(name).iter();
    values.map(|value| value.to_str().unwrap()).collect()
}

pub(crate) fn name(name: &str) -> HeaderName {
    name.parse().unwrap()
}

pub(crate) fn value(value: &str) -> HeaderValue {
    value.parse().unwrap()
}

pub(crate) fn html(text: &'static str) -> Route<Html> {
    Route::show(move |_| Html::text(text))
}

pub(crate) fn service(builder: RouterBuilder<Html>) -> HttpService {
    super::logs::install();
    HttpService::new(builder.build().unwrap())
}

pub(crate) fn request(method: &str, uri: &str) -> Request<String> {
    let request = Request::builder().method(method).uri(uri);
    request
        .header("host", "localhost")
        .body(String::new())
        .unwrap()
}

/// A POST of a body that is already URL-encoded.
pub(crate) fn form(uri: &str, body: &str) -> Request<String> {
    let kind = "application/x-www-form-urlencoded";
    with_header(request("POST", uri), "content-type", kind).map(|_| body.to_owned())
}

pub(crate) fn with_header<B>(mut request: Request<B>, key: &str, text: &str) -> Request<B> {
    request.headers_mut().insert(name(key), value(text));
    request
}

pub(crate) async fn post(service: &HttpService, uri: &str, body: &str) -> Reply {
    send(service, form(uri, body)).await
}

pub(crate) async fn send<S, In, B>(service: &S, request: Request<In>) -> Reply
where
    S: Service<Request<In>, Response = Response<B>, Error = Infallible> + Clone,
    B: Body<Error: Debug>,
{
    let Ok(response) = service.clone().oneshot(request).await;
    Reply::read(response).await
}

pub(crate) async fn get(service: &HttpService, uri: &str) -> Reply {
    send(service, request("GET", uri)).await
}

async fn listen() -> (TcpListener, SocketAddr) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    (listener, address)
}

/// Serves until the test's runtime ends.
pub(crate) async fn under_hyper<S, B>(service: S) -> SocketAddr
where
    S: Service<Request<Incoming>, Response = Response<B>, Error = Infallible, Future: Send>,
    S: Clone + Send + 'static,
    B: Body<Data: Send, Error: Into<BoxError>> + Send + 'static,
{
    let (listener, address) = listen().await;
    tokio::spawn(async move {
        loop {
            let (stream, _) = listener.accept().await.unwrap();
            let service = TowerToHyperService::new(service.clone());
            let builder = hyper::server::conn::http1::Builder::new();
            tokio::spawn(builder.serve_connection(TokioIo::new(stream), service));
        }
    });
    address
}

/// Serves until the test's runtime ends.
pub(crate) async fn under_axum(app: axum::Router) -> SocketAddr {
    let (listener, address) = listen().await;
    tokio::spawn(axum::serve(listener, app).into_future());
    address
}

/// One connection, so that a response which breaks it fails the next request.
pub(crate) struct Client(SendRequest<String>);

impl Client {
    pub(crate) async fn connect(address: SocketAddr) -> Self {
        let stream = TcpStream::connect(address).await.unwrap();
        let (sender, connection) = handshake(TokioIo::new(stream)).await.unwrap();
        tokio::spawn(connection);
        Self(sender)
    }

    pub(crate) async fn send(&mut self, request: Request<String>) -> Reply {
        self.0.ready().await.unwrap();
        Reply::read(self.0.send_request(request).await.unwrap()).await
    }

    pub(crate) async fn get(&mut self, uri: &str) -> Reply {
        self.send(request("GET", uri)).await
    }
}
