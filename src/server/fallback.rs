use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::{Request, Response};
use http_body::Body;
use pin_project_lite::pin_project;
use tower::util::Oneshot;
use tower::{BoxError, ServiceExt};
use tower_service::Service;

use super::body::FallbackBody;
use super::response::ResponseFuture;
use super::service::HttpService;
use crate::incoming::{Framing, Lent};
use crate::page::ForeignBody;
use crate::platform::{BoxFuture, MaybeSend, opaque_debug};
use crate::request::Arrival;
use crate::router::{ForFallback, is_for_page};

/// The service that [`HttpService::fallback`] makes. It fails only if the fallback does.
#[derive(Clone, Debug)]
pub struct WithFallback<S> {
    pages: HttpService,
    fallback: S,
}

impl<S> WithFallback<S> {
    pub(super) fn new(pages: HttpService, fallback: S) -> Self {
        Self { pages, fallback }
    }
}

impl<S, B, Out> Service<Request<B>> for WithFallback<S>
where
    S: Service<Request<B>, Response = Response<Out>> + Clone,
    B: Body<Data = Bytes, Error: Into<BoxError>> + MaybeSend + 'static,
{
    type Response = Response<FallbackBody<Out>>;
    type Error = S::Error;
    type Future = FallbackFuture<S, B>;

    /// Always ready: a busy fallback must not hold up pages, so it is polled when it is needed.
    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let (parts, body) = request.into_parts();
        let (body, lent) = match body.is_end_stream() && is_for_page(&parts.method) {
            true => (SpareBody::Own(body), None),
            false => {
                let lent = Lent::new(Framing::of(&parts), body);
                (SpareBody::Lent(lent.clone()), Some(lent as _))
            }
        };
        let arrival = Arrival {
            has_fallback: true,
            can_stream: true,
            body: lent,
            ..Arrival::default()
        };
        FallbackFuture {
            page: self.pages.serve(parts, arrival),
            bridged: None,
            spare: Some((self.fallback.clone(), body)),
            fallback: None,
        }
    }
}

/// The body of a request that may yet go to the fallback.
enum SpareBody<B> {
    Own(B),
    Lent(Arc<Lent<B>>),
}

impl<B> SpareBody<B> {
    fn into_inner(self) -> Option<B> {
        match self {
            Self::Own(body) => Some(body),
            Self::Lent(lent) => lent.body.take(),
        }
    }
}

pin_project! {
    /// The future of [`WithFallback`].
    pub struct FallbackFuture<S: Service<Request<B>>, B> {
        #[pin]
        page: ResponseFuture,
        bridged: Option<BoxFuture<'static, Response<ForeignBody>>>,
        spare: Option<(S, SpareBody<B>)>,
        #[pin]
        fallback: Option<Oneshot<S, Request<B>>>,
    }
}

opaque_debug!(FallbackFuture<S, B> where S: Service<Request<B>>);

impl<S, B, Out> Future for FallbackFuture<S, B>
where
    S: Service<Request<B>, Response = Response<Out>>,
{
    type Output = Result<Response<FallbackBody<Out>>, S::Error>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let mut this = self.project();
        loop {
            if let Some(fallback) = this.fallback.as_mut().as_pin_mut() {
                let answer = this.page.pass_on(ready!(fallback.poll(cx)));
                return Poll::Ready(answer.map(|it| it.map(FallbackBody::passed_on)));
            }
            if let Some(bridged) = this.bridged {
                return bridged
                    .as_mut()
                    .poll(cx)
                    .map(|it| Ok(it.map(FallbackBody::streamed)));
            }
            let routed = ready!(this.page.as_mut().poll_routed(cx));
            let is_miss = routed
                .as_ref()
                .is_err_and(|error| error.find::<ForFallback>().is_some());
            let spare = this.spare.take().filter(|_| is_miss);
            let spare = spare.and_then(|(service, body)| Some((service, body.into_inner()?)));
            match (
                spare,
                this.page
                    .request()
                    .and_then(|nav| nav.input().http.as_ref()),
            ) {
                (Some((service, body)), Some(parts)) => {
                    this.fallback.set(Some(
                        service.oneshot(Request::from_parts(parts.clone(), body)),
                    ));
                }
                #[cfg(all(feature = "axum", not(target_family = "wasm")))]
                _ if this.page.is_bridged(&routed) => {
                    let (finish, shell) = this.page.as_mut().take_over();
                    *this.bridged = Some(Box::pin(super::bridge::streamed(finish, routed, shell)));
                }
                _ => return Poll::Ready(Ok(this.page.respond(routed).map(FallbackBody::from))),
            }
        }
    }
}
