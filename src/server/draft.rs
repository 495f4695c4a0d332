//! From an outcome to the status, headers and body of a response.

use http::header::{
    CONTENT_LENGTH, CONTENT_TYPE, LOCATION, TRANSFER_ENCODING, X_CONTENT_TYPE_OPTIONS,
};
use http::request::Parts;
use http::{HeaderMap, HeaderValue, Method, Response, StatusCode};
use tower::BoxError;

use super::body::ResponseBody;
use super::document::Shell;
use crate::error::panic::contain;
use crate::error::{Ending, NavigationError, Redirect};
use crate::headers::{self, MAX_HEADER_NAMES, add_defaults};
use crate::html::Html;
use crate::html::marks::{self, is_html};
use crate::page::{Outcome, Page, Routed};
use crate::pipeline::{fail_route, log_error};
use crate::request::NavigationRequest;

type Answer = Response<ResponseBody>;

/// Sets the status and headers in place, since a header map is large to pass around, and gives the body.
/// So do `page`, `redirection` and `plain_error`.
#[inline]
pub(super) fn draft(
    nav: &NavigationRequest,
    routed: Routed<Html>,
    shell: Option<&Shell>,
    response: &mut Answer,
) -> (String, Ending) {
    let mut ending = Outcome::ending_of(&routed);
    let body = match routed {
        Ok(Outcome::Page(shown)) => page(nav, shown, shell, response),
        Ok(Outcome::Redirect(redirect)) => redirection(nav, redirect, response),
        Ok(Outcome::Cancelled) => {
            *response.status_mut() = StatusCode::NO_CONTENT;
            set_headers(response, nav.response_headers()).map(|()| String::new())
        }
        Err(error) => Err(error),
    };
    let body = body.unwrap_or_else(|error| {
        ending = Ending::Failed(error.status());
        plain_error(nav, error, response)
    });
    (body, ending)
}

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

pub(super) fn has_body(status: StatusCode) -> bool {
    !matches!(status.as_u16(), 100..200 | 204 | 205 | 304)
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
    let mut headers = error.headers().clone();
    add_defaults(&mut headers, nav.response_headers());
    if set_headers(response, headers).is_err() {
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
pub(super) fn set_headers<B>(
    response: &mut Response<B>,
    mut headers: HeaderMap,
) -> Result<(), NavigationError> {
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
        if redirect.confirms_action() {
            let succeeded = HeaderValue::from_static(marks::SUCCEEDED);
            response.headers_mut().insert(headers::ACTION, succeeded);
        }
    }
    Ok(String::new())
}
