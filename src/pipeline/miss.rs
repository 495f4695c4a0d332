//! How a navigation ends when no route matches.

use tower::BoxError;

use crate::error::{Ending, NavigationError};
use crate::request::NavigationRequest;
use crate::table::Verdict;

/// The error with which the plan for a miss ends.
pub(super) fn error(nav: &NavigationRequest) -> BoxError {
    match verdict(nav) {
        Some(verdict) => verdict.to_error(nav.location(), nav.address()),
        None => NavigationError::not_found().into(),
    }
}

/// A URL with the wrong final slash passes the root's steps as a miss, so a guard there has not seen
/// the route that is meant. In place of its refusal the URL is corrected, and it is asked again.
pub(super) fn correct_slash_first(nav: &NavigationRequest, refusal: BoxError) -> BoxError {
    match (verdict(nav), Ending::of(&*refusal).status()) {
        (Some(Verdict::Slash), Some(status)) if !status.is_server_error() => error(nav),
        _ => refusal,
    }
}

fn verdict(nav: &NavigationRequest) -> Option<&Verdict> {
    nav.matched()?.found.verdict.as_deref()
}
