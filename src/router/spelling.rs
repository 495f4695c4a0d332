//! Refusing a path that the host could have taken for another.
//!
//! Steps see a path in one spelling, but middleware in front of the service sees it as it was sent.
//! A page is served only if the two agree on all that could matter. Otherwise the visitor is
//! redirected, and so passes that middleware again.

use http::StatusCode;
use tower::BoxError;

use crate::error::{NavigationError, Redirect};
use crate::location::escape::leading_escape;
use crate::location::has_dot_segment;
use crate::request::NavigationRequest;

pub(super) fn check(nav: &NavigationRequest) -> Result<(), BoxError> {
    let Some(uri) = nav.http().map(|http| &http.uri) else {
        return Ok(());
    };
    let sent = uri.path();
    let is_host_alone = uri.scheme().is_none() && uri.authority().is_some();
    if !is_host_alone && nav.address().is_plain_target() {
        return Ok(());
    }
    if is_host_alone || (!sent.is_empty() && !sent.starts_with('/')) {
        let error = NavigationError::new(StatusCode::BAD_REQUEST);
        return Err(error
            .with_message("The request's target is not a path.")
            .into());
    }
    let mut escapes = (0..sent.len()).filter_map(|at| leading_escape(&sent.as_bytes()[at..]));
    if !has_dot_segment(sent) && !sent.contains('\\') && !escapes.any(|it| is_disguise(nav, it)) {
        return Ok(());
    }
    let canonical = nav.address().to_canonical();
    // A path that starts with `//` can only be linked to as `/.//`, which some clients send as it is.
    match canonical.as_str().split('?').next() == Some(sent) {
        true => Ok(()),
        false => Err(Redirect::to(canonical).permanent().into()),
    }
}

/// Whether an escape of this byte is no ordinary way to write it.
fn is_disguise(nav: &NavigationRequest, byte: u8) -> bool {
    match byte {
        // What RFC 3986 calls unreserved.
        b'-' | b'.' | b'_' | b'~' => true,
        // Links often escape these in a param, as in `a%40b.example`, but not in a route's own text.
        b'!' | b'$' | b'&'..=b',' | b':' | b';' | b'=' | b'@' | b'[' | b']' => {
            let is_literal = nav
                .matched()
                .is_some_and(|it| it.entry().pattern.has_literal(byte));
            is_literal || nav.base().as_str().as_bytes().contains(&byte)
        }
        // Not `|`, which browsers escape again.
        _ => byte.is_ascii_alphanumeric(),
    }
}
