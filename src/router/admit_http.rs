//! What an HTTP request has to pass before any step runs.

use std::fmt;

use http::request::Parts;
use http::{Method, StatusCode};
use tower::BoxError;

use super::admit::not_allowed;
use super::spelling;
use crate::error::NavigationError;
use crate::request::{Arrival, NavigationRequest};
use crate::table::{Methods, Verdict};

pub(crate) fn is_for_page(method: &Method) -> bool {
    method == Method::GET || method == Method::HEAD
}

/// Checks the method, where a form comes from, and how the path is spelled.
pub(super) fn admit(
    nav: &NavigationRequest,
    http: &Parts,
    arrival: &Arrival,
) -> Result<(), BoxError> {
    if arrival.has_fallback {
        let is_miss =
            nav.route().is_none() && nav.table().is_some_and(|it| it.misses(nav.location()));
        match nav.matched() {
            // Layers around the router come first, and may yet make another URL of it.
            None if is_miss || !is_for_page(&http.method) => return Ok(()),
            Some(_) if is_miss => return Err(ForFallback.into_error()),
            _ => {}
        }
    }
    let takes_it = |route: Methods| route.is_service || (route.has_action && nav.post().is_some());
    let is_taken_at = |location: &_| {
        nav.table()
            .is_some_and(|it| takes_it(it.methods_of(location)))
    };
    match nav.matched() {
        Some(matched) if takes_it(matched.entry().methods) => match &arrival.cross_site {
            Some(evidence) => Err(NavigationError::new(StatusCode::FORBIDDEN)
                .with_message(match matched.entry().is_service() {
                    true => "This request was sent from another site.",
                    false => "This form was sent from another site.",
                })
                .with_source(evidence.clone())
                .into()),
            None => spelling::check(nav),
        },
        _ if is_for_page(&http.method) => spelling::check(nav),
        None if nav.post().is_some() || is_taken_at(nav.location()) => spelling::check(nav),
        // A browser repeats the request after a 308.
        Some(matched)
            if let Some(slash @ Verdict::Slash) = matched.found.verdict.as_deref()
                && is_taken_at(&nav.location().with_other_ending()) =>
        {
            Err(slash.to_error(nav.address()))
        }
        _ => Err(not_allowed(nav, http.method.as_str())),
    }
}

/// How the router gives a request back. It is asked only then, since a layer may rewrite the URL.
#[derive(Debug)]
pub(crate) struct ForFallback;

impl ForFallback {
    fn into_error(self) -> BoxError {
        let mut error = NavigationError::not_found().with_source(self);
        // It is no news for listeners.
        error.mark_reported();
        error.into()
    }
}

impl fmt::Display for ForFallback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("no route matches, so the fallback service answers")
    }
}

impl std::error::Error for ForFallback {}
