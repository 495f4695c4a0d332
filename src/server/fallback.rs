use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::{Request, Response, StatusCode};
use http_body::Body;
use pin_project_lite::pin_project;
use tower::util::Oneshot;
use tower::{BoxError, ServiceExt};
use tower_service::Service;

use super::body::FallbackBody;
use super::response::ResponseFuture;
use super::service::{HttpService, is_allowed};
use super::spelling;
use crate::error::NavigationError;
use crate::platform::{MaybeSend, opaque_debug};
use crate::request::NavigationRequest;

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

/// How the router gives a request back. It is asked only then, since a layer may rewrite the URL.
#[derive(Debug)]
struct Miss;

impl fmt::Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("no route matches, so the fallback service answers")
    }
}

impl std::error::Error for Miss {}

fn admit(nav: &NavigationRequest) -> Result<(), BoxError> {
    let is_miss = nav.route().is_none() && nav.table().is_some_and(|it| it.misses(nav.location()));
    let is_page_request = nav.http().is_none_or(|http| is_allowed(&http.method));
    match nav.matched() {
        // Layers around the router come first, and may yet make another URL of it.
        None if is_miss || !is_page_request => Ok(()),
        Some(_) if is_miss => Err(NavigationError::not_found().with_source(Miss).into()),
        _ if is_page_request => spelling::check(nav),
        _ => Err(NavigationError::new(StatusCode::METHOD_NOT_ALLOWED).into()),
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
        let page = self.pages.serve(parts, Some(admit));
        FallbackFuture {
            page,
            spare: Some((self.fallback.clone(), body)),
            fallback: None,
        }
    }
}

pin_project! {
    /// The future of [`WithFallback`].
    pub struct FallbackFuture<S: Service<Request<B>>, B> {
        #[pin]
        page: ResponseFuture,
        spare: Option<(S, B)>,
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
                return fallback
                    .poll(cx)
                    .map_ok(|response| this.page.settle(response).map(FallbackBody::passed_on));
            }
            let routed = ready!(this.page.as_mut().poll_routed(cx));
            let is_miss = routed
                .as_ref()
                .is_err_and(|error| error.find::<Miss>().is_some());
            match (this.spare.take(), this.page.request().http()) {
                (Some((service, body)), Some(parts)) if is_miss => {
                    this.fallback.set(Some(
                        service.oneshot(Request::from_parts(parts.clone(), body)),
                    ));
                }
                _ => return Poll::Ready(Ok(this.page.respond(routed).map(FallbackBody::from))),
            }
        }
    }
}
