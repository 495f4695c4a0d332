//! From an outcome to an HTTP response.

use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use http::header::{
    ALLOW, CONTENT_LENGTH, CONTENT_TYPE, LOCATION, TRANSFER_ENCODING, X_CONTENT_TYPE_OPTIONS,
};
use http::request::Parts;
use http::{HeaderValue, Method, Response, StatusCode};
use pin_project_lite::pin_project;
use tower::BoxError;

use super::admit;
use super::body::ResponseBody;
use super::document::Shell;
use crate::error::panic::contain;
use crate::error::{Ending, NavigationError, Redirect};
use crate::headers::{Headers, MAX_HEADER_NAMES};
use crate::html::Html;
use crate::html::marks::{self, is_html};
use crate::page::{Outcome, Page, Routed};
use crate::pipeline::{Plan, RouterFuture};
use crate::platform::{Lease, opaque_debug};
use crate::request::{NavigationRequest, settle};

pin_project! {
    /// The future of [`HttpService`](super::HttpService). It is not `Unpin`.
    #[must_use = "futures do nothing unless polled"]
    pub struct ResponseFuture {
        #[pin]
        routing: RouterFuture<Html>,
        nav: NavigationRequest,
        shell: Option<Lease<Shell>>,
    }
}

opaque_debug!(ResponseFuture);

impl ResponseFuture {
    pub(super) fn new(
        routing: RouterFuture<Html>,
        nav: NavigationRequest,
        shell: Option<Lease<Shell>>,
    ) -> Self {
        Self {
            routing,
            nav,
            shell,
        }
    }

    pub(super) fn request(&self) -> &NavigationRequest {
        &self.nav
    }

    pub(super) fn poll_routed(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Routed<Html>> {
        self.project().routing.poll(cx)
    }

    /// Gives a fallback service's response the cookies and hooks of the layers around the router.
    pub(super) fn settle<B>(&self, mut response: Response<B>) -> Response<B> {
        let ending = Ending::Page(response.status());
        settle(&self.nav.last_heir(), ending, response.headers_mut());
        response
    }

    #[inline]
    pub(super) fn respond(&self, routed: Routed<Html>) -> Response<ResponseBody> {
        // If the URL was rewritten, the steps wrote to another request.
        let heir = self.request().heirs().last();
        let nav = heir.as_ref().unwrap_or(self.request());
        // Filled in place, since a header map is large to pass around.
        let mut response = Response::new(ResponseBody::default());
        let mut ending = Outcome::ending_of(&routed);
        let body = match routed {
            Ok(Outcome::Page(page)) => self.page(nav, page, &mut response),
            Ok(Outcome::Redirect(redirect)) => redirection(nav, redirect, &mut response),
            Ok(Outcome::Cancelled) => {
                *response.status_mut() = StatusCode::NO_CONTENT;
                set_headers(&mut response, nav.journal().headers()).map(|()| String::new())
            }
            Err(error) => Err(error),
        };
        let body = body.unwrap_or_else(|error| {
            ending = Ending::Failed(error.status());
            refusal(nav, error, &mut response)
        });
        settle(nav, ending, response.headers_mut());

        if response.status() == StatusCode::METHOD_NOT_ALLOWED {
            let allow = response.headers_mut().entry(ALLOW);
            allow.or_insert_with(|| admit::allow(nav));
        }
        // A copy of the request can outlive the response, and must not hold up the connection.
        if let Some(post) = nav.post() {
            post.release_body();
        }
        if has_body(response.status()) {
            *response.body_mut() = match nav.http() {
                // The length of what a GET would have sent, as RFC 9110 has it.
                Some(http) if http.method == Method::HEAD => {
                    let headers = response.headers_mut();
                    headers.insert(CONTENT_LENGTH, body.len().into());
                    ResponseBody::omitted()
                }
                _ => ResponseBody::from(body),
            };
        }
        response
    }

    /// Sets the status and headers, and gives the body. So do `redirection` and `refusal`.
    #[inline]
    fn page(
        &self,
        nav: &NavigationRequest,
        mut page: Page<Html>,
        response: &mut Answer,
    ) -> Result<String, NavigationError> {
        if page.status().is_informational() {
            return Err(NavigationError::internal("a page cannot have a 1xx status"));
        }
        *response.status_mut() = page.status();
        if let Some(extras) = &mut page.extras {
            set_headers(response, std::mem::take(&mut extras.headers))?;
        }
        // With a type, a 304 would change that of the copy in the visitor's cache.
        if !has_body(page.status()) {
            return Ok(String::new());
        }
        let html = const { HeaderValue::from_static("text/html; charset=utf-8") };
        if response.headers().is_empty() {
            response.headers_mut().insert(CONTENT_TYPE, html);
        } else if !is_html(response.headers_mut().entry(CONTENT_TYPE).or_insert(html)) {
            // A page that names another type, such as a feed, is no part of a document.
            return Ok(page.into_view().into_string());
        }
        Ok(contain(|| Ok(Shell::render(self.shell.as_deref(), page, nav)))?.into_string())
    }
}

type Answer = Response<ResponseBody>;

fn has_body(status: StatusCode) -> bool {
    !matches!(status.as_u16(), 204 | 205 | 304)
}

#[cold]
fn refusal(nav: &NavigationRequest, mut error: NavigationError, response: &mut Answer) -> String {
    if !error.is_reported() {
        Plan::<Html>::log_for(nav, &mut error);
    }
    *response.status_mut() = error.status();
    if set_headers(response, nav.journal().headers()).is_err() {
        response.headers_mut().clear();
    }
    let headers = response.headers_mut();
    headers.insert(
        CONTENT_TYPE,
        HeaderValue::from_static("text/plain; charset=utf-8"),
    );
    // The message can quote the visitor, so it must not be taken for markup.
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    format!("{}\n", error.message())
}

/// Gives the response the headers that steps set, as far as they are fit to send.
fn set_headers(response: &mut Answer, headers: Headers) -> Result<(), NavigationError> {
    let mut headers = headers.map;
    if headers.keys_len() > MAX_HEADER_NAMES {
        let why = format!("the response has more than {MAX_HEADER_NAMES} different headers");
        return Err(NavigationError::internal(why));
    }
    // No step sees the finished body, and a wrong length would corrupt the connection.
    headers.remove(CONTENT_LENGTH);
    headers.remove(TRANSFER_ENCODING);
    *response.headers_mut() = headers;
    Ok(())
}

fn redirection(
    nav: &NavigationRequest,
    mut redirect: Redirect,
    response: &mut Answer,
) -> Result<String, NavigationError> {
    *response.status_mut() = redirect.status();
    set_headers(response, std::mem::take(redirect.headers_mut()))?;
    let location = redirect.url().parse().map_err(BoxError::from)?;
    response.headers_mut().insert(LOCATION, location);
    let asks = |it: &Parts| it.method == Method::POST && it.headers.contains_key(marks::REDIRECT);
    if redirect.status() == StatusCode::SEE_OTHER && nav.http().is_some_and(asks) {
        let reach = if redirect.is_external() {
            marks::EXTERNAL
        } else {
            "app"
        };
        *response.status_mut() = StatusCode::NO_CONTENT;
        response
            .headers_mut()
            .insert(marks::REDIRECT, HeaderValue::from_static(reach));
    }
    Ok(String::new())
}

impl Future for ResponseFuture {
    type Output = Result<Response<ResponseBody>, Infallible>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let routed = ready!(self.as_mut().project().routing.poll(cx));
        Poll::Ready(Ok(self.respond(routed)))
    }
}
