//! The same app three times. Each filter is async and refuses one path; each handler parses the first
//! param into a `String` and returns it as an HTML body.

use std::hint::black_box;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use http::{Request, Response, Uri};
use http_body::Body;
use http_body_util::BodyExt;
use tower::{Service, ServiceExt};

pub mod axum;
pub mod tower_nav;
pub mod xitca;

#[derive(Clone, Copy)]
pub enum Filters {
    /// Added one at a time.
    Each(usize),
    /// Five closure layers, each of which awaits all that is inside it.
    Around,
    /// Five, in one stack that boxes nothing.
    Composed,
}

#[derive(serde::Deserialize)]
struct First {
    p1: String,
}

#[inline]
fn is_refused(path: &str) -> bool {
    black_box(path) == "/private"
}

/// An app, called without a socket or a runtime.
pub trait Contender {
    /// Makes a request, gets its response and drops it.
    fn serve(&mut self, uri: &Uri);

    /// The status and the body.
    fn answer(&mut self, uri: &Uri) -> (u16, Vec<u8>);
}

pub struct Tower<S>(pub S);

impl<S, B> Tower<S>
where
    S: Service<
            Request<::axum::body::Body>,
            Response = Response<B>,
            Error = std::convert::Infallible,
        >,
{
    #[inline]
    fn call(&mut self, uri: &Uri) -> Response<B> {
        let Ok(service) = now(self.0.ready());
        let Ok(response) = now(service.call(get(uri)));
        response
    }
}

impl<S, B> Contender for Tower<S>
where
    S: Service<
            Request<::axum::body::Body>,
            Response = Response<B>,
            Error = std::convert::Infallible,
        >,
    B: Body<Error: std::fmt::Debug>,
{
    fn serve(&mut self, uri: &Uri) {
        black_box(&self.call(uri));
    }

    fn answer(&mut self, uri: &Uri) -> (u16, Vec<u8>) {
        read(self.call(uri))
    }
}

#[inline]
fn get<B: Default>(uri: &Uri) -> Request<B> {
    let mut request = Request::default();
    *request.uri_mut() = uri.clone();
    request
}

fn read<B: Body<Error: std::fmt::Debug>>(response: Response<B>) -> (u16, Vec<u8>) {
    let status = response.status().as_u16();
    (
        status,
        now(response.into_body().collect())
            .expect("the body is in memory")
            .to_bytes()
            .to_vec(),
    )
}

#[inline]
fn now<F: Future>(future: F) -> F::Output {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => panic!("nothing in these apps waits"),
    }
}
