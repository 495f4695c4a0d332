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
use super::incoming::{Framing, Incoming};
use super::response::ResponseFuture;
use super::service::HttpService;
use crate::platform::{Lock, MaybeSend, opaque_debug};
use crate::request::OnMiss;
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
        let (body, post) = match is_for_page(&parts.method) {
            true => (SpareBody::Own(body), None),
            false => {
                let lent = Arc::new(Lent {
                    body: Lock::new(Some(body)),
                    framing: Framing::of(&parts),
                    erase: Incoming::new,
                });
                let for_action = lent.clone();
                let post = self.pages.post(&parts, move || for_action.incoming());
                (SpareBody::Lent(lent), post)
            }
        };
        FallbackFuture {
            page: self.pages.serve(parts, post, OnMiss::Fallback),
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

/// A body for the action or the fallback, whichever asks. If neither does, it is thrown away.
struct Lent<B> {
    body: Lock<Option<B>>,
    framing: Framing,
    erase: fn(Option<B>, Framing) -> Incoming,
}

impl<B> Lent<B> {
    fn incoming(&self) -> Incoming {
        (self.erase)(self.body.take(), self.framing)
    }
}

impl<B> Drop for Lent<B> {
    fn drop(&mut self) {
        drop(self.incoming());
    }
}

pin_project! {
    /// The future of [`WithFallback`].
    pub struct FallbackFuture<S: Service<Request<B>>, B> {
        #[pin]
        page: ResponseFuture,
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
            let routed = ready!(this.page.as_mut().poll_routed(cx));
            let is_miss = routed
                .as_ref()
                .is_err_and(|error| error.find::<ForFallback>().is_some());
            let spare = this.spare.take().filter(|_| is_miss);
            let spare = spare.and_then(|(service, body)| Some((service, body.into_inner()?)));
            match (spare, this.page.http()) {
                (Some((service, body)), Some(parts)) => {
                    this.fallback.set(Some(
                        service.oneshot(Request::from_parts(parts.clone(), body)),
                    ));
                }
                _ => return Poll::Ready(Ok(this.page.respond(routed).map(FallbackBody::from))),
            }
        }
    }
}
