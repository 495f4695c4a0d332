//! From an outcome to an HTTP response.

use std::convert::Infallible;
use std::marker::PhantomPinned;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use http::header::{
    ALLOW, CONTENT_LENGTH, CONTENT_TYPE, LOCATION, TRANSFER_ENCODING, X_CONTENT_TYPE_OPTIONS,
};
use http::request::Parts;
use http::{HeaderMap, HeaderValue, Method, Response, StatusCode};
use pin_project_lite::pin_project;
use tower::BoxError;

use super::body::ResponseBody;
use super::document::Shell;
use crate::error::panic::contain;
use crate::error::{Ending, NavigationError, Redirect};
use crate::headers::MAX_HEADER_NAMES;
use crate::html::Html;
use crate::html::marks::{self, is_html};
use crate::page::{Outcome, Page, Routed};
use crate::pipeline::{Finish, fail_route, log_error};
use crate::platform::{Lease, opaque_debug};
use crate::request::NavigationRequest;
use crate::router::Routing;
use crate::table::Methods;

pin_project! {
    /// The future of [`HttpService`](super::HttpService). It is not `Unpin`.
    #[must_use = "futures do nothing unless polled"]
    pub struct ResponseFuture {
        #[pin]
        routing: Routing<Html>,
        // Until there is a response.
        finish: Option<Finish<Html>>,
        shell: Option<Lease<Shell>>,
        #[pin]
        pinned: PhantomPinned,
    }
}

opaque_debug!(ResponseFuture);

impl Future for ResponseFuture {
    type Output = Result<Response<ResponseBody>, Infallible>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let routed = ready!(self.as_mut().poll_routed(cx));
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
            pinned: PhantomPinned,
        }
    }

    pub(super) fn http(&self) -> Option<&Parts> {
        self.finish.as_ref()?.request().http()
    }

    pub(super) fn poll_routed(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Routed<Html>> {
        self.project().routing.poll(cx)
    }

    /// Makes the response, and ends the navigation.
    pub(super) fn respond(self: Pin<&mut Self>, routed: Routed<Html>) -> Answer {
        let this = self.project();
        let finish = this.finish.take().expect("polled after it was done");
        let nav = &finish.request().last_pass();
        // Filled in place, since a header map is large to pass around.
        let mut response = Response::new(ResponseBody::default());
        let mut ending = Outcome::ending_of(&routed);
        let body = match routed {
            Ok(Outcome::Page(shown)) => page(nav, shown, this.shell.as_deref(), &mut response),
            Ok(Outcome::Redirect(redirect)) => redirection(nav, redirect, &mut response),
            Ok(Outcome::Cancelled) => {
                *response.status_mut() = StatusCode::NO_CONTENT;
                set_headers(&mut response, nav.headers()).map(|()| String::new())
            }
            Err(error) => Err(error),
        };
        let body = body.unwrap_or_else(|error| {
            ending = Ending::Failed(error.status());
            plain_error(nav, error, &mut response)
        });
        nav.settle(ending, response.headers_mut());

        if response.status() == StatusCode::METHOD_NOT_ALLOWED {
            let header = response.headers_mut().entry(ALLOW);
            header.or_insert_with(|| allow(nav));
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
        finish.end(ending);
        response
    }

    /// Like [`respond`](Self::respond), for the answer of a fallback service. That gets the cookies and
    /// hooks of the layers around the router.
    pub(super) fn pass_on<B, E>(
        self: Pin<&mut Self>,
        mut answer: Result<Response<B>, E>,
    ) -> Result<Response<B>, E> {
        let finish = self
            .project()
            .finish
            .take()
            .expect("polled after it was done");
        let ending = match &answer {
            Ok(it) if it.status().is_redirection() && it.headers().contains_key(LOCATION) => {
                Ending::Redirected(it.status())
            }
            Ok(response) => Ending::Page(response.status()),
            Err(_) => Ending::Failed(StatusCode::INTERNAL_SERVER_ERROR),
        };
        if let Ok(response) = &mut answer {
            finish
                .request()
                .last_pass()
                .settle(ending, response.headers_mut());
        }
        finish.end(ending);
        answer
    }
}

/// Sets the status and headers, and gives the body. So do `redirection` and `plain_error`.
fn page(
    nav: &NavigationRequest,
    mut page: Page<Html>,
    shell: Option<&Shell>,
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
    Ok(contain(|| Ok(Shell::render(shell, page, nav)))?.into_string())
}

type Answer = Response<ResponseBody>;

fn has_body(status: StatusCode) -> bool {
    !matches!(status.as_u16(), 204 | 205 | 304)
}

#[cold]
fn plain_error(
    nav: &NavigationRequest,
    mut error: NavigationError,
    response: &mut Answer,
) -> String {
    if !error.is_reported() {
        fail_route::<Html>(nav);
        log_error::<Html>(nav, &mut error);
    }
    *response.status_mut() = error.status();
    if set_headers(response, nav.headers()).is_err() {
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
fn set_headers(response: &mut Answer, mut headers: HeaderMap) -> Result<(), NavigationError> {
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

/// The `Allow` header of a 405.
fn allow(nav: &NavigationRequest) -> HeaderValue {
    let methods = nav
        .table()
        .map_or(Methods::PAGE, |it| it.methods_of(nav.location()));
    HeaderValue::from_static(match (methods.has_page, methods.has_action) {
        (true, false) => "GET, HEAD",
        (true, true) => "GET, HEAD, POST",
        (false, true) => "POST",
        (false, false) => "",
    })
}
