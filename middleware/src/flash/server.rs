//! Messages in cookies.

use http::header::{CONTENT_TYPE, COOKIE, SET_COOKIE};
use http::{HeaderValue, Method, StatusCode};
use tower_nav::{Ending, NavigationRequest, ResponseHead};

use super::message::Letter;
use super::{Flash, cookie};
use crate::util::{is_for_document, is_preload_by_script, is_speculative};

/// The message in the request, if this is one whose answer the visitor is going to see. It is cleared
/// if that answer turns out to show it.
pub(super) fn begin(nav: &NavigationRequest) -> Option<Flash> {
    let http = nav.http()?;
    // A missing icon's 404 page, or a script's request, must not use the message up.
    if http.method != Method::GET || !is_for_document(&http.headers) || is_speculative(nav) {
        return None;
    }
    let mut headers = http.headers.get_all(COOKIE).iter();
    let flash = headers.find_map(|header| cookie::find(header.as_bytes()))?;
    nav.on_response(|response| match response.ending() {
        // An error page that is outside the layer's level does not get the message.
        Ending::Page(_) if Flash::received(response.request()).is_some() => {
            match is_document(response) {
                true => set_cookie(response, HeaderValue::from_static(cookie::CLEAR)),
                false => response.forbid_storing(),
            }
        }
        _ => {}
    });
    Some(flash)
}

/// Tells the hooks of earlier messages, which run later, that the page shows one in their place.
#[derive(Clone)]
struct Shown;

/// The last message that was sent.
#[cfg(feature = "dedupe")]
#[derive(Clone)]
struct Sent(Flash);

/// Adds the cookie that a redirect is going to carry.
#[cfg(feature = "dedupe")]
pub(crate) fn add_cookie(nav: &NavigationRequest, mut headers: http::HeaderMap) -> http::HeaderMap {
    if let Some(Sent(flash)) = nav.get_optional() {
        headers.append(SET_COOKIE, flash.to_set_cookie());
    }
    headers
}

pub(super) fn send(nav: &NavigationRequest, letter: Letter) {
    #[cfg(feature = "dedupe")]
    nav.insert(Sent(letter.flash.clone()));
    nav.on_response(move |response| {
        // A preload does not follow a redirect. The click asks again, and gets the message then.
        let is_redirect = matches!(response.ending(), Ending::Redirected(_));
        if response.request().get_optional::<Shown>().is_some() {
            return;
        }
        if is_document(response) && letter.is_shown_by(response.request()) {
            response.request().insert(Shown);
            response.forbid_storing();
        } else if !(is_redirect && is_preload_by_script(response.request())) {
            set_cookie(response, letter.flash.to_set_cookie());
        }
    });
}

fn is_document(response: &ResponseHead<'_>) -> bool {
    let kind = response
        .headers()
        .get(CONTENT_TYPE)
        .map(HeaderValue::as_bytes);
    let is_html = kind.is_none_or(|it| it.to_ascii_lowercase().starts_with(b"text/html"));
    let has_body = |status: StatusCode| !matches!(status.as_u16(), 204 | 205 | 304);
    is_html && matches!(response.ending(), Ending::Page(status) if has_body(status))
}

/// Hooks run in reverse, so a cookie that is there already is that of a later message.
fn set_cookie(response: &mut ResponseHead<'_>, value: HeaderValue) {
    let mut cookies = response.headers().get_all(SET_COOKIE).iter();
    if !cookies.any(|it| cookie::is_set_by(it.as_bytes())) {
        response.headers_mut().append(SET_COOKIE, value);
    }
    // A stored copy of the answer would show the message again, or to someone else.
    response.forbid_storing();
}
