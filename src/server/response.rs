//! From an outcome to an HTTP response.

use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::header::{
    ALLOW, CONTENT_LENGTH, CONTENT_TYPE, LOCATION, TRANSFER_ENCODING, X_CONTENT_TYPE_OPTIONS,
};
use http::{HeaderMap, HeaderValue, Method, Response, StatusCode};
use http_body_util::Full;

use super::document::Shell;
use crate::error::panic::contain;
use crate::page::MAX_HEADER_NAMES;
use crate::platform::{Lease, log_failure, opaque_debug};
use crate::{BoxFuture, Html, NavigationError, NavigationRequest, Outcome, Page, Redirect};

type Routed = Result<Outcome<Html>, NavigationError>;

/// The future of [`HttpService`](super::HttpService).
#[must_use = "futures do nothing unless polled"]
pub struct ResponseFuture {
    routing: BoxFuture<'static, Routed>,
    pub(super) nav: NavigationRequest,
    shell: Option<Lease<Shell>>,
}

opaque_debug!(ResponseFuture);

impl ResponseFuture {
    #[inline]
    pub(super) fn new(
        routing: BoxFuture<'static, Routed>,
        nav: NavigationRequest,
        shell: Option<Lease<Shell>>,
    ) -> Self {
        Self {
            routing,
            nav,
            shell,
        }
    }

    #[inline]
    pub(super) fn poll_routed(&mut self, cx: &mut Context<'_>) -> Poll<Routed> {
        self.routing.as_mut().poll(cx)
    }

    #[inline]
    pub(super) fn respond(&self, routed: Routed) -> Response<Full<Bytes>> {
        // If the URL was rewritten, the steps wrote to another request.
        let heir = self.nav.heirs().last();
        let nav = heir.as_ref().unwrap_or(&self.nav);
        let answer = match routed {
            Ok(Outcome::Page(page)) => self.page(nav, page),
            Ok(Outcome::Redirect(redirect)) => redirection(redirect),
            Ok(Outcome::Cancelled) => vet(nav.response_headers())
                .map(|headers| (StatusCode::NO_CONTENT, headers, String::new())),
            Err(error) => Err(error),
        };
        let (status, mut headers, mut body) = answer.unwrap_or_else(|error| refusal(nav, error));

        if matches!(status.as_u16(), 204 | 205 | 304) {
            body = String::new();
        } else if nav.http().is_some_and(|http| http.method == Method::HEAD) {
            // The length of what a GET would have sent, as RFC 9110 has it.
            headers.insert(CONTENT_LENGTH, body.len().into());
            body = String::new();
        }
        if status == StatusCode::METHOD_NOT_ALLOWED {
            headers
                .entry(ALLOW)
                .or_insert(const { HeaderValue::from_static("GET, HEAD") });
        }
        let mut response = Response::new(Full::from(body));
        *response.status_mut() = status;
        *response.headers_mut() = headers;
        response
    }

    #[inline]
    fn page(
        &self,
        nav: &NavigationRequest,
        mut page: Page<Html>,
    ) -> Result<Answer, NavigationError> {
        let status = page.status();
        if status.is_informational() {
            return Err(NavigationError::internal("a page cannot have a 1xx status"));
        }
        let mut headers = match &mut page.extras {
            Some(extras) => vet(std::mem::take(&mut extras.headers))?,
            None => HeaderMap::new(),
        };
        // A page that names a type other than HTML, such as a feed, is no part of a document.
        let body = match headers.get(CONTENT_TYPE) {
            Some(own) if !is_html(own) => page.into_view(),
            own => {
                if own.is_none() {
                    headers.insert(
                        CONTENT_TYPE,
                        const { HeaderValue::from_static("text/html; charset=utf-8") },
                    );
                }
                contain(|| Ok(Shell::render(self.shell.as_deref(), page, nav)))?
            }
        };
        Ok((status, headers, body.into_string()))
    }
}

type Answer = (StatusCode, HeaderMap, String);

#[cold]
fn refusal(nav: &NavigationRequest, error: NavigationError) -> Answer {
    if !error.is_reported() {
        log_failure(error.status(), nav.location().path(), &error);
    }
    let mut headers = vet(nav.response_headers()).unwrap_or_default();
    headers.insert(
        CONTENT_TYPE,
        HeaderValue::from_static("text/plain; charset=utf-8"),
    );
    // The message can quote the visitor, so it must not be taken for markup.
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    (error.status(), headers, format!("{}\n", error.message()))
}

/// Makes the headers that steps set fit to send.
#[inline]
fn vet(mut headers: HeaderMap) -> Result<HeaderMap, NavigationError> {
    if headers.keys_len() > MAX_HEADER_NAMES {
        let why = format!("the response has more than {MAX_HEADER_NAMES} different headers");
        return Err(NavigationError::internal(why));
    }
    // No step sees the finished body, and a wrong length would corrupt the connection.
    headers.remove(CONTENT_LENGTH);
    headers.remove(TRANSFER_ENCODING);
    Ok(headers)
}

fn is_html(content_type: &HeaderValue) -> bool {
    content_type
        .as_bytes()
        .get(..9)
        .is_some_and(|start| start.eq_ignore_ascii_case(b"text/html"))
}

fn redirection(mut redirect: Redirect) -> Result<Answer, NavigationError> {
    let mut headers = vet(std::mem::take(redirect.headers_mut()))?;
    headers.insert(
        LOCATION,
        redirect.url().parse().map_err(NavigationError::internal)?,
    );
    Ok((redirect.status(), headers, String::new()))
}

impl Future for ResponseFuture {
    type Output = Result<Response<Full<Bytes>>, Infallible>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let routed = ready!(self.poll_routed(cx));
        Poll::Ready(Ok(self.respond(routed)))
    }
}
