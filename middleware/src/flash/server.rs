//! Messages in cookies.

use http::header::{CACHE_CONTROL, COOKIE, SET_COOKIE};
use http::{HeaderValue, Method};
use tower_nav::NavigationRequest;

use super::{Flash, cookie, outbox};
use crate::util::is_speculative;

/// Whether the layer has yet to write the cookie. Error handlers run after it has.
#[derive(Clone)]
struct WillWrite(bool);

/// Whether a message that is sent now must set the cookie itself.
pub(super) fn is_direct(nav: &NavigationRequest) -> bool {
    nav.http().is_some() && !nav.get().is_ok_and(|WillWrite(will)| will)
}

/// The message in the request, if this is one whose answer the visitor is going to see.
pub(super) fn begin(nav: &NavigationRequest) -> Option<Flash> {
    let http = nav.http()?;
    nav.insert(WillWrite(true));
    // A missing icon's 404 page, or a script's request, must not use the message up.
    let destination = http.headers.get("sec-fetch-dest");
    let is_document = destination.is_none_or(|it| it == "document" || it == "iframe");
    if http.method != Method::GET || !is_document || is_speculative(nav) {
        return None;
    }
    let mut headers = http.headers.get_all(COOKIE).iter();
    headers.find_map(|header| cookie::find(header.as_bytes()))
}

/// Writes the cookie once: the message that was sent, or else the end of the one that is shown.
pub(super) fn end(nav: &NavigationRequest, is_shown: bool) {
    nav.insert(WillWrite(false));
    let sent = outbox::take(nav);
    if sent.is_some() || is_shown {
        set_cookie(nav, sent.as_ref());
    }
}

pub(super) fn set_cookie(nav: &NavigationRequest, flash: Option<&Flash>) {
    let cookie = flash.map_or(
        HeaderValue::from_static(cookie::CLEAR),
        Flash::to_set_cookie,
    );
    nav.append_header(SET_COOKIE, cookie);
    // A stored copy of the answer would show the message again, or to someone else.
    nav.set_header(CACHE_CONTROL, HeaderValue::from_static("no-store"));
}
