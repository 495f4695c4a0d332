use std::convert::Infallible;
use std::pin::pin;
use std::task::{Context, Poll};

use axum::body::Body;
use bytes::Bytes;
use http::{Request, Response};
use tower::BoxError;
use tower_service::Service;

use crate::incoming::{Framing, Lent};
use crate::platform::BoxFuture;
use crate::request::Arrival;
use crate::server::HttpService;

impl HttpService {
    /// Gives its responses axum's `Body`, which can come in pieces and fail. A router with
    /// [mounted services](crate::Route::service) needs that, unless it has a [`fallback`](Self::fallback).
    /// It needs the feature `axum`.
    pub fn streaming(self) -> Streaming {
        Streaming(self)
    }
}

/// The service that [`HttpService::streaming`] makes.
#[derive(Clone, Debug)]
pub struct Streaming(HttpService);

impl<B> Service<Request<B>> for Streaming
where
    B: http_body::Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    type Response = Response<Body>;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Response<Body>, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let (parts, body) = request.into_parts();
        let is_lent = !body.is_end_stream() || !parts.method.is_idempotent();
        let body = is_lent.then(|| Lent::new(Framing::of(&parts), body) as _);
        let arrival = Arrival {
            can_stream: true,
            body,
            ..Arrival::default()
        };
        let serving = self.0.serve(parts, arrival);
        Box::pin(async move {
            let mut serving = pin!(serving);
            let routed = std::future::poll_fn(|cx| serving.as_mut().poll_routed(cx)).await;
            if !serving.is_bridged(&routed) {
                return Ok(serving.respond(routed).map(Body::new));
            }
            let (finish, shell) = serving.take_over();
            Ok(super::streamed(finish, routed, shell).await.map(Body::new))
        })
    }
}
