//! Sending a response, and ending its navigation.

use std::convert::Infallible;
use std::marker::PhantomPinned;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::header::{ALLOW, CONTENT_LENGTH};
use http::{HeaderValue, Method, Response, StatusCode};
use pin_project_lite::pin_project;

use super::body::ResponseBody;
use super::document::Shell;
use super::draft::{draft, has_body};
use super::matched_route::MatchedRoute;
use crate::error::Ending;
use crate::html::Html;
use crate::page::Routed;
use crate::pipeline::Finish;
use crate::platform::{BoxFuture, Lease, opaque_debug};
use crate::request::NavigationRequest;
use crate::router::Routing;
use crate::table::Methods;

pin_project! {
    /// The future of [`HttpService`](super::HttpService). It is not `Unpin`.
    #[must_use = "futures do nothing unless polled"]
    pub struct ResponseFuture {
        #[pin]
        routing: Routing<Html>,
        // Until the router has returned.
        finish: Option<Finish<Html>>,
        shell: Option<Lease<Shell>>,
        // What is left to do then, if HTTP layers have a part in it.
        bridged: Option<BoxFuture<'static, Response<ResponseBody>>>,
        #[pin]
        pinned: PhantomPinned,
    }
}

opaque_debug!(ResponseFuture);

impl Future for ResponseFuture {
    type Output = Result<Response<ResponseBody>, Infallible>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        if let Some(bridged) = self.as_mut().project().bridged {
            return bridged.as_mut().poll(cx).map(Ok);
        }
        let routed = ready!(self.as_mut().poll_routed(cx));
        #[cfg(all(feature = "axum", not(target_family = "wasm")))]
        if self.is_bridged(&routed) {
            let (finish, shell) = self.as_mut().take_over();
            *self.as_mut().project().bridged =
                Some(Box::pin(super::bridge::whole(finish, routed, shell)));
            return self.poll(cx);
        }
        Poll::Ready(Ok(self.respond(routed)))
    }
}

impl ResponseFuture {
    pub(super) fn new(
        routing: Routing<Html>,
        finish: Finish<Html>,
        shell: Option<Lease<Shell>>,
    ) -> Self {
        Self {
            routing,
            finish: Some(finish),
            shell,
            bridged: None,
            pinned: PhantomPinned,
        }
    }

    pub(super) fn request(&self) -> Option<&NavigationRequest> {
        self.finish.as_ref().map(Finish::request)
    }

    pub(super) fn poll_routed(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Routed<Html>> {
        self.project().routing.poll(cx)
    }

    #[cfg(all(feature = "axum", not(target_family = "wasm")))]
    pub(super) fn is_bridged(&self, routed: &Routed<Html>) -> bool {
        self.request()
            .is_some_and(|nav| super::bridge::is_involved(nav, routed))
    }

    /// For whoever is to make the response.
    pub(super) fn take_over(self: Pin<&mut Self>) -> (Finish<Html>, Option<Lease<Shell>>) {
        let this = self.project();
        (
            this.finish.take().expect("polled after it was done"),
            this.shell.take(),
        )
    }

    /// Makes the response, and ends the navigation.
    pub(super) fn respond(self: Pin<&mut Self>, routed: Routed<Html>) -> Response<ResponseBody> {
        let (finish, shell) = self.take_over();
        let (nav, mut response) = (&finish.request().last_pass(), Response::default());
        let (body, ending) = draft(nav, routed, shell.as_deref(), &mut response);
        nav.settle(ending, response.headers_mut());
        send(nav, &mut response, body.into());
        finish.end(ending);
        response
    }

    /// Like [`respond`](Self::respond), for the answer of a fallback service. That gets the cookies and
    /// hooks of the layers around the router.
    pub(super) fn pass_on<B, E>(
        self: Pin<&mut Self>,
        mut answer: Result<Response<B>, E>,
    ) -> Result<Response<B>, E> {
        let (finish, _) = self.take_over();
        let mut ending = Ending::Failed(StatusCode::INTERNAL_SERVER_ERROR);
        if let Ok(response) = &mut answer {
            ending = Ending::of_response(response.status(), response.headers());
            let nav = finish.request().last_pass();
            nav.settle(ending, response.headers_mut());
        }
        finish.end(ending);
        answer
    }
}

/// Seals the response, and gives it its whole body.
#[inline]
pub(super) fn send(nav: &NavigationRequest, response: &mut Response<ResponseBody>, body: Bytes) {
    seal(nav, response);
    nav.release_body();
    if has_body(response.status()) {
        *response.body_mut() = match nav.http() {
            // The length of what a GET would have sent, as RFC 9110 has it.
            Some(http) if http.method == Method::HEAD => {
                let headers = response.headers_mut();
                headers.insert(CONTENT_LENGTH, body.len().into());
                ResponseBody::omitted(http.version)
            }
            _ => ResponseBody::from(body),
        };
    }
}

/// Adds what the router knows to a head that is settled.
#[inline]
pub(super) fn seal<B>(nav: &NavigationRequest, response: &mut Response<B>) {
    if response.status() == StatusCode::METHOD_NOT_ALLOWED
        && let Some(methods) = allow(nav)
    {
        response.headers_mut().entry(ALLOW).or_insert(methods);
    }
    if nav.arrival().is_some_and(|it| it.names_route)
        && let Some(route) = nav.route()
    {
        response.extensions_mut().insert(MatchedRoute::of(route));
    }
}

/// The `Allow` header of a 405. What a mounted service allows is not known.
fn allow(nav: &NavigationRequest) -> Option<HeaderValue> {
    let methods = nav
        .table()
        .map_or(Methods::PAGE, |it| it.methods_of(nav.location()));
    Some(HeaderValue::from_static(
        match (methods.has_page, methods.has_action) {
            _ if methods.is_service => return None,
            (true, false) => "GET, HEAD",
            (true, true) => "GET, HEAD, POST",
            (false, true) => "POST",
            (false, false) => "",
        },
    ))
}
