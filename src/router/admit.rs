//! Turning a request away before any step runs.

use http::StatusCode;
use tower::BoxError;

use crate::error::NavigationError;
use crate::request::NavigationRequest;
use crate::table::{Matched, Verdict};

/// It is asked before the layers around the router too, when there is no match yet.
pub(super) fn admit(nav: &NavigationRequest) -> Result<(), BoxError> {
    // What a scope that cannot be built would admit is not known, and its error is to be heard.
    if nav.matched().is_some_and(Matched::is_broken) {
        return Ok(());
    }
    #[cfg(feature = "server")]
    if let (Some(http), Some(arrival)) = (nav.http(), nav.arrival()) {
        return super::admit_http::admit(nav, http, arrival);
    }
    match nav.matched().filter(|_| nav.post_for_action().is_some()) {
        Some(matched) if !matched.entry().has_action() => Err(not_allowed(nav, "POST")),
        _ => Ok(()),
    }
}

pub(super) fn not_allowed(nav: &NavigationRequest, method: &str) -> BoxError {
    // Such a URL has no route, so what its route would take is not known.
    if let Some(Err(verdict)) = nav.table().map(|it| it.check_size(nav.location())) {
        return verdict.to_error(nav.address());
    }
    if let Some(verdict @ Verdict::BadParam(_)) =
        nav.matched().and_then(|it| it.found.verdict.as_deref())
    {
        return verdict.to_error(nav.address());
    }
    let path = nav.location().path();
    let why = match method {
        "POST" => format!("no route at `{path}` has an action"),
        _ => format!("no route takes the method {method:.20}"),
    };
    let error = NavigationError::new(StatusCode::METHOD_NOT_ALLOWED);
    error.with_source(why).into()
}
