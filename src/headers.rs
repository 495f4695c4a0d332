//! The headers that steps set for a response.

use http::header::{SET_COOKIE, VARY};
use http::{HeaderMap, HeaderName, HeaderValue};

/// A header of the answer to a form, for what its status does not say.
pub(crate) const ACTION: &str = "tower-nav-action";
pub(crate) const SHOWN_AGAIN: &str = "shown-again";

/// How many different header names a response can have. A `HeaderMap` panics at some thousands.
pub(crate) const MAX_HEADER_NAMES: usize = 1000;

/// Adds a header, unless the map is already past the limit, for which a server refuses it.
pub(crate) fn append(headers: &mut HeaderMap, name: HeaderName, value: HeaderValue) {
    if headers.keys_len() <= MAX_HEADER_NAMES {
        headers.append(name, value);
    }
}

/// Adds the defaults whose names `headers` has none of. Cookies and `Vary` always add up, with the
/// defaults first.
pub(crate) fn add_defaults(headers: &mut HeaderMap, mut defaults: HeaderMap) {
    if defaults.is_empty() {
        return;
    }
    for name in headers
        .keys()
        .filter(|it| **it != SET_COOKIE && **it != VARY)
    {
        defaults.remove(name);
    }
    for (name, value) in &*headers {
        append(&mut defaults, name.clone(), value.clone());
    }
    *headers = defaults;
}

/// The host that a request is for. That of its target counts before its `Host`.
pub(crate) fn host(http: &http::request::Parts) -> Option<&str> {
    let header = || http.headers.get(http::header::HOST)?.to_str().ok();
    http.uri.authority().map(|it| it.as_str()).or_else(header)
}
